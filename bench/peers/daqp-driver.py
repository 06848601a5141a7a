"""Times DAQP on a file of instances. external.ts describes the call, and daqp.ts the files.

A time is read from DAQP's own clock, in C, so none of Python's work counts.
"""

import sys

import daqp
import numpy as np

solver, tolerance, size, count, budget, instances_path, answers_path = sys.argv[1:]
size, count = int(size), int(count)
numbers = np.fromfile(instances_path)
height, bounded = int(numbers[0]), int(numbers[1])
ends = np.cumsum([size * size, size, height * size, bounded + height, bounded + height])
instances = []
for record in numbers[2:].reshape(-1, ends[-1])[:count]:
    matrix, offset, rows, upper, lower = np.split(record, ends[:-1])
    instances.append((matrix.reshape(size, size), offset, rows.reshape(height, size), upper, lower))

points, multipliers = np.empty((count, size)), np.empty((count, height))


def time_pass() -> float:
    seconds = 0.0
    for k, instance in enumerate(instances):
        points[k], _, _, info = daqp.solve(*instance, is_avi=solver == "unsymmetric", primal_tol=float(tolerance))
        multipliers[k] = info["lam"][bounded:]
        # Instances that share their matrices could share the set-up, so it is left out.
        seconds += info["solve_time"] + (0 if solver == "shared" else info["setup_time"])
    return 1e3 * seconds


spent = 0.0
while True:
    milliseconds = time_pass()
    if milliseconds <= 0:
        sys.exit("This build of DAQP has no clock.")
    print(f"pass {milliseconds:.6f}")
    spent += milliseconds
    if spent >= float(budget):
        break
np.concatenate([points.ravel(), multipliers.ravel()]).tofile(answers_path)
