// Opens a .nl file, with the names in the .col and .row files beside it.
import { existsSync } from "node:fs";
import { namesOf } from "../../ampl/file.js";
import { modelOf, type NlModel } from "../../ampl/model.js";
import { readNl } from "../../ampl/read.js";
import { type NlResult, solveNl } from "../../ampl/solve.js";
import { counted } from "../../base/messages.js";
import { decodeText } from "../../formats/decode.js";
import { HeapRoom } from "../../parallel/heap-room.js";
import type { Options } from "../../problem/options.js";
import { blameFile, InputError } from "../input-error.js";
import { printable } from "../layout.js";
import { readStream } from "../problem-file.js";

export interface OpenNl {
  readonly nl: NlModel;
  /** Its errors name the file. */
  solve(options: Options): NlResult;
}

export const withEnding = (path: string, ending: string): string => path.replace(/\.nl$/i, ending);

/** Names are only a convenience, so a list that cannot be read, or is left from another model, does not stop a solve. */
async function readNames(path: string, fewest: number, most: number): Promise<string[] | undefined> {
  if (!existsSync(path)) return undefined;
  try {
    const lines = decodeText(await readStream(path, path)).split(/[\r\n]+/);
    const names = lines.map((line) => line.trim()).filter(Boolean);
    if (names.length >= fewest && names.length <= most) return names;
    throw new InputError(`${path}: found ${counted(names.length, "name")}, expected ${most}`);
  } catch (error) {
    const fault = blameFile(error, path);
    if (!(fault instanceof InputError)) throw fault;
    console.error(`varineq: ${printable(fault.message)}. Its names are not used.`);
    return undefined;
  }
}

export async function openNl(path: string, objno?: number): Promise<OpenNl> {
  const room = new HeapRoom();
  try {
    const file = readNl(await readStream(path, path), (bytes) =>
      room.hold(bytes, "a great many variables, rows and operations"),
    );
    const [variables, rows] = [file.variables.start.length, file.rows.bodies.length];
    const names = namesOf(
      await readNames(withEnding(path, ".col"), variables, variables),
      await readNames(withEnding(path, ".row"), rows, rows + file.objectives.length),
    );
    const nl = modelOf(file, names, objno);
    const solve = (options: Options): NlResult => {
      try {
        return solveNl(nl, options);
      } catch (error) {
        throw blameFile(error, path);
      }
    };
    return { nl, solve };
  } catch (error) {
    throw blameFile(error, path);
  }
}
