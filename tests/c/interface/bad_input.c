/* Each mistake gets its code and a message that names it, and the handle stays usable. */
#include "fixture.h"

#define BAD(call, words) CHECK_ERROR(call, NSO_ERROR_ARGUMENT, words)

static void making_problems(void) {
    nso_problem *problem = (nso_problem *)&checks_made;
    BAD(nso_problem_new(7, 2, 2, &problem), "kind is 7");
    CHECK(problem == NULL);
    BAD(nso_problem_new(NSO_MAX, -3, 2, &problem), "n is -3");
    BAD(nso_problem_new(NSO_MAX, 3, 0, &problem), "m is 0");
    BAD(nso_problem_new(NSO_COMPLEMENTARITY, 3, 2, &problem), "m = n");
    BAD(nso_problem_new(NSO_MINIMIZE, 3, 2, &problem), "m = 1");
    BAD(nso_problem_new(NSO_MAX, 3, 2, NULL), "problem is NULL");
    CHECK_ERROR(nso_problem_new(NSO_MAX, INT64_MAX, INT64_MAX, &problem), NSO_ERROR_MEMORY, "GB");
    nso_problem_free(NULL), nso_solver_free(NULL), nso_solver_cancel(NULL);

    nso_solver *solver = NULL;
    nso_problem_new(NSO_COMPLEMENTARITY, 1, 1, &problem);
    BAD(nso_solver_new(problem, NSO_AUTO, &solver), "no function");
    BAD(nso_problem_set_bounds(problem, 1, NULL, (double[]){-1}),
        "lower[0] = 0 is above upper[0] = -1");
    BAD(nso_problem_declare(problem, NSO_ASK_SMOOTHING), "takes no smoothing");
    nso_problem_free(problem);
}

static void stating_a_problem(void) {
    call_log log = {0};
    nso_problem *problem = rosenbrock_problem(&log);
    const int64_t good[] = {0, 1}, from_one[] = {1, 2};
    BAD(nso_problem_set_residual(NULL, rosenbrock, &log), "problem is NULL");
    BAD(nso_problem_set_residual(problem, NULL, &log), "residual is NULL");
    BAD(nso_problem_set_smoothing(problem, NULL, NULL, &log), "values is NULL");
    BAD(nso_problem_declare(problem, NSO_ASK_PROX), "takes no prox");
    BAD(nso_problem_declare(problem, 8), "request is 8");
    BAD(nso_problem_set_layout(problem, 2), "layout is 2");
    BAD(nso_problem_set_bounds(problem, 3, START, NULL), "is 3, but the problem has n = 2");
    BAD(nso_problem_set_bounds(problem, 2, (double[]){0, NAN}, NULL), "lower[1] is NaN");
    BAD(nso_problem_set_bounds(problem, 2, NULL, (double[]){-INFINITY, 0}), "upper[0] is -inf");
    BAD(nso_problem_set_bounds(problem, 2, (double[]){0, 2}, START),
        "lower[0] = 0 is above upper[0] = -1.2");
    BAD(nso_problem_set_scale(problem, 2, START), "scale[0] is -1.2");
    BAD(nso_problem_set_scale(problem, 2, NULL), "scale is NULL");
    BAD(nso_problem_set_sparsity(problem, 2, from_one, good, 0), "rows[1] is 2");
    CHECK(strstr(nso_last_error(), "index_base 1"));
    BAD(nso_problem_set_sparsity(problem, 2, from_one, good, 1), "columns[0] is 0");
    BAD(nso_problem_set_sparsity(problem, 2, (int64_t[]){INT64_MIN, 1}, from_one, 1), "rows[0]");
    BAD(nso_problem_set_sparsity(problem, 2, good, good, 2), "index_base is 2");
    BAD(nso_problem_set_sparsity(problem, -1, good, good, 0), "nnz is -1");
    BAD(nso_problem_set_sparsity(problem, 2, good, NULL, 0), "columns is NULL");
    CHECK_ERROR(nso_problem_set_sparsity(problem, INT64_MAX, good, good, 0), NSO_ERROR_MEMORY,
                "nnz");

    nso_solver *solver = NULL;
    BAD(nso_solver_new(problem, 7, &solver), "algorithm is 7");
    BAD(nso_solver_new(NULL, NSO_AUTO, &solver), "problem is NULL");
    CHECK_ERROR(nso_solver_new(problem, NSO_SCALED_CG, &solver), NSO_ERROR_UNSUPPORTED,
                "NSO_SMOOTHING_FILTER");
    solver = driver_solver(problem, NSO_AUTO, "default");
    CHECK(solve_from_start(solver) == NSO_OK && is_at(solver, 1, 1));
    nso_solver_free(solver);
}

