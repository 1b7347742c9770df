/* Duals of set-covering problems. A fractional cover whose cost meets the dual bound proves both
 * optimal, so no answer need be known. */
#include "support/minimize.h"
#include "variants.h"

enum { PER_SET = 4 };

typedef struct {
    int64_t rows, sets, *members, calls, outside;
    double *cost, upper;
    int64_t undefined_every;
    /* The first call whose bound reaches the goal. */
    double goal;
    int64_t calls_to_goal;
} cover;

static uint64_t draw(uint64_t *state, uint64_t count) {
    *state = *state * UINT64_C(6364136223846793005) + 1442695040888963407U;
    return (*state >> 33) % count;
}

static cover cover_new(int64_t rows, uint64_t seed) {
    const int64_t sets = 8 * rows;
    const cover c = {rows, sets, driver_indices(PER_SET * sets), .cost = driver_doubles(sets),
                     .upper = INFINITY};
    for (int64_t k = 0; k < PER_SET * sets; k++)
        c.members[k] = k % PER_SET ? (int64_t)draw(&seed, rows) : k / PER_SET % rows;
    for (int64_t j = 0; j < sets; j++) c.cost[j] = 1 + (double)draw(&seed, 100);
    return c;
}

static int32_t dual(void *user, int64_t n, const double *u, double *f, double *g) {
    cover *c = user;
    *f = 0;
    for (int64_t i = 0; i < n; i++)
        *f -= u[i], g[i] = -1, c->outside += u[i] < 0 || u[i] > c->upper;
    for (int64_t j = 0; j < c->sets; j++) {
        const int64_t *members = c->members + PER_SET * j;
        double reduced = c->cost[j];
        for (int k = 0; k < PER_SET; k++) reduced -= u[members[k]];
        if (reduced >= 0) continue;
        *f -= reduced, g[n + j] = 1;
        for (int k = 0; k < PER_SET; k++) g[members[k]]++;
    }
    if (++c->calls > 1 && c->undefined_every && c->calls % c->undefined_every == 0) g[n] = NAN;
    if (!c->calls_to_goal && -*f >= c->goal) c->calls_to_goal = c->calls;
    return 0;
}

/* With `is_scaled`, the multipliers get unequal scales. */
static nso_solver *new_solver(cover *c, variant v, bool is_scaled) {
    nso_problem *problem = NULL;
    double *lower = driver_doubles(c->rows), *other = driver_doubles(c->rows);
    driver_require(nso_problem_new(NSO_MINIMIZE, c->rows, 1, &problem));
    driver_require(nso_problem_set_subgradient(problem, dual, c));
    driver_require(nso_problem_set_primal(problem, c->sets));
    for (int64_t i = 0; i < c->rows; i++) other[i] = c->upper;
    driver_require(nso_problem_set_bounds(problem, c->rows, lower, other));
    for (int64_t i = 0; i < c->rows; i++) other[i] = 3.3 + (double)(i % 3);
    if (is_scaled) driver_require(nso_problem_set_scale(problem, c->rows, other));
    nso_solver *solver = driver_solver(problem, v.algorithm, "default");
    driver_require(nso_solver_set_text(solver, v.option, v.value));
    free(lower), free(other);
    return solver;
}

typedef struct {
    nso_status status;
    double bound, cost, violation, evaluations;
} outcome;

/* Starts outside the bounds. An upper bound on u is the price of leaving a row uncovered. */
static outcome run(nso_solver *solver, cover *c) {
    double *u = driver_doubles(c->rows), *x = driver_doubles(c->sets);
    double *g = driver_doubles(c->rows + c->sets), *covered = driver_doubles(c->rows);
    u[0] = -5, c->calls = 0;
    outcome found = {.status = driver_solve(solver, c->rows, u)};
    found.evaluations = driver_figure(solver, "evaluations");
    CHECK(found.evaluations == c->calls && c->outside == 0);
    dual(c, c->rows, u, &found.bound, g), found.bound *= -1;
    driver_require(nso_solver_primal(solver, c->sets, x));
    bool is_fractional = true;
    for (int64_t j = 0; j < c->sets; j++) {
        is_fractional = is_fractional && x[j] >= 0 && x[j] <= 1 + 1e-12;
        found.cost += c->cost[j] * x[j];
        for (int k = 0; k < PER_SET; k++) covered[c->members[PER_SET * j + k]] += x[j];
    }
    CHECK(is_fractional);
    for (int64_t i = 0; i < c->rows; i++) {
        if (isinf(c->upper))
            found.violation = fmax(found.violation, 1 - covered[i]);
        else
            found.cost += c->upper * fmax(0, 1 - covered[i]);
    }
    printf("%3d rows: %s in %.0f, bound %.6f, cost %.6f, violation %.1e\n", (int)c->rows,
           nso_status_name(found.status), found.evaluations, found.bound, found.cost,
           found.violation);
    free(u), free(x), free(g), free(covered);
    return found;
}

static bool is_within(outcome found, double accuracy) {
    return fabs(found.cost - found.bound) <= accuracy * found.bound && found.violation <= accuracy;
}

static void every_loop_recovers_the_primal(uint64_t seed) {
    cover c = cover_new(25, seed);
    c.upper = seed % 2 ? INFINITY : 4;
    for (int k = 0; k < DRIVER_COUNT(VARIANTS); k++) {
        nso_solver *solver = new_solver(&c, VARIANTS[k], seed % 3 == 0);
        const outcome found = run(solver, &c);
        CHECK(is_within(found, 1e-4) && (found.status == NSO_OK || VARIANTS[k].is_printed));
        const outcome again = run(solver, &c);
        CHECK(again.cost == found.cost && again.evaluations == found.evaluations);
        nso_solver_free(solver);
    }
    free(c.members), free(c.cost);
}

