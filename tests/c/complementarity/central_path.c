/* The central path under each option and fault. The other suites are too small to reach it. */
#include "check.h"
#include "problems/sparse_models.h"

enum { SIDE = 40, UNDEFINED = 1, STOP = -1 };

static struct {
    int calls, at, code;
    bool left_bounds;
} fault;

static int32_t reply(const cp_problem *p, const double *x) {
    for (int64_t j = 0; j < p->n; j++)
        fault.left_bounds |= !(x[j] >= p->lower[j] && x[j] <= p->upper[j]);
    return ++fault.calls == fault.at ? fault.code : 0;
}

static int32_t faulty_values(void *user, int64_t n, const double *x, int64_t len, double *out) {
    cp_values(user, n, x, len, out);
    return reply(user, x);
}

static int32_t faulty_jacobian(void *user, int64_t n, const double *x, int64_t len, double *out) {
    cp_jacobian(user, n, x, len, out);
    return reply(user, x);
}

/* Solves from the problem's start, into x. The ending and the objective must be true. */
static nso_status solve(nso_solver *solver, cp_problem *p, double *x) {
    memcpy(x, p->starts[0], (size_t)p->n * sizeof *x);
    fault.calls = 0;
    const nso_status status = driver_solve(solver, p->n, x);
    CHECK((status == NSO_OK) == (cp_error(p, x) <= 1e-8));
    CHECK(driver_figure(solver, "objective") == cp_error(p, x) && !fault.left_bounds);
    return status;
}

static void a_fault_at_any_call_loses_nothing(void) {
    cp_problem p = cp_sparse_model(CP_TRANSPORT, SIDE);
    nso_problem *stated = cp_state(&p, true);
    nso_problem_set_residual(stated, faulty_values, &p);
    nso_problem_set_jacobian(stated, faulty_jacobian, &p);
    nso_solver *solver = driver_solver(stated, NSO_AUTO, "default");
    double *clean = driver_doubles(p.n), *x = driver_doubles(p.n);
    CHECK_STATUS(solve(solver, &p, clean), NSO_OK);
    const int calls = fault.calls;
    for (int at = 3; at <= calls; at++) {
        fault.at = at, fault.code = UNDEFINED;
        CHECK_STATUS(solve(solver, &p, x), NSO_OK);
        fault.code = STOP;
        CHECK_STATUS(solve(solver, &p, x), NSO_STOPPED);
        fault.at = 0;
        solve(solver, &p, x);
        CHECK(memcmp(x, clean, (size_t)p.n * sizeof *x) == 0);
    }
    nso_solver_free(solver), cp_free(&p), free(clean), free(x);
}

static cp_problem made_dense(cp_problem sparse) {
    cp_problem p = cp_new(sparse.name, sparse.n, 0);
    for (int64_t e = 0; e < sparse.entries; e++)
        cp_add(&p, sparse.rows[e], sparse.columns[e], sparse.matrix[e]);
    for (int64_t j = 0; j < p.n; j++)
        p.lower[j] = sparse.lower[j], p.upper[j] = sparse.upper[j], p.offset[j] = sparse.offset[j];
    CP_START(&p, 0);
    cp_free(&sparse);
    return p;
}

/* Every tenth variable is fixed at a feasible value. `option`, if any, is switched off. */
static double factorizations(bool is_dense, bool with_jacobian, const char *option) {
    cp_problem p = cp_sparse_model(CP_QUADRATIC, SIDE);
    if (is_dense) p = made_dense(p);
    for (int64_t j = 0; j < p.n / 2; j += 10) p.lower[j] = p.upper[j] = 1;
    nso_solver *solver = cp_solver(&p, NSO_AUTO, "default", with_jacobian);
    if (option) CHECK_STATUS(nso_solver_set_number(solver, option, 0), NSO_OK);
    double *x = driver_doubles(p.n);
    CHECK_STATUS(solve(solver, &p, x), NSO_OK);
    const double count = driver_figure(solver, "factorizations");
    printf("dense %d, Jacobian %d, without %s: %.0f factorisations\n", is_dense, with_jacobian,
           option ? option : "nothing", count);
    nso_solver_free(solver), cp_free(&p), free(x);
    return count;
}

static void the_path_pays_in_every_form(void) {
    const double without = factorizations(false, true, "central_path");
    for (int form = 0; form < 4; form++) CHECK(factorizations(form & 1, form & 2, NULL) < without);
    const char *const others[] = {"inside", "scaling", "fast_mu", "escape"};
    for (int k = 0; k < DRIVER_COUNT(others); k++)
        CHECK(factorizations(false, true, others[k]) < without);
}

int main(void) {
    a_fault_at_any_call_loses_nothing();
    the_path_pays_in_every_form();
    return check_summary();
}
