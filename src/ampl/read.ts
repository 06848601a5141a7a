// Reads a .nl file, the format of David Gay's AMPL Solver Library: a header, then segments in any order.
import { counted, quoted } from "../base/messages.js";
import { type Expression, ExpressionReader, type Hold } from "./expression.js";
import { type Limits, type NlFile, UNPAIRED } from "./file.js";
import { type Header, readHeader } from "./header.js";
import { readCount, readFinite, readIndex, type Scanner } from "./scanner.js";

/** Modellers write a bound this large to mean none, and solvers take it so. */
const NO_BOUND = 1e20;
/** What each takes of the heap until its problem is set up. */
const HEAP_BYTES = { variable: 300, row: 600, coefficient: 60 };
const NONE: readonly number[] = [];

/** A row or an objective, whose two parts come in separate segments. */
interface Draft {
  expression?: Expression;
  columns: readonly number[];
  coefficients: readonly number[];
}

const drafts = (length: number): Draft[] =>
  Array.from({ length }, () => ({ expression: undefined, columns: NONE, coefficients: NONE }));

const unlimited = (length: number): Limits => ({
  lower: new Float64Array(length).fill(-Infinity),
  upper: new Float64Array(length).fill(Infinity),
});

class SegmentReader {
  private readonly expressions: ExpressionReader;
  private readonly variables: NlFile["variables"];
  private readonly rows: Omit<NlFile["rows"], "bodies">;
  private readonly bodies: Record<"constraint" | "objective", Draft[]>;
  private readonly maximized = new Set<Draft>();
  private readonly seen = new Set<string>();

  constructor(
    private readonly header: Header,
    private readonly scanner: Scanner,
    private readonly hold: Hold,
  ) {
    const { variables, rows, objectives } = header;
    hold(HEAP_BYTES.variable * (variables + header.definedVariables) + HEAP_BYTES.row * (rows + objectives));
    this.expressions = new ExpressionReader(scanner, variables, header.definedVariables, hold);
    this.variables = { ...unlimited(variables), start: new Float64Array(variables) };
    this.rows = {
      ...unlimited(rows),
      partners: new Int32Array(rows).fill(UNPAIRED),
      signs: new Uint8Array(rows),
      startDuals: new Float64Array(rows),
    };
    this.bodies = { constraint: drafts(rows), objective: drafts(objectives) };
  }

  read(): NlFile {
    while (this.scanner.advance()) this.readSegment(this.scanner.letter("a segment"));
    this.checkWhole();
    const whole = (draft: Draft) => draft as Required<Draft>;
    return {
      handshake: this.header.handshake,
      parts: this.expressions.parts,
      variables: this.variables,
      rows: { ...this.rows, bodies: this.bodies.constraint.map(whole) },
      objectives: this.bodies.objective.map((draft) => ({ body: whole(draft), maximizes: this.maximized.has(draft) })),
    };
  }

  private readSegment(letter: string): void {
    if ("rb".includes(letter) && this.seen.has(letter)) throw this.repeated(`"${letter}" segment`);
    this.seen.add(letter);
    const read = this.segments[letter];
    if (!read) {
      const found = { F: "an imported function", L: "a logical constraint" }[letter] ?? quoted(letter);
      throw this.scanner.fault(`found ${found}, expected a segment: ${Object.keys(this.segments).join(", ")}`);
    }
    read();
  }

  private readonly segments: Readonly<Record<string, (() => void) | undefined>> = {
    C: () => this.readExpression("constraint"),
    O: () => this.readExpression("objective"),
    V: () => this.expressions.readDefinition(),
    J: () => this.readLinearPart("constraint"),
    G: () => this.readLinearPart("objective"),
    r: () => this.readLimits(this.rows, this.rows.partners),
    b: () => this.readLimits(this.variables),
    x: () => this.readStart(this.variables.start, "a variable's number"),
    d: () => this.readStart(this.rows.startDuals, "a constraint's number"),
    k: () => this.passColumnLengths(),
    S: () => this.passSuffix(),
  };

  private repeated(what: string): Error {
    return this.scanner.fault(`found a second ${what}, expected one`);
  }

  private draftOf(kind: "constraint" | "objective"): Draft {
    const bodies = this.bodies[kind];
    return bodies[readIndex(this.scanner, bodies.length, `the number of the ${kind}`)];
  }

  private readExpression(kind: "constraint" | "objective"): void {
    const draft = this.draftOf(kind);
    if (draft.expression !== undefined) throw this.repeated(`expression for this ${kind}`);
    if (kind === "objective" && readIndex(this.scanner, 2, "the objective's sense") === 1) this.maximized.add(draft);
    draft.expression = this.expressions.read();
  }

