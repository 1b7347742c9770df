/* The test problems behind plain pointers, for python_peers.py. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "problems/design.h"
#include "problems/nist.h"

enum { DESIGNS, NIST, CLASSICS, RIDGES };

/* One problem is open at a time. */
static int open_set, open_index;
static ls_problem squares;
static nist_problem regression;

/* Writes n, m and whether it has a smoothing, and returns the start. NULL past the end of a set. */
const double *problem_open(int set, int index, int64_t shape[3]) {
    const int counts[] = {DESIGN_ROWS, 2 * NIST_PROBLEMS, LS_CLASSICS, 3};
    if (index >= counts[set]) return NULL;
    open_set = set, open_index = index, shape[2] = 0;
    if (set == NIST) {
        nist_load(index / 2, &regression);
        shape[0] = regression.n, shape[1] = regression.m;
        return regression.starts[index % 2];
    }
    ls_free(&squares);
    squares = set == CLASSICS ? ls_classic(index)
              : set == RIDGES
                  ? ls_ridge(10 << index)
                  : design_problem(DESIGN_TABLE[index].t, DESIGN_TABLE[index].points, 0.1, 1);
    shape[0] = squares.n, shape[1] = squares.m, shape[2] = squares.kinked;
    return squares.x0;
}

void problem_values(const double *x, double mu, double *out) {
    if (open_set == NIST) {
        nist_residual(&regression, regression.n, x, regression.m, out);
    } else {
        squares.values(&squares, squares.n, x, mu, squares.m, out);
    }
}

/* `out` holds zeros. */
void problem_jacobian(const double *x, double mu, double *out) {
    if (open_set == NIST) {
        nist_jacobian(&regression, regression.n, x, regression.m * regression.n, out);
    } else {
        squares.jacobian(&squares, squares.n, x, mu, squares.m * squares.n, out);
    }
}

int problem_is_solved(const double *x) {
    if (open_set == NIST) return nist_digits(&regression, x) >= 4;
    if (open_set == DESIGNS)
        return design_error(DESIGN_TABLE[open_index].t, DESIGN_TABLE[open_index].points, 0.1, x) <
               1e-9;
    return ls_objective(&squares, x) <= squares.best * (1 + 1e-5) + 1e-15;
}
