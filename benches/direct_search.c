/* The direct search against NLopt's Nelder-Mead and Subplex, and the growth of its own cost. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <nlopt.h>
#include <stdlib.h>

#include "alone.h"
#include "problems/more_wild_runs.h"
#include "support/driver.h"
#include "support/peak_memory.h"

enum { REPEATS = 3, LEVELS = 3, FIRST_STEPS = 3, OURS = 4, PEERS = 2 };

static const double levels[LEVELS] = {1e-3, 1e-5, 1e-7};
/* In units of n + 1 evaluations; 0 stands for the whole budget. */
static const int budgets[] = {5, 10, 20, 50, 100, 0};

typedef struct {
    more_wild_run runs[MORE_WILD_COUNT];
    double seconds;
} sweep;

static int solved(const sweep *results, int budget, double tau) {
    int count = 0;
    for (int k = 0; k < MORE_WILD_COUNT; k++) {
        const more_wild_run *run = &results->runs[k];
        const int evaluations = budget ? budget * (run->problem->n + 1) : MORE_WILD_BUDGET;
        count += more_wild_solved(run->problem, more_wild_least(run, evaluations), tau);
    }
    return count;
}

static double peer_objective(unsigned n, const double *x, double *gradient, void *run) {
    (void)n, (void)gradient;
    const double f = more_wild_evaluate(run, x);
    return isfinite(f) ? f : HUGE_VAL;
}

static nlopt_opt new_peer(int which, int n, nlopt_func objective, void *user, int budget) {
    const nlopt_algorithm algorithms[PEERS] = {NLOPT_LN_NELDERMEAD, NLOPT_LN_SBPLX};
    nlopt_opt peer = nlopt_create(algorithms[which], (unsigned)n);
    nlopt_set_min_objective(peer, objective, user);
    nlopt_set_maxeval(peer, budget);
    return peer;
}

/* First step 0 is NLopt's own, 1 is More and Wild's max(1, |x0|), and 2 is ours. */
static void run_peer(more_wild_run *run, int index, int which, int first_step) {
    more_wild_begin(run, index);
    const int n = run->problem->n;
    double steps[MORE_WILD_MAX_N] = {0}, size = 1;
    for (int j = 0; j < n; j++) size = fmax(size, fabs(run->x[j]));
    for (int j = 0; j < n; j++)
        steps[j] = first_step == 1 ? size : 0.2 * (run->x[j] != 0 ? fabs(run->x[j]) : 1);
    nlopt_opt peer = new_peer(which, n, peer_objective, run, MORE_WILD_BUDGET);
    if (first_step > 0) nlopt_set_initial_step(peer, steps);
    nlopt_optimize(peer, run->x, &run->objective);
    nlopt_destroy(peer);
}

/* One of our forms if `solver` is below OURS, and otherwise a peer. */
static void run_sweep(sweep *results, int solver, int first_step) {
    const more_wild_option paper[] = {{"preset", "paper"}, {NULL, NULL}};
    const more_wild_form forms[OURS] = {MORE_WILD_RESIDUAL, MORE_WILD_SMOOTHING,
                                        MORE_WILD_OBJECTIVE, MORE_WILD_RESIDUAL};
    results->seconds = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double begun = driver_seconds();
        for (int k = 0; k < MORE_WILD_COUNT; k++) {
            if (solver < OURS)
                more_wild_solve(&results->runs[k], k, forms[solver], MORE_WILD_BUDGET,
                                solver == OURS - 1 ? paper : NULL);
            else
                run_peer(&results->runs[k], k, solver - OURS, first_step);
        }
        results->seconds = fmin(results->seconds, driver_seconds() - begun);
    }
}

static int total_evaluations(const sweep *results) {
    int total = 0;
    for (int k = 0; k < MORE_WILD_COUNT; k++) total += results->runs[k].evaluations;
    return total;
}

/* Each cell is the best of `count` sweeps. */
static void print_row(const char *name, const sweep *sweeps, int count) {
    printf("| %s |", name);
    for (int b = 0; b < DRIVER_COUNT(budgets); b++) {
        for (int level = 0; level < LEVELS; level++) {
            int best = 0;
            for (int s = 0; s < count; s++) {
                const int here = solved(&sweeps[s], budgets[b], levels[level]);
                if (here > best) best = here;
            }
            printf(" %d%s", best, level < LEVELS - 1 ? "," : " |");
        }
    }
    printf(" %.4f |\n", 1e3 * sweeps->seconds / total_evaluations(sweeps));
}

