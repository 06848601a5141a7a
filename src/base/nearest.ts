/** Longer names are not compared: the distance costs the product of the lengths, and nobody mistypes one. */
const LONGEST_NAME = 200;

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      current[j] = Math.min(previous[j] + 1, current[j - 1] + 1, previous[j - 1] + Number(a[i - 1] !== b[j - 1]));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) current[j] = Math.min(current[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, current];
  }
  return previous[b.length];
}

/** The candidate that `name` most likely misspells or cuts short, in any letter case; none if all are far from it. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  const typed = name.toLowerCase();
  const allowed = Math.min(typed.length - 1, Math.ceil(typed.length / 3));
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of candidates) {
    if (candidate.length > LONGEST_NAME) continue;
    const known = candidate.toLowerCase();
    const sharesStart =
      Math.min(typed.length, known.length) >= 3 && (known.startsWith(typed) || typed.startsWith(known));
    const distance = editDistance(typed, known);
    if (distance < least && (distance <= allowed || sharesStart)) [nearest, least] = [candidate, distance];
  }
  return nearest;
}
