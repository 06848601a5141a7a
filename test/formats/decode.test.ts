import { expect, test } from "vitest";
import { Decoder, decodeText } from "../../src/formats/decode.js";
import { refusal } from "../support/refusal.js";

const TEXT = "id\nZürich €\né";
const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each(
  Object.entries({
    "UTF-8": Buffer.from(TEXT),
    "UTF-8 with two marks": Buffer.from(`\uFEFF\uFEFF${TEXT}`),
    "UTF-16LE": utf16(`\uFEFF${TEXT}`),
    "UTF-16BE": utf16(`\uFEFF${TEXT}`).swap16(),
    "UTF-16LE with no mark": utf16(TEXT),
    "UTF-16BE with no mark": utf16(TEXT).swap16(),
    "Windows-1252": Buffer.from(TEXT.replace("€", "\x80"), "latin1"),
  }),
)("%s, in chunks of every size", (_, bytes) => {
  for (let size = 1; size <= bytes.length; size++) {
    const decoder = new Decoder();
    let text = "";
    for (let at = 0; at < bytes.length; at += size) text += decoder.write(bytes.subarray(at, at + size));
    expect(text + decoder.end()).toBe(TEXT);
  }
});

test("files shorter than a signature", () => {
  expect([[], [0x37], [0xe9], [0xc3, 0xa9]].map((bytes) => decodeText(Uint8Array.from(bytes)))).toEqual([
    "",
    "7",
    "é",
    "é",
  ]);
});

test("mixed encodings and workbooks are named", () => {
  const mixed = Buffer.concat([Buffer.from("a\né\n"), Buffer.from("é,1\n", "latin1")]);
  expect(refusal(() => decodeText(mixed)).message).toMatch(/^line 3: found bytes that are not UTF-8/);
  const stray = Buffer.concat([Buffer.from("é\n", "latin1"), Buffer.from("é\n")]);
  expect(refusal(() => decodeText(stray)).message).toMatch(/^line 2: found UTF-8 after/);
  expect(refusal(() => decodeText(Buffer.from("PK\x03\x04"))).message).toMatch(/workbook.*CSV/);
});
