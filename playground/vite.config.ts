import { defineConfig } from "vite";

export default defineConfig({
  // Relative paths, so that the built folder works at any address.
  base: "./",
  build: { outDir: "../build/playground", emptyOutDir: true },
  // The reader of tables, for the examples' links, has a build that needs no Buffer.
  resolve: { alias: { "csv-parse/sync": "csv-parse/browser/esm/sync" } },
  // Only workers import these, and Vite would reload the page on finding them late.
  optimizeDeps: { include: ["comlink", "valibot"] },
});
