#include "problems/nist.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A model returns its value at the predictors t, and writes its gradient in b to g. */
typedef double model_fn(int64_t n, const double *b, const double *t, double *g);

static double bennett(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    double base = b[1] + *t, power = pow(base, -1 / b[2]), y = b[0] * power;
    g[0] = power, g[1] = -y / (b[2] * base), g[2] = y * log(base) / (b[2] * b[2]);
    return y;
}

static double saturation(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    double decay = exp(-b[1] * *t);
    g[0] = 1 - decay, g[1] = b[0] * *t * decay;
    return b[0] * g[0];
}

static double chwirut(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    double below = b[1] + b[2] * *t, y = exp(-b[0] * *t) / below;
    g[0] = -*t * y, g[1] = -y / below, g[2] = *t * g[1];
    return y;
}

static double power_law(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    g[0] = pow(*t, b[1]), g[1] = b[0] * g[0] * log(*t);
    return b[0] * g[0];
}

static double enso(int64_t n, const double *b, const double *t, double *g) {
    double y = b[0];
    for (int k = 1; k < n; k += 3) {
        double period = k == 1 ? 12 : b[k - 1], angle = 2 * DRIVER_PI * *t / period;
        g[k] = cos(angle), g[k + 1] = sin(angle);
        g[k - 1] = k == 1 ? 1 : (b[k] * g[k + 1] - b[k + 1] * g[k]) * angle / period;
        y += b[k] * g[k] + b[k + 1] * g[k + 1];
    }
    return y;
}

static double eckerle(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    double z = (*t - b[2]) / b[1];
    g[0] = exp(-z * z / 2) / b[1];
    double y = b[0] * g[0];
    g[1] = y * (z * z - 1) / b[1], g[2] = y * z / b[1];
    return y;
}

static double exponentials(int64_t n, const double *b, const double *t, double *g) {
    double y = 0;
    for (int k = 0; k < n; k += 2) {
        g[k] = exp(-b[k + 1] * *t), g[k + 1] = -*t * b[k] * g[k];
        y += b[k] * g[k];
    }
    return y;
}

static double gaussians(int64_t n, const double *b, const double *t, double *g) {
    double y = exponentials(2, b, t, g);
    for (int k = 2; k < n; k += 3) {
        double z = (*t - b[k + 1]) / b[k + 2];
        g[k] = exp(-z * z), g[k + 1] = 2 * b[k] * g[k] * z / b[k + 2], g[k + 2] = g[k + 1] * z;
        y += b[k] * g[k];
    }
    return y;
}

/* Two polynomials of degree n / 2; the lower one's constant is 1. */
static double rational(int64_t n, const double *b, const double *t, double *g) {
    int64_t degree = n / 2;
    double above = b[0], below = 1;
    g[0] = 1;
    for (int k = 1; k <= degree; k++) {
        g[k] = g[k - 1] * *t;
        above += b[k] * g[k], below += b[degree + k] * g[k];
    }
    double y = above / below;
    for (int k = 0; k <= degree; k++) g[k] /= below;
    for (int k = 1; k <= degree; k++) g[degree + k] = -y * g[k];
    return y;
}

static double mgh09(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    double below = *t * (*t + b[2]) + b[3];
    g[0] = *t * (*t + b[1]) / below;
    double y = b[0] * g[0];
    g[1] = b[0] * *t / below, g[3] = -y / below, g[2] = *t * g[3];
    return y;
}

static double mgh10(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    double below = *t + b[2];
    g[0] = exp(b[1] / below), g[1] = b[0] * g[0] / below, g[2] = -g[1] * b[1] / below;
    return b[0] * g[0];
}

static double mgh17(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    g[0] = 1, g[1] = exp(-*t * b[3]), g[2] = exp(-*t * b[4]);
    g[3] = -*t * b[1] * g[1], g[4] = -*t * b[2] * g[2];
    return b[0] + b[1] * g[1] + b[2] * g[2];
}

static double misra_b(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    double q = 1 / (1 + b[1] * *t / 2);
    g[0] = 1 - q * q, g[1] = b[0] * *t * q * q * q;
    return b[0] * g[0];
}

static double misra_c(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    double q = 1 / sqrt(1 + 2 * b[1] * *t);
    g[0] = 1 - q, g[1] = b[0] * *t * q * q * q;
    return b[0] * g[0];
}

static double misra_d(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    double q = 1 / (1 + b[1] * *t);
    g[0] = b[1] * *t * q, g[1] = b[0] * *t * q * q;
    return b[0] * g[0];
}

/* It models log y. */
static double nelson(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    g[0] = 1, g[1] = -t[0] * exp(-b[2] * t[1]), g[2] = -b[1] * g[1] * t[1];
    return b[0] + b[1] * g[1];
}

/* The logistic curve, with a shape parameter when n is 4. */
static double ratkowsky(int64_t n, const double *b, const double *t, double *g) {
    double shape = n == 4 ? b[3] : 1, rise = exp(b[1] - b[2] * *t);
    g[0] = n == 4 ? pow(1 + rise, -1 / shape) : 1 / (1 + rise);
    double y = b[0] * g[0];
    g[1] = -y * rise / (shape * (1 + rise)), g[2] = -*t * g[1];
    if (n == 4) g[3] = y * log1p(rise) / (shape * shape);
    return y;
}

