// What the build adds to AssemblyScript's own work: it inlines short functions, and reads off the records' layouts.
import { posix } from "node:path";
import {
  BlockStatement,
  type Class,
  ClassPrototype,
  DoStatement,
  ForStatement,
  FunctionDeclaration,
  Node,
  type Parser,
  type Program,
  PropertyPrototype,
  type Statement,
  SwitchStatement,
  Type,
  WhileStatement,
} from "assemblyscript";

/** V8 does not inline one WebAssembly function into another, so we do, up to this many statements without a loop. */
const MOST_INLINED = 2;
const LOOPS = [ForStatement, WhileStatement, DoStatement, SwitchStatement];

function isShort(statement: Statement): statement is FunctionDeclaration {
  if (!(statement instanceof FunctionDeclaration && statement.body instanceof BlockStatement)) return false;
  const { statements } = statement.body;
  return statements.length <= MOST_INLINED && !statements.some((inner) => LOOPS.some((Loop) => inner instanceof Loop));
}

/** A field's entry is its offset, plus 1 if it is a double. */
function layoutOf(record: Class): string {
  const fields = [...(record.members ?? [])].flatMap(([name, member]) => {
    const field = member instanceof PropertyPrototype && member.instance;
    if (!field) return [];
    if (field.type !== Type.f64 && field.type.byteSize !== 4)
      throw new Error(`${record.name}.${name} is neither a double nor a word of 32 bits`);
    return `${name}: ${field.memoryOffset + Number(field.type === Type.f64)}`;
  });
  const { name } = record;
  const path = posix.relative("src/kernel", record.declaration.range.source.internalPath);
  return `import type { ${name} } from "./${path}.js";
export const ${name.replace(/\B[A-Z]/g, "_$&").toUpperCase()}: RecordLayout<${name}> = {
  bytes: ${record.nextMemoryOffset},
  fields: { ${fields.join(", ")} },
};
`;
}

export class KernelTransform {
  layouts = 'import type { RecordLayout } from "./shared.js";\n';

  afterParse({ sources }: Parser): void {
    for (const { isLibrary, statements } of sources) {
      for (const short of isLibrary ? [] : statements.filter(isShort)) {
        short.decorators = [
          Node.createDecorator(Node.createIdentifierExpression("inline", short.range), null, short.range),
        ];
      }
    }
  }

  afterInitialize({ elementsByName, resolver }: Program): void {
    for (const element of elementsByName.values()) {
      if (!(element instanceof ClassPrototype) || !element.internalName.startsWith("src/kernel/")) continue;
      this.layouts += layoutOf(resolver.resolveClass(element, null) as Class);
    }
  }

  /** The compiler's own round then finds what this one has left. */
  afterCompile(module: { optimize(): void }): void {
    module.optimize();
  }
}
