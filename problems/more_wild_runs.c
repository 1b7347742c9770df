#include "problems/more_wild_runs.h"

#include <math.h>
#include <stddef.h>

#include "support/driver.h"

static double record(more_wild_run *run, const double *x, double *values) {
    double f = 0;
    more_wild_residual(run->problem, x, values);
    for (int i = 0; i < run->problem->m; i++) f += fabs(values[i]);
    if (run->evaluations < MORE_WILD_BUDGET)
        run->least[run->evaluations] = fmin(f, more_wild_least(run, run->evaluations));
    run->evaluations++;
    return f;
}

static int32_t residual(void *run, int64_t n, const double *x, int64_t m, double *values) {
    (void)n, (void)m;
    record(run, x, values);
    return 0;
}

/* Equation (10) of Garmanjani and Vicente, which rounds |t| on |t| < mu / 2. */
static int32_t smoothing(void *user, int64_t n, const double *x, double mu, int64_t m, double *f) {
    more_wild_run *run = user;
    double values[MORE_WILD_MAX_M] = {0};
    (void)n, (void)m;
    record(run, x, values);
    *f = 0;
    for (int i = 0; i < run->problem->m; i++) *f += nso_smooth_abs(values[i], mu / 2, NULL);
    return 0;
}

static int32_t objective(void *run, int64_t n, const double *x, double *f) {
    (void)n;
    *f = more_wild_evaluate(run, x);
    return 0;
}

void more_wild_begin(more_wild_run *run, int index) {
    run->problem = more_wild_get(index);
    run->evaluations = 0;
    more_wild_start(run->problem, run->x);
}

double more_wild_evaluate(more_wild_run *run, const double *x) {
    double values[MORE_WILD_MAX_M] = {0};
    return record(run, x, values);
}

static nso_solver *new_solver(more_wild_run *run, more_wild_form form) {
    const int n = run->problem->n, m = run->problem->m;
    nso_problem *problem = NULL;
    nso_solver *solver = NULL;
    if (form == MORE_WILD_RESIDUAL) {
        driver_require(nso_problem_new(NSO_SUM_ABS, n, m, &problem));
        driver_require(nso_problem_set_residual(problem, residual, run));
    } else {
        driver_require(nso_problem_new(NSO_MINIMIZE, n, 1, &problem));
        driver_require(form == MORE_WILD_SMOOTHING
                           ? nso_problem_set_smoothing(problem, smoothing, NULL, run)
                           : nso_problem_set_objective(problem, objective, run));
    }
    driver_require(nso_solver_new(problem, NSO_DIRECT_SEARCH, &solver));
    nso_problem_free(problem);
    return solver;
}

void more_wild_solve(more_wild_run *run, int index, more_wild_form form, int budget,
                     const more_wild_option *options) {
    more_wild_begin(run, index);
    nso_solver *solver = new_solver(run, form);
    driver_require(nso_solver_set_number(solver, "max_evaluations", budget));
    for (; options && options->name; options++)
        driver_require(nso_solver_set_text(solver, options->name, options->value));
    run->status = driver_require(driver_solve(solver, run->problem->n, run->x));
    run->objective = driver_figure(solver, "objective");
    const double truth = more_wild_objective(run->problem, run->x);
    run->is_consistent = run->evaluations <= budget &&
                         run->evaluations == driver_figure(solver, "evaluations") &&
                         fabs(run->objective - truth) <= 1e-13 * truth;
    nso_solver_free(solver);
}

double more_wild_least(const more_wild_run *run, int budget) {
    int count = budget < run->evaluations ? budget : run->evaluations;
    if (count > MORE_WILD_BUDGET) count = MORE_WILD_BUDGET;
    return count > 0 ? run->least[count - 1] : INFINITY;
}

int more_wild_cost(const more_wild_run *run, double level) {
    for (int k = 0; k < run->evaluations && k < MORE_WILD_BUDGET; k++)
        if (run->least[k] <= level) return k + 1;
    return 0;
}
