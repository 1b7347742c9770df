/* Least-squares test problems: kinked ones, and the smooth classics of More, Garbow and Hillstrom
 * (ACM TOMS 7, 1981). */
#ifndef LEAST_SQUARES_H
#define LEAST_SQUARES_H

#include "support/driver.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Both callbacks take the problem itself as `user`, and are exact at mu = 0. */
typedef struct {
    char name[48];
    int64_t n, m;
    double *x0;
    nso_smoothing_fn values, jacobian;
    double best; /* the least known value of 0.5 |F|^2, or NaN */
    /* The Jacobian is column-major unless it has triplets. */
    int64_t nnz, *rows, *columns;
    /* What each problem's callbacks need. */
    double *data;
    int size;
    /* Whether mu has any effect. */
    bool kinked;
} ls_problem;

/* A problem with a zeroed start and data, for the constructors to fill in. */
ls_problem ls_new(const char *name, int64_t n, int64_t m, int64_t data_length);
void ls_free(ls_problem *problem);

/* How a problem is presented to the library. These can be added together. */
enum { LS_AS_IT_IS = 0, LS_NO_JACOBIAN = 1, LS_NO_SMOOTHING = 2 };
nso_problem *ls_state(ls_problem *problem, int form);
/* A solver for the smoothing filter. The problem must outlive it. */
nso_solver *ls_solver(ls_problem *problem, int form, const char *preset);
/* 0.5 |F(x)|^2, from the problem's own callback. */
double ls_objective(ls_problem *problem, const double *x);

enum { LS_CLASSICS = 19 };
ls_problem ls_classic(int index);

/* Example 1 of Chen, Du and Zhou (2016). */
ls_problem ls_example_1(void);
/* Its minimiser, x = 1, lies on n - 1 kinks and has a nonzero residual. */
ls_problem ls_ridge(int n);
/* A broken line with free knots, through 60 noisy points. */
ls_problem ls_hinge(int knots, uint64_t seed);
/* A x - |x| = b, which has a solution. */
ls_problem ls_absolute_value(int n, uint64_t seed);
/* A membrane over a bump, on a k by k grid, with a sparse Jacobian. */
ls_problem ls_obstacle(int k);

#ifdef __cplusplus
}
#endif
#endif
