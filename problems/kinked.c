#include <math.h>
#include <stddef.h>

#include "problems/least_squares.h"

/* Each problem is one function that writes the residual r, or the Jacobian, whichever is not NULL.
 * This makes the two callbacks from it. */
#define CALLBACKS(name)                                                                            \
    static int32_t name##_values(void *user, int64_t n, const double *x, double mu, int64_t len,   \
                                 double *out) {                                                    \
        (void)n, (void)len, name(user, x, mu, out, NULL);                                          \
        return 0;                                                                                  \
    }                                                                                              \
    static int32_t name##_jacobian(void *user, int64_t n, const double *x, double mu, int64_t len, \
                                   double *out) {                                                  \
        (void)n, (void)len, name(user, x, mu, NULL, out);                                          \
        return 0;                                                                                  \
    }

static ls_problem kinked(ls_problem p, nso_smoothing_fn values, nso_smoothing_fn jacobian,
                         double best) {
    p.values = values, p.jacobian = jacobian, p.kinked = true, p.best = best;
    return p;
}

static double alternating(int64_t j) {
    return j % 2 ? -1 : 1;
}

static void example(const ls_problem *p, const double *x, double mu, double *r, double *jacobian) {
    for (int i = 0; i < p->m; i++) {
        double slope = 0, value = x[0] + x[1] + nso_smooth_plus(x[i], mu, &slope) + alternating(i);
        if (r) r[i] = value;
        for (int j = 0; jacobian && j < p->n; j++) jacobian[i + p->m * j] = 1 + (i == j) * slope;
    }
}
CALLBACKS(example)

ls_problem ls_example_1(void) {
    ls_problem p = ls_new("example 1", 2, 2, 0);
    p.x0[0] = p.x0[1] = 1;
    return kinked(p, example_values, example_jacobian, 0);
}

static void ridge(const ls_problem *p, const double *x, double mu, double *r, double *jacobian) {
    int64_t n = p->n, m = p->m;
    for (int64_t j = 0; j + 1 < n; j++) {
        double slope = 0, value = 1 + nso_smooth_abs(x[j + 1] - x[j], mu, &slope);
        if (r) r[j] = value;
        if (jacobian) jacobian[j + m * j] = -slope, jacobian[j + m * (j + 1)] = slope;
    }
    for (int64_t j = 0; j < n; j++) {
        if (r) r[n - 1 + j] = x[j] - 1 - 0.4 * alternating(j);
        if (jacobian) jacobian[n - 1 + j + m * j] = 1;
    }
}
CALLBACKS(ridge)

ls_problem ls_ridge(int n) {
    ls_problem p = ls_new("ridge", n, 2 * n - 1, 0);
    for (int j = 0; j < n; j++) p.x0[j] = 3 * cos(j);
    return kinked(p, ridge_values, ridge_jacobian, (n - 1) / 2.0 + 0.08 * n);
}

enum { HINGE_POINTS = 60 };

/* x holds an intercept, a slope, each knot's change of slope, and then the knots. */
static void hinge(const ls_problem *p, const double *x, double mu, double *r, double *jacobian) {
    int64_t knots = p->size, m = p->m;
    for (int i = 0; i < m; i++) {
        double t = i / 5.9, value = x[0] + x[1] * t - p->data[i];
        if (jacobian) jacobian[i] = 1, jacobian[i + m] = t;
        for (int64_t k = 2; k < 2 + knots; k++) {
            double slope = 0, past = nso_smooth_plus(t - x[k + knots], mu, &slope);
            value += x[k] * past;
            if (jacobian) jacobian[i + m * k] = past, jacobian[i + m * (k + knots)] = -x[k] * slope;
        }
        if (r) r[i] = value;
    }
}
CALLBACKS(hinge)

ls_problem ls_hinge(int knots, uint64_t seed) {
    ls_problem p = ls_new("hinge", 2 + 2 * knots, HINGE_POINTS, HINGE_POINTS);
    driver_random random = driver_seed(seed);
    double *x = p.x0, y[HINGE_POINTS] = {0};
    p.size = knots, x[0] = 1, x[1] = 0.5;
    for (int k = 0; k < knots; k++) x[2 + k] = -alternating(k) * (1 + driver_uniform(&random));
    for (int k = 0; k < knots; k++)
        x[2 + knots + k] = 10 * (k + 0.5 + driver_uniform(&random)) / (knots + 1);
    hinge(&p, x, 0, y, NULL);
    for (int i = 0; i < HINGE_POINTS; i++) p.data[i] = y[i] + driver_uniform(&random) - 0.5;

    x[0] = x[1] = 0;
    for (int k = 0; k < knots; k++)
        x[2 + k] = -0.1 * alternating(k), x[2 + knots + k] = 10.0 * (k + 1) / (knots + 1);
    return kinked(p, hinge_values, hinge_jacobian, NAN);
}

/* The data are A, row by row, and then b. */
static void absolute(const ls_problem *p, const double *x, double mu, double *r, double *jacobian) {
    int64_t n = p->n;
    for (int64_t i = 0; i < n; i++) {
        const double *row = p->data + n * i;
        double slope = 0, value = -nso_smooth_abs(x[i], mu, &slope) - p->data[n * n + i];
        for (int64_t j = 0; j < n; j++) {
            value += row[j] * x[j];
            if (jacobian) jacobian[i + n * j] = row[j] - (i == j) * slope;
        }
        if (r) r[i] = value;
    }
}
CALLBACKS(absolute)

ls_problem ls_absolute_value(int n, uint64_t seed) {
    int64_t entries = (int64_t)n * n;
    ls_problem p = ls_new("absolute value", n, n, entries + n);
    driver_random random = driver_seed(seed);
    for (int64_t k = 0; k < entries; k++) p.data[k] = 10 * (2 * driver_uniform(&random) - 1);
    for (int j = 0; j < n; j++) p.x0[j] = 2 * driver_uniform(&random) - 1;
    absolute(&p, p.x0, 0, p.data + entries, NULL);
    for (int j = 0; j < n; j++) p.x0[j] = 0;
    return kinked(p, absolute_values, absolute_jacobian, 0);
}

/* min(A u, u - floor), for the five-point Laplacian A. Each row's triplets are together, the
 * diagonal first, and the data are the floor. */
static void obstacle(const ls_problem *p, const double *u, double mu, double *r, double *jacobian) {
    for (int64_t i = 0, first = 0, end = 0; i < p->n; i++, first = end) {
        double force = 4 * u[i], by_force = 0, by_gap = 0;
        for (end = first + 1; end < p->nnz && p->rows[end] == i; end++) force -= u[p->columns[end]];
        double value = nso_smooth_min(force, u[i] - p->data[i], mu, &by_force, &by_gap);
        if (r) r[i] = value;
        for (int64_t k = first; jacobian && k < end; k++)
            jacobian[k] = k == first ? 4 * by_force + by_gap : -by_force;
    }
}
CALLBACKS(obstacle)

ls_problem ls_obstacle(int k) {
    int64_t n = (int64_t)k * k;
    ls_problem p = ls_new("obstacle", n, n, n);
    p.rows = driver_indices(5 * n), p.columns = driver_indices(5 * n);
    p.nnz = driver_grid(k, p.rows, p.columns);
    for (int a = 0; a < k; a++) {
        for (int b = 0; b < k; b++) {
            double across = (a + 1.0) / (k + 1) - 0.5, along = (b + 1.0) / (k + 1) - 0.5;
            p.data[(int64_t)a * k + b] = 0.5 - 8 * (across * across + along * along);
        }
    }
    return kinked(p, obstacle_values, obstacle_jacobian, 0);
}
