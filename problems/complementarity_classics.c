#include <math.h>

#include "problems/complementarity.h"

/* Entry (i, j) of a dense Jacobian. */
#define J(i, j) jacobian[(i) + p->n * (j)]
#define NONLINEAR(name)                                                                            \
    static void name(const cp_problem *p, const double *x, double *f, double *jacobian)

enum { RANDOM_STARTS = 6 };

/* A dense problem from M, given row by row, and q. */
static cp_problem affine(const char *name, int n, const double *by_rows, const double *offset) {
    cp_problem p = cp_new(name, n, 0);
    for (int i = 0; i < n; i++) {
        p.offset[i] = offset[i];
        for (int j = 0; by_rows && j < n; j++) cp_add(&p, i, j, by_rows[n * i + j]);
    }
    return p;
}

static cp_problem finish(cp_problem p, cp_nonlinear_fn *nonlinear, double spread) {
    p.nonlinear = nonlinear;
    cp_add_random_starts(&p, RANDOM_STARTS, spread);
    return p;
}

static cp_problem from_zero_and_one(cp_problem p, double spread) {
    CP_START(&p, 0), CP_START(&p, 1);
    return finish(p, NULL, spread);
}

cp_problem cp_ahn(int n) {
    cp_problem p = cp_new("Ahn", n, 3 * (int64_t)n);
    for (int i = 0; i < n; i++) {
        p.offset[i] = -1;
        cp_add(&p, i, i, 4);
        if (i > 0) cp_add(&p, i, i - 1, 1), cp_add(&p, i - 1, i, -2);
    }
    CP_START(&p, 0);
    return p;
}

NONLINEAR(kojima_terms) {
    const double terms[4][3] = {{3, 2, 2}, {2, 0, 1}, {3, 1, 2}, {1, 0, 3}};
    for (int i = 0; i < 4; i++) {
        const double *c = terms[i];
        f[i] += c[0] * x[0] * x[0] + c[1] * x[0] * x[1] + c[2] * x[1] * x[1];
        if (jacobian)
            J(i, 0) += 2 * c[0] * x[0] + c[1] * x[1], J(i, 1) += c[1] * x[0] + 2 * c[2] * x[1];
    }
}

static cp_problem kojima(bool josephy) {
    double a = josephy ? 3 : 10, b = josephy ? 3 : 9, c = josephy ? 1 : 9;
    const double matrix[] = {0, 0, 1, 3, 1, 0, a, 2, 0, 0, 2, b, 0, 0, 2, 3},
                 offset[] = {-6, -2, -c, -3};
    cp_problem p = affine(josephy ? "Josephy" : "Kojima-Shindo", 4, matrix, offset);
    CP_START(&p, 0), CP_START(&p, 1);
    if (!josephy) CP_START(&p, 10);
    CP_START(&p, 100);
    if (!josephy) CP_START(&p, -100);
    CP_START(&p, 1, 0, 1, 0), CP_START(&p, 1, 0, 0, 0), CP_START(&p, 0, 1, 1, 0);
    CP_START(&p, 0, 1, 0, 1), CP_START(&p, 1.25, 0, 0, 0.5);
    return finish(p, kojima_terms, 10);
}

NONLINEAR(watson_terms) {
    double y[5], square = 0;
    for (int i = 0; i < 5; i++) y[i] = x[i] - i + 1, square += y[i] * y[i];
    double size = 2 * exp(square);
    for (int i = 0; i < 5; i++) {
        f[i] += size * y[i];
        for (int j = 0; jacobian && j < 5; j++) J(i, j) += size * ((i == j) + 2 * y[i] * y[j]);
    }
}

static cp_problem watson(void) {
    cp_problem p = cp_new("Watson", 5, 0);
    CP_START(&p, 0), CP_START(&p, 1, 2, 3, 1, 2), CP_START(&p, 2);
    CP_START(&p, 1, 2, 3, 4, 5), CP_START(&p, 1, 0, 1, 3, 5);
    return finish(p, watson_terms, 4);
}

