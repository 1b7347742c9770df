/* A caller that traps floating-point exceptions, and rounds upwards, can run every method. */
#define _GNU_SOURCE
#include <fenv.h>

#include "check.h"

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

/* What the caller has asked for. Most Arm processors cannot trap, and then `traps` is 0. */
static int traps, rounding;
static int calls_in_other_modes;

/* glibc reads the modes of the x87 unit, which the library does not use, so arithmetic is asked. */
static bool has_callers_modes(void) {
    volatile double one = 1, tiny = 1e-30;
#ifdef __x86_64__
    if ((~(__builtin_ia32_stmxcsr() >> 7) & TRAPS) != (unsigned)traps) return false;
#endif
    return (one + tiny > one) == (rounding == FE_UPWARD);
}

static int32_t residual(void *user, int64_t n, const double *x, int64_t m, double *r) {
    (void)user, (void)n, (void)m;
    calls_in_other_modes += !has_callers_modes();
    r[0] = x[0] - 1, r[1] = x[1] * (1 + x[0] * x[0]) - 4;
    return 0;
}

static int32_t jacobian(void *user, int64_t n, const double *x, int64_t len, double *out) {
    (void)user, (void)n, (void)len;
    out[0] = 1, out[1] = 2 * x[0] * x[1], out[3] = 1 + x[0] * x[0];
    return 0;
}

static int32_t monitor(void *user, const nso_solver *solver) {
    double stationarity = 0;
    CHECK_STATUS(nso_solver_get(solver, "stationarity", &stationarity), NSO_OK);
    calls_in_other_modes += !has_callers_modes();
    if (user) {
        volatile double tiny = 1e-300;
        *(double *)user = tiny * tiny;
    }
    return 0;
}

static void solve(int32_t kind, int32_t algorithm, const char *preset, double *underflow) {
    double x[2] = {3, 3};
    nso_problem *problem = NULL;
    driver_require(nso_problem_new(kind, 2, 2, &problem));
    driver_require(nso_problem_set_residual(problem, residual, NULL));
    driver_require(nso_problem_set_jacobian(problem, jacobian, NULL));
    nso_solver *solver = driver_solver(problem, algorithm, preset);
    driver_require(nso_solver_set_number(solver, "max_evaluations", 2000));
    driver_require(nso_solver_set_monitor(solver, monitor, underflow));
    feclearexcept(FE_ALL_EXCEPT);
    driver_require(driver_solve(solver, 2, x));
    CHECK(fetestexcept(TRAPS | FE_UNDERFLOW) == (underflow ? FE_UNDERFLOW : 0));
    CHECK(has_callers_modes() && calls_in_other_modes == 0);
    if (strcmp(preset, "default") == 0) CHECK_NEAR(fabs(x[0] - 1) + fabs(x[1] - 2), 0, 1e-4);
    nso_solver_free(solver);
}

static void solve_with_each_method(void) {
    double underflow = 0;
    for (int32_t algorithm = NSO_AUTO; algorithm <= NSO_PROX_LINEAR; algorithm++) {
        const int32_t kind = algorithm == NSO_SMOOTHING_FILTER     ? NSO_LEAST_SQUARES
                             : algorithm == NSO_FISCHER_BURMEISTER ? NSO_COMPLEMENTARITY
                                                                   : NSO_SUM_ABS;
        solve(kind, algorithm, "default", NULL);
        solve(kind, algorithm, "paper", &underflow);
    }
    double slope = 0;
    CHECK(nso_smooth_abs(-2, 0, &slope) == 2 && slope == -1);
    CHECK_NEAR(nso_smooth_fischer_burmeister(0, 1, 3, 0, &slope, NULL), 0, 1e-15);
    CHECK(isnan(nso_smooth_plus(NAN, 1, NULL)) && !fetestexcept(TRAPS));
}

int main(void) {
    rounding = FE_TONEAREST;
    solve_with_each_method();
    traps = feenableexcept(TRAPS) < 0 ? 0 : TRAPS;
    rounding = FE_UPWARD;
    fesetround(rounding);
    solve_with_each_method();
    return check_summary();
}