  private readLinearPart(kind: "constraint" | "objective"): void {
    const { scanner } = this;
    const draft = this.draftOf(kind);
    if (draft.columns !== NONE) throw this.repeated(`linear part for this ${kind}`);
    const count = readCount(scanner, "coefficients");
    this.hold(HEAP_BYTES.coefficient * count);
    const [columns, coefficients] = [new Array<number>(count), new Array<number>(count)];
    for (let k = 0; k < count; k++) {
      scanner.advance();
      columns[k] = readIndex(scanner, this.header.variables, "a variable's number");
      coefficients[k] = readFinite(scanner, "a coefficient");
    }
    draft.columns = columns;
    draft.coefficients = coefficients;
  }

  /** A line's kind is 0 for both limits, 1 for an upper, 2 for a lower, 3 for none, 4 for one value, 5 for a partner. */
  private readLimits({ lower, upper }: Limits, partners?: Int32Array): void {
    const { scanner } = this;
    const expected = `a kind of bound, from 0 to ${partners ? 5 : 4}`;
    for (let i = 0; i < lower.length; i++) {
      scanner.advance();
      const kind = scanner.letter(expected);
      if (kind === "5" && partners) partners[i] = this.readPartner(i);
      else if (kind === "4") lower[i] = upper[i] = readFinite(scanner, "a value");
      else if (kind < "0" || kind > "3") throw scanner.fault(`found ${quoted(kind)}, expected ${expected}`);
      if (kind === "0" || kind === "2") lower[i] = this.readBound(-1);
      if (kind === "0" || kind === "1") upper[i] = this.readBound(1);
    }
  }

  private readBound(side: 1 | -1): number {
    const bound = this.scanner.real("a bound");
    if (side * bound === -Infinity) throw this.scanner.fault(`found the bound ${bound}, which no value can meet`);
    return side * bound >= NO_BOUND ? side * Infinity : bound;
  }

  private readPartner(row: number): number {
    const { scanner, header } = this;
    this.rows.signs[row] = readIndex(scanner, 4, "which bounds are finite");
    const number = scanner.integer("a variable's number");
    if (number >= 1 && number <= header.variables) return number - 1;
    throw scanner.fault(`found ${number}, expected a complementary variable's number, from 1 to ${header.variables}`);
  }

  private readStart(values: Float64Array, what: string): void {
    const { scanner } = this;
    for (let left = readCount(scanner, "starting values"); left > 0; left--) {
      scanner.advance();
      const index = readIndex(scanner, values.length, what);
      values[index] = readFinite(scanner, "a starting value");
    }
  }

  private passColumnLengths(): void {
    for (let left = readCount(this.scanner, "column lengths"); left > 0; left--) {
      this.scanner.advance();
      this.scanner.integer("a column length");
    }
  }

  /** A suffix is a hint to some solver, except for the one that states a constraint. */
  private passSuffix(): void {
    const { scanner } = this;
    const isReal = (scanner.integer("a kind of suffix") & 4) !== 0;
    const count = readCount(scanner, "values of a suffix");
    if (scanner.word("the suffix's name") === "sosno" && count > 0) {
      throw scanner.fault('found the suffix "sosno" of a special ordered set, expected continuous variables only');
    }
    for (let left = count; left > 0; left--) {
      scanner.advance();
      scanner.integer("an index");
      if (isReal) scanner.real("a suffix's value");
      else scanner.integer("a suffix's value");
    }
  }

  /** A file that is cut between two segments reads well up to its end. */
  private checkWhole(): void {
    const { header, bodies, seen } = this;
    const lacks = (what: string) =>
      this.scanner.fault(`found the end of the file, expected ${what}. The file may be cut short`);
    for (const [kind, promised] of [
      ["constraint", header.rowEntries],
      ["objective", header.objectiveEntries],
    ] as const) {
      const missing = bodies[kind].findIndex(({ expression }) => expression === undefined);
      if (missing >= 0) throw lacks(`${kind} ${missing + 1} of the ${bodies[kind].length} that the header promises`);
      const entries = bodies[kind].reduce((sum, { columns }) => sum + columns.length, 0);
      if (entries < promised) {
        throw lacks(`the ${counted(promised, `${kind} coefficient`)} that the header promises, not ${entries}`);
      }
    }
    if (header.rows > 0 && !seen.has("r")) throw lacks("the constraints' bounds");
    if (!seen.has("b")) throw lacks("the variables' bounds");
  }
}

/** A fault is a `ProblemError` whose path is its line, or in a binary file its byte. */
export function readNl(bytes: Uint8Array, hold: Hold = () => {}): NlFile {
  const { header, scanner } = readHeader(bytes);
  return new SegmentReader(header, scanner, hold).read();
}
