/* One problem of any size for every method: a chain of kinked equations, tridiagonal or scattered.
 * The tests of memory and the benchmark of size share it. */
#ifndef CHAIN_H
#define CHAIN_H

#include <math.h>
#include <stdlib.h>

#include "support/driver.h"

typedef enum {
    DENSE,
    BANDED,
    SCATTERED
} chain_pattern; /* a scattered one fills in when factored */
typedef enum { VALUES, DERIVATIVES, PROXIMAL } chain_form;

typedef struct {
    const char *name;
    int32_t algorithm, kind;
    chain_form form;
    chain_pattern pattern;
    int64_t n;
    const char *option; /* or NULL */
    double value;
    /* Moves the answer of the equations by this much, and lowers a scalar f by as much. */
    double drift;
    int64_t calls;
    /* If set, this runs in every call. */
    void (*hook)(void);
    /* With this, the first equations get other losses, and the last quarter become constraints. */
    bool is_constrained;
    /* With this, x >= 0, and a primal solution of n values, all zero, follows each subgradient. */
    bool is_dual;
} chain;

enum { CHAIN_LINKS = 3 };

/* The variables of equation i: its own, and two more. */
static inline int64_t chain_link(const chain *c, int64_t i, int link) {
    if (link == 0) return i;
    if (c->pattern != SCATTERED) return (i + (link == 1 ? 1 : c->n - 1)) % c->n;
    const uint64_t mixed = (uint64_t)(2 * i + link) * UINT64_C(0x9e3779b97f4a7c15);
    return (int64_t)(((mixed ^ mixed >> 29) * UINT64_C(0xbf58476d1ce4e5b9) >> 20) % (uint64_t)c->n);
}

static inline double chain_centre(int64_t i) {
    return (double)(i * 37 % 101) / 25 - 2;
}

/* Equation i, and its derivatives by its three variables. */
static inline double chain_equation(const chain *c, const double *x, int64_t i, double *slopes) {
    const double own = x[i], next = x[chain_link(c, i, 1)], last = x[chain_link(c, i, 2)];
    slopes[0] = 2.5 + 0.3 * own * own, slopes[1] = -1, slopes[2] = -copysign(1, last);
    return 2.5 * own + 0.1 * own * own * own - next - fabs(last) - chain_centre(i);
}

static inline void chain_call(chain *c) {
    if (c->hook) c->hook();
    c->calls++;
}

static inline int32_t chain_residual(void *user, int64_t n, const double *x, int64_t m, double *f) {
    const chain *c = user;
    chain_call(user);
    double slopes[CHAIN_LINKS];
    for (int64_t i = 0; i < n && i < m; i++) f[i] = chain_equation(user, x, i, slopes) - c->drift;
    return 0;
}

static inline int32_t chain_jacobian(void *user, int64_t n, const double *x, int64_t len,
                                     double *out) {
    chain *c = user;
    double slopes[CHAIN_LINKS];
    (void)len;
    chain_call(c);
    for (int64_t i = 0; i < n; i++) {
        chain_equation(c, x, i, slopes);
        for (int link = 0; link < CHAIN_LINKS; link++)
            out[c->pattern == DENSE ? i + n * chain_link(c, i, link) : CHAIN_LINKS * i + link] +=
                slopes[link];
    }
    return 0;
}

/* The sum of the equations' sizes. `g` may be NULL. */
static inline int32_t chain_subgradient(void *user, int64_t n, const double *x, double *f,
                                        double *g) {
    chain_call(user);
    *f = -((chain *)user)->drift;
    for (int64_t i = 0; i < n; i++) {
        double slopes[CHAIN_LINKS];
        const double value = chain_equation(user, x, i, slopes);
        *f += fabs(value);
        for (int link = 0; g && link < CHAIN_LINKS; link++)
            g[chain_link(user, i, link)] += copysign(1, value) * slopes[link];
    }
    return 0;
}

static inline int32_t chain_objective(void *user, int64_t n, const double *x, double *f) {
    return chain_subgradient(user, n, x, f, NULL);
}

