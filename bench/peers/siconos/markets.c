// The Cournot markets of ../../support/cournot.ts as mixed complementarity problems, with F and its Jacobian by hand.
#include <math.h>

#include "MCP_Solvers.h"
#include "MCP_cst.h"
#include "NumericsMatrix.h"
#include "driver.h"

// An instance, as the file has it.
typedef struct {
  double first_output, demand, elasticity;
  // The firms' costs, and then their exponents 1 / beta.
  double firms[];
} Market;

static double sum(int size, const double *x) {
  double total = 0;
  for (int i = 0; i < size; i++) total += x[i];
  return total;
}

// Siconos's iterates may leave the orthant, so the rising cost is 0 for a negative output.
static double rising_cost(double output, double exponent) { return output > 0 ? pow(0.2 * output, exponent) : 0; }

static void evaluate(void *instance, int size, double *x, double *value) {
  const Market *market = instance;
  double total = sum(size, x);
  double price = pow(market->demand / total, 1 / market->elasticity);
  double slope = price / (market->elasticity * total);
  for (int i = 0; i < size; i++) {
    value[i] = market->firms[i] + rising_cost(x[i], market->firms[size + i]) - price + slope * x[i];
  }
}

// With s = −price′(Q), the entry (i, j) is s + s′ xᵢ, and the diagonal has s and the cost's derivative besides.
static void differentiate(void *instance, int size, double *x, NumericsMatrix *jacobian) {
  const Market *market = instance;
  double total = sum(size, x);
  double slope = pow(market->demand / total, 1 / market->elasticity) / (market->elasticity * total);
  double bend = -(1 + 1 / market->elasticity) * slope / total;
  for (int i = 0; i < size; i++) {
    double exponent = market->firms[size + i];
    for (int j = 0; j < size; j++) jacobian->matrix0[j * size + i] = slope + bend * x[i];
    jacobian->matrix0[i * size + i] += slope + (x[i] > 0 ? exponent * rising_cost(x[i], exponent) / x[i] : 0);
  }
}

static size_t length(size_t size) { return sizeof(Market) / sizeof(double) + 2 * size; }

static void *pose(double *numbers, size_t size) {
  // One Jacobian serves all the instances, and so stays in the cache.
  static NumericsMatrix *jacobian;
  if (!jacobian) jacobian = NM_create(NM_DENSE, size, size);
  MixedComplementarityProblem *problem = allocate(1, sizeof *problem);
  *problem = (MixedComplementarityProblem){
      .n2 = size, .compute_Fmcp = evaluate, .compute_nabla_Fmcp = differentiate, .nabla_Fmcp = jacobian, .env = numbers};
  return problem;
}

static void start(void *posed, double *point) {
  const MixedComplementarityProblem *problem = posed;
  for (int i = 0; i < problem->n2; i++) point[i] = ((const Market *)problem->env)->first_output;
}

static const Family MARKETS = {length, pose, start};

const Solver MARKET_SOLVERS[] = {
    {"market-fb", &MARKETS, SICONOS_MCP_NEWTON_FB_FBLSA, SOLVE(mcp_newton_FB_FBLSA), 1000},
    {"market-min-fb", &MARKETS, SICONOS_MCP_NEWTON_MIN_FBLSA, SOLVE(mcp_newton_min_FBLSA), 1000},
    {NULL},
};
