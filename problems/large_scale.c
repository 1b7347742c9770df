#include "large_scale.h"

#include <math.h>
#include <stdlib.h>

#include "hilbert.h"
#include "support/driver.h"

static double sign(double t) {
    return (t > 0) - (t < 0);
}

static int64_t largest_magnitude(int64_t n, const double *x) {
    int64_t top = 0;
    double size = -1;
    for (int64_t i = 0; i < n; i++) {
        if (fabs(x[i]) > size) {
            size = fabs(x[i]);
            top = i;
        }
    }
    return top;
}

/* Turns f and its subgradient into those of f^2. */
static double squared(double f, int64_t n, double *g) {
    for (int64_t i = 0; i < n; i++) {
        g[i] *= 2 * f;
    }
    return f * f;
}

/* ---- Chains: terms in (a, b) = (x[i], x[i + 1]), each the largest of up to three pieces. */

typedef struct {
    double value, da, db;
} piece;
typedef int (*pieces_fn)(double a, double b, piece *out); /* returns how many it wrote */

static inline int lq(double a, double b, piece *out) {
    out[0] = (piece){-a - b, -1, -1};
    out[1] = (piece){a * a + b * b - 1 - a - b, 2 * a - 1, 2 * b - 1};
    return 2;
}

static inline int cb3(double a, double b, piece *out) {
    const double e = 2 * exp(b - a), aa = a * a;
    out[0] = (piece){aa * aa + b * b, 4 * aa * a, 2 * b};
    out[1] = (piece){(2 - a) * (2 - a) + (2 - b) * (2 - b), 2 * a - 4, 2 * b - 4};
    out[2] = (piece){e, -e, e};
    return 3;
}

static inline int crescent(double a, double b, piece *out) {
    const double q = a * a + (b - 1) * (b - 1) - 1;
    out[0] = (piece){b + q, 2 * a, 2 * b - 1};
    out[1] = (piece){b - q, -2 * a, 3 - 2 * b};
    return 2;
}

/* |a|^(b^2 + 1) */
static piece brown_term(double a, double b) {
    const double power = pow(fabs(a), b * b), value = power * fabs(a);
    return (piece){value, (b * b + 1) * power * sign(a), a == 0 ? 0 : 2 * b * value * log(fabs(a))};
}

static inline int brown(double a, double b, piece *out) {
    const piece u = brown_term(a, b), v = brown_term(b, a);
    out[0] = (piece){u.value + v.value, u.da + v.db, u.db + v.da};
    return 1;
}

static inline int mifflin(double a, double b, piece *out) {
    const double q = a * a + b * b - 1, weight = 2 + 1.75 * sign(q);
    out[0] = (piece){weight * q - a, 2 * weight * a - 1, 2 * weight * b};
    return 1;
}

static inline int freudenstein_roth(double a, double b, piece *out) {
    const double u = a + b * ((5 - b) * b - 2) - 13, v = a + b * ((1 + b) * b - 14) - 29;
    out[0] = (piece){fabs(u) + fabs(v), sign(u) + sign(v),
                     sign(u) * ((10 - 3 * b) * b - 2) + sign(v) * ((2 + 3 * b) * b - 14)};
    return 1;
}

static inline double sum_of_max(pieces_fn pieces, int64_t n, const double *x, double *g) {
    double f = 0;
    for (int64_t i = 0; i + 1 < n; i++) {
        piece p[3];
        const int count = pieces(x[i], x[i + 1], p);
        int top = 0;
        for (int k = 1; k < count; k++) {
            top = p[k].value > p[top].value ? k : top;
        }
        f += p[top].value;
        g[i] += p[top].da;
        g[i + 1] += p[top].db;
    }
    return f;
}

static inline double max_of_sums(pieces_fn pieces, int64_t n, const double *x, double *g) {
    double sums[3] = {0};
    piece p[3] = {{0, 0, 0}};
    int count = 0, top = 0;
    for (int64_t i = 0; i + 1 < n; i++) {
        count = pieces(x[i], x[i + 1], p);
        for (int k = 0; k < count; k++) {
            sums[k] += p[k].value;
        }
    }
    for (int k = 1; k < count; k++) {
        top = sums[k] > sums[top] ? k : top;
    }
    for (int64_t i = 0; i + 1 < n; i++) {
        pieces(x[i], x[i + 1], p);
        g[i] += p[top].da;
        g[i + 1] += p[top].db;
    }
    return sums[top];
}

/* ---- Tridiagonal systems: max |phi(x[i]) + left x[i - 1] + right x[i + 1]|. */

/* phi at x, for grid point t and spacing h; `da` is its slope. */
typedef piece (*diagonal_fn)(double x, double t, double h);

static inline piece broyden(double x, double t, double h) {
    (void)t, (void)h;
    return (piece){(3 - 2 * x) * x + 1, 3 - 4 * x, 0};
}

static inline piece half_broyden(double x, double t, double h) {
    (void)t, (void)h;
    return (piece){(0.5 * x - 3) * x - 1, x - 3, 0};
}

