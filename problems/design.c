#include "problems/design.h"

#include <math.h>
#include <stdlib.h>

const design_row DESIGN_TABLE[DESIGN_ROWS] = {
    {4, 12, 2.64e-3, 7.78e-11},   {9, 45, 6.81e-3, 9.39e-11},   {12, 80, 1.01e-2, 7.12e-11},
    {14, 105, 1.06e-3, 9.68e-11}, {19, 190, 3.06e-4, 9.79e-11}, {21, 235, 1.89e-3, 9.35e-11},
    {24, 305, 1.56e-3, 9.05e-11},
};

#define SPHERE (4 * DRIVER_PI)

/* The problem's data: the weights' bounds, then two recurrence coefficients for each harmonic,
 * then room for one point's harmonics and their derivatives in colatitude and longitude. */
enum { LOWER, UPPER, TABLES };
enum { RISE, FALL, VALUE, BY_THETA, BY_PHI, TABLE_COUNT };

static int64_t harmonic_count(const ls_problem *p) {
    return (int64_t)(p->size + 1) * (p->size + 1);
}

static double *table(const ls_problem *p, int which) {
    return p->data + TABLES + which * harmonic_count(p);
}

static double colatitude(const double *x, int64_t i) {
    return i < 1 ? 0 : x[i - 1];
}

static double longitude(int64_t points, const double *x, int64_t i) {
    return i < 2 ? 0 : x[points + i - 3];
}

/* The real orthonormal harmonics at one point. Degree l has order k's cosine at l^2 + k, and its
 * sine at l^2 + l + k. The associated Legendre functions q rise in l for each k. */
static void harmonics(const ls_problem *p, double theta, double phi) {
    const double *rise = table(p, RISE), *fall = table(p, FALL), c = cos(theta), s = sin(theta);
    double *value = table(p, VALUE), *by_theta = table(p, BY_THETA), *by_phi = table(p, BY_PHI);
    double first = 1 / sqrt(SPHERE), first_slope = 0;
    for (int k = 0; k <= p->size; k++) {
        double even = k ? sqrt(2) * cos(k * phi) : 1, odd = sqrt(2) * sin(k * phi);
        double q = first, dq = first_slope, q_old = 0, dq_old = 0;
        for (int l = k; l <= p->size; l++) {
            int at = l * l + k;
            if (l > k) {
                double next = rise[at] * (c * q - fall[at] * q_old);
                double next_slope = rise[at] * (c * dq - s * q - fall[at] * dq_old);
                q_old = q, dq_old = dq, q = next, dq = next_slope;
            }
            value[at] = q * even, by_theta[at] = dq * even, by_phi[at] = -k * q * odd;
            if (k)
                value[at + l] = q * odd, by_theta[at + l] = dq * odd, by_phi[at + l] = k * q * even;
        }
        double growth = sqrt((2.0 * k + 3) / (2.0 * k + 2));
        first_slope = growth * (c * first + s * first_slope), first *= growth * s;
    }
}

/* w - mid(a, w, b), smoothed. */
static double excess(const ls_problem *p, double w, double mu, double *slope) {
    double inner = 0, value = w - nso_smooth_mid(p->data[LOWER], w, p->data[UPPER], mu, &inner);
    *slope = 1 - inner;
    return value;
}

static int32_t values(void *user, int64_t n, const double *x, double mu, int64_t len, double *r) {
    const ls_problem *p = user;
    int64_t count = harmonic_count(p), points = len - count;
    const double *w = x + n - points, *value = table(p, VALUE);
    for (int64_t h = 0; h < count; h++) r[h] = h ? 0 : -sqrt(SPHERE);
    for (int64_t i = 0; i < points; i++) {
        double slope = 0;
        harmonics(p, colatitude(x, i), longitude(points, x, i));
        for (int64_t h = 0; h < count; h++) r[h] += w[i] * value[h];
        r[count + i] = excess(p, w[i], mu, &slope);
    }
    return 0;
}

static void fill_column(const ls_problem *p, int which, double factor, double *column) {
    const double *entries = table(p, which);
    for (int64_t h = 0, count = harmonic_count(p); h < count; h++) column[h] = factor * entries[h];
}

