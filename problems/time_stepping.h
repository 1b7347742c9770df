/* Sequences of nearby complementarity problems, and two grid problems with a free boundary. */
#ifndef TIME_STEPPING_H
#define TIME_STEPPING_H

#include "problems/complementarity.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A membrane over a sphere, and MINPACK-2's journal bearing, on a k by k grid, from zero. */
cp_problem cp_sphere(int k);
cp_problem cp_bearing(int k);

/* Each step is an implicit Euler step, and starts from the last answer. */
typedef struct {
    cp_problem problem;
    int steps;
    /* Makes the problem that of this step, given the last step's answer. */
    void (*advance)(cp_problem *problem, int step, const double *last);
} cp_sequence;

/* An American put at n prices. */
cp_sequence cp_american_put(int n, int steps);
/* A damped membrane on a k by k grid, which a swelling load presses onto a floor and lifts. */
cp_sequence cp_pressed_membrane(int k, int steps);
/* The impulses between n balls in a row, each pushed by a force of its own that swings. */
cp_sequence cp_row_of_balls(int n, int steps);

#ifdef __cplusplus
}
#endif
#endif
