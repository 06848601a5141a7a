import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

/** The page also uses some inner modules, so it takes the library before that is joined into a few files. */
const compiled = (module: string): string => fileURLToPath(new URL(`../build/js/${module}.js`, import.meta.url));

const PAGES = ["index.html", "manual.html"].map((page) => fileURLToPath(new URL(page, import.meta.url)));

export default defineConfig({
  // Relative paths, so that the built folder works at any address.
  base: "./",
  build: { outDir: "../build/playground", emptyOutDir: true, rolldownOptions: { input: PAGES } },
  resolve: {
    alias: {
      "varineq/formats": compiled("formats/index"),
      "varineq/pool": compiled("parallel/pool/page"),
      varineq: compiled("index"),
      // The reader of tables, for the examples' links, has a build that needs no Buffer.
      "csv-parse/sync": "csv-parse/browser/esm/sync",
    },
  },
  // Only workers import these, and Vite would reload the page on finding them late.
  optimizeDeps: { include: ["comlink", "valibot"] },
});
