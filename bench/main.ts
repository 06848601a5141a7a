// Runs the named sections, or all of them, and prints Markdown.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";

const SECTIONS: readonly string[] = [
  "kernels",
  "solves",
  "methods",
  "scale",
  "formula",
  "models",
  "families",
  "peers",
  "constraints",
  "nonlinear",
  "lanes",
  "single",
  "sparse",
  "programs",
  "economies",
  "kinks",
  "derivatives",
  "pool",
  "command",
  "ampl",
];

const asked: string[] = process.argv.slice(2);
const unknown = asked.find((name) => !SECTIONS.includes(name));
if (unknown !== undefined) {
  console.error(`There is no section "${unknown}". Choose among ${SECTIONS.join(", ")}.`);
  process.exit(2);
}

console.log(`${cpus()[0]?.model.trim()}, ${cpus().length} cores, ${process.platform}, Node ${process.version}.`);
for (const name of asked.length > 0 ? asked : SECTIONS) {
  // A process each, so that no section inherits another's garbage or the type feedback of its optimised code.
  const script = fileURLToPath(new URL(`sections/${name}.ts`, import.meta.url));
  const { status } = spawnSync(process.execPath, ["--import", "tsx", script], { stdio: "inherit" });
  if (status !== 0) {
    console.error(`The section "${name}" failed.`);
    process.exitCode = 1;
  }
}
