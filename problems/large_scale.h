/* Twenty nonsmooth problems of any size, numbered as in Akbari, Peyghami and Yousefpour (2018).
 * Problems 1 to 10 are from Haarala, Miettinen and Makela (2004), and are also the ten of Woldu,
 * Zhang and Fissuh (2020). Problems 11 to 20 are from Luksan and Vlcek's TEST29. */
#ifndef LARGE_SCALE_H
#define LARGE_SCALE_H
#include <stdint.h>

#include "support/minimize.h"

#ifdef __cplusplus
extern "C" {
#endif

#define LARGE_SCALE_COUNT 20

typedef struct large_scale {
    int number; /* 1 to 20 */
    const char *name;
    int64_t n;
    double *start;
    int convex;
    double best; /* the least known value; NaN where none is recorded for this n */
    struct hilbert *hilbert;
} large_scale;

/* The value of a driver's --n. Exits with status 2 unless it is a positive multiple of 10. */
int64_t large_scale_size(double value);

/* n is a positive multiple of 10. Release the problem with large_scale_free. */
large_scale large_scale_new(int number, int64_t n);
void large_scale_free(large_scale *problem);

/* An nso_subgradient_fn whose `user` is the problem. g must hold zeros on entry.
 * At a tie the first piece wins, and sign(0) = 0. */
int32_t large_scale_subgradient(void *user, int64_t n, const double *x, double *f, double *g);
minimize_task large_scale_task(large_scale *problem);

#ifdef __cplusplus
}
#endif
#endif
