/* Solve, step, ask and tell, the monitor, cancelling, the limits and the options. */
#include "fixture.h"

/* Returns the count of progress reports. */
static int ask_and_tell(nso_solver *solver, call_log *log) {
    double x[2], again[2], parameter = 0;
    int32_t request = 0, repeated = 0;
    int reports = 0;
    while (nso_solver_ask(solver, &request, 2, x, &parameter) == NSO_RUNNING) {
        if (request == NSO_ASK_PROGRESS) {
            CHECK(driver_figure(solver, "iterations") == ++reports);
            CHECK_STATUS(nso_solver_tell(solver, 0, 0, NULL), NSO_ERROR_STATE);
            continue;
        }
        nso_solver_ask(solver, &repeated, 2, again, &parameter);
        CHECK(repeated == request && again[0] == x[0] && again[1] == x[1]);
        bool is_residual = request == NSO_ASK_RESIDUAL;
        double blank = is_residual ? NAN : 0, out[4] = {blank, blank, 0, 0};
        (is_residual ? rosenbrock : rosenbrock_jacobian)(log, 2, x, is_residual ? 2 : 4, out);
        CHECK_STATUS(nso_solver_tell(solver, 0, is_residual ? 2 : 4, out), NSO_OK);
    }
    return reports;
}

static void every_way_of_driving_gives_the_same_run(void) {
    call_log log = {0}, told = {0}, by_rows = {.by_rows = true};
    nso_solver *solver = rosenbrock_solver(&log);
    CHECK(solve_from_start(solver) == NSO_OK && is_at(solver, 1, 1));
    CHECK(driver_figure(solver, "evaluations") == log.calls &&
          driver_figure(solver, "jacobians") == log.jacobians);
    CHECK(nso_solver_step(solver) == NSO_OK && strstr(nso_solver_message(solver), "within"));
    double trace = log.trace, iterations = driver_figure(solver, "iterations");

    /* A run that is abandoned half way leaves no mark on the next. */
    nso_solver_start(solver, 2, (double[]){5, -7}), nso_solver_step(solver),
        nso_solver_step(solver);
    log = (call_log){0};
    nso_solver_start(solver, 2, START);
    CHECK(log.calls == 0);
    for (int steps = 1; nso_solver_step(solver) == NSO_RUNNING; steps++)
        CHECK(driver_figure(solver, "iterations") == steps);
    CHECK(log.trace == trace);
    nso_solver_free(solver);

    nso_problem *problem = NULL;
    nso_problem_new(NSO_LEAST_SQUARES, 2, 2, &problem);
    nso_problem_declare(problem, NSO_ASK_RESIDUAL), nso_problem_declare(problem, NSO_ASK_JACOBIAN);
    solver = driver_solver(problem, NSO_AUTO, "default");
    CHECK_ERROR(solve_from_start(solver), NSO_ERROR_STATE, "ask and tell");
    CHECK(ask_and_tell(solver, &told) == iterations && told.trace == trace);
    nso_solver_free(solver);

    problem = rosenbrock_problem(&by_rows);
    nso_problem_set_layout(problem, NSO_ROW_MAJOR);
    solver = driver_solver(problem, NSO_AUTO, "default");
    CHECK(solve_from_start(solver) == NSO_OK && by_rows.trace == trace);
    nso_solver_free(solver);
}

/* Triplets from 1, out of order, with entry (1, 2) in two halves. */
static int32_t triplet_jacobian(void *user, int64_t n, const double *x, int64_t len, double *out) {
    (void)user, (void)n, (void)len;
    out[0] = 4, out[1] = -1, out[2] = -20 * x[0], out[3] = 6;
    return 0;
}

static void triplets_and_snapshots(void) {
    call_log log = {0};
    nso_problem *problem = rosenbrock_problem(&log);
    nso_solver *solver = NULL;
    nso_problem_set_jacobian(problem, triplet_jacobian, NULL);
    nso_problem_set_sparsity(problem, 4, (int64_t[]){1, 2, 1, 1}, (int64_t[]){2, 1, 1, 2}, 1);
    nso_solver_new(problem, NSO_AUTO, &solver);
    nso_problem_set_bounds(problem, 2, NULL, (double[]){0, 0});
    nso_problem_free(problem);
    nso_solver_set_number(solver, "check_derivatives", 1);
    CHECK(solve_from_start(solver) == NSO_OK && is_at(solver, 1, 1));

    /* New bounds wait for the next start. */
    nso_solver_start(solver, 2, START);
    nso_solver_set_bounds(solver, 2, NULL, (double[]){0.5, INFINITY});
    CHECK(nso_solver_solve(solver) == NSO_OK && is_at(solver, 1, 1));
    CHECK(solve_from_start(solver) == NSO_OK && is_at(solver, 0.5, 0.25));
    nso_solver_free(solver);
}

