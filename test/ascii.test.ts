// A page that does not declare UTF-8 garbles a script's other bytes. A bundler can escape a string, but not these.
import { readdirSync, readFileSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";

function faultsIn(file: string, text: string): string[] {
  const faults: string[] = [];
  const visit = (node: ts.Node, isPattern: boolean): void => {
    const isCode = ts.isRegularExpressionLiteral(node) || ts.isMemberName(node);
    // By its value, since a minifier writes a string's escapes out again.
    const isPatternText = isPattern && (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node));
    if ((isCode || isPatternText) && /[^ -~\s]|\u00A0/.test(node.text)) faults.push(`${file}: ${node.text}`);
    const makesPattern = (ts.isNewExpression(node) || ts.isCallExpression(node)) && node.expression.text === "RegExp";
    node.forEachChild((child) => visit(child, isPattern || makesPattern));
  };
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest), false);
  return faults;
}

test("patterns and identifiers beyond ASCII are found", () => {
  expect(faultsIn("a.ts", 'const ξ = /[₀-₉]/, b = new RegExp("\\u2080"), c = /\\u2080/, d = "×"; // −')).toHaveLength(
    3,
  );
});

test("the source has none: write \\uXXXX in a pattern", () => {
  const files = readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"));
  expect(files.flatMap((name) => faultsIn(name, readFileSync(`src/${name}`, "utf8")))).toEqual([]);
});
