// Numbers for reading.

/** In pixels, at most, of a digit on an axis. */
export const CHARACTER_WIDTH = 7.7;

const DIGITS = 6;
/** About what a few dozen roundings leave of a number of size 1. */
const ROUNDING = 1e-14;
/** An error may be this many times the residual in an ordinary problem. */
const CONDITION = 100;

const exponentOf = (value: number): number => Number(value.toExponential().split("e")[1]);
const isPlain = (size: number): boolean => size === 0 || (size >= 1e-4 && size < 1e9);

function written(value: number, digits: number, plainly: boolean): string {
  const rounded = Number(value.toPrecision(Math.min(Math.max(digits, 1), 17)));
  return plainly ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** Six digits at any size, and as many more as it takes to show a change of `step`, or a plain number's units. */
export function formatNumber(value: number, step = Infinity): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const plainly = isPlain(Math.abs(value));
  const finest = Math.min(step, Math.abs(value), plainly ? 1 : Infinity);
  return written(value, Math.max(DIGITS, exponentOf(value) - exponentOf(finest) + 1), plainly);
}

/** The marks of an axis, which are multiples of `step`: all in one notation, and no two alike. */
export function formatTicks(ticks: number[], step: number): string[] {
  const largest = Math.max(...ticks.map(Math.abs));
  const plainly = isPlain(largest) && (step >= 1e-4 || largest >= 1e-3);
  return ticks.map((tick) => (tick === 0 ? "0" : written(tick, exponentOf(tick) - exponentOf(step) + 2, plainly)));
}

export function formatResidual(residual: number): string {
  return residual === 0 ? "0" : residual.toExponential(1).replace("e+", "e");
}

/**
 * The size up to which a number of a solved answer `x` cannot be told from 0: rounding, or the solve's own error if
 * that is below the digits shown of the largest entry. An answer that is small throughout thus stays as it is.
 */
export function noiseOf(x: Float64Array, residual: number, tolerance: number): number {
  const largest = x.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  const error = Math.min(CONDITION * residual, largest / 10 ** DIGITS);
  return Math.min(tolerance, Math.max(error, ROUNDING * Math.max(largest, 1)));
}

export function formatCount(count: number): string {
  return count.toLocaleString("en");
}

export function formatDuration(milliseconds: number): string {
  const rounded = Number(milliseconds.toPrecision(3));
  const [value, unit] = rounded < 1 ? [rounded * 1000, "µs"] : rounded < 1000 ? [rounded, "ms"] : [rounded / 1000, "s"];
  return `${Number(value.toPrecision(3))} ${unit}`;
}

/** The least of 1, 2 or 5 times a power of ten that is at least `size`. */
export function roundSize(size: number): number {
  const exponent = Math.floor(Math.log10(size));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((round) => round >= size) ?? size;
}

/** The nearest multiple of `step`, without a tail such as 0.30000000000000004. */
export function roundTo(value: number, step: number): number {
  return Number((Math.round(value / step) * step).toPrecision(15));
}
