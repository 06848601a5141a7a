// One small problem at a time: a lone `solve` and a prepared one, in time and in garbage.
// The variable BASELINE may name the folder of another build, such as the last release, which then takes turns with this one.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { GCProfiler, getHeapStatistics } from "node:v8";
import * as varineq from "varineq";
import { assertAllRight, matrixOf, offsetOf, randomInstances } from "../support/complementarity.js";
import { answering, race } from "../support/race.js";
import { joined, list } from "../support/random.js";
import { duration, figure, heading, paragraph, type Row, table, times } from "../support/report.js";

type Build = typeof varineq;
type Loop = () => varineq.Result[];

const [SIZE, COUNT] = [8, 1000];
const instances = randomInstances(SIZE, COUNT);
const problems = list(COUNT, (k) => ({
  operator: varineq.affine(matrixOf(instances, k), offsetOf(instances, k)),
  set: varineq.orthant(SIZE),
}));
/** A name is part of a problem's form. */
const unlike = problems.map((problem, k) => ({ ...problem, name: k % 2 ? "odd" : "even" }));
const changes = list(COUNT, (k) => ({
  "operator.matrix": matrixOf(instances, k).data,
  "operator.offset": offsetOf(instances, k),
}));

const LOOPS: Record<string, (build: Build) => Loop> = {
  "`solve`, each with the form of the last": (build) => () => problems.map((problem) => build.solve(problem)),
  "`solve`, each with another form": (build) => () => unlike.map((problem) => build.solve(problem)),
  prepared(build) {
    const solver = build.prepare(problems[0]);
    return () => changes.map((change) => solver.solve(change));
  },
};

/** What a loop puts on the JavaScript heap for each solve, its result included. */
function bytesOf(loop: Loop): number {
  const profiler = new GCProfiler();
  const before = getHeapStatistics().used_heap_size;
  profiler.start();
  loop();
  const grown = getHeapStatistics().used_heap_size - before;
  const collected = profiler
    .stop()
    .statistics.map(
      ({ beforeGC, afterGC }) => beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
    );
  return collected.reduce((sum, bytes) => sum + bytes, grown) / COUNT;
}

const { BASELINE } = process.env;
const builds: Build[] = [varineq];
if (BASELINE) builds.push(await import(pathToFileURL(resolve(BASELINE, "dist/index.js")).href));

heading("Single solves");
paragraph(`Complementarity problems of size ${SIZE}, each with its own matrix.`);
const rows: Row[] = [];
for (const [name, loopOn] of Object.entries(LOOPS)) {
  const loops = builds.map(loopOn);
  const check = (results: varineq.Result[]): void => assertAllRight(instances, joined(results.map(({ x }) => x)), name);
  const totals = await race(loops.map((loop) => answering(loop, check)));
  const cells = loops.flatMap((loop, k) => [duration(totals[k] / COUNT), `${figure(bytesOf(loop) / 1000)} kB`]);
  rows.push([name, ...cells, ...(BASELINE ? [times(totals[1] / totals[0])] : [])]);
}
table(["call", "time", "garbage", ...(BASELINE ? ["baseline's time", "its garbage", "speed-up"] : [])], rows);
