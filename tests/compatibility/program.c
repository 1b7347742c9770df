/* A program written for version 0.1, and compiled against that version's header, which is beside
 * it. It must run with every later library, so neither file is ever edited to suit one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "nonsmooth.h"
#include "options.h"

static int failures;

static void check(int held, int line, const char *subject) {
    if (held) return;
    failures++;
    printf("line %d failed, for %s (last error: %s)\n", line, subject, nso_last_error());
}
#define CHECK(condition) check((condition), __LINE__, #condition)
#define OK(call) CHECK((call) == NSO_OK)
#define NAMED(status) CHECK(strcmp(nso_status_name(status), #status) == 0)

/* Every problem here has the answer (1, 2). The Jacobian is not symmetric, so its layout matters.
 */
static int32_t residual(void *user, int64_t n, const double *x, int64_t len, double *out) {
    CHECK(user == &failures && n == 2 && len >= 2);
    out[0] = 2 * (x[0] - 1) + (x[1] - 2), out[1] = x[1] - 2;
    if (len == 3) out[2] = -out[0] - out[1];
    return 0;
}

static int32_t jacobian(void *layout, int64_t n, const double *x, int64_t len, double *out) {
    const double slopes[3][2] = {{2, 1}, {0, 1}, {-2, -2}};
    const int64_t m = len / n;
    (void)x;
    for (int64_t i = 0; i < m; i++)
        for (int64_t j = 0; j < n; j++)
            out[*(int32_t *)layout == NSO_ROW_MAJOR ? n * i + j : i + m * j] = slopes[i][j];
    return 0;
}

static int32_t smoothing(void *user, int64_t n, const double *x, double mu, int64_t len,
                         double *out) {
    (void)user, (void)n, (void)len;
    *out = nso_smooth_abs(x[0] - 1, mu, NULL) + nso_smooth_abs(x[1] - 2, mu, NULL);
    return 0;
}

static int32_t gradient(void *user, int64_t n, const double *x, double mu, int64_t len,
                        double *out) {
    (void)user, (void)n, (void)len;
    nso_smooth_abs(x[0] - 1, mu, out), nso_smooth_abs(x[1] - 2, mu, out + 1);
    return 0;
}

static int32_t objective(void *user, int64_t n, const double *x, double *f) {
    return smoothing(user, n, x, 0, 1, f);
}

static int32_t subgradient(void *user, int64_t n, const double *x, double *f, double *g) {
    gradient(user, n, x, 0, n, g);
    return objective(user, n, x, f);
}

static int32_t prox(void *user, int64_t n, const double *x, double lambda, double *f, double *p) {
    for (int j = 0; j < n; j++) p[j] = x[j] - fmax(-lambda, fmin(lambda, x[j] - j - 1));
    return objective(user, n, p, f);
}

static int32_t stop_at_once(void *user, const nso_solver *solver) {
    return user == solver;
}

static const double START[] = {4.5, 0.25};
static int32_t layouts[] = {NSO_COLUMN_MAJOR, NSO_ROW_MAJOR};

/* `given` is the request that a minimize problem answers, and for another kind, the layout. */
static nso_problem *new_problem(int32_t kind, int32_t given) {
    nso_problem *problem = NULL;
    OK(nso_problem_new(kind, 2, kind == NSO_MINIMIZE ? 1 : kind == NSO_MAX ? 3 : 2, &problem));
    if (kind != NSO_MINIMIZE) {
        OK(nso_problem_set_residual(problem, residual, &failures));
        OK(nso_problem_set_jacobian(problem, jacobian, &layouts[given == NSO_ROW_MAJOR]));
        OK(nso_problem_set_layout(problem, given));
    } else if (given == NSO_ASK_OBJECTIVE) {
        OK(nso_problem_set_objective(problem, objective, NULL));
    } else if (given == NSO_ASK_SMOOTHING) {
        OK(nso_problem_set_smoothing(problem, smoothing, gradient, NULL));
    } else if (given == NSO_ASK_SUBGRADIENT) {
        OK(nso_problem_set_subgradient(problem, subgradient, NULL));
    } else {
        OK(nso_problem_set_prox(problem, prox, NULL));
    }
    return problem;
}

static nso_solver *new_solver(nso_problem *problem, int32_t algorithm) {
    nso_solver *solver = NULL;
    OK(nso_solver_new(problem, algorithm, &solver));
    nso_problem_free(problem);
    return solver;
}

static int has_answer(const nso_solver *solver) {
    double x[2] = {0}, f = 1;
    OK(nso_solver_solution(solver, 2, x, &f));
    return fabs(x[0] - 1) < 1e-3 && fabs(x[1] - 2) < 1e-3 && fabs(f) < 1e-3;
}

static nso_status solve(nso_solver *solver) {
    OK(nso_solver_start(solver, 2, START));
    return nso_solver_solve(solver);
}

