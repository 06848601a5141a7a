import { defineConfig } from "vite";

export default defineConfig({
  // Relative paths, so that the built folder works at any address.
  base: "./",
  build: { outDir: "../build/playground", emptyOutDir: true },
  // Only workers import these, and Vite would reload the page on finding them late.
  optimizeDeps: { include: ["comlink", "valibot"] },
});
