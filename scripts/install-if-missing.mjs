// Lets `npm start`, `npm test` and `npm run build` work on a fresh clone. It runs before any tool is installed.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync(new URL("../node_modules/assemblyscript", import.meta.url))) {
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { stdio: "inherit" });
}
