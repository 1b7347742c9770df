/* The option `statistics`, against NIST's certified deviations and textbook formulas. */
#include "check.h"
#include "problems/nist.h"

static void nist_deviations_are_certified(bool with_jacobian, double unit) {
    for (int index = 0; index < NIST_PROBLEMS; index++) {
        nist_problem p;
        double x[NIST_MAX_PARAMETERS], errors[NIST_MAX_PARAMETERS];
        nist_load(index, &p);
        /* Its certified sum of squares, 1e-25, is mostly the rounding of its data to doubles. */
        const double allowed = !strcmp(p.name, "Lanczos1") ? 1e-2 : with_jacobian ? 1e-4 : 1e-3;
        for (int j = 0; j < p.n; j++) {
            p.unit[j] = j % 2 ? unit : 1 / unit;
            x[j] = p.starts[1][j] / p.unit[j];
        }
        nso_solver *solver =
            driver_solver(nist_state(&p, NSO_LEAST_SQUARES, with_jacobian), NSO_AUTO, "default");
        nso_solver_set_number(solver, "statistics", 1);
        CHECK_STATUS(driver_solve(solver, p.n, x), NSO_OK);
        CHECK_STATUS(nso_solver_standard_errors(solver, p.n, errors), NSO_OK);
        for (int j = 0; j < p.n; j++) {
            const double ratio = errors[j] * p.unit[j] / p.certified_deviations[j];
            if (!CHECK(fabs(ratio - 1) <= allowed))
                printf("    %s, Jacobian %d: b%d is off by %g\n", p.name, with_jacobian, j + 1,
                       ratio - 1);
        }
        nso_solver_free(solver);
    }
}

/* a b t + c - y, with t measured from `origin`. */
enum { ROWS = 12 };
static double origin;

static double observed(int i) {
    return 2 + 3 * i + sin(7.0 * i);
}

static int32_t line(void *user, int64_t n, const double *x, int64_t m, double *f) {
    (void)user, (void)n;
    for (int i = 0; i < m; i++) f[i] = x[0] * x[1] * (origin + i) + x[2] - observed(i);
    return 0;
}

static int32_t line_slopes(void *user, int64_t n, const double *x, int64_t len, double *by_rows) {
    (void)user, (void)len;
    for (int i = 0; i < ROWS; i++) {
        double *row = by_rows + n * i;
        row[0] = x[1] * (origin + i), row[1] = x[0] * (origin + i), row[2] = 1;
    }
    return 0;
}

static nso_solver *line_solver(bool with_jacobian, const double *lower, const double *upper) {
    nso_problem *problem = NULL;
    nso_problem_new(NSO_LEAST_SQUARES, 3, ROWS, &problem);
    nso_problem_set_residual(problem, line, NULL);
    if (with_jacobian) nso_problem_set_jacobian(problem, line_slopes, NULL);
    nso_problem_set_layout(problem, NSO_ROW_MAJOR);
    nso_problem_set_bounds(problem, 3, lower, upper);
    nso_solver *solver = driver_solver(problem, NSO_AUTO, "default");
    nso_solver_set_number(solver, "statistics", 1);
    return solver;
}

