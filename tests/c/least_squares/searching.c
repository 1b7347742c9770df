/* Answers that are hard to reach: a distant root, the best of many minima, and few rounds of calls.
 */
#include <string.h>

#include "check.h"
#include "problems/least_squares.h"

/* A x + x^p - 1 with A = tridiag(-1, 2, -1), for p = `size`. From 0, the root is sqrt(n) away. */
static int32_t reaction(void *user, int64_t n, const double *x, double mu, int64_t m, double *r) {
    (void)mu, (void)m;
    const ls_problem *p = user;
    for (int64_t i = 0; i < n; i++)
        r[i] =
            2 * x[i] - (i > 0 ? x[i - 1] : 0) - (i + 1 < n ? x[i + 1] : 0) + pow(x[i], p->size) - 1;
    return 0;
}

static int32_t reaction_jacobian(void *user, int64_t n, const double *x, double mu, int64_t len,
                                 double *out) {
    (void)n, (void)mu;
    const ls_problem *p = user;
    for (int64_t k = 0; k < len; k++)
        out[k] = p->rows[k] == p->columns[k] ? 2 + p->size * pow(x[p->rows[k]], p->size - 1) : -1;
    return 0;
}

static void a_distant_root_costs_no_more_at_a_larger_size(void) {
    for (int power = 3; power <= 7; power += 2) {
        for (int64_t n = 100; n <= 10000; n *= 10) {
            ls_problem p = ls_new("reaction", n, n, 0);
            p.values = reaction, p.jacobian = reaction_jacobian, p.size = power;
            p.rows = driver_indices(3 * n), p.columns = driver_indices(3 * n);
            for (int64_t k = 1; k < 3 * n - 1; k++)
                p.rows[p.nnz] = k / 3, p.columns[p.nnz++] = k / 3 + k % 3 - 1;
            nso_solver *solver = ls_solver(&p, LS_AS_IT_IS, "default");
            CHECK(driver_solve(solver, n, p.x0) == NSO_OK && ls_objective(&p, p.x0) < 1e-20);
            const double factorizations = driver_figure(solver, "factorizations");
            printf("power %d, n %d: %.0f factorisations\n", power, (int)n, factorizations);
            CHECK(factorizations <= (power == 3 ? 20 : 25));
            nso_solver_free(solver), ls_free(&p);
        }
    }
}

enum { POINTS = 100 };

static double wave(const double *x, int64_t i) {
    return x[0] * sin(x[1] * 0.1 * (double)i + x[2]) + x[3];
}

static int32_t wave_misfit(void *user, int64_t n, const double *x, double mu, int64_t m,
                           double *r) {
    (void)n, (void)mu;
    for (int64_t i = 0; i < m; i++) r[i] = wave(x, i) - ((const ls_problem *)user)->data[i];
    return 0;
}

/* A fit has found its frequency if it is at least as good as the planted curve. */
static void further_starts_find_a_frequency(void) {
    enum { FITS = 40 };
    int found[2] = {0, 0};
    for (int k = 0; k < 2 * FITS; k++) {
        driver_random random = driver_seed((uint64_t)k / 2);
        const double planted[4] = {2, 3 + 5 * driver_uniform(&random), driver_uniform(&random), -1};
        ls_problem p = ls_new("wave", 4, POINTS, POINTS);
        p.values = wave_misfit;
        for (int i = 0; i < POINTS; i++)
            p.data[i] = wave(planted, i) + 0.1 * driver_uniform(&random);
        for (int j = 0; j < 4; j++) p.x0[j] = 1;
        nso_solver *solver = ls_solver(&p, LS_NO_JACOBIAN, "default");
        driver_require(nso_solver_set_number(solver, "starts", k % 2 ? 30 : 1));
        CHECK(driver_solve(solver, 4, p.x0) >= 0);
        CHECK((strstr(nso_solver_message(solver), "of 30 runs agreed") != NULL) == k % 2);
        found[k % 2] += ls_objective(&p, p.x0) <= ls_objective(&p, planted);
        nso_solver_free(solver), ls_free(&p);
    }
    printf("of %d waves, one start finds %d and thirty find %d\n", FITS, found[0], found[1]);
    CHECK(found[0] < FITS / 2 && found[1] >= 0.95 * FITS);
}

/* A chain of Rosenbrock's valleys. */
static int32_t valleys(void *user, int64_t n, const double *x, double mu, int64_t m, double *r) {
    (void)user, (void)mu, (void)m;
    for (int64_t j = 0; j + 1 < n; j++)
        r[2 * j] = 10 * (x[j + 1] - x[j] * x[j]), r[2 * j + 1] = 1 - x[j];
    return 0;
}

static double rounds_to_gain_five_digits(int n, int workers) {
    ls_problem p = ls_new("valleys", n, 2 * (int64_t)n - 2, 0);
    p.values = valleys;
    for (int j = 0; j < n; j++) p.x0[j] = 2 + j % 3;
    const double goal = 1e-5 * ls_objective(&p, p.x0);
    nso_solver *solver = ls_solver(&p, LS_NO_JACOBIAN, "default");
    driver_require(nso_solver_set_number(solver, "target", goal));
    driver_require(nso_solver_set_number(solver, "batch_size", workers));
    CHECK(driver_solve(solver, n, p.x0) == NSO_OK && ls_objective(&p, p.x0) <= goal);
    const double rounds = driver_figure(solver, "rounds");
    nso_solver_free(solver), ls_free(&p);
    return rounds;
}

static void sixteen_workers_take_a_fifth_of_the_rounds(void) {
    for (int n = 15; n <= 31; n += 4) {
        const double one = rounds_to_gain_five_digits(n, 1),
                     many = rounds_to_gain_five_digits(n, 16);
        printf("n %d: %.0f evaluations alone, and %.0f rounds of 16\n", n, one, many);
        CHECK(5 * many <= one);
    }
}

int main(void) {
    a_distant_root_costs_no_more_at_a_larger_size();
    further_starts_find_a_frequency();
    sixteen_workers_take_a_fifth_of_the_rounds();
    return check_summary();
}
