/* On Windows, a caller that traps floating-point exceptions gets its modes and flags back. */
#include <fenv.h>

#include "check.h"

static unsigned modes(void) {
    unsigned short x87 = 0;
    __asm__ volatile("fnstcw %0" : "=m"(x87));
    return (unsigned)x87 << 16 | (__builtin_ia32_stmxcsr() & ~0x3fU);
}

static int32_t residual(void *wanted, int64_t n, const double *x, int64_t m, double *r) {
    (void)n, (void)m;
    CHECK(modes() == *(unsigned *)wanted);
    r[0] = x[0] - 1, r[1] = x[1] * (1 + x[0] * x[0]) - 4;
    return 0;
}

int main(void) {
    enum { INVALID = 1, ZERO_DIVIDE = 4, OVERFLOWS = 8, TRAPS = INVALID | ZERO_DIVIDE | OVERFLOWS };
    const unsigned short x87 = 0x37f & ~TRAPS;
    feclearexcept(FE_ALL_EXCEPT);
    __asm__ volatile("fldcw %0" : : "m"(x87));
    __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() & ~(TRAPS << 7));
    unsigned wanted = modes();
    for (int32_t kind = NSO_LEAST_SQUARES; kind <= NSO_MAX_ABS; kind++) {
        double x[2] = {3, 3};
        nso_problem *problem = NULL;
        driver_require(nso_problem_new(kind, 2, 2, &problem));
        driver_require(nso_problem_set_residual(problem, residual, &wanted));
        nso_solver *solver = driver_solver(problem, NSO_AUTO, "default");
        CHECK(driver_solve(solver, 2, x) == NSO_OK && fabs(x[0] - 1) + fabs(x[1] - 2) < 1e-6);
        CHECK(modes() == wanted && !fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
        nso_solver_free(solver);
    }
    return check_summary();
}
