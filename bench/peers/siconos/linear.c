// Linear complementarity problems. An instance is its matrix, row after row, and its offset.
#include "LCP_Solvers.h"
#include "LinearComplementarityProblem.h"
#include "driver.h"
#include "lcp_cst.h"

static size_t length(size_t size) { return size * (size + 1); }

static void *pose(double *numbers, size_t size) {
  LinearComplementarityProblem *problem = allocate(1, sizeof *problem);
  problem->size = size;
  problem->M = dense_matrix(numbers, size);
  problem->q = numbers + size * size;
  return problem;
}

static const Family LINEAR = {length, pose};

const Solver LINEAR_SOLVERS[] = {
    {"lemke", &LINEAR, SICONOS_LCP_LEMKE, SOLVE(lcp_lexicolemke), 100000},
    {"gauss-seidel", &LINEAR, SICONOS_LCP_PGS, SOLVE(lcp_pgs), 100000},
    {"newton-min", &LINEAR, SICONOS_LCP_NEWTONMIN, SOLVE(lcp_newton_min), 100},
    {"newton-fb", &LINEAR, SICONOS_LCP_NEWTON_FB_FBLSA, SOLVE(lcp_newton_FB), 1000},
    {"newton-min-fb", &LINEAR, SICONOS_LCP_NEWTON_MIN_FBLSA, SOLVE(lcp_newton_minFB), 1000},
    {NULL},
};
