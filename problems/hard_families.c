#include "problems/hard_families.h"

#include <math.h>
#include <stdlib.h>

#include "problems/sparse_models.h"

static void free_variables(cp_problem *p, int64_t count) {
    for (int64_t j = 0; j < count; j++) p->lower[j] = -INFINITY;
}

/* Adds starts that are `base`, or zero, plus numbers that are uniform in (0, spread). */
static void add_starts(cp_problem *p, int count, const double *base, double spread, int seed) {
    cp_random random = cp_seed(seed);
    for (int k = 0; k < count; k++) {
        for (int64_t j = 0; j < p->n; j++)
            p->x[j] = (base ? base[j] : 0) + cp_uniform(&random, 0, spread);
        cp_add_start(p, (int)p->n, p->x);
    }
}

cp_problem cp_shape_fit(int m, int seed) {
    const double third_difference[] = {-1, 3, -3, 1};
    cp_problem p = cp_new("shape fit", 2 * (int64_t)m - 3, 9 * (int64_t)m);
    free_variables(&p, m);
    for (int i = 0; i < m; i++) {
        cp_add(&p, i, i, 1);
        p.offset[i] = -cos(2 * DRIVER_PI * i / (m - 1)) - 0.1 * sin(seed * (i + 1.0));
        for (int k = 0; i < m - 3 && k < 4; k++) cp_couple(&p, m + i, i + k, third_difference[k]);
    }
    CP_START(&p, 0), CP_START(&p, 1);
    add_starts(&p, 4, NULL, 1, seed);
    return p;
}

cp_problem cp_reaction_membrane(int m, int seed) {
    cp_problem p = cp_sparse_model(CP_REACTION, m);
    cp_rescale(&p);
    add_starts(&p, 5, NULL, 0.1, seed);
    return p;
}

cp_problem cp_bimatrix(int m, int seed) {
    cp_problem p = cp_new("bimatrix", 2 * (int64_t)m, 0);
    cp_random random = cp_seed(seed);
    for (int e = 0; e < m * m; e++) cp_add(&p, e / m, m + e % m, cp_uniform(&random, 1, 10));
    for (int e = 0; e < m * m; e++) cp_add(&p, m + e % m, e / m, cp_uniform(&random, 1, 10));
    for (int64_t j = 0; j < p.n; j++) p.offset[j] = -1;
    CP_START(&p, 0), CP_START(&p, 1), CP_START(&p, 0.2 / m);
    add_starts(&p, 1, NULL, 0.1, seed);
    return p;
}

/* The unknowns of `passing`: five blocks, each by player, step and axis. The steps' shared
 * multipliers follow. */
enum { POSITION, VELOCITY, THRUST, POSITION_PRICE, VELOCITY_PRICE, BLOCKS };
enum { PER_STEP = 4 * BLOCKS + 1, TRIPLETS_PER_AXIS = 8 };

static int64_t place(int64_t steps, int64_t block, int64_t player, int64_t step, int64_t axis) {
    return 2 * (steps * (2 * block + player) + step) + axis;
}

/* Its triplets come first, in the order that `cp_passing` adds them. */
static void keep_apart(const cp_problem *p, const double *x, double *f, double *jacobian) {
    const int64_t steps = p->n / PER_STEP;
    for (int64_t e = 0; e < 2 * steps; e++) {
        const int64_t a = e, b = 2 * steps + e, shared = p->n - steps + e / 2;
        const double gap = x[a] - x[b], push = 2 * x[shared];
        const double slopes[] = {-push, push, push, -push, -2 * gap, 2 * gap, 2 * gap, -2 * gap};
        f[a] -= push * gap, f[b] += push * gap, f[shared] += gap * gap;
        for (int k = 0; jacobian && k < TRIPLETS_PER_AXIS; k++)
            jacobian[TRIPLETS_PER_AXIS * e + k] += slopes[k];
    }
}

/* One player's costs and motion along one axis, from `home` to its opposite. */
static void add_motion(cp_problem *p, int player, int axis, double home, double *const starts[2]) {
    const int64_t steps = p->n / PER_STEP, block = 4 * steps;
    const double dt = 3.0 / (double)steps;
    for (int64_t t = 0; t < steps; t++) {
        const int64_t x = place(steps, POSITION, player, t, axis), v = x + VELOCITY * block,
                      u = x + THRUST * block, a = x + POSITION_PRICE * block,
                      b = x + VELOCITY_PRICE * block;
        cp_add(p, x, x, 2), cp_add(p, u, u, 0.2);
        p->offset[x] = 2 * home, p->lower[u] = -3, p->upper[u] = 3;
        cp_couple(p, a, x, 1), cp_couple(p, a, u, -dt * dt / 2);
        cp_couple(p, b, v, 1), cp_couple(p, b, u, -dt);
        if (t == 0)
            p->offset[a] = -home;
        else
            cp_couple(p, a, x - 2, -1), cp_couple(p, a, v - 2, -dt), cp_couple(p, b, v - 2, -1);
        starts[0][x] = home, starts[1][x] = home * (1 - 2 * (double)t / (double)(steps - 1));
    }
}

