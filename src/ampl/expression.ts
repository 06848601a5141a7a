// The scalar expressions of a .nl file. Nothing here or downstream recurses, so that any depth of nesting is safe.
import { quoted } from "../base/messages.js";
import { OPERATOR_BY_CODE, OPERATORS, type Operator, PIECEWISE_LINEAR, REFUSED_OPERATORS } from "./operators.js";
import { readCount, readFinite, readIndex, type Scanner } from "./scanner.js";

/** A variable, or an operator applied. A defined variable is just a part that several others may have as an operand. */
export interface Part {
  /** A variable's is its column. An operation's is greater than those of its operands. */
  readonly id: number;
  readonly operator?: Operator;
  readonly operands: readonly Expression[];
}

export type Expression = number | Part;

/** Is told of more bytes of the heap before they are needed, and may throw: Node ends a process whose heap is full. */
export type Hold = (bytes: number) => void;

/** What a word of an expression takes of the heap while it is read and grouped, and how many are announced at a time. */
const WORD_BYTES = 150;
const WORDS_A_HOLD = 2 ** 12;
const NO_OPERANDS: readonly Expression[] = [];

/** An operator that still waits for operands. */
interface Pending {
  readonly count: number;
  readonly operands: Expression[];
  readonly finish: Operator | ((argument: Expression) => Expression);
}

export class ExpressionReader {
  /** Each at the index of its id, which is an order of evaluation. */
  readonly parts: Part[];
  private readonly defined: (Expression | undefined)[];
  private words = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly variables: number,
    definedVariables: number,
    private readonly hold: Hold,
  ) {
    this.parts = Array.from({ length: variables }, (_, id) => ({ id, operator: undefined, operands: NO_OPERANDS }));
    this.defined = new Array(definedVariables).fill(undefined);
  }

  /** One expression, which the file has in prefix order. */
  read(): Expression {
    const stack: Pending[] = [];
    for (;;) {
      this.scanner.advance();
      const letter = this.scanner.letter("an expression");
      this.announce();
      if (letter === "o") {
        stack.push(this.readOperator());
        continue;
      }
      let done = letter === "v" ? this.readVariable() : this.readNumber(letter, "an expression");
      for (;;) {
        const pending = stack.at(-1);
        if (!pending) return done;
        if (pending.operands.push(done) < pending.count) break;
        stack.pop();
        const { finish, operands } = pending;
        // A copy, since an array that has grown by pushing keeps room for 16 more.
        done = typeof finish === "function" ? finish(done) : this.apply(finish, operands.slice());
      }
    }
  }

  /** The rest of a V segment: its number, a linear part, and an expression. */
  readDefinition(): void {
    const { scanner, variables, defined } = this;
    const index = readIndex(scanner, variables + defined.length, "a defined variable's number") - variables;
    if (index < 0 || defined[index] !== undefined) {
      throw scanner.fault(`found a definition of v${index + variables}, expected a variable that is new`);
    }
    const count = readCount(scanner, "coefficients");
    scanner.integer("where the variable is used");
    const terms: Expression[] = [];
    for (let k = 0; k < count; k++) {
      scanner.advance();
      this.announce();
      const variable = this.readVariable();
      terms.push(this.apply(OPERATORS.multiply, [readFinite(scanner, "a coefficient"), variable]));
    }
    const rest = this.read();
    defined[index] = count === 0 ? rest : this.apply(OPERATORS.sum, [...terms, rest]);
  }

  private announce(): void {
    if (this.words++ % WORDS_A_HOLD === 0) this.hold(WORDS_A_HOLD * WORD_BYTES);
  }

  private apply(operator: Operator, operands: readonly Expression[]): Part {
    const part = { id: this.parts.length, operator, operands };
    this.parts.push(part);
    return part;
  }

  private readVariable(): Expression {
    const index = readIndex(this.scanner, this.variables + this.defined.length, "a variable's number");
    const variable = index < this.variables ? this.parts[index] : this.defined[index - this.variables];
    if (variable === undefined) throw this.scanner.fault(`found v${index}, expected its definition to come first`);
    return variable;
  }

  private readNumber(letter: string, what: string): number {
    const { scanner } = this;
    if (letter === "n") return scanner.real("a number");
    if (letter === "l") return scanner.integer("a whole number");
    if (letter === "s") return scanner.short("a whole number");
    const found = letter === "f" ? "an imported function" : letter === "h" ? "a string" : quoted(letter);
    throw scanner.fault(`found ${found}, expected ${what}`);
  }

  private readOperator(): Pending {
    const code = this.scanner.operatorCode();
    if (code === PIECEWISE_LINEAR) return this.readPieces();
    const operator = OPERATOR_BY_CODE.get(code);
    if (!operator) {
      const name = REFUSED_OPERATORS[code];
      const found = name ? `the operator "${name}"` : `the unknown operator o${code}`;
      throw this.scanner.fault(`found ${found}, expected a smooth one, abs, min, max or if-then-else`);
    }
    const count = operator.arity === "list" ? this.readLength("operands") : operator.arity;
    return { count, operands: [], finish: operator };
  }

  private readLength(what: string): number {
    this.scanner.advance();
    const count = readCount(this.scanner, what);
    if (count === 0) throw this.scanner.fault(`found 0 ${what}, expected at least 1`);
    return count;
  }

  /**
   * With slopes s₀ … sₖ between breakpoints b₁ … bₖ, the function that is 0 at 0 is
   * s₀·u + Σ (sᵢ − sᵢ₋₁)·(max(u − bᵢ, 0) − max(−bᵢ, 0)).
   */
  private readPieces(): Pending {
    const numbers = Array.from({ length: 2 * this.readLength("slopes") - 1 }, () => {
      this.scanner.advance();
      this.announce();
      return this.readNumber(this.scanner.letter("a slope or a breakpoint"), "a slope or a breakpoint");
    });
    const finish = (argument: Expression): Expression => {
      const terms: Expression[] = [this.apply(OPERATORS.multiply, [numbers[0], argument])];
      for (let i = 1; i < numbers.length; i += 2) {
        const rise = numbers[i + 1] - numbers[i - 1];
        const hinge = this.apply(OPERATORS.less, [argument, numbers[i]]);
        terms.push(this.apply(OPERATORS.multiply, [rise, hinge]), -rise * Math.max(-numbers[i], 0));
      }
      return this.apply(OPERATORS.sum, terms);
    };
    return { count: 1, operands: [], finish };
  }
}

/** The value of every part at x, by its id. */
export function evaluateParts(parts: readonly Part[], x: Float64Array): Float64Array {
  const values = new Float64Array(parts.length);
  values.set(x);
  for (const { id, operator, operands } of parts) {
    if (operator) values[id] = operator.value(operands.map((operand) => valueIn(values, operand)));
  }
  return values;
}

export function valueIn(values: Float64Array, expression: Expression): number {
  return typeof expression === "number" ? expression : values[expression.id];
}
