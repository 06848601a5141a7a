// Times one of Siconos's complementarity solvers on a file of instances.
//
//   siconos-driver SOLVER TOLERANCE SIZE COUNT MILLISECONDS INSTANCES ANSWERS
//
// INSTANCES holds doubles: each instance's matrix, row after row, and its offset. The driver solves the first COUNT,
// again and again for MILLISECONDS, prints the time of each pass, and writes the last pass's points to ANSWERS.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "LCP_Solvers.h"
#include "LinearComplementarityProblem.h"
#include "NumericsMatrix.h"
#include "SolverOptions.h"
#include "lcp_cst.h"

typedef struct {
  const char *name;
  int id;
  void (*solve)(LinearComplementarityProblem *, double *point, double *value, int *info, SolverOptions *);
  int max_iterations;
} Solver;

// Each is called directly, which spares it the checks of linearComplementarity_driver. A Newton method that needs more
// than its limit here is cycling, and a higher limit would only add to its time.
static const Solver SOLVERS[] = {
    {"lemke", SICONOS_LCP_LEMKE, lcp_lexicolemke, 100000},
    {"gauss-seidel", SICONOS_LCP_PGS, lcp_pgs, 100000},
    {"newton-min", SICONOS_LCP_NEWTONMIN, lcp_newton_min, 100},
    {"newton-fb", SICONOS_LCP_NEWTON_FB_FBLSA, lcp_newton_FB, 1000},
    {"newton-min-fb", SICONOS_LCP_NEWTON_MIN_FBLSA, lcp_newton_minFB, 1000},
};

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

// Siconos holds a dense matrix column after column.
static void transpose(double *matrix, size_t size) {
  for (size_t i = 0; i < size; i++) {
    for (size_t j = 0; j < i; j++) {
      double kept = matrix[i * size + j];
      matrix[i * size + j] = matrix[j * size + i];
      matrix[j * size + i] = kept;
    }
  }
}

static LinearComplementarityProblem *read_problems(const char *path, size_t size, size_t count) {
  size_t length = count * size * (size + 1);
  double *numbers = malloc(length * sizeof(double));
  LinearComplementarityProblem *problems = malloc(count * sizeof *problems);
  FILE *file = fopen(path, "rb");
  require(numbers && problems && file && fread(numbers, sizeof(double), length, file) == length, "cannot read");
  fclose(file);
  for (size_t k = 0; k < count; k++) {
    double *matrix = numbers + k * size * (size + 1);
    transpose(matrix, size);
    problems[k].size = size;
    problems[k].M = NM_create_from_data(NM_DENSE, size, size, matrix);
    problems[k].q = matrix + size * size;
  }
  return problems;
}

int main(int argc, char **argv) {
  require(argc == 8, "expected SOLVER TOLERANCE SIZE COUNT MILLISECONDS INSTANCES ANSWERS");
  const Solver *solver = NULL;
  for (size_t k = 0; k < sizeof SOLVERS / sizeof *SOLVERS; k++) {
    if (strcmp(SOLVERS[k].name, argv[1]) == 0) solver = &SOLVERS[k];
  }
  require(solver != NULL, "no such solver");
  size_t size = atol(argv[3]), count = atol(argv[4]);
  double budget = atof(argv[5]);
  LinearComplementarityProblem *problems = read_problems(argv[6], size, count);
  double *points = calloc(2 * count * size, sizeof(double));
  require(points != NULL, "out of memory");
  double *values = points + count * size;

  SolverOptions *options = solver_options_create(solver->id);
  options->dparam[SICONOS_DPARAM_TOL] = atof(argv[2]);
  options->iparam[SICONOS_IPARAM_MAX_ITER] = solver->max_iterations;

  // The first call pays for binding the libraries and for OpenBLAS's buffers.
  int info;
  if (budget > 0) solver->solve(problems, points, values, &info, options);
  double spent = 0;
  do {
    // Every solver starts from 0, as varineq does.
    memset(points, 0, 2 * count * size * sizeof(double));
    double start = now_ms();
    for (size_t k = 0; k < count; k++) {
      solver->solve(problems + k, points + k * size, values + k * size, &info, options);
    }
    double pass = now_ms() - start;
    printf("pass %.6f\n", pass);
    spent += pass;
  } while (spent < budget);

  FILE *file = fopen(argv[7], "wb");
  require(file && fwrite(points, sizeof(double), count * size, file) == count * size && !fclose(file), "cannot write");
  return 0;
}
