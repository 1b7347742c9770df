/* The composite kinds with each form of Jacobian, and what the two methods refuse. */
#include "variants.h"

enum { N = 2, M = 4 };
typedef enum { BY_COLUMNS, BY_ROWS, SPARSE, FORMS } form;

/* F = (x - 1, 3 - x, y - 2, 6 - y). The least sum is 6, and both least maxima are 2. */
static int32_t residual(void *user, int64_t n, const double *x, int64_t m, double *out) {
    (void)user, (void)n, (void)m;
    out[0] = x[0] - 1, out[1] = 3 - x[0], out[2] = x[1] - 2, out[3] = 6 - x[1];
    return 0;
}

static int32_t jacobian(void *user, int64_t n, const double *x, int64_t length, double *out) {
    const form layout = *(form *)user;
    (void)n, (void)x, (void)length;
    for (int i = 0; i < M; i++)
        out[layout == SPARSE    ? i
            : layout == BY_ROWS ? N * i + i / 2
                                : i + M * (i / 2)] = i % 2 ? -1 : 1;
    return 0;
}

static double objective(int32_t kind, const double *x) {
    double r[M], f = 0;
    residual(NULL, N, x, M, r);
    for (int i = 0; i < M; i++)
        f = kind == NSO_SUM_ABS ? f + fabs(r[i]) : fmax(f, kind == NSO_MAX ? r[i] : fabs(r[i]));
    return f;
}

static void solves_composite(variant v, int32_t kind, form layout) {
    const int64_t rows[M] = {0, 1, 2, 3}, columns[M] = {0, 0, 1, 1};
    double x[N] = {-20, 30};
    nso_problem *problem = NULL;
    nso_solver *solver = NULL;
    driver_require(nso_problem_new(kind, N, M, &problem));
    driver_require(nso_problem_set_residual(problem, residual, NULL));
    CHECK_ERROR(nso_solver_new(problem, v.algorithm, &solver), NSO_ERROR_UNSUPPORTED, "Jacobian");
    driver_require(nso_problem_set_jacobian(problem, jacobian, &layout));
    if (layout == BY_ROWS) driver_require(nso_problem_set_layout(problem, NSO_ROW_MAJOR));
    if (layout == SPARSE) driver_require(nso_problem_set_sparsity(problem, M, rows, columns, 0));
    driver_require(nso_solver_new(problem, v.algorithm, &solver));
    driver_require(nso_solver_set_text(solver, v.option, v.value));
    CHECK_STATUS(driver_solve(solver, N, x), NSO_OK);
    CHECK_NEAR(objective(kind, x), kind == NSO_SUM_ABS ? 6 : 2, 1e-6);
    nso_solver_free(solver);
    nso_problem_free(problem);
}

static nso_problem *declared(int32_t kind, int64_t n, int32_t request) {
    nso_problem *problem = NULL;
    driver_require(nso_problem_new(kind, n, 1, &problem));
    driver_require(nso_problem_declare(problem, request));
    return problem;
}

static void refuses_problem(nso_problem *problem, int32_t algorithm, const char *words) {
    nso_solver *solver = NULL;
    CHECK_ERROR(nso_solver_new(problem, algorithm, &solver), NSO_ERROR_UNSUPPORTED, words);
    nso_problem_free(problem);
}

static void refuses_bounds_beside_a_prox(void) {
    const double lower[N] = {0, -INFINITY}, none[N] = {-INFINITY, -INFINITY};
    nso_problem *problem = declared(NSO_MINIMIZE, N, NSO_ASK_PROX);
    nso_solver *solver = NULL;
    driver_require(nso_problem_set_bounds(problem, N, none, NULL));
    driver_require(nso_solver_new(problem, NSO_SCALED_CG, &solver));
    CHECK_ERROR(nso_solver_set_bounds(solver, N, lower, NULL), NSO_ERROR_UNSUPPORTED,
                "in the prox");
    nso_solver_free(solver);
    driver_require(nso_problem_set_bounds(problem, N, lower, NULL));
    refuses_problem(problem, NSO_SCALED_CG, "in the prox");
}

static void refuses_start(variant v, int64_t n, const char *option, double value,
                          nso_status status) {
    nso_problem *problem = declared(NSO_MINIMIZE, n, NSO_ASK_SUBGRADIENT);
    nso_solver *solver = NULL;
    double *x = driver_doubles(n);
    driver_require(nso_solver_new(problem, v.algorithm, &solver));
    driver_require(nso_solver_set_text(solver, v.option, v.value));
    driver_require(nso_solver_set_number(solver, option, value));
    CHECK_ERROR(nso_solver_start(solver, n, x), status, option);
    free(x);
    nso_solver_free(solver);
    nso_problem_free(problem);
}

int main(void) {
    const int32_t region = NSO_SUBGRADIENT_TRUST_REGION, cg = NSO_SCALED_CG;
    for (int k = 0; k < DRIVER_COUNT(VARIANTS); k++)
        for (int32_t kind = NSO_SUM_ABS; kind <= NSO_MAX; kind++)
            for (form layout = 0; layout < FORMS; layout++)
                solves_composite(VARIANTS[k], kind, layout);

    refuses_bounds_beside_a_prox();
    refuses_problem(declared(NSO_MINIMIZE, N, NSO_ASK_PROX), region, "NSO_SCALED_CG");
    refuses_problem(declared(NSO_MINIMIZE, N, NSO_ASK_OBJECTIVE), region, "subgradient");
    refuses_problem(declared(NSO_MINIMIZE, N, NSO_ASK_OBJECTIVE), cg, "a prox or a subgradient");
    refuses_problem(declared(NSO_LEAST_SQUARES, N, NSO_ASK_RESIDUAL), cg, "NSO_SMOOTHING_FILTER");

    const variant tuned = {"preset", "default", region, false},
                  printed = {"preset", "paper", region, true};
    refuses_start(tuned, N, "c4", 3, NSO_ERROR_OPTION);
    refuses_start(tuned, N, "bundle_size", 1, NSO_ERROR_OPTION);
    refuses_start(printed, N, "memory", 5, NSO_ERROR_OPTION);
    refuses_start(printed, N, "c2", 0.9, NSO_ERROR_OPTION);
    refuses_start((variant){"preset", "default", cg, false}, N, "beta", 0.5, NSO_ERROR_OPTION);
    refuses_start(tuned, 2000000, "memory", 0, NSO_ERROR_MEMORY);
    return check_summary();
}
