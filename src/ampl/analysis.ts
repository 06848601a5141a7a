// What must be known of each part before parts can be grouped: whether it is constant, shared, and of what shape.
import type { Expression, Part } from "./expression.js";
import type { Operator } from "./operators.js";

/** A sum of up to this many variables is written entry by entry. A longer one is a row of a sparse matrix. */
export const FEW = 4;
/** An affine defined variable of up to this many parts is copied to each use, which keeps a linear row linear. */
const LARGEST_COPY = 64;
/** The shape of a sum that has no nonlinear term. Those of terms count from 1. */
const NO_TERM = 0;

/**
 * An expression is read as a sum of variables, shared parts and nonlinear terms, each with a weight. Two terms have the
 * same shape if they apply the same operator to sums that look alike, whatever their variables and weights.
 */
export class ExpressionAnalysis {
  private readonly values: Float64Array;
  private readonly varies: Uint8Array;
  private readonly uses: Int32Array;
  private readonly termShapes: Int32Array;
  /** Of a part as a sum: its least and greatest shape of a term, which tell sums apart whatever their lengths. */
  private readonly least: Int32Array;
  private readonly greatest: Int32Array;
  /** Its count of variables, up to FEW + 1; of parts, up to LARGEST_COPY + 1; and of shared parts in its longest chain. */
  private readonly widths: Uint8Array;
  private readonly sizes: Uint8Array;
  private readonly levels: Int32Array;
  private readonly shapes = new Map<string, number>();
  /** For a part that is computed once for several uses, the shape of such a use. */
  private readonly useShapes = new Map<Part, number>();

  /** `fixed` has the value of each variable that is a constant, and NaN for the others. */
  constructor(parts: readonly Part[], fixed: Float64Array, roots: readonly Expression[]) {
    const { length } = parts;
    this.values = new Float64Array(length);
    this.varies = new Uint8Array(length);
    this.uses = new Int32Array(length);
    this.termShapes = new Int32Array(length);
    this.least = new Int32Array(length);
    this.greatest = new Int32Array(length);
    this.widths = new Uint8Array(length);
    this.sizes = new Uint8Array(length);
    this.levels = new Int32Array(length);

    this.values.set(fixed);
    for (const part of parts) {
      if (part.operator) this.fold(part, part.operator);
      else this.varies[part.id] = this.widths[part.id] = Number(Number.isNaN(fixed[part.id]));
    }
    const use = (expression: Expression): void => {
      if (!this.isConstant(expression)) this.uses[(expression as Part).id]++;
    };
    roots.forEach(use);
    for (let id = length - 1; id >= fixed.length; id--) {
      if (this.uses[id] > 0 && !this.eachSummand(parts[id], use)) parts[id].operands.forEach(use);
    }
    for (const part of parts) if (part.operator && this.uses[part.id] > 0) this.classify(part, part.operator);
  }

  isConstant(expression: Expression): boolean {
    return typeof expression === "number" || !this.varies[expression.id];
  }

  /** The value of a constant. */
  constant(expression: Expression): number {
    return typeof expression === "number" ? expression : this.values[expression.id];
  }

  isUsed(part: Part): boolean {
    return this.uses[part.id] > 0;
  }

  /** The shared parts, in groups of one shape. A group refers only to those before it. */
  sharedGroups(): Part[][] {
    const groups = new Map<number, Part[]>();
    for (const [part, shape] of this.useShapes) if (!groups.get(shape)?.push(part)) groups.set(shape, [part]);
    return [...groups.values()].sort(([a], [b]) => this.levels[a.id] - this.levels[b.id]);
  }

  termShape(term: Part): number {
    return this.termShapes[term.id];
  }

  /** A number that sums of the same kinds of term have in common. It is 0 for an affine one. */
  sumShape(expression: Expression): number {
    if (this.isConstant(expression)) return NO_TERM;
    const { id } = expression as Part;
    return this.least[id] * (this.shapes.size + 1) + this.greatest[id];
  }