/* Subtracts (a x[2] + b x[3]) / (x[i] + offset) from row i. */
static void demand(const cp_problem *p, const double *x, double *f, double *jacobian, int i,
                   double a, double b, double offset) {
    double price = x[i] + offset, amount = (a * x[2] + b * x[3]) / price;
    f[i] -= amount;
    if (jacobian) J(i, 2) -= a / price, J(i, 3) -= b / price, J(i, i) += amount / price;
}

NONLINEAR(modified_demands) {
    demand(p, x, f, jacobian, 1, 4.5, 2.7, 1), demand(p, x, f, jacobian, 2, 0.5, 0.3, 1);
}

NONLINEAR(mathiesen_demands) {
    demand(p, x, f, jacobian, 1, 0.75, 0.375, 0), demand(p, x, f, jacobian, 2, 0.25, 0.125, 0);
}

/* One activity and three prices. */
static cp_problem mathiesen(bool modified) {
    const double matrix[] = {0, -1, 1, 1, 1, 0, 0, 0, -1, 0, 0, 0, -1, 0, 0, 0};
    const double offset[] = {0, 0, modified ? 5 : 1, modified ? 3 : 0.5};
    cp_problem p = affine(modified ? "modified Mathiesen" : "Mathiesen", 4, matrix, offset);
    CP_START(&p, 1);
    if (modified) {
        CP_START(&p, 2), CP_START(&p, -2), CP_START(&p, -4), CP_START(&p, 9);
    } else {
        CP_START(&p, 0.1), CP_START(&p, 10);
        p.lower[1] = p.upper[1] = 1;
    }
    return finish(p, modified ? modified_demands : mathiesen_demands, 10);
}

/* The gradient of a Cobb-Douglas utility of three goods, each made by two of the activities. */
NONLINEAR(utility_terms) {
    const double yield[6] = {1, 2.5, 2.5, 1, 2, 3};
    double share[6], utility = 1;
    for (int k = 0; k < 6; k += 2) {
        double good = yield[k] * x[k] + yield[k + 1] * x[k + 1];
        utility *= pow(good, 0.2), share[k] = yield[k] / good, share[k + 1] = yield[k + 1] / good;
    }
    for (int i = 0; i < 6; i++) {
        f[i] -= 0.2 * utility * share[i];
        for (int j = 0; jacobian && j < 6; j++)
            J(i, j) -= utility * share[i] * share[j] * (0.04 - 0.2 * (i / 2 == j / 2));
    }
}

static cp_problem hansen_koopmans(void) {
    const double used[2][10] = {{2, 2, 2, 2, 2, 2, 2, 2, 2, 2}, {3, 3, 2, 2, 1, 1, 1, 0.5, 1, 0.5}};
    const double made[2][10] = {{1.5, 1.5, 1.5, 1.5, 1.5, 1.5, 4, 3, 1.5, 1.5},
                                {2.7, 2.7, 1.8, 1.8, 0.9, 0.9, 0.9, 0.4, 2, 1.5}};
    const double resources[2][10] = {{1, 1, 1, 1, 1, 1, 1, 1, 1, 1},
                                     {0.5, 1.5, 1.5, 0.5, 0.5, 1.5, 1.5, 0.5, 0.5, 1.5}};
    const double levels[4][2] = {{0.3, 0.3}, {0.5, 0.5}, {1, 1}, {0.3, 0}};
    cp_problem p = cp_new("Hansen-Koopmans", 14, 0);
    for (int k = 0; k < 2; k++) {
        p.offset[12 + k] = 0.8;
        for (int j = 0; j < 10; j++) {
            cp_add(&p, j, 10 + k, used[k][j] - 0.7 * made[k][j]),
                cp_add(&p, 10 + k, j, made[k][j] - used[k][j]);
            cp_add(&p, j, 12 + k, resources[k][j]), cp_add(&p, 12 + k, j, -resources[k][j]);
        }
    }
    for (int k = 0; k < 4; k++) {
        cp_add_start(&p, 2, levels[k]);
        for (int j = 10; j < 14; j++) p.starts[k][j] = 0;
    }
    return finish(p, utility_terms, 2);
}

