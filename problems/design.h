/* Spherical t_epsilon-designs, as the least-squares problem (3.4) of Chen, Du and Zhou (2016).
 *
 * A design is N points on the sphere, with weights within a factor 1 - epsilon of 4 pi / N, that
 * integrate every polynomial of degree t exactly. The first point is at the pole and the second on
 * the zero meridian, so x holds N - 1 colatitudes, N - 2 longitudes and N weights. */
#ifndef DESIGN_H
#define DESIGN_H

#include "problems/least_squares.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The paper's Table 1, for epsilon = 0.1: the final 0.5 |r|^2 without the filter and with it. */
typedef struct {
    int t, points;
    double without_filter, with_filter;
} design_row;
enum { DESIGN_ROWS = 7 };
extern const design_row DESIGN_TABLE[DESIGN_ROWS];

/* It starts from a spiral, perturbed as the seed says. It needs at least 3 points. */
ls_problem design_problem(int t, int points, double epsilon, uint64_t seed);

/* A solver whose filter, when on, has the two blocks of (3.4). */
nso_solver *design_solver(ls_problem *design, const char *preset);

/* Writes point i's three coordinates, and returns its weight. */
double design_point(int points, const double *x, int i, double position[3]);

/* Zero for a design. It uses Legendre polynomials, and shares nothing with the residual. */
double design_error(int t, int points, double epsilon, const double *x);

#ifdef __cplusplus
}
#endif
#endif
