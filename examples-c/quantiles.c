/* Quantile regression by the prox-linear method: with free coefficients, and then with their sum
 * held by a constraint. At the first answer, the quantile is the share of the data below the fit.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/driver.h"

typedef struct {
    int64_t m, rows;
    /* Column by column, each with a 1 below it if the sum is constrained. */
    double *design, *data;
} regression;

static int32_t errors(void *user, int64_t n, const double *x, int64_t rows, double *out) {
    const regression *fit = user;
    memcpy(out, fit->data, (size_t)rows * sizeof *out);
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < rows; i++) out[i] += fit->design[i + rows * j] * x[j];
    return 0;
}

static int32_t slopes(void *user, int64_t n, const double *x, int64_t len, double *out) {
    (void)n, (void)x;
    memcpy(out, ((const regression *)user)->design, (size_t)len * sizeof *out);
    return 0;
}

/* The data are the sum of the regressors, the first of which is 1, plus Cauchy noise. */
static regression draw(int64_t m, int64_t n, bool is_constrained) {
    const int64_t rows = m + is_constrained;
    const regression fit = {m, rows, driver_doubles(rows * n), driver_doubles(rows)};
    driver_random random = driver_seed(1);
    for (int64_t i = 0; i < m; i++) {
        fit.data[i] = tan(DRIVER_PI * (driver_uniform(&random) - 0.5));
        for (int64_t j = 0; j < n; j++) {
            const double regressor = j == 0 ? 1 : 4 * driver_uniform(&random) - 2;
            fit.design[i + rows * j] = -regressor;
            fit.data[i] += regressor;
        }
    }
    for (int64_t j = 0; is_constrained && j < n; j++) fit.design[m + rows * j] = 1;
    return fit;
}

static bool solve(int64_t m, int64_t n, double quantile, bool is_constrained) {
    regression fit = draw(m, n, is_constrained);
    double *x = driver_doubles(n), *values = driver_doubles(fit.rows);
    const double sum = (double)n - 1;
    nso_problem *problem = NULL;
    driver_require(nso_problem_new(NSO_SUM_ABS, n, m, &problem));
    driver_require(nso_problem_set_loss(problem, 0, m, NSO_LOSS_QUANTILE, quantile));
    if (is_constrained) driver_require(nso_problem_set_constraints(problem, 1, &sum, &sum));
    driver_require(nso_problem_set_residual(problem, errors, &fit));
    driver_require(nso_problem_set_jacobian(problem, slopes, &fit));
    nso_solver *solver = driver_solver(problem, NSO_AUTO, "default");
    const nso_status status = driver_require(driver_solve(solver, n, x));

    double below = 0, multiplier = 0;
    errors(&fit, n, x, fit.rows, values);
    for (int64_t i = 0; i < m; i++) below += values[i] < 0;
    if (is_constrained) driver_require(nso_solver_multipliers(solver, 1, &multiplier));
    printf(
        "%-11s %s after %.0f Jacobians and %.3f s: objective %.9g, multiplier %.6g, %.4f below\n",
        is_constrained ? "constrained" : "free", nso_status_name(status),
        driver_figure(solver, "jacobians"), driver_figure(solver, "seconds"),
        driver_figure(solver, "objective"), multiplier, below / (double)m);
    /* The intercept is optimal if the slopes of its column balance, up to the n rows on the kink.
     */
    const bool is_balanced = fabs(below - quantile * (double)m + multiplier) <= (double)n + 1;
    const bool is_feasible = !is_constrained || fabs(values[m] - sum) <= 1e-8;
    nso_solver_free(solver);
    free(fit.design), free(fit.data), free(x), free(values);
    return status == NSO_OK && is_balanced && is_feasible;
}

int main(int argc, char **argv) {
    double rows = 30000, columns = 15, quantile = 0.9;
    const driver_option options[] = {
        {"--rows", "the number of observations", .number = &rows},
        {"--columns", "the number of coefficients", .number = &columns},
        {"--quantile", "between 0 and 1", .number = &quantile},
    };
    driver_parse(argc, argv, "Quantile regression with heavy-tailed noise.", DRIVER_COUNT(options),
                 options);
    const int64_t n = driver_whole("--columns", columns, 2, 5000);
    const int64_t m = driver_whole("--rows", rows, n, 100000000);
    const bool is_right = solve(m, n, quantile, false) && solve(m, n, quantile, true);
    return is_right ? EXIT_SUCCESS : EXIT_FAILURE;
}
