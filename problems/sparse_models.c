#include "problems/sparse_models.h"

#include <math.h>

/* A membrane over a bump. With a wind across it, the matrix is not symmetric. The wind grows by
 * `shear` from one side to the other. */
static cp_problem membrane(const char *name, int k, double wind, double shear) {
    cp_problem p = cp_new_grid(name, k);
    double h = 1.0 / (k + 1);
    for (int64_t e = 0; e < p.entries; e++) {
        const int64_t line = p.rows[e] / k;
        const double speed = wind + shear * h * (double)line;
        p.matrix[e] += speed * h * ((p.rows[e] == p.columns[e]) - (p.rows[e] == p.columns[e] + 1));
    }
    for (int64_t i = 0; i < p.n; i++) {
        int64_t a = i / k + 1, b = i % k + 1;
        p.lower[i] = 0.5 - 8 * (pow(h * a - 0.5, 2) + pow(h * b - 0.5, 2));
    }
    return p;
}

/* Steers Poisson's equation towards a target with a bounded source: states, controls, multipliers.
 */
static cp_problem control(int k) {
    cp_problem grid = cp_new_grid("", k);
    int64_t cells = grid.n;
    cp_problem p = cp_new("optimal control", 3 * cells, 14 * cells);
    double h = 1.0 / (k + 1), area = h * h;
    for (int64_t e = 0; e < grid.entries; e++)
        cp_couple(&p, grid.rows[e], 2 * cells + grid.columns[e], grid.matrix[e]);
    for (int64_t i = 0; i < cells; i++) {
        int64_t a = i / k + 1, b = i % k + 1;
        cp_add(&p, i, i, area), cp_add(&p, cells + i, cells + i, 1e-3 * area);
        cp_couple(&p, cells + i, 2 * cells + i, -area);
        p.offset[i] = -area * sin(DRIVER_PI * h * a) * sin(2 * DRIVER_PI * h * b);
        p.lower[i] = p.lower[2 * cells + i] = -INFINITY, p.upper[cells + i] = 6;
    }
    cp_free(&grid);
    return p;
}

static void absorption(const cp_problem *p, const double *x, double *f, double *jacobian) {
    const double strength = 30 / (double)p->n;
    for (int64_t e = 0; e < p->entries; e++) {
        if (p->rows[e] != p->columns[e]) continue;
        const double growth = exp(4 * x[p->rows[e]]);
        f[p->rows[e]] += strength * (growth - 1);
        if (jacobian) jacobian[e] += 4 * strength * growth;
    }
}

static cp_problem reaction(int k) {
    cp_problem p = membrane("membrane with a reaction", k, 0, 0);
    p.nonlinear = absorption;
    return p;
}

/* The elastic-plastic torsion of a square bar: the stress potential is bounded by the distance to
 * the edge. */
static cp_problem torsion(int k) {
    cp_problem p = cp_new_grid("torsion", k);
    const double h = 1.0 / (k + 1);
    for (int64_t i = 0; i < p.n; i++) {
        const int64_t a = i / k + 1, b = i % k + 1;
        p.upper[i] = 0.5 - fmax(fabs(h * a - 0.5), fabs(h * b - 0.5));
        p.lower[i] = -p.upper[i], p.offset[i] = -5 * h * h;
    }
    return p;
}

/* Shipments from k plants to k markets, then the plants' prices and the markets'. */
static cp_problem transport(int64_t k) {
    const int64_t routes = k * k;
    cp_problem p = cp_new("transport", routes + 2 * k, 4 * routes);
    cp_random random = cp_seed(3);
    for (int64_t route = 0; route < routes; route++) {
        p.offset[route] = cp_uniform(&random, 1, 10);
        cp_couple(&p, route, routes + route / k, 1),
            cp_couple(&p, route, routes + k + route % k, -1);
    }
    for (int64_t i = routes; i < routes + k; i++) {
        p.offset[i] = cp_uniform(&random, 80, 150);
        p.offset[k + i] = -cp_uniform(&random, 30, 80);
    }
    return p;
}

/* Boxed variables, a third of them with curvature, and half as many banded constraints. Every other
 * one is an equation, and a vector of ones meets them all. */
static cp_problem quadratic(int64_t n) {
    enum { ROW_LENGTH = 5, BAND = 12 };
    const int64_t constraints = n / 2;
    cp_problem p = cp_new("quadratic programme", n + constraints, (ROW_LENGTH + 1) * n);
    cp_random random = cp_seed(6);
    for (int64_t j = 0; j < n; j++) {
        cp_add(&p, j, j, j % 3 ? 0 : 0.1);
        p.offset[j] = cp_uniform(&random, -1, 1), p.upper[j] = 5;
    }
    for (int64_t i = 0; i < constraints; i++) {
        for (int e = 0; e < ROW_LENGTH; e++) {
            const double entry = cp_uniform(&random, -1, 1);
            cp_couple(&p, n + i, (2 * i + (int64_t)cp_uniform(&random, 0, BAND)) % n, entry);
            p.offset[n + i] -= entry;
        }
        if (i % 2) p.lower[n + i] = -INFINITY;
    }
    return p;
}

static cp_problem model_of(cp_model model, int k) {
    switch (model) {
    case CP_MEMBRANE:
        return membrane("membrane", k, 0, 0);
    case CP_WIND:
        return membrane("membrane in a wind", k, 20, 0);
    case CP_REACTION:
        return reaction(k);
    case CP_TORSION:
        return torsion(k);
    case CP_CONTROL:
        return control(k / 2);
    case CP_TRANSPORT:
        return transport(k / 2);
    default:
        return quadratic((int64_t)k * k / 6);
    }
}

cp_problem cp_shear(int k) {
    cp_problem p = membrane("membrane in a shear", k, 0, 40);
    CP_START(&p, 0);
    return p;
}

cp_problem cp_sparse_model(cp_model model, int k) {
    cp_problem p = model_of(model, k);
    CP_START(&p, 0);
    return p;
}