/* The parameters are the cost's scale, the demand's elasticity, and each firm's exponent. */
NONLINEAR(cournot_terms) {
    double scale = p->parameters[0], gamma = p->parameters[1], total = 0;
    for (int i = 0; i < p->n; i++) total += x[i];
    double price = pow(5000 / total, 1 / gamma), slope = price / (gamma * total);
    for (int i = 0; i < p->n; i++) {
        double power = 1 / p->parameters[2 + i];
        f[i] += pow(scale * x[i], power) - price + slope * x[i];
        if (!jacobian) continue;
        for (int j = 0; j < p->n; j++) J(i, j) += slope * (1 - (1 + 1 / gamma) * x[i] / total);
        J(i, i) += scale * power * pow(scale * x[i], power - 1) + slope;
    }
}

static cp_problem nash(bool ten) {
    static const double TEN[] = {10, 1.2, 1.2, 1, 0.9, 0.6, 1.5, 1, 0.7, 1.1, 0.95, 0.75};
    static const double FIVE[] = {0.2, 1.1, 1.2, 1.1, 1, 0.9, 0.8};
    cp_problem p =
        ten ? affine("Nash, ten firms", 10, NULL, (double[]){5, 3, 8, 5, 1, 3, 7, 4, 6, 3})
            : affine("Nash, five firms", 5, NULL, (double[]){10, 8, 6, 4, 2});
    p.parameters = ten ? TEN : FIVE;
    CP_START(&p, 1), CP_START(&p, 10);
    if (ten) {
        CP_START(&p, 1, 1.2, 1.4, 1.6, 1.8, 2.1, 2.3, 2.5, 2.7, 2.9),
            CP_START(&p, 7, 4, 3, 1, 8, 4, 1, 6, 3, 2);
    } else {
        CP_START(&p, 100);
    }
    return finish(p, cournot_terms, 50);
}

/* (x - centre)^power, for the parameters (centre, power). */
NONLINEAR(power_term) {
    double base = x[0] - p->parameters[0], power = p->parameters[1];
    f[0] += pow(base, power);
    if (jacobian) J(0, 0) += power * pow(base, power - 1);
}

/* Each has a false minimum of the merit function, near 0 and at 1. */
static cp_problem one_variable(bool billups) {
    static const double SQUARE[] = {1, 2}, CUBE[] = {1, 3};
    cp_problem p = cp_new(billups ? "Billups" : "Yamashita-Fukushima", 1, 0);
    p.parameters = billups ? SQUARE : CUBE, p.offset[0] = billups ? -1.01 : -1;
    CP_START(&p, 0), CP_START(&p, billups ? 0.02 : 0.1), CP_START(&p, 1),
        CP_START(&p, billups ? 3 : 10);
    return finish(p, power_term, 3);
}

/* Murty's M has 1 on the diagonal and 2 above it. Fathi's is M'M. */
static cp_problem triangular(bool fathi) {
    cp_problem p = cp_new(fathi ? "Fathi" : "Murty", 40, 0);
    for (int i = 0; i < p.n; i++) {
        p.offset[i] = -1;
        for (int j = 0; j < p.n; j++)
            cp_add(&p, i, j, fathi ? 4 * fmin(i, j) + (i == j ? 1 : 2) : (i == j) + 2 * (i < j));
    }
    return from_zero_and_one(p, 10);
}

static cp_problem harker_pang(void) {
    enum { N = 40 };
    cp_problem p = cp_new("Harker-Pang", N, 0);
    cp_random random = cp_seed(3);
    for (int k = 0; k < N; k++) {
        double row[N];
        for (int j = 0; j < N; j++) row[j] = cp_uniform(&random, -5, 5);
        for (int e = 0; e < N * N; e++) cp_add(&p, e / N, e % N, row[e / N] * row[e % N]);
    }
    for (int e = 0; e < N * N; e++) {
        double skew = cp_uniform(&random, -5, 5) * (e / N < e % N);
        cp_add(&p, e / N, e % N, skew), cp_add(&p, e % N, e / N, -skew);
    }
    for (int i = 0; i < N; i++) cp_add(&p, i, i, cp_uniform(&random, 0, 0.3));
    for (int i = 0; i < N; i++) p.offset[i] = cp_uniform(&random, -500, 0);
    return from_zero_and_one(p, 10);
}

