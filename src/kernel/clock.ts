export function isPast(deadline: number): boolean {
  return deadline < Infinity && performance.now() >= deadline;
}