static void compare(void) {
    static sweep sweeps[FIRST_STEPS];
    const char *names[OURS + PEERS] = {"`default`, residual",        "`default`, smoothing",
                                       "`default`, objective alone", "`paper`, residual",
                                       "NLopt Nelder-Mead",          "NLopt Subplex"};
    int major = 0, minor = 0, patch = 0;
    nlopt_version(&major, &minor, &patch);
    printf(
        "Problems solved, of the 53 of More and Wild, at tau = 1e-3, 1e-5 and 1e-7, in the sense\n"
        "f - f_best <= tau (f(x0) - f_best) at any point evaluated within the budget. NLopt "
        "%d.%d.%d\n"
        "sees the objective alone, with no stopping test. Each of its figures is the best of "
        "three\n"
        "first steps: its own, max(1, |x0|), and a fifth of each variable. Times are processor "
        "time,\n"
        "the best of %d, and include the function.\n\n",
        major, minor, patch, REPEATS);
    printf("| Solver | 5 (n + 1) | 10 (n + 1) | 20 (n + 1) | 50 (n + 1) | 100 (n + 1) | 1,500 | ms "
           "an evaluation |\n|---|---|---|---|---|---|---|---|\n");
    for (int solver = 0; solver < OURS + PEERS; solver++) {
        const int count = solver < OURS ? 1 : FIRST_STEPS;
        for (int s = 0; s < count; s++) run_sweep(&sweeps[s], solver, s);
        print_row(names[solver], sweeps, count);
    }
}

typedef struct {
    int n, m, budget;
    bool scalar;
    bool endless; /* each call is lower than the last, so that only the budget ends the run */
    double calls;
    double *values;
} size;

/* A cheap l1 problem of any size whose residuals cannot all vanish. */
static int32_t chain(void *user, int64_t n, const double *x, int64_t m, double *values) {
    size *problem = user;
    const double factor = problem->endless ? 1 / ++problem->calls : 1;
    for (int64_t i = 0; i < m; i++) {
        const double a = x[i % n], b = x[(i + 1 + i / n) % n];
        values[i] = factor * (3 * a - b * b - 2 + 0.002 * (double)(i * 37 % 101 - 50));
    }
    return 0;
}

static int32_t chain_sum(void *user, int64_t n, const double *x, double *f) {
    const size *problem = user;
    chain(user, n, x, problem->m, problem->values);
    *f = 0;
    for (int i = 0; i < problem->m; i++) *f += fabs(problem->values[i]);
    return 0;
}

static void print_size(size problem) {
    nso_problem *statement = NULL;
    nso_solver *solver = NULL;
    double *x = driver_doubles(problem.n), f_start = 0;
    problem.values = driver_doubles(problem.m);
    for (int j = 0; j < problem.n; j++) x[j] = 0.5 + 0.2 * sin(j);
    chain_sum(&problem, problem.n, x, &f_start);
    driver_require(nso_problem_new(problem.scalar ? NSO_MINIMIZE : NSO_SUM_ABS, problem.n,
                                   problem.scalar ? 1 : problem.m, &statement));
    driver_require(problem.scalar ? nso_problem_set_objective(statement, chain_sum, &problem)
                                  : nso_problem_set_residual(statement, chain, &problem));
    driver_require(nso_solver_new(statement, NSO_DIRECT_SEARCH, &solver));
    driver_require(nso_solver_set_number(solver, "max_evaluations", problem.budget));
    const double begun = driver_seconds();
    const nso_status status = driver_require(driver_solve(solver, problem.n, x));
    const double seconds = driver_seconds() - begun,
                 evaluations = driver_figure(solver, "evaluations");
    printf("| %s | %d | %d | %.0f | `%s` | %.6f | %.3g | %.3g | %.1f |\n",
           problem.scalar    ? "objective"
           : problem.endless ? "residual, drifting"
                             : "residual",
           problem.n, problem.m, evaluations, nso_status_name(status),
           driver_figure(solver, "objective") / f_start, 1e3 * seconds / evaluations,
           1e3 * seconds / driver_figure(solver, "iterations"), peak_bytes() / (1 << 20));
    nso_solver_free(solver);
    nso_problem_free(statement);
    free(problem.values);
    free(x);
}

static void growth(void) {
    const size sizes[] = {
        {20, 40, .budget = 10000},         {50, 100, .budget = 10000},
        {200, 400, .budget = 10000},       {10, 1000, .budget = 10000},
        {10, 10000, .budget = 10000},      {10, 20, 1000, .endless = true},
        {10, 20, 100000, .endless = true}, {20, 40, 100000, .scalar = true},
        {50, 100, 100000, .scalar = true}, {200, 400, 100000, .scalar = true},
    };
    printf("\nOur own cost, on a chained l1 problem that costs almost nothing to evaluate; one "
           "run each.\nMemory is the peak of the whole process. A drifting residual never lets the "
           "run end.\n\n"
           "| Given | n | m | Evaluations | Status | f / f(x0) | ms an evaluation | ms an "
           "iteration | MB |\n|---|---|---|---|---|---|---|---|---|\n");
    for (int k = 0; k < DRIVER_COUNT(sizes); k++) {
        if (!is_child(stdout)) continue;
        print_size(sizes[k]);
        exit(EXIT_SUCCESS);
    }
}

