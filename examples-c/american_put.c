/* Time stepping: the price of an American put, by implicit Euler steps on Black and Scholes's
 * equation. Each step is a complementarity problem, which one solver starts at the last answer. */
#include <math.h>
#include <nonsmooth.h>
#include <stdio.h>

enum { N = 600, STEPS = 500, NNZ = 3 * N - 2 };
static const double STRIKE = 40, SPACING = 0.2, RATE = 0.06, VOLATILITY = 0.2, DT = 1.0 / STEPS;
static int64_t rows[NNZ], columns[NNZ];
static double matrix[NNZ], last[N];

static int32_t residual(void *user, int64_t n, const double *v, int64_t len, double *f) {
    (void)user, (void)len;
    for (int64_t i = 0; i < n; i++) f[i] = -last[i];
    for (int k = 0; k < NNZ; k++) f[rows[k]] += matrix[k] * v[columns[k]];
    return 0;
}

static int32_t jacobian(void *user, int64_t n, const double *v, int64_t len, double *values) {
    (void)user, (void)n, (void)v;
    for (int64_t k = 0; k < len; k++) values[k] = matrix[k];
    return 0;
}

int main(void) {
    double payoff[N], factorizations = 0;
    for (int i = 0, k = 0; i < N; i++) {
        const double diffusion = DT * pow(VOLATILITY * i, 2) / 2, drift = DT * RATE * i / 2;
        const double row[] = {drift - diffusion, 1 + 2 * diffusion + DT * RATE, -drift - diffusion};
        last[i] = payoff[i] = fmax(STRIKE - SPACING * i, 0);
        for (int j = i - 1; j <= i + 1; j++)
            if (j >= 0 && j < N) rows[k] = i, columns[k] = j, matrix[k++] = row[j - i + 1];
    }
    nso_problem *problem = NULL;
    nso_solver *solver = NULL;
    nso_problem_new(NSO_COMPLEMENTARITY, N, N, &problem);
    nso_problem_set_residual(problem, residual, NULL);
    nso_problem_set_jacobian(problem, jacobian, NULL);
    nso_problem_set_sparsity(problem, NNZ, rows, columns, 0);
    nso_problem_set_bounds(problem, N, payoff, NULL);
    nso_status status = nso_solver_new(problem, NSO_AUTO, &solver);
    for (int step = 0; step < STEPS && status == NSO_OK; step++) {
        double count = 0;
        nso_solver_start(solver, N, last);
        status = nso_solver_solve(solver);
        nso_solver_solution(solver, N, last, NULL);
        nso_solver_get(solver, "factorizations", &count);
        factorizations += count;
    }

    /* Longstaff and Schwartz (2001) give 4.48 for this option, with the share at 36. */
    const double price = last[lround(36 / SPACING)];
    printf("%s: the put is worth %.3f, at %.2f factorisations a step.\n", nso_status_name(status),
           price, factorizations / STEPS);
    nso_solver_free(solver);
    nso_problem_free(problem);
    return !(status == NSO_OK && fabs(price - 4.48) <= 0.01 && factorizations <= 3 * STEPS);
}
