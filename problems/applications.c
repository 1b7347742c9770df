#include "problems/applications.h"

#include <math.h>

#define J(i, j) jacobian[(i) + p->n * (j)]
#define NONLINEAR(name)                                                                            \
    static void name(const cp_problem *p, const double *x, double *f, double *jacobian)

/* Shipments between five regions, then their prices, with isoelastic supply and demand. */
enum { REGIONS = 5, ROUTES = REGIONS * REGIONS };
NONLINEAR(excess_supply) {
    for (int r = 0, i = ROUTES; r < REGIONS; r++, i++) {
        double supply = (20 + 30 * r) * pow(x[i], 0.8), demand = (900 - 150 * r) * pow(x[i], -1.2);
        f[i] += supply - demand;
        if (jacobian) J(i, i) += (0.8 * supply + 1.2 * demand) / x[i];
    }
}

static cp_problem spatial_market(void) {
    cp_problem p = cp_new("spatial market", ROUTES + REGIONS, 0);
    for (int route = 0; route < ROUTES; route++) {
        int from = route / REGIONS, to = route % REGIONS;
        p.offset[route] = 0.2 + 0.3 * fabs((double)from - to);
        cp_couple(&p, route, ROUTES + from, 1), cp_couple(&p, route, ROUTES + to, -1);
    }
    p.nonlinear = excess_supply;
    return p;
}

/* Four goods, and three Cobb-Douglas traders. The first price is the numeraire. */
NONLINEAR(exchange_demand) {
    const double owns[3][4] = {{3, 1, 0, 2}, {0, 4, 1, 1}, {1, 0, 5, 0}};
    const double spends[3][4] = {{.1, .4, .4, .1}, {.5, .1, .2, .2}, {.3, .3, .1, .3}};
    for (int trader = 0; trader < 3; trader++) {
        double income = 0;
        for (int j = 0; j < 4; j++) income += owns[trader][j] * x[j];
        for (int i = 0; i < 4; i++) {
            double rate = spends[trader][i] / x[i];
            f[i] += owns[trader][i] - rate * income;
            for (int j = 0; jacobian && j < 4; j++)
                J(i, j) += rate * ((i == j) * income / x[i] - owns[trader][j]);
        }
    }
}

static cp_problem exchange_economy(void) {
    cp_problem p = cp_new("exchange economy", 4, 0);
    p.lower[0] = p.upper[0] = 1, p.nonlinear = exchange_demand;
    return p;
}

/* Eight generators with capacities in megawatts, and a free price that clears the demand. */
static cp_problem power_market(void) {
    cp_problem p = cp_new("power market", 9, 0);
    for (int g = 0; g < 8; g++) {
        p.upper[g] = 1200 - 130 * g, p.offset[g] = 12 + 9 * g;
        cp_add(&p, g, g, g % 2 ? 0.004 : 0), cp_couple(&p, 8, g, 1);
    }
    p.lower[8] = -INFINITY, p.offset[8] = -4100;
    return p;
}

/* Braess's network, with the quartic delays of the Bureau of Public Roads: three paths and a cost.
 */
NONLINEAR(path_delays) {
    const double uses[5][3] = {{1, 0, 1}, {0, 1, 0}, {1, 0, 0}, {0, 1, 1}, {0, 0, 1}};
    const double minutes[5] = {5, 25, 25, 5, 3}, capacity[5] = {1500, 4000, 4000, 1500, 2000};
    for (int link = 0; link < 5; link++) {
        const double *on = uses[link];
        double load = (on[0] * x[0] + on[1] * x[1] + on[2] * x[2]) / capacity[link];
        for (int i = 0; i < 3; i++) {
            f[i] += on[i] * minutes[link] * (1 + 0.15 * pow(load, 4));
            for (int j = 0; jacobian && j < 3; j++)
                J(i, j) += on[i] * on[j] * minutes[link] * 0.6 * pow(load, 3) / capacity[link];
        }
    }
}

