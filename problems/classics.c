/* Written in complex arithmetic, so that a complex step gives each Jacobian to full accuracy. */
#include <complex.h>
#include <math.h>

#include "problems/least_squares.h"

enum { MOST_VARIABLES = 12, MOST_VALUES = 31 };
typedef double complex number;
typedef void classic_fn(int n, const number *x, int m, number *r);
#define CLASSIC(name) static void name(int n, const number *x, int m, number *r)

static number square(number z) {
    return z * z;
}

CLASSIC(rosenbrock) {
    (void)n, (void)m;
    r[0] = 10 * (x[1] - square(x[0])), r[1] = 1 - x[0];
}

CLASSIC(freudenstein_roth) {
    (void)n, (void)m;
    r[0] = x[0] - 13 + ((5 - x[1]) * x[1] - 2) * x[1];
    r[1] = x[0] - 29 + ((x[1] + 1) * x[1] - 14) * x[1];
}

CLASSIC(powell_scaled) {
    (void)n, (void)m;
    r[0] = 1e4 * x[0] * x[1] - 1, r[1] = cexp(-x[0]) + cexp(-x[1]) - 1.0001;
}

CLASSIC(brown_scaled) {
    (void)n, (void)m;
    r[0] = x[0] - 1e6, r[1] = x[1] - 2e-6, r[2] = x[0] * x[1] - 2;
}

CLASSIC(beale) {
    (void)n, (void)m;
    const double y[] = {1.5, 2.25, 2.625};
    number power = 1;
    for (int i = 0; i < DRIVER_COUNT(y); i++) power *= x[1], r[i] = y[i] - x[0] * (1 - power);
}

CLASSIC(jennrich_sampson) {
    (void)n;
    for (int i = 1; i <= m; i++) r[i - 1] = 2 + 2 * i - cexp(i * x[0]) - cexp(i * x[1]);
}

CLASSIC(helix) {
    (void)n, (void)m;
    /* The arctangent to first order in the imaginary part, which MinGW's catan would round away. */
    const number z = x[1] / x[0], angle = atan(creal(z)) + I * cimag(z) / (1 + creal(z) * creal(z));
    number turn = angle / (2 * DRIVER_PI) + (creal(x[0]) < 0 ? 0.5 : 0);
    r[0] = 10 * (x[2] - 10 * turn), r[1] = 10 * (csqrt(square(x[0]) + square(x[1])) - 1);
    r[2] = x[2];
}

CLASSIC(bard) {
    (void)n;
    const double y[] = {14, 18, 22, 25, 29, 32, 35, 39, 37, 58, 73, 96, 134, 210, 439};
    for (int i = 1; i <= m; i++)
        r[i - 1] = y[i - 1] / 100 - x[0] - i / ((16 - i) * x[1] + fmin(i, 16 - i) * x[2]);
}

CLASSIC(box) {
    (void)n;
    for (int i = 0; i < m; i++) {
        double t = (i + 1) / 10.0;
        r[i] = cexp(-t * x[0]) - cexp(-t * x[1]) - x[2] * (exp(-t) - exp(-10 * t));
    }
}

CLASSIC(powell_singular) {
    (void)n, (void)m;
    r[0] = x[0] + 10 * x[1], r[1] = sqrt(5) * (x[2] - x[3]);
    r[2] = square(x[1] - 2 * x[2]), r[3] = sqrt(10) * square(x[0] - x[3]);
}

CLASSIC(wood) {
    rosenbrock(n, x, m, r);
    r[2] = sqrt(90) * (x[3] - square(x[2])), r[3] = 1 - x[2];
    r[4] = sqrt(10) * (x[1] + x[3] - 2), r[5] = (x[1] - x[3]) / sqrt(10);
}

CLASSIC(brown_dennis) {
    (void)n;
    for (int i = 0; i < m; i++) {
        double t = (i + 1) / 5.0;
        r[i] = square(x[0] + t * x[1] - exp(t)) + square(x[2] + x[3] * sin(t) - cos(t));
    }
}

CLASSIC(biggs) {
    (void)n;
    for (int i = 0; i < m; i++) {
        double t = (i + 1) / 10.0, y = exp(-t) - 5 * exp(-10 * t) + 3 * exp(-4 * t);
        r[i] = x[2] * cexp(-t * x[0]) - x[3] * cexp(-t * x[1]) + x[5] * cexp(-t * x[4]) - y;
    }
}

CLASSIC(watson) {
    for (int i = 0; i < m - 2; i++) {
        number value = 0, slope = 0;
        double t = (i + 1) / 29.0;
        for (int j = n - 1; j >= 0; j--) slope = slope * t + value, value = value * t + x[j];
        r[i] = slope - square(value) - 1;
    }
    r[m - 2] = x[0], r[m - 1] = x[1] - square(x[0]) - 1;
}

CLASSIC(penalty) {
    r[m - 1] = -0.25;
    for (int j = 0; j < n; j++) r[j] = sqrt(1e-5) * (x[j] - 1), r[m - 1] += square(x[j]);
}

