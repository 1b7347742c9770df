#include "problems/least_squares.h"

#include <stdlib.h>

ls_problem ls_new(const char *name, int64_t n, int64_t m, int64_t data_length) {
    ls_problem p = {.n = n, .m = m, .x0 = driver_doubles(n), .data = driver_doubles(data_length)};
    snprintf(p.name, sizeof p.name, "%s", name);
    return p;
}

void ls_free(ls_problem *problem) {
    free(problem->x0), free(problem->data), free(problem->rows), free(problem->columns);
}

static int32_t exact_values(void *user, int64_t n, const double *x, int64_t len, double *out) {
    return ((ls_problem *)user)->values(user, n, x, 0, len, out);
}

static int32_t exact_jacobian(void *user, int64_t n, const double *x, int64_t len, double *out) {
    return ((ls_problem *)user)->jacobian(user, n, x, 0, len, out);
}

nso_problem *ls_state(ls_problem *p, int form) {
    nso_problem *stated = NULL;
    bool with_jacobian = !(form & LS_NO_JACOBIAN);
    driver_require(nso_problem_new(NSO_LEAST_SQUARES, p->n, p->m, &stated));
    if (p->kinked && !(form & LS_NO_SMOOTHING)) {
        nso_smoothing_fn jacobian = with_jacobian ? p->jacobian : NULL;
        driver_require(nso_problem_set_smoothing(stated, p->values, jacobian, p));
    } else {
        driver_require(nso_problem_set_residual(stated, exact_values, p));
        if (with_jacobian) driver_require(nso_problem_set_jacobian(stated, exact_jacobian, p));
    }
    if (p->rows) driver_require(nso_problem_set_sparsity(stated, p->nnz, p->rows, p->columns, 0));
    return stated;
}

nso_solver *ls_solver(ls_problem *problem, int form, const char *preset) {
    return driver_solver(ls_state(problem, form), NSO_SMOOTHING_FILTER, preset);
}

double ls_objective(ls_problem *p, const double *x) {
    double *r = driver_doubles(p->m), sum = 0;
    p->values(p, p->n, x, 0, p->m, r);
    for (int64_t i = 0; i < p->m; i++) sum += r[i] * r[i];
    free(r);
    return sum / 2;
}