static void lines_have_their_textbook_errors(bool with_jacobian, double offset) {
    const double centre = (ROWS - 1) / 2.0, spread = ROWS * (ROWS * ROWS - 1) / 12.0;
    double mean = 0, slope = 0, squares = 0;
    for (int i = 0; i < ROWS; i++)
        mean += observed(i) / ROWS, slope += (i - centre) * observed(i) / spread;
    for (int i = 0; i < ROWS; i++) squares += pow(mean + slope * (i - centre) - observed(i), 2);
    const double variance = squares / (ROWS - 2), mean_t = offset + centre;
    const double of_c = variance * (1.0 / ROWS + mean_t * mean_t / spread);
    origin = offset;

    /* Free, with a fixed, and with a held by a bound that b cannot make up for. */
    const double lower[][3] = {{-9, -9, -1e12}, {1, -9, -1e12}, {-9, -9, -1e12}};
    const double upper[][3] = {{9, 9, 1e12}, {1, 9, 1e12}, {1, 2, 1e12}};
    for (int k = 0; k < 3; k++) {
        double x[] = {1, 2, -2 * offset}, cov[9], errors[3], jacobian[3 * ROWS];
        nso_solver *solver = line_solver(with_jacobian, lower[k], upper[k]);
        driver_solve(solver, 3, x);
        CHECK_STATUS(nso_solver_covariance(solver, 3, cov), NSO_OK);
        CHECK_STATUS(nso_solver_standard_errors(solver, 3, errors), NSO_OK);
        CHECK_STATUS(nso_solver_jacobian(solver, DRIVER_COUNT(jacobian), jacobian), NSO_OK);
        CHECK_NEAR(jacobian[3 * 5 + 1] / (x[0] * (offset + 5)), 1, 1e-6);
        CHECK_NEAR(errors[2] / sqrt(cov[8]), 1, 1e-12);
        if (k == 0) CHECK(isinf(errors[0]) && isinf(cov[4]));
        if (k > 0) CHECK(errors[0] == 0 && cov[1] == 0 && cov[2] == 0 && cov[6] == 0);
        if (k < 2) CHECK_NEAR(driver_figure(solver, "variance") / variance, 1, 1e-4);
        if (k < 2) CHECK_NEAR(cov[8] / of_c, 1, 1e-3);
        if (k == 1) CHECK_NEAR(cov[4] * spread / variance, 1, 1e-3);
        if (k == 1) CHECK_NEAR(cov[5] * spread / (variance * mean_t), -1, 1e-3);
        const double held = (squares + pow(slope - 2, 2) * spread) / (ROWS - 1) / ROWS;
        if (k == 2) CHECK(errors[1] == 0 && fabs(cov[8] / held - 1) < 1e-4);
        nso_solver_free(solver);
    }
}

static void misuse_names_the_option(void) {
    double x[] = {1, 1, 0}, plain[] = {1, 1, 0}, out[9];
    origin = 0;
    nso_solver *solver = line_solver(false, NULL, NULL);
    CHECK_ERROR(nso_solver_standard_errors(solver, 3, out), NSO_ERROR_STATE, "statistics");
    nso_solver_set_number(solver, "statistics", 0);
    driver_solve(solver, 3, plain);
    CHECK_ERROR(nso_solver_covariance(solver, 3, out), NSO_ERROR_STATE, "statistics");
    CHECK_ERROR(nso_solver_jacobian(solver, 36, out), NSO_ERROR_STATE, "statistics");
    const double budget = driver_figure(solver, "evaluations") + 2;
    nso_solver_set_number(solver, "statistics", 1);
    CHECK_STATUS(driver_solve(solver, 3, x), NSO_OK);
    CHECK(x[0] == plain[0] && x[1] == plain[1] && x[2] == plain[2]);
    CHECK_ERROR(nso_solver_covariance(solver, 2, out), NSO_ERROR_ARGUMENT, "is 2");
    CHECK_ERROR(nso_solver_jacobian(solver, 9, out), NSO_ERROR_ARGUMENT, "36");
    CHECK_STATUS(nso_solver_standard_errors(solver, 3, NULL), NSO_ERROR_ARGUMENT);
    nso_solver_set_number(solver, "max_evaluations", budget);
    CHECK_STATUS(driver_solve(solver, 3, (double[]){1, 1, 0}), NSO_OK);
    CHECK(driver_figure(solver, "evaluations") <= budget);
    CHECK_ERROR(nso_solver_covariance(solver, 3, out), NSO_ERROR_STATE, "max_evaluations");
    nso_solver_free(solver);

    nso_problem *problem = NULL;
    nso_problem_new(NSO_MAX_ABS, 3, ROWS, &problem);
    nso_problem_set_residual(problem, line, NULL);
    solver = driver_solver(problem, NSO_AUTO, "default");
    nso_solver_set_number(solver, "statistics", 1);
    CHECK_ERROR(nso_solver_start(solver, 3, x), NSO_ERROR_OPTION, "statistics");
    nso_solver_free(solver);
}

/* Each x_i is measured once, and so is its difference from the next. The last two variables appear
 * only as a sum. Far from the ends, the inverse of tridiag(-1, 3, -1) has 1 / sqrt(5) on its
 * diagonal. */
