// varineq STUB -AMPL: the command as AMPL, Pyomo and JuMP call a solver.
import { existsSync } from "node:fs";
import type { NlModel } from "../../ampl/model.js";
import { parseOptions, SILENT } from "../../ampl/options.js";
import { formatSol } from "../../ampl/sol.js";
import { type NlResult, resultCode } from "../../ampl/solve.js";
import { counted, listed } from "../../base/messages.js";
import { openOutput } from "../batch/output.js";
import { blameFile, InputError } from "../input-error.js";
import { formatResidual, printable } from "../layout.js";
import { isNlFile } from "../problem-file.js";
import { openNl, withEnding } from "./file.js";

function messageOf({ roles }: NlModel, result: NlResult, passedOver: readonly string[]): string {
  const figures = [
    counted(result.iterations, "iteration"),
    `residual ${formatResidual(result.residual)}`,
    ...(roles.objective ? [`objective ${result.objective}`] : []),
  ];
  const notes = passedOver.length > 0 ? [`These options of PATH have no effect here: ${listed(passedOver)}.`] : [];
  return [printable(result.message.replaceAll("`", "")), figures.join(", "), ...notes].join("\n");
}

/** JuMP reads the first two. `rc`, the reduced cost, is the name that Pyomo's users know. */
function suffixesOf({ lowerBoundDuals, upperBoundDuals }: NlResult): Record<string, Float64Array> {
  const rc = lowerBoundDuals.map((dual, column) => dual + upperBoundDuals[column]);
  return { lower_bound_duals: lowerBoundDuals, upper_bound_duals: upperBoundDuals, rc };
}

/** `words` are the command's arguments. Its exit code stays 0 if the .sol file is written, whatever that says. */
export async function runDriver(words: readonly string[], version: string): Promise<void> {
  const [stub, ...rest] = words.filter((word) => word !== "-AMPL");
  if (!stub) throw new InputError("-AMPL: found no file, expected varineq STUB -AMPL [option=value…]");
  const {
    options,
    objno = 1,
    wantsol = 0,
    passedOver,
  } = parseOptions(process.env.varineq_options ?? "", rest.join(" "));
  const path = isNlFile(stub) && !existsSync(`${stub}.nl`) ? stub : `${stub}.nl`;
  const { nl, solve } = await openNl(path, objno);

  const solPath = withEnding(path, ".sol");
  // Opened before the solve, so that a folder which cannot be written costs no time.
  const output = await openOutput(solPath, [path]);
  try {
    const result = solve(options);
    const message = `varineq ${version}: ${messageOf(nl, result, passedOver)}`;
    const [code, objectiveIndex] = [resultCode(nl, result.status), Math.max(objno - 1, 0)];
    const suffixes = nl.roles.objective ? suffixesOf(result) : {};
    await output.write(formatSol(nl.file.handshake, { ...result, message, code, objectiveIndex, suffixes }));
    await output.commit();
    // AMPL passes the stub alone, and shows the message itself. Pyomo and JuMP pass the file, and show what is printed.
    if (path === stub && !(wantsol & SILENT)) console.log(message);
  } catch (error) {
    throw blameFile(error, solPath);
  } finally {
    await output.close();
  }
}
