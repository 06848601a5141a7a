// Numbers for reading.

export function formatNumber(value: number): string {
  const size = Math.abs(value);
  const isPlain = size === 0 || (size >= 1e-4 && size < 1e9);
  return isPlain ? String(Number(value.toPrecision(6))) : value.toExponential(1);
}

export function formatCount(count: number): string {
  return count.toLocaleString("en");
}

export function formatDuration(milliseconds: number): string {
  const [value, unit] = milliseconds < 1 ? [milliseconds * 1000, "µs"] : [milliseconds, "ms"];
  return `${Number(value.toPrecision(3))} ${unit}`;
}

/** The least of 1, 2 or 5 times a power of ten that is at least `size`. */
export function roundSize(size: number): number {
  const exponent = Math.floor(Math.log10(size));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((round) => round >= size) ?? size;
}

/** The nearest multiple of `step`, without a tail such as 0.30000000000000004. */
export function roundTo(value: number, step: number): number {
  return Number((Math.round(value / step) * step).toPrecision(12));
}