/* There are more kinks than the method has cuts. Returns the evaluations that a relative tolerance
 * saves. */
static double a_run_may_be_cut_short(int32_t algorithm, uint64_t seed) {
    cover c = cover_new(200, seed);
    nso_solver *solver = new_solver(&c, (variant){"preset", "default", algorithm, false}, false);
    const outcome whole = run(solver, &c);
    CHECK(is_within(whole, 1e-4) && whole.evaluations <= 3000);
    CHECK(whole.status == NSO_OK || algorithm == NSO_SCALED_CG);

    driver_require(nso_solver_set_number(solver, "relative_tolerance", 1e-4));
    const outcome relaxed = run(solver, &c);
    CHECK(relaxed.status == NSO_OK);
    CHECK(relaxed.bound >= (1 - 1e-3) * whole.cost && is_within(relaxed, 1e-3));

    driver_require(nso_solver_set_number(solver, "relative_tolerance", 0));
    c.goal = (1 - 1e-6) * whole.bound, c.calls_to_goal = 0;
    run(solver, &c);
    driver_require(nso_solver_set_number(solver, "max_evaluations", (double)c.calls_to_goal));
    const outcome cut = run(solver, &c);
    CHECK(cut.status == NSO_EVALUATION_LIMIT && is_within(cut, 1e-3));

    c.undefined_every = 17;
    driver_require(nso_solver_set_number(solver, "max_evaluations", 5000));
    CHECK(is_within(run(solver, &c), 1e-3));
    nso_solver_free(solver), free(c.members), free(c.cost);
    return whole.evaluations - relaxed.evaluations;
}

/* 1e6 + |x - 1000|, which at the start is within any relative tolerance of its neighbours. */
static int32_t far_off(void *user, int64_t n, const double *x, double *f, double *g) {
    (void)user;
    *f = 1e6;
    for (int64_t j = 0; j < n; j++) *f += fabs(x[j] - 1000), g[j] = copysign(1, x[j] - 1000);
    return 0;
}

static void a_relative_tolerance_does_not_pass_the_start(int32_t algorithm) {
    const double start[100] = {0};
    const minimize_task task = {100, start, far_off, .best = 1e6};
    const minimize_result tight = minimize(task, algorithm, "relative_tolerance=1e-5");
    const minimize_result loose = minimize(task, algorithm, "relative_tolerance=1e-2");
    CHECK(tight.status == NSO_OK && tight.f <= 1e6 + 10);
    CHECK(loose.status == NSO_OK && loose.f <= 1e6 + 1e4);
}

static void misuse_is_refused(void) {
    nso_problem *problem = NULL;
    nso_solver *solver = NULL;
    double x[3] = {0};
    int32_t request = 0;
    driver_require(nso_problem_new(NSO_MAX, 1, 1, &problem));
    CHECK_ERROR(nso_problem_set_primal(problem, 2), NSO_ERROR_ARGUMENT, "minimize");
    nso_problem_free(problem);
    driver_require(nso_problem_new(NSO_MINIMIZE, 1, 1, &problem));
    CHECK_ERROR(nso_problem_set_primal(problem, -1), NSO_ERROR_ARGUMENT, "count");
    CHECK_ERROR(nso_problem_set_primal(problem, INT64_MAX), NSO_ERROR_MEMORY, "count");
    driver_require(nso_problem_set_primal(problem, 2));
    driver_require(nso_problem_declare(problem, NSO_ASK_OBJECTIVE));
    CHECK_ERROR(nso_solver_new(problem, NSO_AUTO, &solver), NSO_ERROR_ARGUMENT, "no subgradient");
    driver_require(nso_problem_declare(problem, NSO_ASK_SUBGRADIENT));
    CHECK_ERROR(nso_solver_new(problem, NSO_DIRECT_SEARCH, &solver), NSO_ERROR_UNSUPPORTED,
                "primal");
    solver = driver_solver(problem, NSO_AUTO, "default");
    CHECK_ERROR(nso_solver_primal(solver, 2, x), NSO_ERROR_STATE, "start");
    driver_require(nso_solver_start(solver, 1, x));
    CHECK_ERROR(nso_solver_primal(solver, 3, x), NSO_ERROR_ARGUMENT, "count = 2");
    CHECK(nso_solver_primal(solver, 2, x) == NSO_OK && isnan(x[0]) && isnan(x[1]));
    CHECK_STATUS(nso_solver_ask(solver, &request, 1, x, x + 1), NSO_RUNNING);
    CHECK_ERROR(nso_solver_tell(solver, 0, 1, x), NSO_ERROR_ARGUMENT, "tell 3 values");
    driver_require(nso_solver_tell(solver, 0, 3, (double[]){1, 7, 8}));
    CHECK(nso_solver_primal(solver, 2, x) == NSO_OK && x[0] == 7 && x[1] == 8);
    nso_solver_free(solver);
}

int main(void) {
    for (uint64_t seed = 1; seed <= 6; seed++) every_loop_recovers_the_primal(seed);
    double saved = 0;
    for (uint64_t seed = 1; seed <= 3; seed++) {
        saved += a_run_may_be_cut_short(NSO_SUBGRADIENT_TRUST_REGION, seed);
        saved += a_run_may_be_cut_short(NSO_SCALED_CG, seed);
    }
    CHECK(saved > 200);
    a_relative_tolerance_does_not_pass_the_start(NSO_SUBGRADIENT_TRUST_REGION);
    a_relative_tolerance_does_not_pass_the_start(NSO_SCALED_CG);
    misuse_is_refused();
    return check_summary();
}
