#include <stddef.h>

#include "SolverOptions.h"

// A kind of problem.
typedef struct {
  // How many doubles an instance has in the file.
  size_t (*length)(size_t size);
  // Siconos's form of an instance. It may point into the numbers, and change them.
  void *(*pose)(double *numbers, size_t size);
  // Sets the first point, if that is not 0.
  void (*start)(void *problem, double *point);
} Family;

// Each solver is called directly, which spares it the checks of Siconos's own drivers. A list ends with no name.
typedef struct {
  const char *name;
  const Family *family;
  int id;
  void (*solve)(void *problem, double *point, double *value, int *info, SolverOptions *);
  // A Newton method that needs more is cycling, and a higher limit would only add to its time.
  int max_iterations;
  // Departs from the default options, if given.
  void (*adjust)(SolverOptions *);
} Solver;

// Siconos's solvers differ in the type that their first argument points to.
#define SOLVE(function) ((void (*)(void *, double *, double *, int *, SolverOptions *))(function))

extern const Solver LINEAR_SOLVERS[], MARKET_SOLVERS[], CONTACT_SOLVERS[];

void *allocate(size_t count, size_t bytes);
// A matrix that is given row after row. It is transposed in place, since Siconos holds one column after column.
NumericsMatrix *dense_matrix(double *rows, size_t size);
