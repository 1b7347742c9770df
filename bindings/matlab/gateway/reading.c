/* The commands that read a solver. */
#include "gateway.h"
#include "names.h"

mxArray *new_point(const handle *h) {
    return mxCreateNumericArray(h->rank, h->shape, mxDOUBLE_CLASS, mxREAL);
}

double figure(const handle *h, const char *name) {
    double value = 0;
    require(nso_solver_get(h->solver, name, &value));
    return value;
}

void get(handle *h, call *c) {
    char *name = text_of("the name", c->in[0]);
    double value = 0;
    const nso_status status = nso_solver_get(h->solver, name, &value);
    mxFree(name);
    require(status);
    c->out[0] = mxCreateDoubleScalar(value);
}

/* As MATLAB's own solvers do: positive for success, 0 at a limit, -1 if stopped, and lower else. */
static int exit_flag(nso_status status) {
    switch (status) {
    case NSO_OK:
        return 1;
    case NSO_RUNNING:
    case NSO_ITERATION_LIMIT:
    case NSO_EVALUATION_LIMIT:
    case NSO_TIME_LIMIT:
        return 0;
    case NSO_STOPPED:
        return -1;
    case NSO_NOT_A_SOLUTION:
    case NSO_INFEASIBLE:
        return -2;
    case NSO_STALLED:
        return -3;
    case NSO_UNBOUNDED:
        return -4;
    default:
        return -5;
    }
}

static void add_field(mxArray *output, const char *name, mxArray *value) {
    mxSetFieldByNumber(output, 0, mxAddField(output, name), value);
}

static mxArray *column(const double *values, int64_t count) {
    mxArray *array = mxCreateDoubleMatrix((mwSize)count, 1, mxREAL);
    for (int64_t k = 0; k < count; k++) mxGetPr(array)[k] = values[k];
    return array;
}

/* The Jacobian, in the shape of its pattern. That is sorted by columns. */
static mxArray *new_jacobian(const handle *h) {
    const mwSize m = (mwSize)h->m, n = (mwSize)h->n;
    mxArray *jacobian = h->rows ? mxCreateSparse(m, n, (mwSize)h->entries + 1, mxREAL)
                                : mxCreateDoubleMatrix(m, n, mxREAL);
    require(nso_solver_jacobian(h->solver, h->rows ? h->entries : h->m * h->n, mxGetPr(jacobian)));
    if (!h->rows) return jacobian;
    mwIndex *starts = mxGetJc(jacobian);
    for (int64_t j = 0, k = 0; j <= h->n; j++) {
        for (; k < h->entries && h->columns[k] < j; k++) mxGetIr(jacobian)[k] = (mwIndex)h->rows[k];
        starts[j] = (mwIndex)k;
    }
    return jacobian;
}

/* Each is empty if the run was cut short, and the covariance also for a sparse problem. */
static void add_statistics(const handle *h, mxArray *output) {
    mxArray *errors = mxCreateDoubleMatrix((mwSize)h->n, 1, mxREAL);
    const nso_status status = nso_solver_standard_errors(h->solver, h->n, mxGetPr(errors));
    const bool is_taken = status != NSO_ERROR_STATE && require(status) == NSO_OK;
    const mwSize order = is_taken && !h->rows ? (mwSize)h->n : 0;
    mxArray *covariance = mxCreateDoubleMatrix(order, order, mxREAL);
    if (order > 0) require(nso_solver_covariance(h->solver, h->n, mxGetPr(covariance)));
    if (!is_taken) mxSetM(errors, 0);
    add_field(output, "standard_errors", errors);
    add_field(output, "covariance", covariance);
    add_field(output, "jacobian", is_taken ? new_jacobian(h) : column(NULL, 0));
}

static mxArray *new_output(const handle *h) {
    mxArray *output = mxCreateStructMatrix(1, 1, 0, NULL);
    const size_t algorithm = (size_t)figure(h, "algorithm");
    const char *message = nso_solver_message_worded(h->solver, INDEX_BASE, WORDS);
    add_field(output, "message", mxCreateString(message));
    add_field(output, "status", mxCreateString(nso_status_name(h->status)));
    const bool is_known = algorithm < sizeof ALGORITHMS / sizeof ALGORITHMS[0];
    add_field(output, "algorithm", mxCreateString(is_known ? ALGORITHMS[algorithm] : "unknown"));
    for (size_t k = 0; k < sizeof COUNTERS / sizeof COUNTERS[0]; k++)
        add_field(output, COUNTERS[k], mxCreateDoubleScalar(figure(h, COUNTERS[k])));

    const int64_t m = h->m - h->constraints;
    double *rows = mxCalloc((size_t)h->m, sizeof *rows);
    require(nso_solver_residual(h->solver, h->m, rows));
    add_field(output, "residual", column(rows, m));
    add_field(output, "constraints", column(rows + m, h->constraints));
    if (h->constraints > 0) require(nso_solver_multipliers(h->solver, h->constraints, rows));
    add_field(output, "multipliers", column(rows, h->constraints));
    mxFree(rows);
    if (h->primal > 0) {
        mxArray *solution = mxCreateDoubleMatrix((mwSize)h->primal, 1, mxREAL);
        require(nso_solver_primal(h->solver, h->primal, mxGetPr(solution)));
        add_field(output, "primal", solution);
    }
    if (figure(h, "statistics") > 0) add_statistics(h, output);
    return output;
}

/* Returns the best x, its objective, the exit flag, and a struct of all else. */
void result(handle *h, call *c) {
    double objective = 0;
    c->out[0] = new_point(h);
    require(nso_solver_solution(h->solver, h->n, mxGetPr(c->out[0]), &objective));
    c->out[1] = mxCreateDoubleScalar(objective);
    c->out[2] = mxCreateDoubleScalar(exit_flag(h->status));
    if (c->outputs > 3) c->out[3] = new_output(h);
}

void iterate(handle *h, call *c) {
    c->out[0] = new_point(h);
    require(nso_solver_iterate(h->solver, h->n, mxGetPr(c->out[0])));
}

void describe(handle *h, call *c) {
    c->out[0] = mxCreateString(nso_solver_describe(h->solver));
}