cp_problem cp_passing(int steps, int seed) {
    cp_problem p = cp_new("passing", PER_STEP * (int64_t)steps, 80 * (int64_t)steps);
    cp_random random = cp_seed(seed);
    const double angle = cp_uniform(&random, 1.5, 2.7);
    const double homes[] = {2, 0, 2 * cos(angle), 2 * sin(angle)};
    p.nonlinear = keep_apart;
    free_variables(&p, p.n - steps);
    for (int64_t e = 0; e < 2 * (int64_t)steps; e++) {
        const int64_t a = e, b = 2 * (int64_t)steps + e, shared = p.n - steps + e / 2;
        cp_add(&p, a, a, 0), cp_add(&p, a, b, 0), cp_add(&p, b, a, 0), cp_add(&p, b, b, 0);
        cp_couple(&p, a, shared, 0), cp_couple(&p, b, shared, 0);
        p.offset[shared] = -1;
    }
    CP_START(&p, 0), CP_START(&p, 0);
    for (int k = 0; k < 4; k++) add_motion(&p, k / 2, k % 2, homes[k], p.starts);
    add_starts(&p, 2, p.starts[0], 0.1, seed);
    return p;
}

/* The pressure at node i. Unknown 0 is the film constant, and the pressure vanishes outside. */
static double pressure(const double *x, int64_t m, int64_t i) {
    return i >= 1 && i <= m ? x[i] : 0;
}

/* What the difference of the pressures around node k adds to the film at midpoint i. */
static double influence(int64_t m, int64_t i, int64_t k) {
    const double d = ((double)(k - i) - 0.5) * 5 / (double)m;
    return k < 0 || k > m ? 0 : (k == 0 || k == m ? 0.5 : 1) * d * log(fabs(d)) / DRIVER_PI;
}

/* Reynolds's equation: the flow at midpoint i enters row i, and leaves row i + 1. */
static void film(const cp_problem *p, const double *x, double *f, double *jacobian) {
    const int64_t m = p->n - 1;
    const double load = 4.477, speed = 9.692, dx = 5.0 / (double)m;
    for (int64_t i = 0; i <= m; i++) {
        double h = pow(-3 + ((double)i + 0.5) * dx, 2) + x[0] + 1;
        for (int64_t k = 0; k <= m; k++)
            h += influence(m, i, k) * (pressure(x, m, k + 1) - pressure(x, m, k - 1));
        const double left = pressure(x, m, i), right = pressure(x, m, i + 1), rise = right - left;
        const double ease = h * h * exp(-load * (left + right) / 2) / (dx * dx);
        const double flow = speed / dx * h - h * ease * rise;
        if (i > 0) f[i] += flow;
        if (i < m) f[i + 1] -= flow;
        for (int64_t j = 0; jacobian && j <= m; j++) {
            const double thickening = j ? influence(m, i, j - 1) - influence(m, i, j + 1) : 1;
            double slope = (speed / dx - 3 * ease * rise) * thickening;
            if (j > 0 && (j == i || j == i + 1))
                slope += h * ease * (load * rise / 2 + (j == i ? 1 : -1));
            if (i > 0) jacobian[i + p->n * j] += slope;
            if (i < m) jacobian[i + 1 + p->n * j] -= slope;
        }
    }
}

cp_problem cp_lubrication(int m, int seed) {
    cp_problem p = cp_new("lubrication", m + 1, 0);
    cp_random random = cp_seed(seed);
    const double dx = 5.0 / m;
    p.nonlinear = film, p.lower[0] = -INFINITY, p.offset[0] = 1;
    for (int j = 1; j <= m; j++) cp_add(&p, 0, j, -(j == m ? 1 : 2) * dx / DRIVER_PI);
    for (int k = 0; k < 5; k++) { /* the published start, times 0.4 to 2.5 in each entry */
        for (int j = 0; j <= m; j++)
            p.x[j] = (j ? fmax(0, 1 - fabs(j * dx / 2 - 1)) : 1.6) *
                     pow(2.5, cp_uniform(&random, -1, 1));
        cp_add_start(&p, m + 1, p.x);
    }
    return p;
}

static void sine_walls(const cp_problem *p, const double *x, double *f, double *jacobian) {
    (void)p;
    const double s = sin(x[0]), c = cos(x[0]);
    f[0] += (x[2] - x[3]) * c, f[2] -= s, f[3] += s;
    if (!jacobian) return;
    jacobian[0] -= (x[2] - x[3]) * s, jacobian[8] += c, jacobian[12] -= c;
    jacobian[2] -= c, jacobian[3] += c;
}

cp_problem cp_snake(int digits, int seed) {
    cp_problem p = cp_new("snake", 4, 0);
    p.nonlinear = sine_walls, p.offset[0] = 1;
    free_variables(&p, 2);
    cp_couple(&p, 3, 0, pow(10, -digits)), cp_couple(&p, 2, 1, 1), cp_couple(&p, 3, 1, -1);
    CP_START(&p, 1, 5, 0, 0), CP_START(&p, 1, 5, 1, 1);
    add_starts(&p, 4, NULL, 2, seed);
    return p;
}

static void powell_terms(const cp_problem *p, const double *x, double *f, double *jacobian) {
    (void)p;
    f[0] += x[0] * x[0], f[1] += 10 * x[0] / (x[0] + 0.1) + 2 * x[1] * x[1];
    if (!jacobian) return;
    jacobian[0] += 2 * x[0], jacobian[1] += 1 / pow(x[0] + 0.1, 2), jacobian[3] += 4 * x[1];
}

cp_problem cp_powell(int spread, int seed) {
    cp_problem p = cp_new("Powell", 2, 0);
    p.nonlinear = powell_terms;
    free_variables(&p, 2);
    CP_START(&p, 3, 1);
    add_starts(&p, 5, NULL, spread, seed);
    return p;
}
