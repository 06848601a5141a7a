// The binary as text. Base64 hides repeats from gzip, and would cost a page a third more. Here a byte is always written
// alike: a common one as an ASCII digit, and any other as a digit beyond the last and a second one.
const FIRST_DIGIT = 35;
const DIGITS = 88;

export function binaryModule(binary: Uint8Array): string {
  const counts = new Array<number>(256).fill(0);
  for (const byte of binary) counts[byte]++;
  const common = [...counts.keys()].sort((a, b) => counts[b] - counts[a]).slice(0, DIGITS);
  const digits = [...binary].flatMap((byte) =>
    common.includes(byte) ? [common.indexOf(byte)] : [DIGITS + Math.floor(byte / DIGITS), byte % DIGITS],
  );
  const text = Buffer.from(digits.map((digit) => FIRST_DIGIT + digit)).toString();
  return `import type { Binary } from "./instance.js";
export const BINARY: Binary = { firstDigit: ${FIRST_DIGIT}, commonBytes: [${common}], text: ${JSON.stringify(text)} };
`;
}
