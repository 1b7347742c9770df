/* A solver whose threads were started before a fork solves, and is freed, in the child. */
#define _POSIX_C_SOURCE 200809L
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

/* Large enough for the products to go to the threads. */
enum { N = 300, SECONDS_TO_CALL_IT_HUNG = 60 };

static int32_t residual(void *user, int64_t n, const double *x, int64_t m, double *r) {
    (void)user, (void)m;
    double mean = 0;
    for (int64_t j = 0; j < n; j++) mean += x[j] / (double)n;
    for (int64_t i = 0; i < n; i++) r[i] = x[i] + mean - 2;
    return 0;
}

static bool solves(nso_solver *solver) {
    double x[N] = {0};
    driver_require(driver_solve(solver, N, x));
    bool is_right = true;
    for (int j = 0; j < N; j++) is_right = is_right && fabs(x[j] - 1) < 1e-6;
    return is_right;
}

int main(void) {
    nso_problem *problem = NULL;
    driver_require(nso_problem_new(NSO_LEAST_SQUARES, N, N, &problem));
    driver_require(nso_problem_set_residual(problem, residual, NULL));
    nso_solver *solver = driver_solver(problem, NSO_AUTO, "default");
    driver_require(nso_solver_set_number(solver, "threads", 2));
    CHECK(solves(solver));
    const pid_t child = fork();
    if (child == 0) {
        alarm(SECONDS_TO_CALL_IT_HUNG);
        const bool solved = solves(solver);
        nso_solver_free(solver);
        _exit(!solved);
    }
    int status = -1;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    CHECK(solves(solver));
    nso_solver_free(solver);
    return check_summary();
}
