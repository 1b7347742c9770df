/* The fit whose journal is `version-1.csv`. The tests and the fuzzer share it. */
#ifndef SAMPLE_H
#define SAMPLE_H

#include <math.h>
#include <stddef.h>

#include "nonsmooth.h"

typedef struct {
    nso_status status;
    double x[2], f, replayed;
    int calls;
} sample_run;

/* Zero at (1/9, 3), and undefined where x[0] is negative, which the first step overshoots to. */
static inline int32_t sample_residual(void *calls, int64_t n, const double *x, int64_t m,
                                      double *f) {
    (void)n, (void)m, ++*(int *)calls;
    if (x[0] < 0) return 1;
    f[0] = 3 * sqrt(x[0]) - 1, f[1] = x[1] - 3;
    return 0;
}

static inline sample_run sample_solve(const char *journal, double budget) {
    sample_run run = {.x = {4, 1}, .f = NAN};
    nso_problem *problem = NULL;
    nso_solver *solver = NULL;
    nso_problem_new(NSO_LEAST_SQUARES, 2, 2, &problem);
    nso_problem_set_residual(problem, sample_residual, &run.calls);
    nso_solver_new(problem, NSO_AUTO, &solver);
    nso_solver_set_number(solver, "max_evaluations", budget);
    nso_solver_set_journal(solver, journal);
    run.status = nso_solver_start(solver, 2, run.x);
    if (run.status >= 0) {
        run.status = nso_solver_solve(solver);
        nso_solver_solution(solver, 2, run.x, &run.f);
        nso_solver_get(solver, "replayed", &run.replayed);
    }
    nso_solver_free(solver);
    nso_problem_free(problem);
    return run;
}

#endif