static int32_t smoother(void *user, int64_t n, const double *x, int64_t m, double *f) {
    (void)user;
    for (int64_t i = 0; i < n - 2; i++) {
        f[2 * i] = x[i] - sin((double)(i * i));
        f[2 * i + 1] = x[(i + 1) % (n - 2)] - x[i];
    }
    f[m - 1] = x[n - 2] + x[n - 1] - 1;
    return 0;
}

static void a_large_sparse_fit_has_errors(void) {
    const int64_t n = 100002, ring = n - 2, m = 2 * ring + 1, count = 3 * ring + 2;
    int64_t *rows = driver_indices(count), *columns = driver_indices(count);
    for (int64_t k = 0; k < 3 * ring; k++) {
        rows[k] = 2 * (k / 3) + (k % 3 > 0);
        columns[k] = (k / 3 + (k % 3 == 2)) % ring;
    }
    for (int k = 1; k <= 2; k++) rows[count - k] = m - 1, columns[count - k] = n - k;
    nso_problem *problem = NULL;
    nso_problem_new(NSO_LEAST_SQUARES, n, m, &problem);
    nso_problem_set_residual(problem, smoother, NULL);
    nso_problem_set_sparsity(problem, count, rows, columns, 0);
    nso_solver *solver = driver_solver(problem, NSO_AUTO, "default");
    nso_solver_set_number(solver, "statistics", 1);
    double *x = driver_doubles(n), *out = driver_doubles(count), worst = 0;
    CHECK_STATUS(driver_solve(solver, n, x), NSO_OK);
    const double variance = 2 * driver_figure(solver, "objective") / (double)(m - n + 1);
    CHECK_STATUS(nso_solver_standard_errors(solver, n, out), NSO_OK);
    for (int64_t j = 0; j < ring; j++)
        worst = fmax(worst, fabs(out[j] * out[j] * sqrt(5) / variance - 1));
    CHECK(worst < 1e-6 && isinf(out[n - 2]) && isinf(out[n - 1]));
    CHECK_STATUS(nso_solver_jacobian(solver, count, out), NSO_OK);
    CHECK_NEAR(out[3] - out[4] + out[5], 3, 1e-6);
    nso_solver_free(solver);
    free(rows), free(columns), free(x), free(out);
}

/* The level of a sample of 4,000. */
static int32_t level(void *sample, int64_t n, const double *x, int64_t m, double *f) {
    (void)n;
    for (int64_t i = 0; i < m; i++) f[i] = x[0] - ((double *)sample)[i];
    return 0;
}

/* For normal errors, the median's variance is pi / 2 times the mean's, and Huber's is 1 / 0.95. */
static void robust_fits_have_their_known_efficiency(int32_t loss, double parameter, double factor) {
    enum { COUNT = 4000 };
    double sample[COUNT], x = 1, error = NAN;
    driver_random random = driver_seed(5);
    for (int i = 0; i < COUNT; i++) {
        const double radius = sqrt(-2 * log(1 - driver_uniform(&random)));
        sample[i] = radius * cos(2 * DRIVER_PI * driver_uniform(&random));
    }
    nso_problem *problem = NULL;
    nso_problem_new(NSO_LEAST_SQUARES, 1, COUNT, &problem);
    nso_problem_set_residual(problem, level, sample);
    nso_problem_set_loss(problem, 0, COUNT, loss, parameter);
    nso_solver *solver = driver_solver(problem, NSO_AUTO, "default");
    nso_solver_set_number(solver, "statistics", 1);
    driver_solve(solver, 1, &x);
    CHECK_STATUS(nso_solver_standard_errors(solver, 1, &error), NSO_OK);
    CHECK_NEAR(error / sqrt(factor / COUNT), 1, 0.08);
    nso_solver_free(solver);
}

int main(void) {
    for (int k = 0; k < 4; k++) {
        nist_deviations_are_certified(k % 2, k < 2 ? 1 : 1e6);
        lines_have_their_textbook_errors(k % 2, k < 2 ? 0 : 1.7e9);
    }
    misuse_names_the_option();
    a_large_sparse_fit_has_errors();
    robust_fits_have_their_known_efficiency(NSO_LOSS_ABS, 0, DRIVER_PI / 2);
    robust_fits_have_their_known_efficiency(NSO_LOSS_HUBER, 1.345, 1 / 0.95);
    robust_fits_have_their_known_efficiency(NSO_LOSS_CAUCHY, 2.385, 1 / 0.95);
    return check_summary();
}