static cp_problem traffic(void) {
    cp_problem p = cp_new("traffic", 4, 0);
    for (int path = 0; path < 3; path++) cp_couple(&p, 3, path, 1);
    p.offset[3] = -6000, p.nonlinear = path_delays;
    return p;
}

/* Coulomb friction at five contacts, after Stewart and Trinkle (1996). Each has a normal impulse,
 * two tangential ones, and a sliding speed. */
static cp_problem friction(void) {
    enum { CONTACTS = 5, FREEDOMS = 12 };
    cp_problem p = cp_new("friction", 4 * CONTACTS, 0);
    cp_random random = cp_seed(11);
    for (int k = 0; k < FREEDOMS; k++) {
        double direction[4 * CONTACTS] = {0}, velocity = cp_uniform(&random, -2, 2);
        for (int c = 0; c < 4 * CONTACTS; c += 4) {
            direction[c] = cp_uniform(&random, -1, 1),
            direction[c + 1] = cp_uniform(&random, -1, 1);
            direction[c + 2] = -direction[c + 1];
        }
        for (int i = 0; i < p.n; i++) {
            p.offset[i] += direction[i] * velocity;
            for (int j = 0; j < p.n; j++) cp_add(&p, i, j, direction[i] * direction[j]);
        }
    }
    for (int c = 0; c < p.n; c += 4)
        cp_couple(&p, c + 1, c + 3, 1), cp_couple(&p, c + 2, c + 3, 1), cp_add(&p, c + 3, c, 0.4);
    return p;
}

/* A rigid sphere pressed into an elastic half-space: the pressures, from a dense compliance. */
static cp_problem indentation(void) {
    enum { SIDE = 7 };
    cp_problem p = cp_new("indentation", SIDE * SIDE, 0);
    for (int i = 0; i < p.n; i++) {
        int a = i / SIDE, b = i % SIDE;
        p.offset[i] = 1e-6 * ((a - 3) * (a - 3) + (b - 3) * (b - 3) - 7);
        for (int j = 0; j < p.n; j++) {
            int c = j / SIDE, d = j % SIDE;
            cp_add(&p, i, j, 1e-9 * (i == j ? 3.5 : 1 / hypot(a - c, b - d)));
        }
    }
    return p;
}

/* One implicit step of Black and Scholes's equation for an American put. */
static cp_problem american_put(void) {
    const int n = 400;
    const double rate = 0.05, variance = 0.09, dt = 0.25, strike = 100;
    cp_problem p = cp_new("American put", n, 3 * (int64_t)n);
    for (int i = 0; i < n; i++) {
        double spread = variance * i * i * dt / 2, drift = rate * i * dt / 2;
        p.lower[i] = fmax(strike - 0.75 * i, 0), p.offset[i] = -p.lower[i];
        cp_add(&p, i, i, 1 + 2 * spread + rate * dt);
        if (i > 0) cp_add(&p, i, i - 1, drift - spread);
        if (i + 1 < n) cp_add(&p, i, i + 1, -drift - spread);
    }
    return p;
}

/* The KKT system of a diet: 20 foods and 12 nutrients. Its Jacobian is skew, with a zero diagonal.
 */
static cp_problem linear_programme(void) {
    cp_problem p = cp_new("linear programme", 32, 0);
    cp_random random = cp_seed(12);
    for (int i = 0; i < p.n; i++)
        p.offset[i] = i < 20 ? cp_uniform(&random, 1, 9) : cp_uniform(&random, -90, -10);
    for (int e = 0; e < 20 * 12; e++)
        cp_couple(&p, 20 + e / 20, e % 20, fmax(0, cp_uniform(&random, -4, 8)));
    return p;
}

/* Markowitz's portfolio of 15 assets with a rank-4 covariance, caps, and a budget. */
static cp_problem portfolio(void) {
    cp_problem p = cp_new("portfolio", 16, 0);
    cp_random random = cp_seed(13);
    for (int factor = 0; factor < 4; factor++) {
        double loading[15];
        for (int i = 0; i < 15; i++) loading[i] = cp_uniform(&random, -0.1, 0.3);
        for (int e = 0; e < 15 * 15; e++)
            cp_add(&p, e / 15, e % 15, loading[e / 15] * loading[e % 15]);
    }
    for (int i = 0; i < 15; i++)
        p.upper[i] = 0.25, p.offset[i] = cp_uniform(&random, -0.1, 0), cp_couple(&p, 15, i, 1);
    p.lower[15] = -INFINITY, p.offset[15] = -1;
    return p;
}