/* The chain has no cheap prox, so this is the prox of an ill-conditioned quadratic. */
static inline int32_t chain_prox(void *user, int64_t n, const double *x, double lambda, double *f,
                                 double *p) {
    chain_call(user);
    *f = -((chain *)user)->drift;
    for (int64_t i = 0; i < n; i++) {
        const double weight = 1 / (double)((1 + i % 1000) * (1 + i % 1000));
        const double offset = (x[i] - chain_centre(i)) / (1 + lambda * weight);
        p[i] = chain_centre(i) + offset;
        *f += 0.5 * weight * offset * offset;
    }
    return 0;
}

static inline double *chain_start(const chain *c) {
    double *x = driver_doubles(c->n);
    for (int64_t i = 0; i < c->n; i++) x[i] = 20 + 5 * chain_centre(i + 7);
    return x;
}

/* Writes CHAIN_LINKS n rows, and then as many columns. */
static inline int64_t *chain_triplets(const chain *c) {
    int64_t *triplets = driver_indices(c->n * 2 * CHAIN_LINKS);
    for (int64_t k = 0; k < CHAIN_LINKS * c->n; k++) {
        triplets[k] = k / CHAIN_LINKS;
        triplets[CHAIN_LINKS * c->n + k] = chain_link(c, k / CHAIN_LINKS, (int)(k % CHAIN_LINKS));
    }
    return triplets;
}

/* The constraints are c >= 0, c = 0 and c <= 0 in turn. */
static inline nso_status chain_constrain(nso_problem *problem, int64_t count) {
    enum { MOST = 100000 };
    static double lower[MOST], upper[MOST];
    for (int64_t i = 0; i < count && i < MOST; i++)
        lower[i] = i % 3 == 2 ? -INFINITY : 0, upper[i] = i % 3 == 0 ? INFINITY : 0;
    nso_status status = nso_problem_set_loss(problem, 0, 1, NSO_LOSS_CAUCHY, 1);
    if (status == NSO_OK) status = nso_problem_set_loss(problem, 1, count, NSO_LOSS_HUBER, 1);
    if (status == NSO_OK) status = nso_problem_set_constraints(problem, count, lower, upper);
    return status;
}

static inline nso_status chain_make_dual(nso_problem *problem, int64_t n) {
    static double zeros[100000];
    const nso_status status = nso_problem_set_bounds(problem, n, zeros, NULL);
    return status == NSO_OK ? nso_problem_set_primal(problem, n) : status;
}

/* Makes the solver, or returns the first error. It allocates nothing but through the library. */
static inline nso_status chain_solver(chain *c, const int64_t *triplets, bool is_paper,
                                      nso_solver **solver) {
    nso_problem *problem = NULL;
    const bool is_scalar = c->kind == NSO_MINIMIZE;
    const int64_t count = CHAIN_LINKS * c->n;
    const int64_t constraints = c->is_constrained ? c->n / 4 : 0;
    nso_status status =
        nso_problem_new(c->kind, c->n, is_scalar ? 1 : c->n - constraints, &problem);
    if (status < 0) return status;
    if (c->is_constrained) status = chain_constrain(problem, constraints);
    if (c->is_dual) status = chain_make_dual(problem, c->n);
    if (!is_scalar) nso_problem_set_residual(problem, chain_residual, c);
    if (!is_scalar && c->form == DERIVATIVES) nso_problem_set_jacobian(problem, chain_jacobian, c);
    if (is_scalar && c->form == VALUES) nso_problem_set_objective(problem, chain_objective, c);
    if (is_scalar && c->form == DERIVATIVES)
        nso_problem_set_subgradient(problem, chain_subgradient, c);
    if (c->form == PROXIMAL) nso_problem_set_prox(problem, chain_prox, c);
    if (status == NSO_OK && c->pattern != DENSE)
        status = nso_problem_set_sparsity(problem, count, triplets, triplets + count, 0);
    if (status == NSO_OK) status = nso_solver_new(problem, c->algorithm, solver);
    nso_problem_free(problem);
    /* The paper's direct search takes no constraints. */
    if (status == NSO_OK && is_paper && !c->is_constrained)
        status = nso_solver_set_text(*solver, "preset", "paper");
    if (status == NSO_OK && c->option && !is_paper)
        status = nso_solver_set_number(*solver, c->option, c->value);
    return status;
}

