// Times one of Siconos's solvers on a file of instances. ../external.ts describes the call.
#include "driver.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "NumericsMatrix.h"

static void require(int holds, const char *message) {
  if (holds) return;
  fprintf(stderr, "siconos-driver: %s\n", message);
  exit(2);
}

static double now_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return 1e3 * now.tv_sec + 1e-6 * now.tv_nsec;
}

void *allocate(size_t count, size_t bytes) {
  void *memory = calloc(count, bytes);
  require(memory != NULL, "out of memory");
  return memory;
}

NumericsMatrix *dense_matrix(double *rows, size_t size) {
  for (size_t i = 0; i < size; i++) {
    for (size_t j = 0; j < i; j++) {
      double kept = rows[i * size + j];
      rows[i * size + j] = rows[j * size + i];
      rows[j * size + i] = kept;
    }
  }
  return NM_create_from_data(NM_DENSE, size, size, rows);
}

static const Solver *find_solver(const char *name) {
  const Solver *lists[] = {LINEAR_SOLVERS, MARKET_SOLVERS, CONTACT_SOLVERS};
  for (size_t k = 0; k < sizeof lists / sizeof *lists; k++) {
    for (const Solver *solver = lists[k]; solver->name; solver++) {
      if (strcmp(solver->name, name) == 0) return solver;
    }
  }
  return NULL;
}

static void **read_problems(const Family *family, const char *path, size_t size, size_t count) {
  size_t length = family->length(size);
  double *numbers = allocate(count * length, sizeof(double));
  void **problems = allocate(count, sizeof *problems);
  FILE *file = fopen(path, "rb");
  require(file && fread(numbers, sizeof(double), count * length, file) == count * length, "cannot read");
  fclose(file);
  for (size_t k = 0; k < count; k++) problems[k] = family->pose(numbers + k * length, size);
  return problems;
}

// The milliseconds of the solver's calls. Each starts from the point that varineq starts from.
static double time_pass(const Solver *solver, SolverOptions *options, void **problems, size_t size, size_t count,
                        double *points) {
  double *values = points + count * size;
  memset(points, 0, 2 * count * size * sizeof(double));
  for (size_t k = 0; solver->family->start && k < count; k++) solver->family->start(problems[k], points + k * size);
  double start = now_ms();
  for (size_t k = 0; k < count; k++) {
    // The Gauss-Seidel solver for contacts takes 0 to mean that it has nothing to do.
    int info = 1;
    solver->solve(problems[k], points + k * size, values + k * size, &info, options);
  }
  return now_ms() - start;
}

int main(int argc, char **argv) {
  require(argc == 8, "expected SOLVER TOLERANCE SIZE COUNT MILLISECONDS INSTANCES ANSWERS");
  const Solver *solver = find_solver(argv[1]);
  require(solver != NULL, "no such solver");
  size_t size = atol(argv[3]), count = atol(argv[4]);
  double budget = atof(argv[5]);
  void **problems = read_problems(solver->family, argv[6], size, count);
  double *points = allocate(2 * count * size, sizeof(double));

  SolverOptions *options = solver_options_create(solver->id);
  options->dparam[SICONOS_DPARAM_TOL] = atof(argv[2]);
  options->iparam[SICONOS_IPARAM_MAX_ITER] = solver->max_iterations;
  if (solver->adjust) solver->adjust(options);

  // The first call pays for binding the libraries and for OpenBLAS's buffers.
  if (budget > 0) time_pass(solver, options, problems, size, 1, points);
  double spent = 0;
  do {
    double pass = time_pass(solver, options, problems, size, count, points);
    printf("pass %.6f\n", pass);
    spent += pass;
  } while (spent < budget);

  FILE *file = fopen(argv[7], "wb");
  require(file && fwrite(points, sizeof(double), count * size, file) == count * size && !fclose(file), "cannot write");
  return 0;
}
