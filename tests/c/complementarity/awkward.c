/* Singular Jacobians, empty rows, overflow, a full row, and honest endings. */
#include "check.h"
#include "problems/applications.h"

static double factorizations;

/* Frees the problem. A claim of success must be true, and the objective always. */
static nso_status solve(cp_problem p, int32_t algorithm, const char *preset, bool with_jacobian) {
    nso_solver *solver = cp_solver(&p, algorithm, preset, with_jacobian);
    nso_status status = driver_solve(solver, p.n, p.starts[0]);
    factorizations = driver_figure(solver, "factorizations");
    printf("%s, %s, %.0f factorisations: %s\n", p.name, preset, factorizations,
           nso_solver_message(solver));
    CHECK((status == NSO_OK) == (cp_error(&p, p.starts[0]) <= driver_figure(solver, "tolerance")));
    CHECK(driver_figure(solver, "objective") == cp_error(&p, p.starts[0]));
    nso_solver_free(solver), cp_free(&p);
    return status;
}

/* x + y = 2, stated twice, with a third row that is empty and a fourth that is a constant. */
static cp_problem singular(bool sparse) {
    cp_problem p = cp_new("singular", 4, sparse ? 4 : 0);
    for (int e = 0; e < 4; e++) cp_add(&p, e / 2, e % 2, 1);
    p.lower[0] = p.lower[1] = p.lower[2] = -INFINITY, p.offset[0] = p.offset[1] = -2,
    p.offset[3] = 1;
    CP_START(&p, 5);
    return p;
}

/* The terms that the first parameter picks. */
enum { SQUARE, EXPONENTIAL, ROOT, LOGARITHM };
static void term(const cp_problem *p, const double *x, double *f, double *jacobian) {
    const double values[] = {*x * *x, exp(*x), sqrt(*x), log(*x)},
                 slopes[] = {2 * *x, exp(*x), 0.5 / sqrt(*x), 1 / *x};
    *f += values[(int)*p->parameters];
    if (jacobian) *jacobian += slopes[(int)*p->parameters];
}

/* F = term + slope x + offset. */
static cp_problem scalar(int which, double slope, double offset, double lower, double start) {
    static const double TERMS[] = {SQUARE, EXPONENTIAL, ROOT, LOGARITHM};
    cp_problem p = cp_new("scalar", 1, 0);
    p.nonlinear = term, p.parameters = &TERMS[which], p.matrix[0] = slope, p.offset[0] = offset,
    p.lower[0] = lower;
    CP_START(&p, start);
    return p;
}

/* Shares of a budget: the multiplier has a full row and column. */
static cp_problem budget(int64_t shares) {
    cp_problem p = cp_new("budget", shares + 1, 3 * shares);
    for (int64_t i = 0; i < shares; i++) {
        p.offset[i] = sin((double)i), p.upper[i] = 0.5;
        cp_add(&p, i, i, 1), cp_add(&p, i, shares, -1), cp_add(&p, shares, i, 1);
    }
    p.lower[shares] = -INFINITY, p.offset[shares] = -0.2 * (double)shares;
    CP_START(&p, 0);
    return p;
}

static long refusals;

/* Undefined where the corner, whose answer is near its floor, is in the middle of its box. */
static void hole(const cp_problem *p, const double *x, double *f, double *jacobian) {
    (void)jacobian;
    if (fabs(2 * x[0] - p->lower[0] - p->upper[0]) < 1e-9) f[0] = NAN, refusals++;
}

static void a_closed_central_path_is_given_up(void) {
    cp_problem p = cp_obstacle(48);
    p.nonlinear = hole;
    CHECK_STATUS(solve(p, NSO_FISCHER_BURMEISTER, "default", true), NSO_OK);
    CHECK(refusals == 1);
    /* The shares cannot reach the budget, so there is no path. */
    p = budget(300), p.offset[300] = -200;
    CHECK_STATUS(solve(p, NSO_FISCHER_BURMEISTER, "default", true), NSO_NOT_A_SOLUTION);
}

int main(void) {
    const int32_t method = NSO_FISCHER_BURMEISTER;
    for (int k = 0; k < 8; k++)
        CHECK_STATUS(solve(singular(k & 1), method, k & 2 ? "paper" : "default", k & 4), NSO_OK);
    for (int with_jacobian = 0; with_jacobian < 2; with_jacobian++) {
        /* Newton's first step overflows F. */
        CHECK_STATUS(solve(scalar(EXPONENTIAL, 0, -1e6, 0, 0), method, "default", with_jacobian),
                     NSO_OK);
        /* The answer is on a bound where the slope is infinite, or close to one where F is. */
        CHECK_STATUS(solve(scalar(ROOT, 0, 1, 0, 4), method, "default", with_jacobian), NSO_OK);
        CHECK_STATUS(solve(scalar(LOGARITHM, 0, 12, 0, 4), method, "default", with_jacobian),
                     NSO_OK);
        CHECK_STATUS(solve(scalar(LOGARITHM, 0, -1, 0, 0), method, "default", with_jacobian),
                     NSO_OK);
    }
    /* Plain Newton steps would descend one unit at a time, and long ones could overshoot. */
    for (int start = 20; start <= 340; start += 16) {
        CHECK_STATUS(solve(scalar(EXPONENTIAL, 0, -2, -INFINITY, start), method, "default", true),
                     NSO_OK);
        CHECK(factorizations <= 30);
    }
    a_closed_central_path_is_given_up();
    /* No double has a square within 1e-8 of this. */
    CHECK_STATUS(solve(scalar(SQUARE, 0, -2e12, 0, 1), method, "default", true), NSO_STALLED);
    CHECK_STATUS(solve(scalar(SQUARE, 0, -2e12, 0, 1), NSO_SMOOTHING_FILTER, "default", true),
                 NSO_STALLED);
    CHECK_STATUS(solve(budget(20000), method, "default", true), NSO_OK);
    return check_summary();
}
