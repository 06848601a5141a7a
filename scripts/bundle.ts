// Joins the compiled modules into a few files, which load several times as fast. All but the command lie side by side, so
// that a worker's address holds from any of them.

import { cpSync } from "node:fs";
import { isAbsolute } from "node:path";
import { build } from "rolldown";

const ENTRIES = {
  index: "index",
  core: "core",
  formats: "formats/index",
  queue: "parallel/queue/index",
  "node-pool": "parallel/pool/node",
  "node-worker": "parallel/pool/node-worker",
  "page-pool": "parallel/pool/page",
  "page-worker": "parallel/pool/page-worker",
  "cli/main": "cli/main",
};

await build({
  input: Object.fromEntries(Object.entries(ENTRIES).map(([name, module]) => [name, `build/js/${module}.js`])),
  // Of valibot we use a thirtieth, and loading the rest would add a fifth to the time of an import.
  external: (id) => id !== "valibot" && !id.startsWith(".") && !id.includes("build/js/") && !isAbsolute(id),
  platform: "neutral",
  preserveEntrySignatures: "allow-extension",
  output: {
    dir: "dist",
    chunkFileNames: "[name]-[hash].js",
    comments: { jsdoc: false },
    minifyInternalExports: false,
    // Names stay, for the sake of a stack trace. Without its white space the code is read a tenth sooner.
    minify: { compress: false, mangle: false },
  },
});
cpSync("node_modules/valibot/LICENSE.md", "dist/valibot-LICENSE.md");
cpSync("build/js", "dist/types", { recursive: true, filter: (path) => !path.endsWith(".js") });
