#include "problems/complementarity.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

cp_problem cp_new(const char *name, int64_t n, int64_t most_triplets) {
    cp_problem p = {.n = n, .entries = most_triplets ? 0 : n * n};
    snprintf(p.name, sizeof p.name, "%s", name);
    p.lower = driver_doubles(n), p.upper = driver_doubles(n), p.offset = driver_doubles(n);
    p.x = driver_doubles(n), p.f = driver_doubles(n);
    p.matrix = driver_doubles(most_triplets + p.entries);
    if (most_triplets)
        p.rows = driver_indices(most_triplets), p.columns = driver_indices(most_triplets);
    for (int64_t j = 0; j < n; j++) p.upper[j] = INFINITY;
    return p;
}

void cp_add(cp_problem *p, int64_t row, int64_t column, double value) {
    if (p->rows) {
        p->rows[p->entries] = row, p->columns[p->entries] = column, p->matrix[p->entries++] = value;
    } else {
        p->matrix[row + p->n * column] += value;
    }
}

void cp_couple(cp_problem *p, int64_t i, int64_t j, double value) {
    cp_add(p, i, j, value), cp_add(p, j, i, -value);
}

cp_problem cp_new_grid(const char *name, int k) {
    cp_problem p = cp_new(name, (int64_t)k * k, 5 * (int64_t)k * k);
    p.entries = driver_grid(k, p.rows, p.columns);
    for (int64_t e = 0; e < p.entries; e++) p.matrix[e] = p.rows[e] == p.columns[e] ? 4 : -1;
    return p;
}

void cp_add_start(cp_problem *p, int count, const double *values) {
    double *start = p->starts[p->start_count++] = driver_doubles(p->n);
    for (int64_t j = 0; j < p->n; j++) start[j] = values[j % count];
}

static const int64_t MODULUS = 2147483647;

cp_random cp_seed(int seed) {
    return (cp_random){(int64_t)1000003 * seed % MODULUS};
}

double cp_uniform(cp_random *random, double low, double high) {
    random->state = 48271 * random->state % MODULUS;
    return low + (high - low) * ((double)random->state / (double)MODULUS);
}

void cp_add_random_starts(cp_problem *p, int count, double spread) {
    cp_random random = cp_seed(1);
    for (int k = 0; k < count; k++) {
        for (int64_t j = 0; j < p->n; j++) p->x[j] = cp_uniform(&random, 0, spread);
        cp_add_start(p, (int)p->n, p->x);
    }
}

void cp_rescale(cp_problem *p) {
    cp_random random = cp_seed(2);
    p->row_factors = driver_doubles(p->n), p->units = driver_doubles(p->n);
    for (int64_t i = 0; i < p->n; i++) p->row_factors[i] = pow(10, cp_uniform(&random, -3, 3));
    for (int64_t j = 0; j < p->n; j++) {
        p->units[j] = pow(10, cp_uniform(&random, -3, 3));
        p->lower[j] /= p->units[j], p->upper[j] /= p->units[j];
        for (int k = 0; k < p->start_count; k++) p->starts[k][j] /= p->units[j];
    }
}

void cp_free(cp_problem *p) {
    void *arrays[] = {p->lower,  p->upper,       p->rows,  p->columns, p->matrix,
                      p->offset, p->row_factors, p->units, p->x,       p->f};
    for (int k = 0; k < DRIVER_COUNT(arrays); k++) free(arrays[k]);
    for (int k = 0; k < p->start_count; k++) free(p->starts[k]);
}

static const double *in_own_units(cp_problem *p, const double *y) {
    if (!p->units) return y;
    for (int64_t j = 0; j < p->n; j++) p->x[j] = p->units[j] * y[j];
    return p->x;
}

int32_t cp_values(void *user, int64_t n, const double *y, int64_t len, double *out) {
    cp_problem *p = user;
    const double *x = in_own_units(p, y);
    memcpy(out, p->offset, (size_t)len * sizeof *out);
    if (p->rows) {
        for (int64_t e = 0; e < p->entries; e++) out[p->rows[e]] += p->matrix[e] * x[p->columns[e]];
    } else {
        for (int64_t j = 0; j < n; j++)
            for (int64_t i = 0; i < n; i++) out[i] += p->matrix[i + n * j] * x[j];
    }
    if (p->nonlinear) p->nonlinear(p, x, out, NULL);
    for (int64_t i = 0; p->row_factors && i < n; i++) out[i] *= p->row_factors[i];
    return 0;
}

int32_t cp_jacobian(void *user, int64_t n, const double *y, int64_t len, double *out) {
    cp_problem *p = user;
    memcpy(out, p->matrix, (size_t)len * sizeof *out);
    if (p->nonlinear) p->nonlinear(p, in_own_units(p, y), p->f, out);
    for (int64_t e = 0; p->units && e < len; e++)
        out[e] *= p->row_factors[p->rows ? p->rows[e] : e % n] *
                  p->units[p->rows ? p->columns[e] : e / n];
    return 0;
}

nso_problem *cp_state(cp_problem *p, bool with_jacobian) {
    nso_problem *stated = NULL;
    driver_require(nso_problem_new(NSO_COMPLEMENTARITY, p->n, p->n, &stated));
    driver_require(nso_problem_set_residual(stated, cp_values, p));
    if (with_jacobian) driver_require(nso_problem_set_jacobian(stated, cp_jacobian, p));
    if (p->rows)
        driver_require(nso_problem_set_sparsity(stated, p->entries, p->rows, p->columns, 0));
    driver_require(nso_problem_set_bounds(stated, p->n, p->lower, p->upper));
    return stated;
}

nso_solver *cp_solver(cp_problem *problem, int32_t algorithm, const char *preset,
                      bool with_jacobian) {
    return driver_solver(cp_state(problem, with_jacobian), algorithm, preset);
}

double cp_error(cp_problem *p, const double *x) {
    double worst = 0;
    cp_values(p, p->n, x, p->n, p->f);
    for (int64_t j = 0; j < p->n; j++) {
        if (isnan(p->f[j] + x[j])) return INFINITY;
        worst = fmax(worst, fabs(fmin(fmax(p->f[j], x[j] - p->upper[j]), x[j] - p->lower[j])));
    }
    return worst;
}
