/* Families of complementarity problems that defeat Newton's method on a merit function. */
#ifndef HARD_FAMILIES_H
#define HARD_FAMILIES_H

#include "problems/complementarity.h"

#ifdef __cplusplus
extern "C" {
#endif

/* In each, the seed picks the random starts, and any data. */

/* The m values nearest to noisy data whose third differences are >= 0 (Li and Swetits, 1993): the
 * conditions of a strictly convex programme, whose condition number grows like m^6. */
cp_problem cp_shape_fit(int m, int seed);
/* A membrane on an m by m grid with an exponential reaction, in bad units, from far up its slope.
 */
cp_problem cp_reaction_membrane(int m, int seed);
/* Lemke and Howson's (1964) form of an m by m game with random costs. */
cp_problem cp_bimatrix(int m, int seed);
/* A game in which two point masses cross a circle in this many steps, and must keep a unit apart.
 * It has 21 unknowns a step. */
cp_problem cp_passing(int steps, int seed);
/* Kostreva's (1984) elastohydrodynamic contact with m pressures, from rough starts. */
cp_problem cp_lubrication(int m, int seed);
/* The conditions of Toint's SNAKE, whose multipliers are 10^digits. */
cp_problem cp_snake(int digits, int seed);
/* Powell's (1970) two equations, with random starts in (0, spread). */
cp_problem cp_powell(int spread, int seed);

#ifdef __cplusplus
}
#endif
#endif
