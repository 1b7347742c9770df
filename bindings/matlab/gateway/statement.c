/* The commands that state a problem, and set a solver's options. */
#include <math.h>
#include <string.h>

#include "gateway.h"

static int64_t whole(const char *name, double value) {
    if (!(value == floor(value) && fabs(value) <= INT32_MAX))
        FAIL("argument", "%s is %g; pass a whole number", name, value);
    return (int64_t)value;
}

static int32_t whole_of(const char *name, const mxArray *array) {
    return (int32_t)whole(name, number_of(name, array));
}

/* (kind, x0, m, requests, lb, ub) begins the statement of a problem. */
void state(handle *h, call *c) {
    if (h->shape) FAIL("state", "%s", "the problem is already stated");
    const mxArray *x0 = c->in[1];
    h->n = (int64_t)mxGetNumberOfElements(x0);
    h->m = whole_of("m", c->in[2]);
    h->rank = mxGetNumberOfDimensions(x0);
    h->shape = handle_allocate(h->rank, sizeof *h->shape);
    memcpy(h->shape, mxGetDimensions(x0), h->rank * sizeof *h->shape);
    require(nso_problem_new(whole_of("kind", c->in[0]), h->n, h->m, &h->problem));
    const int64_t count = (int64_t)mxGetNumberOfElements(c->in[3]);
    const double *requests = numbers_of("requests", c->in[3], count);
    for (int64_t k = 0; k < count; k++) h->declared |= 1U << (whole("a request", requests[k]) & 31);
    c->in += 4;
    bounds(h, c);
}

/* (lower, upper) adds rows. */
void constraints(handle *h, call *c) {
    if (h->constraints || h->rows || h->solver) FAIL("state", "%s", "the rows are already fixed");
    const int64_t count = (int64_t)mxGetNumberOfElements(c->in[0]);
    require(nso_problem_set_constraints(h->problem, count, numbers_of("lower", c->in[0], count),
                                        numbers_of("upper", c->in[1], count)));
    h->constraints = count;
    h->m += count;
}

/* (count) lengthens each subgradient by the subproblem's solution. */
void primal(handle *h, call *c) {
    if (h->solver) FAIL("state", "%s", "the algorithm is already chosen");
    const int64_t count = whole_of("primal", c->in[0]);
    require(nso_problem_set_primal(h->problem, count));
    h->primal = count;
}

/* (first, count, loss, parameter), as in C. */
void loss(handle *h, call *c) {
    require(nso_problem_set_loss(h->problem, whole_of("the first row", c->in[0]),
                                 whole_of("the count", c->in[1]), whole_of("the loss", c->in[2]),
                                 number_of("the loss's parameter", c->in[3])));
}

/* (rows, columns), as `find` gives them. */
void pattern(handle *h, call *c) {
    if (h->rows || h->solver) FAIL("state", "%s", "the pattern is already fixed");
    const int64_t count = (int64_t)mxGetNumberOfElements(c->in[0]);
    const double *rows = numbers_of("rows", c->in[0], count);
    const double *columns = numbers_of("columns", c->in[1], count);
    h->rows = handle_allocate(count, sizeof *h->rows);
    h->columns = handle_allocate(count, sizeof *h->columns);
    for (int64_t k = 0; k < count; k++) {
        h->rows[k] = whole("a row", rows[k]) - 1;
        h->columns[k] = whole("a column", columns[k]) - 1;
    }
    h->entries = count;
    require(nso_problem_set_sparsity(h->problem, count, h->rows, h->columns, 0));
}

/* (lb, ub), for the solver if it has been made, and otherwise for the problem. */
void bounds(handle *h, call *c) {
    const double *lower = optional_numbers_of("lb", c->in[0], h->n);
    const double *upper = optional_numbers_of("ub", c->in[1], h->n);
    require(h->solver ? nso_solver_set_bounds(h->solver, h->n, lower, upper)
                      : nso_problem_set_bounds(h->problem, h->n, lower, upper));
}

/* (algorithm, scale) ends the statement, and makes the solver. */
void choose(handle *h, call *c) {
    if (h->solver) FAIL("state", "%s", "the algorithm is already chosen");
    /* Only now, since the functions that a problem may have depend on its constraints. */
    for (int32_t request = 0; request < 32; request++)
        if (h->declared >> request & 1U) require(nso_problem_declare(h->problem, request));
    const double *scale = optional_numbers_of("scale", c->in[1], h->n);
    if (scale) require(nso_problem_set_scale(h->problem, h->n, scale));
    require(nso_solver_new(h->problem, whole_of("algorithm", c->in[0]), &h->solver));
}

/* (name, value), where the name may also be "journal". */
void set(handle *h, call *c) {
    char *name = text_of("the option's name", c->in[0]);
    char *text = mxIsChar(c->in[1]) ? text_of(name, c->in[1]) : NULL;
    const nso_status status =
        !text ? nso_solver_set_number(h->solver, name, number_of(name, c->in[1]))
        : strcmp(name, "journal") == 0 ? nso_solver_set_journal(h->solver, *text ? text : NULL)
                                       : nso_solver_set_text(h->solver, name, text);
    mxFree(name);
    if (text) mxFree(text);
    require(status);
}