static double roszman(int64_t n, const double *b, const double *t, double *g) {
    (void)n;
    double gap = *t - b[3], spread = DRIVER_PI * (gap * gap + b[2] * b[2]);
    g[0] = 1, g[1] = -*t, g[2] = -gap / spread, g[3] = -b[2] / spread;
    return b[0] - b[1] * *t - atan(b[2] / gap) / DRIVER_PI;
}

static const struct {
    const char *name;
    model_fn *model;
} SETS[NIST_PROBLEMS] = {
    {"Bennett5", bennett},      {"BoxBOD", saturation},     {"Chwirut1", chwirut},
    {"Chwirut2", chwirut},      {"DanWood", power_law},     {"ENSO", enso},
    {"Eckerle4", eckerle},      {"Gauss1", gaussians},      {"Gauss2", gaussians},
    {"Gauss3", gaussians},      {"Hahn1", rational},        {"Kirby2", rational},
    {"Lanczos1", exponentials}, {"Lanczos2", exponentials}, {"Lanczos3", exponentials},
    {"MGH09", mgh09},           {"MGH10", mgh10},           {"MGH17", mgh17},
    {"Misra1a", saturation},    {"Misra1b", misra_b},       {"Misra1c", misra_c},
    {"Misra1d", misra_d},       {"Nelson", nelson},         {"Rat42", ratkowsky},
    {"Rat43", ratkowsky},       {"Roszman1", roszman},      {"Thurber", rational},
};

/* Every file has its parameters and its data from these lines on. */
enum { FIRST_PARAMETER_LINE = 41, FIRST_DATA_LINE = 61 };

static void read_line(nist_problem *p, int number, const char *line) {
    double a = 0, b = 0, c = 0, d = 0;
    if (number >= FIRST_DATA_LINE) {
        if (p->m == NIST_MAX_OBSERVATIONS || sscanf(line, "%lf %lf %lf", &a, &b, &c) < 2) return;
        p->y[p->m] = SETS[p->index].model == nelson ? log(a) : a;
        p->t[p->m][0] = b, p->t[p->m++][1] = c;
    } else if (sscanf(line, "Residual Sum of Squares: %lf", &a) == 1) {
        p->certified_sum_of_squares = a;
    } else if (number >= FIRST_PARAMETER_LINE && p->n < NIST_MAX_PARAMETERS &&
               sscanf(line, " b%*d = %lf %lf %lf %lf", &a, &b, &c, &d) == 4) {
        p->starts[0][p->n] = a, p->starts[1][p->n] = b, p->certified[p->n] = c;
        p->certified_deviations[p->n] = d;
        p->unit[p->n++] = 1;
    }
}

void nist_load(int index, nist_problem *problem) {
    *problem = (nist_problem){.name = SETS[index].name, .index = index};
    char text[4096];
    snprintf(text, sizeof text, "%s/%s.dat", NIST_DIRECTORY, problem->name);
    FILE *file = fopen(text, "r");
    if (file) {
        for (int number = 1; fgets(text, sizeof text, file); number++)
            read_line(problem, number, text);
        fclose(file);
    }
    if (problem->n == 0 || problem->m == 0) {
        fprintf(stderr, "cannot read %s.dat in %s\n", problem->name, NIST_DIRECTORY);
        exit(EXIT_FAILURE);
    }
}

static void evaluate(const nist_problem *p, const double *x, double *residual, double *jacobian) {
    double b[NIST_MAX_PARAMETERS] = {0}, gradient[NIST_MAX_PARAMETERS] = {0};
    for (int j = 0; j < p->n; j++) b[j] = p->unit[j] * x[j];
    for (int i = 0; i < p->m; i++) {
        double y = SETS[p->index].model(p->n, b, p->t[i], gradient);
        if (residual) residual[i] = y - p->y[i];
        for (int j = 0; jacobian && j < p->n; j++)
            jacobian[i + p->m * j] = gradient[j] * p->unit[j];
    }
}

int32_t nist_residual(void *user, int64_t n, const double *x, int64_t len, double *out) {
    (void)n, (void)len;
    evaluate(user, x, out, NULL);
    return 0;
}

int32_t nist_jacobian(void *user, int64_t n, const double *x, int64_t len, double *out) {
    (void)n, (void)len;
    evaluate(user, x, NULL, out);
    return 0;
}

nso_problem *nist_state(nist_problem *problem, int32_t kind, bool with_jacobian) {
    nso_problem *stated = NULL;
    driver_require(nso_problem_new(kind, problem->n, problem->m, &stated));
    driver_require(nso_problem_set_residual(stated, nist_residual, problem));
    if (with_jacobian) driver_require(nso_problem_set_jacobian(stated, nist_jacobian, problem));
    return stated;
}

double nist_digits(const nist_problem *problem, const double *x) {
    double worst = 1e-11; /* the certified values have eleven digits */
    for (int j = 0; j < problem->n; j++) {
        double error = fabs(problem->unit[j] * x[j] / problem->certified[j] - 1);
        if (isnan(error)) return 0;
        worst = fmax(worst, error);
    }
    return -log10(worst);
}