static void options(nso_solver *solver) {
    double value = 0;
    CHECK_ERROR(nso_solver_set_number(solver, "tolerence", 1), NSO_ERROR_OPTION, "`tolerance`");
    CHECK_ERROR(nso_solver_set_number(solver, "max_iter", 1), NSO_ERROR_OPTION, "`max_iterations`");
    CHECK_ERROR(nso_solver_set_number(solver, "tolerance", -1), NSO_ERROR_OPTION,
                "is -1; it must be in");
    CHECK_ERROR(nso_solver_set_number(solver, "target", NAN), NSO_ERROR_OPTION, "NaN");
    CHECK_ERROR(nso_solver_set_number(solver, "max_iterations", 2.5), NSO_ERROR_OPTION, "whole");
    CHECK_ERROR(nso_solver_set_number(solver, "preset", 1), NSO_ERROR_OPTION, "paper");
    CHECK_ERROR(nso_solver_set_text(solver, "preset", "fast"), NSO_ERROR_OPTION, "\"fast\"");
    CHECK_ERROR(nso_solver_set_text(solver, "tolerance", "1,5"), NSO_ERROR_OPTION, "comma");
    CHECK_ERROR(nso_solver_set_text(solver, "\xff", "1"), NSO_ERROR_OPTION, "no option");
    CHECK_ERROR(nso_solver_get(solver, "iteration", &value), NSO_ERROR_OPTION, "`iterations`");
    BAD(nso_solver_set_number(solver, NULL, 1), "name is NULL");
    BAD(nso_solver_set_text(solver, "preset", NULL), "value is NULL");
    BAD(nso_solver_get(solver, "iterations", NULL), "value is NULL");

    nso_solver_set_number(solver, "accept_ratio", 0.9);
    CHECK_ERROR(nso_solver_start(solver, 2, START), NSO_ERROR_OPTION, "above `expand_ratio`");
    nso_solver_set_number(solver, "accept_ratio", 0.01);
}

static void using_a_solver(void) {
    call_log log = {0};
    nso_solver *solver = rosenbrock_solver(&log);
    double x[2], parameter = 0;
    int32_t request = 0;
    options(solver);
    CHECK_ERROR(nso_solver_solve(solver), NSO_ERROR_STATE, "start");
    CHECK_ERROR(nso_solver_step(solver), NSO_ERROR_STATE, "start");
    CHECK_ERROR(nso_solver_ask(solver, &request, 2, x, &parameter), NSO_ERROR_STATE, "start");
    CHECK_ERROR(nso_solver_solution(solver, 2, x, NULL), NSO_ERROR_STATE, "start");
    BAD(nso_solver_start(solver, 1, START), "x0 is 1");
    BAD(nso_solver_start(solver, 2, NULL), "x0 is NULL");
    BAD(nso_solver_start(solver, 2, (double[]){0, NAN}), "x0[1] is NaN");
    BAD(nso_solver_solve(NULL), "solver is NULL");
    CHECK(!*nso_solver_message(NULL) && !*nso_solver_describe(NULL));

    CHECK_STATUS(nso_solver_start(solver, 2, START), NSO_OK);
    CHECK_ERROR(nso_solver_tell(solver, 0, 2, START), NSO_ERROR_STATE, "ask first");
    BAD(nso_solver_ask(solver, NULL, 2, x, &parameter), "request is NULL");
    CHECK_STATUS(nso_solver_ask(solver, &request, 2, x, &parameter), NSO_RUNNING);
    BAD(nso_solver_tell(solver, 0, 3, START), "tell 2 values");
    BAD(nso_solver_tell(solver, 0, 2, NULL), "values is NULL");
    BAD(nso_solver_solution(solver, -2, x, NULL), "x is -2");
    BAD(nso_solver_residual(solver, 1, x), "m = 2");
    BAD(nso_solver_iterate(solver, 2, NULL), "x is NULL");
    BAD(nso_solver_set_bounds(solver, 2, (double[]){0, 2}, START), "above");
    CHECK(nso_solver_solve(solver) == NSO_OK && is_at(solver, 1, 1));
    nso_solver_free(solver);
}

static void a_workspace_that_cannot_fit(void) {
    const int64_t n = 1000000;
    nso_problem *problem = NULL;
    nso_problem_new(NSO_LEAST_SQUARES, n, n, &problem);
    nso_problem_declare(problem, NSO_ASK_RESIDUAL);
    nso_solver *solver = driver_solver(problem, NSO_AUTO, "default");
    double *x = driver_doubles(n);
    CHECK_ERROR(nso_solver_start(solver, n, x), NSO_ERROR_MEMORY, "sparsity");
    nso_solver_free(solver), free(x);
}

int main(void) {
    making_problems();
    stating_a_problem();
    using_a_solver();
    a_workspace_that_cannot_fit();
    return check_summary();
}