  /** If the part is a weighted sum of its operands, shows each to `visit` and returns true. */
  eachSummand({ operator, operands }: Part, visit: (operand: Expression, weight: number) => void): boolean {
    const [a, b] = operands;
    switch (operator?.name) {
      case "add":
      case "sum":
        for (const operand of operands) visit(operand, 1);
        return true;
      case "subtract":
        visit(a, 1);
        visit(b, -1);
        return true;
      case "negate":
        visit(a, -1);
        return true;
      case "multiply":
        if (this.isConstant(a)) visit(b, this.constant(a));
        else if (this.isConstant(b)) visit(a, this.constant(b));
        else return false;
        return true;
      case "divide":
        if (this.isConstant(b)) visit(a, 1 / this.constant(b));
        return this.isConstant(b);
      case "power":
        if (this.is(b, 1)) visit(a, 1);
        return this.is(b, 1);
      case "if":
        if (this.isConstant(a)) visit(this.constant(a) !== 0 ? b : operands[2], 1);
        return this.isConstant(a);
      default:
        return false;
    }
  }

  private is(expression: Expression, value: number): boolean {
    return this.isConstant(expression) && this.constant(expression) === value;
  }

  /** As the modelling systems do, it takes 0·u for 0 and u⁰ for 1, whatever u is. */
  private fold(part: Part, { name, value }: Operator): void {
    const { id, operands } = part;
    const [a, b] = operands;
    if (name === "multiply" && (this.is(a, 0) || this.is(b, 0))) this.values[id] = 0;
    else if (name === "power" && this.is(b, 0)) this.values[id] = 1;
    else if (this.areConstant(name === "if" && this.isConstant(a) ? [this.is(a, 0) ? operands[2] : b] : operands)) {
      this.values[id] = value(operands.map((operand) => this.constant(operand)));
    } else this.varies[id] = 1;
  }

  private areConstant(expressions: readonly Expression[]): boolean {
    for (const expression of expressions) if (!this.isConstant(expression)) return false;
    return true;
  }

  private classify(part: Part, operator: Operator): void {
    const { least, greatest, widths, sizes, levels } = this;
    const { id } = part;
    sizes[id] = 1;
    const include = (operand: Expression): void => {
      if (this.isConstant(operand)) return;
      const other = (operand as Part).id;
      if (least[other] !== NO_TERM) least[id] = Math.min(least[id] || least[other], least[other]);
      greatest[id] = Math.max(greatest[id], greatest[other]);
      widths[id] = Math.min(widths[id] + widths[other], FEW + 1);
      sizes[id] = Math.min(sizes[id] + sizes[other] + 1, LARGEST_COPY + 1);
      levels[id] = Math.max(levels[id], levels[other]);
    };
    const standAs = (shape: number): number => {
      widths[id] = 0;
      least[id] = greatest[id] = shape;
      return shape;
    };
    if (!this.eachSummand(part, include)) {
      part.operands.forEach(include);
      this.termShapes[id] = standAs(this.shapeNamed(this.describe(part, operator)));
    }
    if (this.uses[id] > 1 && (greatest[id] !== NO_TERM || sizes[id] > LARGEST_COPY)) {
      this.useShapes.set(part, standAs(this.shapeNamed(`${++levels[id]} ${least[id]} ${greatest[id]}`)));
    }
  }

  private describe({ operands }: Part, { name }: Operator): string {
    let description: string = name;
    for (const operand of operands) {
      const { id } = operand as Part;
      description += this.isConstant(operand) ? " c" : ` ${this.least[id]},${this.greatest[id]},${this.widths[id]}`;
    }
    // One whole exponent for a group becomes multiplications.
    const isPower = name === "power" || name === "signpow";
    const exponent = isPower && this.isConstant(operands[1]) ? this.constant(operands[1]) : NaN;
    return Number.isInteger(exponent) && Math.abs(exponent) <= 8 ? `${description} ${exponent}` : description;
  }

  private shapeNamed(description: string): number {
    const shape = this.shapes.get(description) ?? this.shapes.size + 1;
    this.shapes.set(description, shape);
    return shape;
  }
}