static cp_problem bimatrix(void) {
    cp_problem p = cp_new("bimatrix game", 8, 0);
    cp_random random = cp_seed(4);
    for (int e = 0; e < 16; e++) cp_add(&p, e / 4, 4 + e % 4, cp_uniform(&random, 1, 10));
    for (int e = 0; e < 16; e++) cp_add(&p, 4 + e % 4, e / 4, cp_uniform(&random, 1, 10));
    for (int i = 0; i < p.n; i++) p.offset[i] = -1;
    return from_zero_and_one(p, 1);
}

/* Dantzig's six shipments, two supply prices and three demand prices. */
static cp_problem transport(void) {
    const double offset[] = {2.5, 1.7, 1.8, 2.5, 1.8, 1.4, 350, 600, -325, -300, -275};
    cp_problem p = affine("transport", 11, NULL, offset);
    for (int route = 0; route < 6; route++) {
        int plant = 6 + route / 3, market = 8 + route % 3;
        p.offset[route] *= 0.09;
        cp_add(&p, route, plant, 1), cp_add(&p, plant, route, -1);
        cp_add(&p, route, market, -1), cp_add(&p, market, route, 1);
    }
    return from_zero_and_one(p, 100);
}

/* The product of x[0] to x[3], without x[i] and x[j]. */
static double product_without(const double *x, int i, int j) {
    double product = 1;
    for (int k = 0; k < 4; k++) product *= k == i || k == j ? 1 : x[k];
    return product;
}

NONLINEAR(hs71_terms) {
    double a = x[0], d = x[3], sum = 2 * a + x[1] + x[2];
    const double gradient[4] = {d * sum, a * d, a * d + 1, a * (sum - a)};
    const double hessian[4][4] = {{2 * d, d, d, sum}, {d, 0, 0, a}, {d, 0, 0, a}, {sum, a, a, 0}};
    f[4] += product_without(x, -1, -1);
    for (int i = 0; i < 4; i++) {
        double others = product_without(x, i, i);
        f[i] += gradient[i] - x[4] * others - 2 * x[5] * x[i], f[5] += x[i] * x[i];
        if (!jacobian) continue;
        for (int j = 0; j < 4; j++)
            J(i, j) += hessian[i][j] - (i == j ? 2 * x[5] : x[4] * product_without(x, i, j));
        J(i, 4) -= others, J(4, i) += others, J(i, 5) -= 2 * x[i], J(5, i) += 2 * x[i];
    }
}

/* The KKT system of problem 71 of Hock and Schittkowski (1981). */
static cp_problem hs71(void) {
    cp_problem p = affine("Hock-Schittkowski 71", 6, NULL, (double[]){0, 0, 0, 0, -25, -40});
    for (int j = 0; j < 4; j++) p.lower[j] = 1, p.upper[j] = 5;
    p.lower[5] = -INFINITY;
    CP_START(&p, 1, 5, 5, 1, 0, 0), CP_START(&p, 3);
    return finish(p, hs71_terms, 5);
}

NONLINEAR(freudenstein_terms) {
    double y = x[1];
    f[0] += (5 - y) * y * y, f[1] += (y + 1) * y * y;
    if (jacobian) J(0, 1) += (10 - 3 * y) * y, J(1, 1) += (3 * y + 2) * y;
}

static cp_problem freudenstein_roth(void) {
    cp_problem p = affine("Freudenstein-Roth", 2, (double[]){1, -2, 1, -14}, (double[]){-13, -29});
    p.lower[0] = p.lower[1] = -INFINITY;
    CP_START(&p, 0.5, -2), CP_START(&p, 5, -20), CP_START(&p, 0);
    return finish(p, freudenstein_terms, 10);
}