/* The KKT system of: minimise the sum of exp(x_i) - i x_i over four variables, within two balls. */
NONLINEAR(ball_terms) {
    for (int i = 0; i < 4; i++) {
        f[i] += exp(x[i]) - 4 * i;
        if (jacobian) J(i, i) += exp(x[i]) + 2 * (x[4] + x[5]);
        for (int ball = 4; ball < 6; ball++) {
            double gap = x[i] - (ball == 5 && i == 0);
            f[i] += 2 * x[ball] * gap, f[ball] -= gap * gap;
            if (jacobian) J(i, ball) += 2 * gap, J(ball, i) -= 2 * gap;
        }
    }
}

static cp_problem nonlinear_programme(void) {
    cp_problem p = cp_new("nonlinear programme", 6, 0);
    for (int i = 0; i < 4; i++) p.lower[i] = -INFINITY;
    p.offset[4] = 4, p.offset[5] = 4.5, p.nonlinear = ball_terms;
    return p;
}

/* Hydrazine burning in oxygen (White, Johnson and Dantzig, 1958): ten species and three elements.
 */
NONLINEAR(chemical_potentials) {
    double total = 0;
    for (int i = 0; i < 10; i++) total += x[i];
    for (int i = 0; i < 10; i++) {
        f[i] += log(x[i] / total);
        for (int j = 0; jacobian && j < 10; j++) J(i, j) += (i == j ? 1 / x[i] : 0) - 1 / total;
    }
}

static cp_problem chemistry(void) {
    const double energy[] = {-6.089,  -17.164, -34.054, -5.914,  -24.721,
                             -14.986, -24.1,   -10.708, -26.662, -22.179};
    const double atoms[3][10] = {{1, 2, 2, 0, 0, 1, 0, 0, 0, 1},
                                 {0, 0, 0, 1, 2, 1, 1, 0, 0, 0},
                                 {0, 0, 1, 0, 0, 0, 1, 1, 2, 1}};
    cp_problem p = cp_new("chemistry", 13, 0);
    for (int i = 0; i < 10; i++) p.offset[i] = energy[i];
    for (int e = 0; e < 3; e++) {
        p.lower[10 + e] = -INFINITY, p.offset[10 + e] = e ? -1 : -2;
        for (int i = 0; i < 10; i++) cp_couple(&p, 10 + e, i, atoms[e][i]);
    }
    p.nonlinear = chemical_potentials;
    return p;
}

/* A ladder of resistors and Shockley diodes, whose currents overflow a few volts from the answer.
 */
NONLINEAR(diode_currents) {
    for (int i = 0; i < p->n; i++) {
        double current = 1e-9 * exp(x[i] / 0.05);
        f[i] += 1000 * (current - 1e-9);
        if (jacobian) J(i, i) += 1000 * current / 0.05;
    }
}

static cp_problem diodes(void) {
    cp_problem p = cp_new("diode ladder", 6, 0);
    for (int i = 0; i < p.n; i++) {
        cp_add(&p, i, i, 2);
        if (i > 0) cp_add(&p, i, i - 1, -1), cp_add(&p, i - 1, i, -1);
    }
    p.offset[0] = -50, p.offset[5] = 3, p.nonlinear = diode_currents;
    return p;
}

cp_problem cp_application(int index) {
    cp_problem (*const makers[CP_APPLICATIONS])(void) = {
        spatial_market, exchange_economy,    power_market, traffic,
        friction,       indentation,         american_put, linear_programme,
        portfolio,      nonlinear_programme, chemistry,    diodes};
    cp_problem p = makers[index]();
    CP_START(&p, 0), CP_START(&p, 1);
    cp_add_random_starts(&p, 4, 3);
    return p;
}
