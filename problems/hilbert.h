/* Products with the Hilbert matrix of any order, in O(n log n) time and O(n) memory. */
#ifndef HILBERT_H
#define HILBERT_H
#include <stdint.h>

typedef struct hilbert hilbert;

hilbert *hilbert_new(int64_t n);
void hilbert_free(hilbert *matrix); /* NULL is allowed */
/* H x, in a buffer that the matrix owns. x may be that buffer. */
double *hilbert_times(hilbert *matrix, const double *x);

#endif