CLASSIC(variably_dimensioned) {
    r[n] = 0;
    for (int j = 0; j < n; j++) r[j] = x[j] - 1, r[n] += (j + 1) * r[j];
    r[m - 1] = square(r[n]);
}

CLASSIC(almost_linear) {
    number sum = 0, product = 1;
    for (int j = 0; j < n; j++) sum += x[j], product *= x[j];
    for (int j = 0; j < n - 1; j++) r[j] = x[j] + sum - (n + 1);
    r[m - 1] = product - 1;
}

CLASSIC(rank_one) {
    number sum = 0;
    for (int j = 0; j < n; j++) sum += (j + 1) * x[j];
    for (int i = 0; i < m; i++) r[i] = (i + 1) * sum - 1;
}

CLASSIC(chebyquad) {
    for (int k = 1; k <= m; k++) r[k - 1] = k % 2 ? 0 : 1.0 / (k * k - 1);
    for (int j = 0; j < n; j++) {
        number z = 2 * x[j] - 1, older = 1, value = z;
        for (int i = 0; i < m; i++) {
            number next = 2 * z * value - older;
            r[i] += value / n, older = value, value = next;
        }
    }
}

static const struct {
    const char *name;
    classic_fn *residual;
    int n, m;
    double least_sum_of_squares, x0[MOST_VARIABLES];
} CLASSICS[LS_CLASSICS] = {
    {"Rosenbrock", rosenbrock, 2, 2, 0, {-1.2, 1}},
    {"Freudenstein-Roth", freudenstein_roth, 2, 2, 48.9842537, {0.5, -2}},
    {"Powell badly scaled", powell_scaled, 2, 2, 0, {0, 1}},
    {"Brown badly scaled", brown_scaled, 2, 3, 0, {1, 1}},
    {"Beale", beale, 2, 3, 0, {1, 1}},
    {"Jennrich-Sampson", jennrich_sampson, 2, 10, 124.362182, {0.3, 0.4}},
    {"helical valley", helix, 3, 3, 0, {-1, 0, 0}},
    {"Bard", bard, 3, 15, 8.21487731e-3, {1, 1, 1}},
    {"Box", box, 3, 10, 0, {0, 10, 20}},
    {"Powell singular", powell_singular, 4, 4, 0, {3, -1, 0, 1}},
    {"Wood", wood, 4, 6, 0, {-3, -1, -3, -1}},
    {"Brown-Dennis", brown_dennis, 4, 20, 85822.2016, {25, 5, -5, -1}},
    {"Biggs EXP6", biggs, 6, 13, 0, {1, 2, 1, 1, 1, 1}},
    {"Watson", watson, 12, 31, 4.72238110e-10, {0}},
    {"penalty I", penalty, 10, 11, 7.08765147e-5, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10}},
    {"variably dimensioned",
     variably_dimensioned,
     10,
     12,
     0,
     {.9, .8, .7, .6, .5, .4, .3, .2, .1, 0}},
    {"Brown almost linear", almost_linear, 10, 10, 0, {.5, .5, .5, .5, .5, .5, .5, .5, .5, .5}},
    {"linear, rank 1", rank_one, 10, 20, 380.0 / 82, {1, 1, 1, 1, 1, 1, 1, 1, 1, 1}},
    {"Chebyquad",
     chebyquad,
     8,
     8,
     3.51687373e-3,
     {1 / 9., 2 / 9., 3 / 9., 4 / 9., 5 / 9., 6 / 9., 7 / 9., 8 / 9.}},
};

/* The residual, or for `column` >= 0 that column of the Jacobian. */
static void evaluate(const ls_problem *p, const double *x, int column, double *out) {
    const double step = 1e-100;
    number z[MOST_VARIABLES], r[MOST_VALUES];
    for (int j = 0; j < p->n; j++) z[j] = x[j] + (j == column ? step : 0) * I;
    CLASSICS[p->size].residual((int)p->n, z, (int)p->m, r);
    for (int i = 0; i < p->m; i++) out[i] = column < 0 ? creal(r[i]) : cimag(r[i]) / step;
}

static int32_t values(void *user, int64_t n, const double *x, double mu, int64_t len, double *out) {
    (void)n, (void)mu, (void)len;
    evaluate(user, x, -1, out);
    return 0;
}

static int32_t jacobian(void *user, int64_t n, const double *x, double mu, int64_t len,
                        double *out) {
    (void)mu;
    for (int j = 0; j < n; j++) evaluate(user, x, j, out + j * (len / n));
    return 0;
}

ls_problem ls_classic(int index) {
    ls_problem p = ls_new(CLASSICS[index].name, CLASSICS[index].n, CLASSICS[index].m, 0);
    for (int j = 0; j < p.n; j++) p.x0[j] = CLASSICS[index].x0[j];
    p.values = values, p.jacobian = jacobian, p.size = index;
    p.best = CLASSICS[index].least_sum_of_squares / 2;
    return p;
}
