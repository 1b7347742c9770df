#include "problems/time_stepping.h"

#include <math.h>

/* The place of node j on a k by k grid over the unit square. */
static double across(int64_t j, int64_t k) {
    return (double)(j % k + 1) / (double)(k + 1);
}

static double along(int64_t j, int64_t k) {
    return across(j / k, k);
}

cp_problem cp_sphere(int k) {
    cp_problem p = cp_new_grid("sphere", k);
    for (int64_t j = 0; j < p.n; j++) {
        const double r = 4 * hypot(across(j, k) - 0.5, along(j, k) - 0.5);
        p.lower[j] = r < 1 ? sqrt(1 - r * r) : -1;
    }
    CP_START(&p, 0);
    return p;
}

/* The eccentricity is 0.1, and the domain is 2 pi by 20. */
cp_problem cp_bearing(int k) {
    cp_problem p = cp_new_grid("bearing", k);
    const double hx = 2 * DRIVER_PI / (k + 1), hy = 20.0 / (k + 1);
    for (int64_t e = 0; e < p.entries; e++) {
        const double angle = DRIVER_PI * (across(p.rows[e], k) + across(p.columns[e], k));
        const double here = pow(1 + 0.1 * cos(angle), 3),
                     left = pow(1 + 0.1 * cos(angle - hx / 2), 3),
                     right = pow(1 + 0.1 * cos(angle + hx / 2), 3);
        if (p.rows[e] == p.columns[e]) {
            p.matrix[e] = (left + right) * hy / hx + 2 * here * hx / hy;
            p.offset[p.rows[e]] = -0.1 * sin(angle) * hx * hy;
        } else {
            p.matrix[e] = -here * (p.rows[e] / k == p.columns[e] / k ? hy / hx : hx / hy);
        }
    }
    CP_START(&p, 0);
    return p;
}

static void carry_values(cp_problem *p, int step, const double *last) {
    (void)step;
    for (int64_t j = 0; j < p->n; j++) p->offset[j] = -last[j];
}

/* The strike is 1, the prices reach 3, and a year remains. */
cp_sequence cp_american_put(int n, int steps) {
    const double rate = 0.05, volatility = 0.3, dt = 1.0 / steps;
    cp_problem p = cp_new("American put", n, 3 * (int64_t)n);
    for (int j = 0; j < n; j++) {
        const double diffusion = dt * pow(volatility * j, 2) / 2, drift = dt * rate * j / 2;
        cp_add(&p, j, j, 1 + 2 * diffusion + dt * rate);
        if (j > 0) cp_add(&p, j, j - 1, drift - diffusion);
        if (j + 1 < n) cp_add(&p, j, j + 1, -drift - diffusion);
        p.lower[j] = fmax(1 - 3.0 * j / n, 0);
    }
    cp_add_start(&p, n, p.lower);
    return (cp_sequence){p, steps, carry_values};
}

/* A node's friction, over the time step, is this over n. */
static const double DAMPING = 1000;

static void press(cp_problem *p, int step, const double *last) {
    const double load = 20 * sin(0.02 * (step + 1));
    for (int64_t j = 0; j < p->n; j++) p->offset[j] = (load - DAMPING * last[j]) / (double)p->n;
}

cp_sequence cp_pressed_membrane(int k, int steps) {
    cp_problem p = cp_new_grid("pressed membrane", k);
    for (int64_t e = 0; e < p.entries; e++)
        if (p.rows[e] == p.columns[e]) p.matrix[e] += DAMPING / (double)p.n;
    for (int64_t j = 0; j < p.n; j++)
        p.lower[j] = -0.2 + 0.1 * sin(7 * across(j, k)) * sin(5 * along(j, k));
    CP_START(&p, 0);
    return (cp_sequence){p, steps, press};
}

static void swing(cp_problem *p, int step, const double *last) {
    (void)last;
    for (int64_t j = 0; j < p->n; j++) {
        const double t = 0.01 * step, ball = (double)j;
        p->offset[j] =
            sin(t * (1 + sin(ball + 1) / 2) + ball + 1) - sin(t * (1 + sin(ball) / 2) + ball);
    }
}

cp_sequence cp_row_of_balls(int n, int steps) {
    cp_problem p = cp_new("row of balls", n - 1, 0);
    for (int j = 0; j < n - 1; j++) {
        cp_add(&p, j, j, 2);
        if (j > 0) cp_add(&p, j, j - 1, -1), cp_add(&p, j - 1, j, -1);
    }
    CP_START(&p, 0);
    return (cp_sequence){p, steps, swing};
}