static int32_t jacobian(void *user, int64_t n, const double *x, double mu, int64_t len,
                        double *out) {
    const ls_problem *p = user;
    int64_t m = len / n, count = harmonic_count(p), points = m - count;
    for (int64_t i = 0; i < points; i++) {
        int64_t weight = n - points + i;
        harmonics(p, colatitude(x, i), longitude(points, x, i));
        if (i >= 1) fill_column(p, BY_THETA, x[weight], out + m * (i - 1));
        if (i >= 2) fill_column(p, BY_PHI, x[weight], out + m * (points + i - 3));
        fill_column(p, VALUE, 1, out + m * weight);
        excess(p, x[weight], mu, &out[count + i + m * weight]);
    }
    return 0;
}

ls_problem design_problem(int t, int points, double epsilon, uint64_t seed) {
    int64_t count = (int64_t)(t + 1) * (t + 1);
    ls_problem p = ls_new("design", 3 * points - 3, count + points, TABLES + TABLE_COUNT * count);
    p.values = values, p.jacobian = jacobian, p.kinked = true, p.size = t;
    p.data[LOWER] = SPHERE / points * (1 - epsilon),
    p.data[UPPER] = SPHERE / points / (1 - epsilon);
    for (int l = 1; l <= t; l++) {
        for (int k = 0; k < l; k++) {
            double below = (l - 1.0) * (l - 1);
            table(&p, RISE)[l * l + k] = sqrt((4.0 * l * l - 1) / (l * l - k * k));
            table(&p, FALL)[l * l + k] = sqrt((below - k * k) / fabs(4 * below - 1));
        }
    }
    const double golden_angle = DRIVER_PI * (3 - sqrt(5)), perturbation = 0.2;
    driver_random random = driver_seed(seed);
    double *x = p.x0;
    for (int i = 1; i < points; i++)
        *x++ = acos(1 - 2.0 * i / points) + perturbation * driver_uniform(&random);
    for (int i = 2; i < points; i++)
        *x++ = fmod((i - 1) * golden_angle, 2 * DRIVER_PI) + perturbation * driver_uniform(&random);
    for (int i = 0; i < points; i++) *x++ = SPHERE / points;
    return p;
}

nso_solver *design_solver(ls_problem *design, const char *preset) {
    nso_solver *solver = ls_solver(design, LS_AS_IT_IS, preset);
    driver_require(
        nso_solver_set_number(solver, "filter_first_block", (double)harmonic_count(design)));
    return solver;
}

double design_point(int points, const double *x, int i, double position[3]) {
    double theta = colatitude(x, i), phi = longitude(points, x, i);
    position[0] = sin(theta) * cos(phi), position[1] = sin(theta) * sin(phi);
    position[2] = cos(theta);
    return x[2 * points - 3 + i];
}

/* By the addition theorem, the rule is exact to degree t if, about each of its points, it gives
 * zero for every Legendre polynomial of degree 1 to t, and the weights sum to 4 pi. */
double design_error(int t, int points, double epsilon, const double *x) {
    double *sums = driver_doubles(t + 1), mean = SPHERE / points, total = 0, worst = 0;
    for (int i = 0; i < points; i++) {
        double centre[3], other[3], weight = design_point(points, x, i, centre);
        total += weight + 0 * (centre[0] + centre[1] + centre[2]); /* a NaN must not be lost */
        worst = fmax(worst, fmax(mean * (1 - epsilon) - weight, weight - mean / (1 - epsilon)));
        for (int j = 0; j < points; j++) {
            double w = design_point(points, x, j, other);
            double z = centre[0] * other[0] + centre[1] * other[1] + centre[2] * other[2];
            double older = 1, value = z;
            for (int l = 1; l <= t; l++) {
                double next = ((2 * l + 1) * z * value - l * older) / (l + 1);
                sums[l] += w * value, older = value, value = next;
            }
        }
        for (int l = 1; l <= t; l++) worst = fmax(worst, fabs(sums[l])), sums[l] = 0;
    }
    free(sums);
    return isnan(total) ? INFINITY : fmax(worst, fabs(total - SPHERE));
}
