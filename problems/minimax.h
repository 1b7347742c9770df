/* Classic minimax and l1 problems, as collected by Luksan and Vlcek, "Test problems for nonsmooth
 * unconstrained and linearly constrained optimization" (2000). */
#ifndef MINIMAX_H
#define MINIMAX_H

#include <stdint.h>

enum { MINIMAX_COUNT = 6, MINIMAX_MAX_N = 10 };

typedef struct {
    const char *name;
    int32_t kind; /* NSO_MAX, NSO_MAX_ABS or NSO_SUM_ABS */
    int n, m;
    void (*pieces)(const double *x, double *values);
    double start[MINIMAX_MAX_N];
    double best; /* the published least objective */
} minimax_problem;

extern const minimax_problem minimax_problems[MINIMAX_COUNT];

#endif