cp_problem cp_obstacle(int k) {
    cp_problem p = cp_new_grid("obstacle", k);
    double h = 1.0 / (k + 1);
    for (int64_t a = 1, i = 0; a <= k; a++) {
        for (int64_t b = 1; b <= k; b++, i++) {
            double s = sin(9.2 * h * a) * sin(9.3 * h * b);
            p.lower[i] = s * s * s, p.upper[i] = s * s + 0.02, p.offset[i] = -h * h;
        }
    }
    CP_START(&p, 0), cp_add_start(&p, (int)p.n, p.lower);
    return p;
}

NONLINEAR(bratu_terms) {
    double strength = 6 / pow(sqrt((double)p->n) + 1, 2);
    for (int64_t e = 0; e < p->entries; e++) {
        if (p->rows[e] != p->columns[e]) continue;
        double heat = strength * exp(x[p->rows[e]]);
        f[p->rows[e]] -= heat;
        if (jacobian) jacobian[e] -= heat;
    }
}

cp_problem cp_bratu(int k) {
    cp_problem p = cp_new_grid("Bratu", k);
    for (int64_t i = 0; i < p.n; i++) p.upper[i] = 4;
    p.nonlinear = bratu_terms;
    CP_START(&p, 0), CP_START(&p, 1);
    return p;
}

cp_problem cp_classic(int index) {
    switch (index) {
    case 0:
        return finish(cp_ahn(200), NULL, 10);
    case 1:
    case 6:
        return kojima(index == 6);
    case 2:
        return watson();
    case 3:
    case 10:
        return mathiesen(index == 3);
    case 4:
        return hansen_koopmans();
    case 5:
    case 7:
        return nash(index == 5);
    case 8:
    case 9:
        return one_variable(index == 8);
    case 11:
    case 12:
        return triangular(index == 12);
    case 13:
        return harker_pang();
    case 14:
        return bimatrix();
    case 15:
        return transport();
    case 16:
        return hs71();
    case 17:
        return freudenstein_roth();
    case 18:
        return finish(cp_obstacle(12), NULL, 1);
    default:
        return finish(cp_bratu(12), bratu_terms, 4);
    }
}

cp_problem cp_infeasible(int index) {
    static const double SQUARE[] = {0, 2};
    cp_problem p = index == 0 ? affine("negative", 1, (double[]){-1}, (double[]){-1})
                   : index == 1
                       ? affine("contradiction", 2, (double[]){1, -1, -1, 1}, (double[]){-1, -1})
                       : affine("no root", 1, NULL, (double[]){1});
    if (index == 2) p.lower[0] = -INFINITY, p.nonlinear = power_term, p.parameters = SQUARE;
    CP_START(&p, 0), CP_START(&p, index == 0 ? 5 : 4 - index, 1);
    return p;
}

const double CP_EXPONENT[CP_EXPONENTS] = {1.2, 2, 5, 10};
const cp_table CP_PRINTED[CP_TABLES] = {
    {4, {{5, 5, 3, 3}, {5, 5, 3, 3}, {5, 5, 3, 3}, {5, 5, 3, 3}}},
    {5, {{12, 10, 9, 9}, {8, 7, 6, 6}, {10, 10, 7, 8}, {12, 8, 11, 11}, {14, 8, 11, 11}}},
    {5, {{29, 25, 22, 21}, {18, 21, 28, 28}, {30, 30, 33, 28}, {8, 11, 13, 12}, {7, 6, 7, 7}}},
    {5, {{5, 4, 3, 3}, {10, 4, 3, 3}, {7, 5, 3, 3}, {7, 4, 3, 3}, {9, 7, 5, 6}}},
    {4, {{7, 8, 7, 7}, {12, 8, 9, 8}, {9, 10, 9, 7}, {10, 7, 7, 7}}},
    {4, {{23, 25, 23, 27}, {24, 29, 32, 32}, {23, 23, 33, 30}, {23, 23, 25, 25}}},
};

cp_problem cp_table_row(int table, int row) {
    const int sizes[] = {200, 512, 800, 1024};
    if (table == 0) return cp_ahn(sizes[row]);
    cp_problem p = cp_classic(table);
    double *first = p.starts[0];
    p.starts[0] = p.starts[row], p.starts[row] = first;
    return p;
}
