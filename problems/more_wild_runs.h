/* Runs a solver on a More-Wild problem, and records its progress after each evaluation. */
#ifndef MORE_WILD_RUNS_H
#define MORE_WILD_RUNS_H

#include <stdbool.h>

#include "nonsmooth.h"
#include "problems/more_wild.h"

enum { MORE_WILD_BUDGET = 1500 };

/* What the solver is told: the pieces F, the paper's smoothing of sum |F_i|, or that sum alone. */
typedef enum { MORE_WILD_RESIDUAL, MORE_WILD_SMOOTHING, MORE_WILD_OBJECTIVE } more_wild_form;

/* An option by name. A list of them ends with a NULL name. */
typedef struct {
    const char *name;
    const char *value;
} more_wild_option;

typedef struct {
    const more_wild_problem *problem;
    int evaluations;
    /* least[k] is the least exact objective at the first k + 1 points. */
    double least[MORE_WILD_BUDGET];
    nso_status status;
    double objective; /* as reported */
    double x[MORE_WILD_MAX_N];
    /* The budget was kept, and the reported objective is the true one at x. */
    bool is_consistent;
} more_wild_run;

/* Runs the direct search with at most MORE_WILD_BUDGET evaluations. `options` may be NULL. */
void more_wild_solve(more_wild_run *run, int index, more_wild_form form, int budget,
                     const more_wild_option *options);

/* For another solver: begins a record, with the start in run->x, and then evaluates into it. */
void more_wild_begin(more_wild_run *run, int index);
double more_wild_evaluate(more_wild_run *run, const double *x);

/* The least objective within this many evaluations. */
double more_wild_least(const more_wild_run *run, int budget);

/* The evaluations that it took to reach this level, or 0 if the run never did. */
int more_wild_cost(const more_wild_run *run, double level);

#endif