/* Every method's every kind of workspace, each at the size where that is some tens of megabytes. */
static const chain CHAINS[] = {
    {"smoothing filter, dense", NSO_SMOOTHING_FILTER, NSO_LEAST_SQUARES, DERIVATIVES, .n = 600},
    {"smoothing filter, differences", NSO_SMOOTHING_FILTER, NSO_COMPLEMENTARITY, VALUES, .n = 600},
    {"smoothing filter, banded", NSO_SMOOTHING_FILTER, NSO_LEAST_SQUARES, VALUES, BANDED,
     .n = 40000},
    {"smoothing filter, fill-in", NSO_SMOOTHING_FILTER, NSO_LEAST_SQUARES, DERIVATIVES, SCATTERED,
     .n = 4000},
    {"Fischer-Burmeister, dense", NSO_FISCHER_BURMEISTER, NSO_COMPLEMENTARITY, DERIVATIVES,
     .n = 600},
    {"Fischer-Burmeister, banded", NSO_FISCHER_BURMEISTER, NSO_COMPLEMENTARITY, VALUES, BANDED,
     .n = 40000},
    {"Fischer-Burmeister, fill-in", NSO_FISCHER_BURMEISTER, NSO_COMPLEMENTARITY, DERIVATIVES,
     SCATTERED, .n = 4000},
    {"direct search, residual", NSO_DIRECT_SEARCH, NSO_SUM_ABS, VALUES, .n = 200},
    {"direct search, Jacobian", NSO_DIRECT_SEARCH, NSO_MAX_ABS, DERIVATIVES, BANDED, .n = 200},
    {"direct search, objective", NSO_DIRECT_SEARCH, NSO_MINIMIZE, VALUES, .n = 600},
    {"scaled CG, subgradient", NSO_SCALED_CG, NSO_MINIMIZE, DERIVATIVES, .n = 50000},
    {"scaled CG, Jacobian", NSO_SCALED_CG, NSO_SUM_ABS, DERIVATIVES, BANDED, .n = 50000},
    {"scaled CG, prox", NSO_SCALED_CG, NSO_MINIMIZE, PROXIMAL, .n = 200000, "lambda_max", 1},
    {"subgradient trust region, dense", NSO_SUBGRADIENT_TRUST_REGION, NSO_MINIMIZE, DERIVATIVES,
     .n = 1000, "memory", 0},
    {"subgradient trust region, limited", NSO_SUBGRADIENT_TRUST_REGION, NSO_MINIMIZE, DERIVATIVES,
     .n = 30000, "memory", 20},
    {"prox-linear, dense", NSO_PROX_LINEAR, NSO_SUM_ABS, DERIVATIVES, .n = 400},
    {"prox-linear, banded", NSO_PROX_LINEAR, NSO_MAX_ABS, VALUES, BANDED, .n = 12000},
    {"prox-linear, fill-in", NSO_PROX_LINEAR, NSO_SUM_ABS, DERIVATIVES, SCATTERED, .n = 2000},
    {"prox-linear, constraints", NSO_PROX_LINEAR, NSO_SUM_ABS, DERIVATIVES, BANDED, .n = 12000,
     .is_constrained = true},
    {"direct search, constraints", NSO_DIRECT_SEARCH, NSO_LEAST_SQUARES, VALUES, .n = 150,
     .is_constrained = true},
    {"subgradient trust region, a dual", NSO_SUBGRADIENT_TRUST_REGION, NSO_MINIMIZE, DERIVATIVES,
     .n = 1000, .is_dual = true},
    {"scaled CG, a dual", NSO_SCALED_CG, NSO_MINIMIZE, DERIVATIVES, .n = 4000, .is_dual = true},
};

#endif