static int32_t meddle(void *user, const nso_solver *solver) {
    double x[2] = {0}, r[2] = {0}, objective = 0;
    CHECK(nso_solver_solution(solver, 2, x, &objective) == NSO_OK &&
          nso_solver_residual(solver, 2, r) == NSO_OK);
    CHECK(objective == (r[0] * r[0] + r[1] * r[1]) / 2 && r[1] == 1 - x[0]);
    CHECK(nso_solver_iterate(solver, 2, x) == NSO_OK &&
          strstr(nso_solver_message(solver), "iteration"));
    CHECK(driver_figure(solver, "tolerance") == 1e-10 && driver_figure(solver, "seconds") >= 0);
    CHECK_ERROR(nso_solver_step((nso_solver *)solver), NSO_ERROR_STATE, "busy");
    CHECK_ERROR(nso_solver_start((nso_solver *)solver, 2, START), NSO_ERROR_STATE, "busy");
    if (driver_figure(solver, "iterations") < 3) return 0;
    if (user) nso_solver_cancel(user);
    return !user;
}

static void stopping(void) {
    call_log log = {0};
    nso_solver *solver = rosenbrock_solver(&log);
    for (int by_cancel = 0; by_cancel < 2; by_cancel++) {
        nso_solver_set_monitor(solver, meddle, by_cancel ? solver : NULL);
        CHECK(solve_from_start(solver) == NSO_STOPPED && driver_figure(solver, "iterations") == 3);
        CHECK(strstr(nso_solver_message(solver), by_cancel ? "cancel" : "monitor"));
    }
    nso_solver_set_monitor(solver, NULL, NULL);
    CHECK_STATUS(solve_from_start(solver), NSO_OK);

    log = (call_log){0};
    nso_solver_start(solver, 2, START), nso_solver_cancel(solver);
    CHECK(nso_solver_solve(solver) == NSO_STOPPED && log.calls == 0 &&
          is_at(solver, START[0], START[1]));
    log = (call_log){.odd_call = 4, .code = -1};
    CHECK(solve_from_start(solver) == NSO_STOPPED && log.calls == 4);
    log = (call_log){.odd_call = 2, .code = 1};
    CHECK(solve_from_start(solver) == NSO_OK && is_at(solver, 1, 1));
    log = (call_log){.odd_call = 1, .code = 1};
    CHECK_ERROR(solve_from_start(solver), NSO_ERROR_UNDEFINED, "starting point");
    nso_solver_free(solver);
}

static void limit(const char *option, double value, nso_status wanted, const char *figure,
                  double at_most) {
    call_log log = {0};
    nso_solver *solver = rosenbrock_solver(&log);
    nso_solver_set_number(solver, option, value);
    CHECK_STATUS(solve_from_start(solver), wanted);
    CHECK(strstr(nso_solver_message(solver), option) && driver_figure(solver, figure) <= at_most);
    CHECK(driver_figure(solver, "objective") <= 12.1);
    nso_solver_free(solver);
}

static void options_and_names(void) {
    call_log log = {0};
    nso_solver *solver = rosenbrock_solver(&log);
    nso_solver_set_text(solver, "corrections", "2");
    nso_solver_set_text(solver, "preset", "paper");
    CHECK(driver_figure(solver, "corrections") == 2 && driver_figure(solver, "filter_groups") == 2);
    CHECK(strstr(nso_solver_describe(solver), "preset = paper") &&
          strstr(nso_solver_describe(solver), "corrections = 2 ("));
    CHECK(driver_figure(solver, "algorithm") == NSO_SMOOTHING_FILTER);
    nso_solver_free(solver);

    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", NSO_VERSION_MAJOR, NSO_VERSION_MINOR,
             NSO_VERSION_PATCH);
    CHECK(!strcmp(nso_version(), version));
    for (nso_status status = -10; status <= 10; status++)
        CHECK(!strncmp(nso_status_name(status), "NSO_", 4) == (abs(status) < 10));
}

static void smoothing_blocks(void) {
    double da = 0, db = 0;
    CHECK(nso_smooth_abs(-2, 0, &da) == 2 && da == -1 && nso_smooth_abs(0, 1, NULL) == 0.5);
    CHECK(nso_smooth_plus(0, 1, &da) == 0.25 && da == 0.5);
    CHECK(nso_smooth_max(1, 3, 0.5, &da, &db) == 3 && da == 0 && db == 1);
    CHECK(nso_smooth_min(1, 3, 0.5, &da, NULL) == 1 && da == 1);
    CHECK(nso_smooth_mid(0, 0.125, 0.25, 0.5, &da) == 0.125 && da == 0.25);
    CHECK_NEAR(nso_smooth_fischer_burmeister(3, 4, 2, 0, &da, &db), -2, 1e-15);
    CHECK(fabs(da + 0.4) < 1e-15 && fabs(db + 0.2) < 1e-15);
}

int main(void) {
    every_way_of_driving_gives_the_same_run();
    triplets_and_snapshots();
    stopping();
    limit("max_iterations", 2, NSO_ITERATION_LIMIT, "iterations", 2);
    limit("max_iterations", 0, NSO_ITERATION_LIMIT, "iterations", 0);
    limit("max_evaluations", 3, NSO_EVALUATION_LIMIT, "evaluations", 3);
    limit("max_seconds", 0, NSO_TIME_LIMIT, "evaluations", 1);
    limit("target", 0.5, NSO_OK, "objective", 0.5);
    options_and_names();
    smoothing_blocks();
    return check_summary();
}
