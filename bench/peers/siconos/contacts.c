// Frictional contact in three dimensions. An instance is W, row after row, then q, then each contact's friction.
#include "FrictionContactProblem.h"
#include "Friction_cst.h"
#include "driver.h"
#include "fc3d_Solvers.h"

static size_t length(size_t size) { return size * (size + 1) + size / 3; }

static void *pose(double *numbers, size_t size) {
  double *offset = numbers + size * size;
  return frictionContactProblem_new_with_data(3, size / 3, dense_matrix(numbers, size), offset, offset + size);
}

static void project_locally(SolverOptions *options) {
  solver_options_update_internal(options, 0, SICONOS_FRICTION_3D_ONECONTACT_ProjectionOnCone);
}

static void take_full_steps(SolverOptions *options) {
  options->iparam[SICONOS_FRICTION_3D_NSN_LINESEARCH] = SICONOS_FRICTION_3D_NSN_LINESEARCH_NO;
}

static const Family CONTACTS = {length, pose};

const Solver CONTACT_SOLVERS[] = {
    {"contact-gs", &CONTACTS, SICONOS_FRICTION_3D_NSGS, SOLVE(fc3d_nsgs), 10000},
    {"contact-gs-projection", &CONTACTS, SICONOS_FRICTION_3D_NSGS, SOLVE(fc3d_nsgs), 10000, project_locally},
    {"contact-ac", &CONTACTS, SICONOS_FRICTION_3D_NSN_AC, SOLVE(fc3d_nonsmooth_Newton_AlartCurnier), 50},
    {"contact-ac-full", &CONTACTS, SICONOS_FRICTION_3D_NSN_AC, SOLVE(fc3d_nonsmooth_Newton_AlartCurnier), 50,
     take_full_steps},
    {NULL},
};
