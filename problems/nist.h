/* The 27 certified nonlinear regressions of the NIST Statistical Reference Datasets. */
#ifndef NIST_H
#define NIST_H

#include "support/driver.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { NIST_PROBLEMS = 27, NIST_MAX_PARAMETERS = 9, NIST_MAX_OBSERVATIONS = 250 };

typedef struct {
    const char *name;
    int index;
    int64_t n, m;
    double starts[2][NIST_MAX_PARAMETERS];
    double certified[NIST_MAX_PARAMETERS];
    double certified_deviations[NIST_MAX_PARAMETERS];
    double certified_sum_of_squares;
    /* The callbacks take parameter j to be unit[j] x[j]. Loading sets each to 1. */
    double unit[NIST_MAX_PARAMETERS];
    double y[NIST_MAX_OBSERVATIONS];
    double t[NIST_MAX_OBSERVATIONS][2];
} nist_problem;

/* Reads problem 0 to 26 from NIST_DIRECTORY, or exits. */
void nist_load(int index, nist_problem *problem);

/* The model less the data, and its column-major Jacobian. `user` is the problem. */
int32_t nist_residual(void *user, int64_t n, const double *x, int64_t len, double *out);
int32_t nist_jacobian(void *user, int64_t n, const double *x, int64_t len, double *out);

/* The fit as a problem of this kind. `problem` must outlive its solvers. */
nso_problem *nist_state(nist_problem *problem, int32_t kind, bool with_jacobian);

/* The fewest digits that any parameter shares with its certified value. */
double nist_digits(const nist_problem *problem, const double *x);

#ifdef __cplusplus
}
#endif
#endif
