import { expect, test } from "vitest";
import { parseJson } from "../../src/formats/json.js";
import { refusal } from "../support/refusal.js";

test.each([
  ['{"cap": 1,\r\n"b": {"c": 2},\r\n"cap" : 3}', /^line 3: found the name "cap" a second time .* first on line 1/],
  ['[{"a": {\n"x": "}", "\\u0078": 2}}]', /^line 2: found the name "x"/],
  ['{"a\\\\": "\\"", "a\\\\": 2}', /^line 1: found the name "a\\\\"/],
])("a name that comes twice in %j is refused", (text, message) => {
  expect(refusal(() => parseJson(text)).message).toMatch(message);
});

test.each(['{"a": {"a": 1}, "b": {"a": 2}}', '[{"a": 1}, {"a": "a"}]', '{"a": "\\"a\\": {", "A": ["a", "a"]}'])(
  "%j has no name twice in one object",
  (text) => expect(parseJson(text)).toEqual(JSON.parse(text)),
);