static inline piece boundary_value(double x, double t, double h) {
    const double u = x + t + 1;
    return (piece){2 * x + 0.5 * h * h * u * u * u, 2 + 1.5 * h * h * u * u, 0};
}

static inline piece troesch(double x, double t, double h) {
    const double e = exp(10 * x);
    (void)t;
    return (piece){2 * x + 5 * h * h * (e - 1 / e), 2 + 50 * h * h * (e + 1 / e), 0};
}

/* x[-1] is 0 and x[n] is `last`. */
static inline double tridiagonal(diagonal_fn phi, double left, double right, double last, int64_t n,
                                 const double *x, double *g) {
    const double h = 1 / (double)(n + 1);
    piece worst = {0, 0, 0};
    int64_t top = 0;
    for (int64_t i = 0; i < n; i++) {
        piece row = phi(x[i], (double)(i + 1) * h, h);
        row.value += left * (i > 0 ? x[i - 1] : 0);
        row.value += right * (i + 1 < n ? x[i + 1] : last);
        if (fabs(row.value) > fabs(worst.value)) {
            worst = row;
            top = i;
        }
    }
    g[top] = sign(worst.value) * worst.da;
    if (top > 0) {
        g[top - 1] = sign(worst.value) * left;
    }
    if (top + 1 < n) {
        g[top + 1] = sign(worst.value) * right;
    }
    return fabs(worst.value);
}

/* ---- The others. */

static double max_abs(int64_t n, const double *x, double *g) {
    const int64_t top = largest_magnitude(n, x);
    g[top] = sign(x[top]);
    return fabs(x[top]);
}

static double max_hilbert(hilbert *matrix, int64_t n, const double *x, double *g) {
    const double *r = hilbert_times(matrix, x);
    const int64_t top = largest_magnitude(n, r);
    for (int64_t j = 0; j < n; j++) {
        g[j] = sign(r[top]) / (double)(top + j + 1);
    }
    return fabs(r[top]);
}

static double sum_hilbert(hilbert *matrix, int64_t n, const double *x, double *g) {
    double *r = hilbert_times(matrix, x), f = 0;
    for (int64_t i = 0; i < n; i++) {
        f += fabs(r[i]);
        r[i] = sign(r[i]);
    }
    r = hilbert_times(matrix, r);
    for (int64_t i = 0; i < n; i++) {
        g[i] = r[i];
    }
    return f;
}

static double active_faces(int64_t n, const double *x, double *g) {
    const int64_t top = largest_magnitude(n, x);
    double total = 0;
    for (int64_t i = 0; i < n; i++) {
        total += x[i];
    }
    if (fabs(total) < fabs(x[top])) {
        g[top] = sign(x[top]) / (1 + fabs(x[top]));
        return log1p(fabs(x[top]));
    }
    for (int64_t i = 0; i < n; i++) {
        g[i] = sign(total) / (1 + fabs(total));
    }
    return log1p(fabs(total));
}

/* Four residuals in each overlapping block of four variables. */
static double products(int64_t n, const double *x, double *g) {
    static const double data[4] = {14.4, 6.8, 4.2, 3.2};
    double f = 0;
    for (int64_t i = 0; i + 3 < n; i += 2) {
        double logarithm = 0, parity = 1, slope = 0;
        for (int j = 0; j < 4; j++) {
            logarithm += (j + 1) * log(fabs(x[i + j]));
            parity *= sign(x[i + j]);
        }
        for (int l = 1; l <= 4; l++) {
            double r = -data[l - 1], dr = 0;
            for (int h = 1; h <= 3; h++) {
                const double term = parity * h * h / l * exp(logarithm / (h * l));
                r += term;
                dr += term / (h * l);
            }
            f += fabs(r);
            slope += sign(r) * dr;
        }
        for (int j = 0; j < 4; j++) {
            g[i + j] += slope * (j + 1) / x[i + j];
        }
    }
    return f;
}

/* Five residuals in each group of five variables. */
static double trigonometric(int64_t n, const double *x, double *g) {
    double worst = 0;
    int64_t top = 0;
    for (int64_t group = 0; group < n / 5; group++) {
        double cosine[5], total = 0;
        for (int j = 0; j < 5; j++) {
            cosine[j] = cos(x[5 * group + j]);
            total += cosine[j];
        }
        for (int j = 0; j < 5; j++) {
            const double r =
                5 - (double)(group + 1) * (1 - cosine[j]) - sin(x[5 * group + j]) - total;
            if (fabs(r) > fabs(worst)) {
                worst = r;
                top = 5 * group + j;
            }
        }
    }
    const int64_t group = top / 5;
    for (int64_t i = 5 * group; i < 5 * group + 5; i++) {
        g[i] = sign(worst) * sin(x[i]);
    }
    g[top] -= sign(worst) * ((double)(group + 1) * sin(x[top]) + cos(x[top]));
    return fabs(worst);
}

