#include "planted.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/driver.h"

enum { ROWS_PER_UNKNOWN = 5 };
static const double QUANTILE = 0.8, HINGE_RIDGE = 0.1, VARIATION_WEIGHT = 0.5;

/* Uniform on [-1, 1). */
static double draw(driver_random *state) {
    return 2 * driver_uniform(state) - 1;
}

static double dot(int64_t n, const double *a, const double *b) {
    double sum = 0;
    for (int64_t i = 0; i < n; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

static void add_multiple(int64_t n, double factor, const double *x, double *y) {
    for (int64_t i = 0; i < n; i++) {
        y[i] += factor * x[i];
    }
}

/* ---- Hinge and quantile losses: sum_i slope(r_i) r_i + ridge |x|^2 / 2 + linear'x, where
 * r = data - matrix x, and the slope is `high` for a positive r and high - 1 otherwise. */

static double high_slope(const planted *p) {
    return p->kind == PLANTED_HINGE ? 1 : QUANTILE;
}
static double ridge(const planted *p) {
    return p->kind == PLANTED_HINGE ? HINGE_RIDGE : 0;
}

static double loss(const planted *p, const double *x, double *g) {
    const int64_t n = p->n;
    double f = dot(n, p->linear, x) + 0.5 * ridge(p) * dot(n, x, x);
    add_multiple(n, 1, p->linear, g);
    add_multiple(n, ridge(p), x, g);
    for (int64_t i = 0; i < ROWS_PER_UNKNOWN * n; i++) {
        const double r = p->data[i] - dot(n, p->matrix + i * n, x);
        const double slope = high_slope(p) - (r <= 0);
        f += slope * r;
        add_multiple(n, -slope, p->matrix + i * n, g);
    }
    return f;
}

/* Puts the first rows on their kinks at x, and lets `linear` cancel one subgradient there. */
static void plant_loss(planted *p, const double *x, driver_random *state) {
    const int64_t n = p->n, kinks = p->kind == PLANTED_HINGE ? n / 2 : n;
    add_multiple(n, -ridge(p), x, p->linear);
    for (int64_t i = 0; i < ROWS_PER_UNKNOWN * n; i++) {
        double *row = p->matrix + i * n;
        const double r = i < kinks ? 0 : draw(state);
        for (int64_t j = 0; j < n; j++) {
            row[j] = draw(state);
        }
        if (p->kind == PLANTED_HINGE) { /* the margin must be 1 - r */
            add_multiple(n, (1 - r - dot(n, row, x)) / dot(n, x, x), x, row);
        }
        p->data[i] = p->kind == PLANTED_HINGE ? 1 : r + dot(n, row, x);
        const double below = i < kinks ? 0.5 + 0.45 * draw(state) : r <= 0;
        add_multiple(n, high_slope(p) - below, row, p->linear);
    }
}

/* ---- The largest eigenvalue of the matrix of ones, with x added on the edges of a cycle. */

static void rotate(int64_t n, int64_t stride, double *a, double *b, double c, double s) {
    for (int64_t k = 0; k < n * stride; k += stride) {
        const double old = a[k];
        a[k] = c * old - s * b[k];
        b[k] = s * old + c * b[k];
    }
}

/* Jacobi's method: `a` becomes diagonal, and the rows of `vectors` are rotated with it. */
static void diagonalise(int64_t n, double *a, double *vectors) {
    for (int sweep = 0, busy = 1; busy && sweep < 50; sweep++) {
        const double negligible = 1e-17 * sqrt(dot(n * n, a, a));
        busy = 0;
        for (int64_t i = 0; i < n; i++) {
            for (int64_t j = i + 1; j < n; j++) {
                if (fabs(a[i * n + j]) > negligible) {
                    const double angle =
                        0.5 * atan(2 * a[i * n + j] / (a[j * n + j] - a[i * n + i]));
                    const double c = cos(angle), s = sin(angle);
                    rotate(n, 1, a + i * n, a + j * n, c, s);
                    rotate(n, n, a + i, a + j, c, s);
                    rotate(n, 1, vectors + i * n, vectors + j * n, c, s);
                    a[i * n + j] = a[j * n + i] = 0;
                    busy = 1;
                }
            }
        }
    }
}

static double eigenvalue(const planted *p, const double *x, double *g) {
    const int64_t n = p->n;
    double *a = p->matrix, *vectors = p->matrix + n * n;
    for (int64_t k = 0; k < n * n; k++) {
        a[k] = 1;
        vectors[k] = k % (n + 1) == 0;
    }
    for (int64_t i = 0; i < n; i++) {
        a[i * n + (i + 1) % n] = a[(i + 1) % n * n + i] = 1 + x[i];
    }
    diagonalise(n, a, vectors);
    int64_t top = 0;
    for (int64_t i = 1; i < n; i++) {
        top = a[i * (n + 1)] > a[top * (n + 1)] ? i : top;
    }
    for (int64_t i = 0; i < n; i++) {
        g[i] = 2 * vectors[top * n + i] * vectors[top * n + (i + 1) % n];
    }
    return a[top * (n + 1)];
}

/* ---- The assignment dual: job j costs the price x[j], and each worker takes the most profitable.
 */

static double assignment_dual(const planted *p, const double *x, double *g) {
    double f = 0;
    for (int64_t i = 0; i < p->n; i++) {
        const double *profit = p->matrix + i * p->n;
        int64_t top = 0;
        for (int64_t j = 1; j < p->n; j++) {
            top = profit[j] - x[j] > profit[top] - x[top] ? j : top;
        }
        f += x[i] + profit[top] - x[top];
        g[i] += 1;
        g[top] -= 1;
    }
    return f;
}

/* At the prices x, worker i likes job i best. */
static void plant_assignment(planted *p, const double *x, driver_random *state) {
    for (int64_t i = 0; i < p->n; i++) {
        const double wage = 2 + draw(state);
        for (int64_t j = 0; j < p->n; j++) {
            p->matrix[i * p->n + j] = wage + x[j] - (i == j ? 0 : fabs(draw(state)));
        }
    }
}

/* ---- |x - data|^2 / 2 + weight sum |x[i + 1] - x[i]|. */

static double total_variation(const planted *p, const double *x, double *g) {
    double f = 0;
    for (int64_t i = 0; i < p->n; i++) {
        f += 0.5 * (x[i] - p->data[i]) * (x[i] - p->data[i]);
        g[i] += x[i] - p->data[i];
        if (i > 0) {
            const double jump = x[i] - x[i - 1],
                         slope = VARIATION_WEIGHT * ((jump > 0) - (jump < 0));
            f += slope * jump;
            g[i] += slope;
            g[i - 1] -= slope;
        }
    }
    return f;
}

/* Makes x constant on runs of ten, and chooses the data that leave it optimal. */
static void plant_variation(planted *p, double *x, driver_random *state) {
    p->data[0] = x[0];
    for (int64_t i = 1; i < p->n; i++) {
        x[i] = i % 10 ? x[i - 1] : x[i];
        const double slope = VARIATION_WEIGHT * (i % 10 ? draw(state) : x[i] > x[i - 1] ? 1 : -1);
        p->data[i] = x[i] + slope;
        p->data[i - 1] -= slope;
    }
}

/* ---- sum_i weight_i |(R (x - data))_i|, where R reflects in the plane normal to `linear`. */

static double weighted_norm(const planted *p, const double *x, double *g) {
    const int64_t n = p->n;
    const double *normal = p->linear, twice = 2 / dot(n, normal, normal);
    double along = 0, f = 0;
    for (int64_t i = 0; i < n; i++) {
        along += twice * normal[i] * (x[i] - p->data[i]);
    }
    for (int64_t i = 0; i < n; i++) {
        const double r = x[i] - p->data[i] - along * normal[i];
        g[i] = copysign(pow(1e-4, (double)i / (double)(n - 1)), r);
        f += g[i] * r;
    }
    add_multiple(n, -twice * dot(n, normal, g), normal, g);
    return f;
}

int32_t planted_subgradient(void *user, int64_t n, const double *x, double *f, double *g) {
    static double (*const functions[PLANTED_COUNT])(const planted *, const double *, double *) = {
        loss, loss, eigenvalue, assignment_dual, total_variation, weighted_norm};
    const planted *problem = user;
    (void)n;
    *f = functions[problem->kind](problem, x, g);
    return 0;
}

planted planted_new(planted_kind kind, int64_t n, uint64_t seed) {
    static const char *const names[PLANTED_COUNT] = {
        "hinge", "quantile", "eigenvalue", "assignment-dual", "total-variation", "weighted-norm"};
    planted p = {.kind = kind,
                 .name = names[kind],
                 .n = n,
                 .start = driver_doubles(n),
                 .matrix =
                     driver_doubles(kind < PLANTED_TOTAL_VARIATION ? ROWS_PER_UNKNOWN * n * n : 1),
                 .data = driver_doubles(ROWS_PER_UNKNOWN * n),
                 .linear = driver_doubles(n)};
    driver_random state = driver_seed(seed);
    double *answer = driver_doubles(n), *g = driver_doubles(n);
    for (int64_t i = 0; i < n; i++) {
        answer[i] = draw(&state);
        p.start[i] = draw(&state);
    }
    if (kind == PLANTED_HINGE || kind == PLANTED_QUANTILE) {
        plant_loss(&p, answer, &state);
    } else if (kind == PLANTED_ASSIGNMENT_DUAL) {
        plant_assignment(&p, answer, &state);
    } else if (kind == PLANTED_TOTAL_VARIATION) {
        plant_variation(&p, answer, &state);
    } else if (kind == PLANTED_WEIGHTED_NORM) {
        for (int64_t i = 0; i < n; i++) {
            p.data[i] = answer[i];
            p.linear[i] = draw(&state);
        }
    }
    if (kind == PLANTED_EIGENVALUE) { /* Lovasz (1979) */
        const double c = cos(DRIVER_PI / (double)n);
        p.best = (double)n * c / (1 + c);
    } else {
        planted_subgradient(&p, n, answer, &p.best, g);
    }
    free(answer);
    free(g);
    return p;
}

void planted_free(planted *problem) {
    free(problem->start);
    free(problem->matrix);
    free(problem->data);
    free(problem->linear);
    memset(problem, 0, sizeof *problem);
}

minimize_task planted_task(planted *problem) {
    return (minimize_task){.n = problem->n,
                           .start = problem->start,
                           .subgradient = planted_subgradient,
                           .user = problem,
                           .best = problem->best};
}