static void use_by_name(nso_solver *solver, const option *options, const char *const *figures) {
    double value = 0;
    OK(nso_solver_set_text(solver, "preset", "paper"));
    CHECK(solve(solver) >= 0 && has_answer(solver));
    OK(nso_solver_set_text(solver, "preset", "default"));
    for (const option *o = options; o->name; o++) {
        const double values[] = {o->brackets[0] == '(' ? nextafter(o->least, o->most) : o->least,
                                 o->brackets[1] == ')' ? nextafter(o->most, o->least) : o->most,
                                 o->usual};
        for (int k = 0; k < 3; k++)
            check(nso_solver_set_number(solver, o->name, values[k]) == NSO_OK &&
                      nso_solver_get(solver, o->name, &value) == NSO_OK && value == values[k],
                  __LINE__, o->name);
        check(strstr(nso_solver_describe(solver), o->name) != NULL, __LINE__, o->name);
    }
    CHECK(solve(solver) == NSO_OK && has_answer(solver));
    for (int is_own = 0; is_own < 2; is_own++)
        for (const char *const *name = is_own ? figures : COMMON_FIGURES; *name; name++)
            check(nso_solver_get(solver, *name, &value) == NSO_OK && value >= 0, __LINE__, *name);
    nso_solver_free(solver);
}
#define USE_BY_NAME(method, kind, given)                                                           \
    use_by_name(new_solver(new_problem(kind, given), NSO_##method), method##_OPTIONS,              \
                method##_FIGURES)

/* The automatic choice for a sum or a maximum with a Jacobian, which this header cannot name. */
enum { LATER_METHOD = 6 };

static void every_kind_has_its_objective(void) {
    /* At the start, F is (5.25, -1.75, -3.5), of which all but NSO_MAX see two. */
    const struct {
        int32_t kind, algorithm;
        double at_start;
    } cases[] = {{NSO_LEAST_SQUARES, NSO_SMOOTHING_FILTER, 15.3125},
                 {NSO_COMPLEMENTARITY, NSO_FISCHER_BURMEISTER, 4.5},
                 {NSO_SUM_ABS, LATER_METHOD, 7},
                 {NSO_MAX_ABS, LATER_METHOD, 5.25},
                 {NSO_MAX, LATER_METHOD, 5.25}};
    for (int k = 0; k < 10; k++) {
        nso_solver *solver = new_solver(new_problem(cases[k / 2].kind, layouts[k % 2]), NSO_AUTO);
        const int32_t algorithm = cases[k / 2].algorithm;
        double value = 0;
        OK(nso_solver_set_text(solver, "check_derivatives", "on"));
        CHECK(solve(solver) == NSO_OK && has_answer(solver));
        CHECK(nso_solver_get(solver, "algorithm", &value) == 0 && value == algorithm);
        OK(nso_solver_set_number(solver, "max_evaluations", 1));
        CHECK(solve(solver) == NSO_EVALUATION_LIMIT);
        CHECK(nso_solver_get(solver, "objective", &value) == 0 && value == cases[k / 2].at_start);
        nso_solver_free(solver);
    }
}

static void ask_and_tell(int32_t kind, int32_t first, int32_t second) {
    nso_problem *problem = NULL;
    OK(nso_problem_new(kind, 2, kind == NSO_MINIMIZE ? 1 : 2, &problem));
    OK(nso_problem_declare(problem, first));
    OK(nso_problem_declare(problem, second));
    nso_solver *solver = new_solver(problem, NSO_AUTO);
    int32_t request = 0;
    double x[2], parameter = 0;
    OK(nso_solver_start(solver, 2, START));
    while (nso_solver_ask(solver, &request, 2, x, &parameter) == NSO_RUNNING && !failures) {
        double f = 0, values[4] = {0};
        int64_t len = 2;
        switch (request) {
        case NSO_ASK_PROGRESS:
            continue;
        case NSO_ASK_RESIDUAL:
            residual(&failures, 2, x, len, values);
            break;
        case NSO_ASK_JACOBIAN:
            jacobian(layouts, 2, x, len = 4, values);
            break;
        case NSO_ASK_SMOOTHING:
            smoothing(NULL, 2, x, parameter, len = 1, values);
            break;
        case NSO_ASK_SMOOTHING_JACOBIAN:
            gradient(NULL, 2, x, parameter, len, values);
            break;
        case NSO_ASK_OBJECTIVE:
            objective(NULL, 2, x, &f), len = 0;
            break;
        case NSO_ASK_SUBGRADIENT:
            subgradient(NULL, 2, x, &f, values);
            break;
        case NSO_ASK_PROX:
            prox(NULL, 2, x, parameter, &f, values);
            break;
        default:
            CHECK(!"a known request");
        }
        OK(nso_solver_tell(solver, f, len, values));
    }
    CHECK(has_answer(solver));
    nso_solver_free(solver);
}

static void bounds_steps_and_stops(void) {
    nso_problem *problem = new_problem(NSO_LEAST_SQUARES, NSO_COLUMN_MAJOR);
    OK(nso_problem_set_sparsity(problem, 4, (int64_t[]){1, 2, 1, 2}, (int64_t[]){1, 1, 2, 2}, 1));
    OK(nso_problem_set_scale(problem, 2, (double[]){1, 2}));
    OK(nso_problem_set_bounds(problem, 2, (double[]){0, 3}, (double[]){4, 3}));
    nso_solver *solver = new_solver(problem, NSO_AUTO);
    double x[2] = {0};
    CHECK(nso_solver_step(solver) == NSO_ERROR_STATE);
    CHECK(nso_solver_start(solver, 3, START) == NSO_ERROR_ARGUMENT);
    CHECK(nso_solver_set_number(solver, "tolerance", -1) == NSO_ERROR_OPTION);
    OK(nso_solver_start(solver, 2, START));
    CHECK(nso_solver_iterate(solver, 2, x) == NSO_OK && x[0] == 4 && x[1] == 3);
    CHECK(nso_solver_step(solver) == NSO_RUNNING);
    OK(nso_solver_solve(solver));
    CHECK(nso_solver_residual(solver, 2, x) == NSO_OK && fabs(x[0]) < 1e-4 && x[1] == 1);
    OK(nso_solver_set_bounds(solver, 2, NULL, NULL));
    CHECK(solve(solver) == NSO_OK && has_answer(solver) && *nso_solver_message(solver));
    OK(nso_solver_start(solver, 2, START));
    nso_solver_cancel(solver);
    CHECK(nso_solver_solve(solver) == NSO_STOPPED);
    OK(nso_solver_set_monitor(solver, stop_at_once, solver));
    CHECK(solve(solver) == NSO_STOPPED);
    nso_solver_free(solver);
}

static void names_and_blocks(void) {
    NAMED(NSO_OK), NAMED(NSO_RUNNING), NAMED(NSO_NOT_A_SOLUTION), NAMED(NSO_STALLED);
    NAMED(NSO_UNBOUNDED), NAMED(NSO_ITERATION_LIMIT), NAMED(NSO_EVALUATION_LIMIT);
    NAMED(NSO_TIME_LIMIT), NAMED(NSO_STOPPED), NAMED(NSO_ERROR_ARGUMENT), NAMED(NSO_ERROR_OPTION);
    NAMED(NSO_ERROR_UNSUPPORTED), NAMED(NSO_ERROR_STATE), NAMED(NSO_ERROR_UNDEFINED);
    NAMED(NSO_ERROR_MEMORY), NAMED(NSO_ERROR_INTERNAL), NAMED(NSO_ERROR_DERIVATIVE);
    CHECK(strtol(nso_version(), NULL, 10) >= NSO_VERSION_MAJOR && strchr(nso_version(), '.'));
    double a = 0, b = 0;
    CHECK(nso_smooth_abs(0.5, 1, &a) == 0.625 && a == 0.5);
    CHECK(nso_smooth_plus(0, 1, &a) == 0.25 && a == 0.5);
    CHECK(nso_smooth_max(1, 0, 2, &a, &b) == 1.125 && a == 0.75 && b == 0.25);
    CHECK(nso_smooth_min(1, 0, 2, &a, &b) == -0.125 && a == 0.25 && b == 0.75);
    CHECK(nso_smooth_mid(0, 5, 5, 1, &a) == 4.75 && a == 0.5);
    CHECK(fabs(nso_smooth_fischer_burmeister(3, 4, 2, 0, &a, &b) + 2) + fabs(a + 0.4) +
              fabs(b + 0.2) <
          1e-14);
}

int main(void) {
    USE_BY_NAME(SMOOTHING_FILTER, NSO_LEAST_SQUARES, NSO_COLUMN_MAJOR);
    USE_BY_NAME(FISCHER_BURMEISTER, NSO_COMPLEMENTARITY, NSO_ROW_MAJOR);
    USE_BY_NAME(DIRECT_SEARCH, NSO_MINIMIZE, NSO_ASK_OBJECTIVE);
    USE_BY_NAME(DIRECT_SEARCH, NSO_MINIMIZE, NSO_ASK_SMOOTHING);
    USE_BY_NAME(SCALED_CG, NSO_MINIMIZE, NSO_ASK_PROX);
    USE_BY_NAME(SUBGRADIENT_TRUST_REGION, NSO_MINIMIZE, NSO_ASK_SUBGRADIENT);
    every_kind_has_its_objective();
    ask_and_tell(NSO_LEAST_SQUARES, NSO_ASK_RESIDUAL, NSO_ASK_JACOBIAN);
    ask_and_tell(NSO_MINIMIZE, NSO_ASK_SMOOTHING, NSO_ASK_SMOOTHING_JACOBIAN);
    ask_and_tell(NSO_MINIMIZE, NSO_ASK_OBJECTIVE, NSO_ASK_OBJECTIVE);
    ask_and_tell(NSO_MINIMIZE, NSO_ASK_SUBGRADIENT, NSO_ASK_SUBGRADIENT);
    ask_and_tell(NSO_MINIMIZE, NSO_ASK_PROX, NSO_ASK_PROX);
    bounds_steps_and_stops();
    names_and_blocks();
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