static double evaluate(const large_scale *problem, int64_t n, const double *x, double *g) {
    switch (problem->number) {
    case 1:
        return squared(max_abs(n, x, g), n, g);
    case 2:
        return max_hilbert(problem->hilbert, n, x, g);
    case 3:
        return sum_of_max(lq, n, x, g);
    case 4:
        return sum_of_max(cb3, n, x, g);
    case 5:
        return max_of_sums(cb3, n, x, g);
    case 6:
        return active_faces(n, x, g);
    case 7:
        return sum_of_max(brown, n, x, g);
    case 8:
        return sum_of_max(mifflin, n, x, g);
    case 9:
        return max_of_sums(crescent, n, x, g);
    case 10:
        return sum_of_max(crescent, n, x, g);
    case 11:
        return max_abs(n, x, g);
    case 12:
        return sum_hilbert(problem->hilbert, n, x, g);
    case 13:
        return tridiagonal(broyden, -1, -1, 0, n, x, g);
    case 14:
        return sum_of_max(freudenstein_roth, n, x, g);
    case 15:
        return products(n, x, g);
    case 16:
        return trigonometric(n, x, g);
    case 17:
        return squared(tridiagonal(broyden, -1, -2, 0, n, x, g), n, g);
    case 18:
        return tridiagonal(half_broyden, 1, 2, 0, n, x, g);
    case 19:
        return tridiagonal(boundary_value, -1, -1, 0, n, x, g);
    default:
        return tridiagonal(troesch, -1, -1, 1, n, x, g);
    }
}

/* Entry i, counted from 1, of the starting point. */
static double start(int number, int64_t i, int64_t n) {
    static const double cycle[4] = {0.8, -0.8, 1.2, -1.2};
    const double split = (double)(i <= n / 2 ? i : -i), t = (double)i / (double)(n + 1);
    switch (number) {
    case 1:
        return split;
    case 3:
        return -0.5;
    case 4:
    case 5:
        return 2;
    case 7:
        return i % 2 ? -1 : 1;
    case 8:
    case 13:
    case 17:
    case 18:
        return -1;
    case 9:
    case 10:
        return i % 2 ? -1.5 : 2;
    case 11:
        return split / (double)n;
    case 14:
        return i < n ? 0.5 : -2;
    case 15:
        return cycle[i % 4];
    case 16:
        return 1 / (double)n;
    case 19:
        return t * (t - 1);
    default:
        return 1;
    }
}

/* Problems 8, 14 and 15 have no closed form: these are published or computed local values. */
static double best(int number, int64_t n) {
    switch (number) {
    case 3:
        return -(double)(n - 1) * sqrt(2);
    case 4:
    case 5:
        return 2 * (double)(n - 1);
    case 8:
        return n == 100 ? -70.150188 : n == 1000 ? -706.54601 : NAN;
    case 14:
        return n == 100 ? 1190.0 : n == 1000 ? 12031.28 : NAN;
    case 15:
        return n == 100 ? 55.59 : n == 1000 ? 566.1313 : NAN;
    default:
        return 0;
    }
}

int64_t large_scale_size(double value) {
    const int64_t n = driver_whole("--n", value, 10, 1000000000);
    if (n % 10 != 0) {
        fprintf(stderr, "--n is %lld; give a multiple of 10\n", (long long)n);
        exit(2);
    }
    return n;
}

large_scale large_scale_new(int number, int64_t n) {
    static const char *const names[LARGE_SCALE_COUNT] = {"maxq",
                                                         "max-hilbert",
                                                         "chained-lq",
                                                         "chained-cb3-1",
                                                         "chained-cb3-2",
                                                         "active-faces",
                                                         "brown-2",
                                                         "chained-mifflin-2",
                                                         "chained-crescent-1",
                                                         "chained-crescent-2",
                                                         "max-abs",
                                                         "sum-hilbert",
                                                         "broyden-1",
                                                         "freudenstein-roth",
                                                         "products",
                                                         "trigonometric",
                                                         "broyden-2",
                                                         "broyden-3",
                                                         "boundary-value",
                                                         "troesch"};
    double *x = driver_doubles(n);
    for (int64_t i = 0; i < n; i++) x[i] = start(number, i + 1, n);
    return (large_scale){.number = number,
                         .name = names[number - 1],
                         .n = n,
                         .start = x,
                         .convex = number <= 5 || number == 8 || number == 11 || number == 12,
                         .best = best(number, n),
                         .hilbert = number == 2 || number == 12 ? hilbert_new(n) : NULL};
}

void large_scale_free(large_scale *problem) {
    hilbert_free(problem->hilbert);
    free(problem->start);
}

int32_t large_scale_subgradient(void *user, int64_t n, const double *x, double *f, double *g) {
    *f = evaluate(user, n, x, g);
    return 0;
}

minimize_task large_scale_task(large_scale *problem) {
    return (minimize_task){.n = problem->n,
                           .start = problem->start,
                           .subgradient = large_scale_subgradient,
                           .user = problem,
                           .best = problem->best};
}