/* ---- Growth with size, beside the peers. */

enum { ROWS_A_VARIABLE = 3, OUTLIER_EVERY = 10, RACE_BUDGET = 200 };

/* A fit whose rows vanish at x = 1, but for the outliers. It counts the calls that the goal takes.
 */
typedef struct {
    int n;
    double goal, calls, calls_to_goal;
    double *values;
} fit;

static double fit_sum(fit *problem, const double *x, double *values) {
    const int n = problem->n;
    double f = 0;
    for (int i = 0; i < ROWS_A_VARIABLE * n; i++) {
        const double a = x[i % n], b = x[(i + 1 + i / n) % n];
        values[i] = 3 * a - b * b * b / 2 - 2.5 + (i % OUTLIER_EVERY == 1 && i < n);
        f += fabs(values[i]);
    }
    problem->calls++;
    if (f <= problem->goal && problem->calls_to_goal == 0) problem->calls_to_goal = problem->calls;
    return f;
}

static int32_t fit_residual(void *user, int64_t n, const double *x, int64_t m, double *values) {
    (void)n, (void)m;
    fit_sum(user, x, values);
    return 0;
}

static double fit_for_peer(unsigned n, const double *x, double *gradient, void *user) {
    (void)n, (void)gradient;
    return fit_sum(user, x, ((fit *)user)->values);
}

static int32_t fit_objective(void *user, int64_t n, const double *x, double *f) {
    *f = fit_for_peer((unsigned)n, x, NULL, user);
    return 0;
}

static void fit_by_us(fit *problem, double *x, bool is_scalar) {
    nso_problem *statement = NULL;
    driver_require(nso_problem_new(is_scalar ? NSO_MINIMIZE : NSO_SUM_ABS, problem->n,
                                   is_scalar ? 1 : ROWS_A_VARIABLE * problem->n, &statement));
    driver_require(is_scalar ? nso_problem_set_objective(statement, fit_objective, problem)
                             : nso_problem_set_residual(statement, fit_residual, problem));
    nso_solver *solver = driver_solver(statement, NSO_DIRECT_SEARCH, "default");
    driver_require(
        nso_solver_set_number(solver, "max_evaluations", RACE_BUDGET * (problem->n + 1)));
    driver_require(nso_solver_set_number(solver, "target", problem->goal));
    driver_require(driver_solve(solver, problem->n, x));
    nso_solver_free(solver);
}

static void fit_by_peer(fit *problem, double *x, int which) {
    double f = NAN;
    nlopt_opt peer =
        new_peer(which, problem->n, fit_for_peer, problem, RACE_BUDGET * (problem->n + 1));
    nlopt_set_stopval(peer, problem->goal);
    nlopt_optimize(peer, x, &f);
    nlopt_destroy(peer);
}

static void race(int n) {
    double *x = driver_doubles(n), our_seconds = NAN;
    fit problem = {.n = n, .values = driver_doubles((int64_t)ROWS_A_VARIABLE * n)};
    for (int j = 0; j < n; j++) x[j] = 1;
    const double planted = fit_sum(&problem, x, problem.values);
    printf("| %d |", n);
    for (int solver = 0; solver < 2 + PEERS; solver++) {
        for (int j = 0; j < n; j++) x[j] = 0.5 + 0.2 * sin(j);
        problem.goal = planted + levels[0] * (fit_sum(&problem, x, problem.values) - planted);
        problem.calls = problem.calls_to_goal = 0;
        const double begun = driver_seconds();
        if (solver < 2)
            fit_by_us(&problem, x, solver == 1);
        else
            fit_by_peer(&problem, x, solver - 2);
        const double seconds = driver_seconds() - begun;
        if (solver == 0) our_seconds = seconds;
        if (problem.calls_to_goal == 0)
            printf(" failed |");
        else if (solver == 0)
            printf(" %.0f, %.2g s |", problem.calls_to_goal, seconds);
        else
            printf(" %.0f, %.2g |", problem.calls_to_goal, seconds / our_seconds);
    }
    printf("\n");
    free(x), free(problem.values);
}

static void growth_beside_peers(void) {
    printf(
        "\nGrowth with size, on an l1 fit with 3 n rows and planted outliers, to tau = 1e-3 within "
        "%d (n + 1)\nevaluations. Each entry is the evaluations, and then the time over that of "
        "the "
        "first column. NLopt\ntakes its own first step.\n\n"
        "| n | `default`, residual | `default`, objective alone | Nelder-Mead | Subplex |\n"
        "|---|---|---|---|---|\n",
        RACE_BUDGET);
    race(5), race(50), race(500);
}

int main(void) {
    printf("## Smoothing direct search\n\n");
    compare();
    growth();
    growth_beside_peers();
    return EXIT_SUCCESS;
}
