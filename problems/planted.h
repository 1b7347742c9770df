/* Convex problems from applications, each with a minimum that can be proved. The data are random
 * but seeded. Most are built backwards from a point and multipliers that satisfy 0 in df(x). */
#ifndef PLANTED_H
#define PLANTED_H
#include <stdint.h>

#include "support/minimize.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum planted_kind {
    PLANTED_HINGE,           /* a support vector machine with 5 n examples */
    PLANTED_QUANTILE,        /* the 0.8 quantile regression of 5 n observations */
    PLANTED_EIGENVALUE,      /* Lovasz's theta of a cycle, as a largest eigenvalue; n is odd */
    PLANTED_ASSIGNMENT_DUAL, /* the Lagrangian dual of an n by n assignment problem */
    PLANTED_TOTAL_VARIATION, /* denoising a signal of n samples */
    PLANTED_WEIGHTED_NORM,   /* a rotated 1-norm with weights from 1e-4 to 1 */
    PLANTED_COUNT
} planted_kind;

typedef struct planted {
    planted_kind kind;
    const char *name;
    int64_t n;
    double best;
    double *start;
    double *matrix, *data, *linear;
} planted;

planted planted_new(planted_kind kind, int64_t n, uint64_t seed);
void planted_free(planted *problem);
/* An nso_subgradient_fn whose `user` is the problem. g must hold zeros on entry. */
int32_t planted_subgradient(void *user, int64_t n, const double *x, double *f, double *g);
minimize_task planted_task(planted *problem);

#ifdef __cplusplus
}
#endif
#endif
