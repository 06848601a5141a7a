// varineq STUB -AMPL: the command as AMPL, Pyomo and JuMP call a solver.
import { existsSync } from "node:fs";
import { parseOptions } from "../../ampl/options.js";
import { formatSol } from "../../ampl/sol.js";
import { resultCode } from "../../ampl/solve.js";
import { counted } from "../../base/messages.js";
import { openOutput } from "../batch/output.js";
import { blameFile, InputError } from "../input-error.js";
import { formatResidual, printable } from "../layout.js";
import { isNlFile } from "../problem-file.js";
import { openNl, withEnding } from "./file.js";

/** `words` are the command's arguments. Its exit code stays 0 if the .sol file is written, whatever that says. */
export async function runDriver(words: readonly string[], version: string): Promise<void> {
  const [stub, ...settings] = words.filter((word) => word !== "-AMPL");
  if (!stub) throw new InputError("-AMPL: found no file, expected varineq STUB -AMPL [option=value…]");
  const options = { ...parseOptions(process.env.varineq_options ?? ""), ...parseOptions(settings.join(" ")) };
  const path = isNlFile(stub) && !existsSync(`${stub}.nl`) ? stub : `${stub}.nl`;
  const { nl, solve } = await openNl(path);

  const solPath = withEnding(path, ".sol");
  // Opened before the solve, so that a folder which cannot be written costs no time.
  const output = await openOutput(solPath, [path]);
  try {
    const result = solve(options);
    const figures = [
      counted(result.iterations, "iteration"),
      `residual ${formatResidual(result.residual)}`,
      ...(nl.roles.objective ? [`objective ${result.objective}`] : []),
    ];
    const message = `varineq ${version}: ${printable(result.message.replaceAll("`", ""))}\n${figures.join(", ")}`;
    await output.write(formatSol(nl.file.handshake, { ...result, message, code: resultCode(nl, result.status) }));
    await output.commit();
    // AMPL passes the stub alone, and shows the message itself. Pyomo and JuMP pass the file, and show what is printed.
    if (path === stub) console.log(message);
  } catch (error) {
    throw blameFile(error, solPath);
  } finally {
    await output.close();
  }
}
