// The kernels that are timed on both backends.
import { ball, box, boxSection, l1Ball, product, secondOrderCone, simplex } from "varineq";
import { dense, type FlatMatrix, laplacian, sparse } from "../support/matrices.js";
import { randomVector, seeded } from "../support/random.js";
import { denseLu, fusedResidual, linesearch, matrixProduct, projections, type Workload } from "./workloads.js";

const LENGTH = 1000;

const uniform = seeded(0);
export const randomSquare = (size: number): FlatMatrix => dense(size, size, randomVector(size * size, uniform, -1, 1));
const filled = (value: number): Float64Array => new Float64Array(LENGTH).fill(value);

/** A name, a size and the work. */
type Entry = [string, number, Workload];

function entries(): Entry[] {
  const cube = box(filled(-0.5), filled(0.5));
  const section = boxSection(randomVector(LENGTH, uniform, 0.5, 1.5), { lower: filled(0), upper: filled(1), max: 50 });
  const scattered = sparse([4000, 4000], 32, (_, put) => {
    for (let k = 0; k < 32; k++) put(Math.floor(uniform(0, 4000)), uniform(-1, 1));
  });
  return [
    ...[64, 256, 1024].map((size): Entry => ["dense product", size, matrixProduct(randomSquare(size))]),
    ["dense transposed product", 256, matrixProduct(randomSquare(256), true)],
    ["CSR product, five-point stencil", 10_000, matrixProduct(laplacian(100))],
    ["CSR product, 32 random entries a row", 4000, matrixProduct(scattered)],
    ["projection: box", LENGTH, projections(cube)],
    ["projection: simplex", LENGTH, projections(simplex(LENGTH))],
    ["projection: box section", LENGTH, projections(section)],
    ["projection: ball", LENGTH, projections(ball(filled(0.1), 1))],
    ["projection: ℓ₁ ball", LENGTH, projections(l1Ball(LENGTH, 1))],
    ["projection: second-order cone", LENGTH, projections(secondOrderCone(LENGTH))],
    [
      "projection: 1,000 cones in R³",
      3000,
      projections(product(Array.from({ length: 1000 }, () => secondOrderCone(3, 0.5)))),
    ],
    ["residual and its norm: box", LENGTH, fusedResidual(cube)],
    ["residual and its norm: simplex", LENGTH, fusedResidual(simplex(LENGTH))],
    ["linesearch: dense, on a simplex", 256, linesearch(256)],
    ...[64, 256, 512].map((size): Entry => ["dense LU", size, denseLu(size)]),
  ];
}

export const CATALOGUE: readonly Entry[] = entries();
