#include "problems/minimax.h"

#include <math.h>

#include "nonsmooth.h"

static double sq(double t) {
    return t * t;
}

/* Turns an objective f[0] and constraints f[i] <= 0 into the pieces of an exact penalty. */
static void penalise(int m, double *f) {
    for (int i = 1; i < m; i++) f[i] = f[0] + 10 * f[i];
}

static void cb2(const double *x, double *f) {
    f[0] = sq(x[0]) + sq(sq(x[1]));
    f[1] = sq(2 - x[0]) + sq(2 - x[1]);
    f[2] = 2 * exp(x[1] - x[0]);
}

static void rosen_suzuki(const double *x, double *f) {
    const double a = x[0], b = x[1], c = x[2], d = x[3];
    f[0] = a * a + b * b + 2 * c * c + d * d - 5 * a - 5 * b - 21 * c + 7 * d;
    f[1] = a * a + b * b + c * c + d * d + a - b + c - d - 8;
    f[2] = a * a + 2 * b * b + c * c + 2 * d * d - a - d - 10;
    f[3] = a * a + b * b + c * c + 2 * a - b - d - 5;
    penalise(4, f);
}

static void wong1(const double *x, double *f) {
    f[0] = sq(x[0] - 10) + 5 * sq(x[1] - 12) + pow(x[2], 4) + 3 * sq(x[3] - 11) +
           10 * pow(x[4], 6) + 7 * sq(x[5]) + pow(x[6], 4) - 4 * x[5] * x[6] - 10 * x[5] - 8 * x[6];
    f[1] = 2 * sq(x[0]) + 3 * pow(x[1], 4) + x[2] + 4 * sq(x[3]) + 5 * x[4] - 127;
    f[2] = 7 * x[0] + 3 * x[1] + 10 * sq(x[2]) + x[3] - x[4] - 282;
    f[3] = 23 * x[0] + sq(x[1]) + 6 * sq(x[5]) - 8 * x[6] - 196;
    f[4] = 4 * sq(x[0]) + sq(x[1]) - 3 * x[0] * x[1] + 2 * sq(x[2]) + 5 * x[5] - 11 * x[6];
    penalise(5, f);
}

static void wong2(const double *x, double *f) {
    f[0] = sq(x[0]) + sq(x[1]) + x[0] * x[1] - 14 * x[0] - 16 * x[1] + sq(x[2] - 10) +
           4 * sq(x[3] - 5) + sq(x[4] - 3) + 2 * sq(x[5] - 1) + 5 * sq(x[6]) + 7 * sq(x[7] - 11) +
           2 * sq(x[8] - 10) + sq(x[9] - 7) + 45;
    f[1] = 3 * sq(x[0] - 2) + 4 * sq(x[1] - 3) + 2 * sq(x[2]) - 7 * x[3] - 120;
    f[2] = 5 * sq(x[0]) + 8 * x[1] + sq(x[2] - 6) - 2 * x[3] - 40;
    f[3] = 0.5 * sq(x[0] - 8) + 2 * sq(x[1] - 4) + 3 * sq(x[4]) - x[5] - 30;
    f[4] = sq(x[0]) + 2 * sq(x[1] - 2) - 2 * x[0] * x[1] + 14 * x[4] - 6 * x[5];
    f[5] = 4 * x[0] + 5 * x[1] - 3 * x[6] + 9 * x[7] - 105;
    f[6] = 10 * x[0] - 8 * x[1] - 17 * x[6] + 2 * x[7];
    f[7] = -3 * x[0] + 6 * x[1] + 12 * sq(x[8] - 8) - 7 * x[9];
    f[8] = -8 * x[0] + 2 * x[1] + 5 * x[8] - 2 * x[9] - 12;
    penalise(9, f);
}

/* A third-order approximation to the impulse response of a seventh-order system. */
static void el_attar(const double *x, double *f) {
    for (int i = 0; i < 51; i++) {
        const double t = i / 10.0;
        const double y = 0.5 * exp(-t) - exp(-2 * t) + 0.5 * exp(-3 * t) +
                         1.5 * exp(-1.5 * t) * sin(7 * t) + exp(-2.5 * t) * sin(5 * t);
        f[i] = x[0] * exp(-x[1] * t) * cos(x[2] * t + x[3]) + x[4] * exp(-x[5] * t) - y;
    }
}

const minimax_problem minimax_problems[MINIMAX_COUNT] = {
    {"CB2", NSO_MAX, 2, 3, cb2, {2, 2}, 1.9522245},
    {"Rosen-Suzuki", NSO_MAX, 4, 4, rosen_suzuki, {0}, -44},
    {"Wong 1", NSO_MAX, 7, 5, wong1, {1, 2, 0, 4, 0, 1, 1}, 680.63006},
    {"Wong 2", NSO_MAX, 10, 9, wong2, {2, 3, 5, 5, 1, 2, 7, 3, 6, 10}, 24.306209},
    {"El-Attar, minimax", NSO_MAX_ABS, 6, 51, el_attar, {2, 2, 7, 0, -2, 1}, 0.034904926},
    {"El-Attar, l1", NSO_SUM_ABS, 6, 51, el_attar, {2, 2, 7, 0, -2, 1}, 0.5598131},
};
