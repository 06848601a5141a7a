// What the tarball holds: its files, its types and their doc comments.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import ts from "typescript";
import { expect, inject, test } from "vitest";
import { runTool } from "./commands.js";

const { app, tarball } = inject("packed");
const installed = join(app, "node_modules/varineq");

/** Every declaration file of an `exports` map, under whatever condition. */
function typeFiles(target: unknown): string[] {
  if (typeof target === "string") return target.endsWith(".d.ts") ? [target] : [];
  return Object.values(target ?? {}).flatMap(typeFiles);
}

test("it holds a fresh build, and no sources or separate binary", () => {
  const files = readdirSync(installed, { recursive: true, encoding: "utf8" });
  expect(files).toEqual(expect.arrayContaining(["LICENSE", join("dist", "index.js")]));
  expect(files.filter((file) => /^(src|test|assembly|playground)\b|left-over|\.wasm$/.test(file))).toEqual([]);
});

test("publint has nothing to warn of", async () => {
  expect(await runTool(app, "publint", "run", tarball, "--strict", "--level", "warning")).toContain("All good");
});

test("attw finds the types of every entry", async () => {
  expect(await runTool(app, "attw", tarball, "--profile", "esm-only", "--format", "ascii")).toContain("varineq/pool");
});

test.each([
  ["Node", { module: "NodeNext" }],
  ["a bundler", { module: "ESNext", moduleResolution: "bundler" }],
])("a strict TypeScript program for %s type-checks, the package's declarations too", async (_platform, modules) => {
  cpSync("test/package/consumer/consumer.ts", join(app, "consumer.ts"));
  const compilerOptions = { ...modules, target: "ES2022", strict: true, noEmit: true, skipLibCheck: false, types: [] };
  writeFileSync(join(app, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["consumer.ts"] }));
  expect(await runTool(app, "tsc")).toBe("");
});

test("the manual's examples compile as strict TypeScript", async () => {
  const pages = ["README.md", ...readdirSync("docs").map((name) => join("docs", name))];
  const files = pages
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      Array.from(readFileSync(page, "utf8").matchAll(/^```(?:js|ts)\n(.*?)^```/gms), ([, code], k) => {
        const file = `${basename(page, ".md")}-${k + 1}.ts`;
        writeFileSync(join(app, file), code);
        return file;
      }),
    );
  const types = { typeRoots: [resolve("node_modules/@types")], types: ["node"], skipLibCheck: true };
  const compilerOptions = { module: "NodeNext", target: "ES2022", strict: true, noEmit: true, ...types };
  writeFileSync(join(app, "manual.json"), JSON.stringify({ compilerOptions, files }));
  expect(files).toContain("README-1.ts");
  expect(await runTool(app, "tsc", "-p", "manual.json")).toBe("");
});

const entries = typeFiles(JSON.parse(readFileSync(join(installed, "package.json"), "utf8")).exports);

// A worker's script exports nothing.
test.each(entries.filter((entry) => !entry.endsWith("-worker.d.ts")))(
  "every export of %s has a doc comment",
  (entry) => {
    const path = join(installed, entry);
    const program = ts.createProgram([path], { module: ts.ModuleKind.NodeNext, types: [] });
    const checker = program.getTypeChecker();
    const source = program.getSourceFile(path);
    const module = source && checker.getSymbolAtLocation(source);
    const exported = module ? checker.getExportsOfModule(module) : [];
    const bare = exported.filter((symbol) => {
      const declared = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      return declared.getDocumentationComment(checker).length === 0;
    });
    expect(exported).not.toEqual([]);
    expect(bare.map(({ name }) => name)).toEqual([]);
  },
);
