/* The one MEX function: nonsmooth_mex(command, id, ...). Only +nonsmooth should call it. */
#include <string.h>

#include "gateway.h"
#include "names.h"

/* In place of a request, once the run has ended. */
enum { ENDED = -1 };
enum { LONGEST_COMMAND = 16 };

/* Brings the run to its next request, whose point goes to x. Returns the request's parameter. */
static double next_request(handle *h, double *x) {
    double parameter = 0;
    /* Progress is passed over only once, so that Ctrl-C can end iterations that ask for nothing. */
    int skips = !h->stops_at_progress;
    do {
        h->request = ENDED;
        h->status = nso_solver_ask(h->solver, &h->request, h->n, x, &parameter);
        if (h->status == NSO_ERROR_UNDEFINED && h->was_complex)
            FAIL("undefined", "%s",
                 "the function is complex at the starting point; start where it is real, or "
                 "return its real and imaginary parts as separate entries");
        require(h->status);
        if (h->is_verbose) mexPrintf("%s", nso_solver_take_log(h->solver, INDEX_BASE, WORDS));
    } while (h->request == NSO_ASK_PROGRESS && skips-- > 0);
    return parameter;
}

/* (x0), or (x0, request, x, values) with an answer that is at hand. Returns whether it was used. */
static void start(handle *h, call *c) {
    require(nso_solver_keep_log(h->solver, 1));
    require(nso_solver_start(h->solver, h->n, numbers_of("x0", c->in[0], h->n)));
    h->is_verbose = figure(h, "verbosity") > 0;
    h->status = NSO_RUNNING;
    h->stops_at_progress = true;
    bool is_used = c->inputs == 4;
    if (is_used) {
        const double *known = numbers_of("x", c->in[2], h->n);
        double *x = mxGetPr(new_point(h));
        is_used = next_request(h, x) == 0 && h->request == number_of("request", c->in[1]);
        for (int64_t j = 0; j < h->n; j++) is_used = is_used && x[j] == known[j];
        if (is_used) tell_answer(h, c->in[3], NULL);
    }
    c->out[0] = mxCreateDoubleScalar(is_used);
}

/* Returns the request, x and the parameter. */
static void give_request(handle *h, call *c) {
    c->out[1] = new_point(h);
    const double parameter = next_request(h, mxGetPr(c->out[1]));
    c->out[0] = mxCreateDoubleScalar(h->request);
    if (c->outputs > 2) c->out[2] = mxCreateDoubleScalar(parameter);
}

/* Its argument says whether the caller must hear of progress, here and after each tell. */
static void ask(handle *h, call *c) {
    h->stops_at_progress = c->inputs == 0 || mxIsLogicalScalarTrue(c->in[0]);
    give_request(h, c);
}

/* (values) or (values, f). With outputs it also asks, which halves the calls of the gateway. */
static void tell(handle *h, call *c) {
    tell_answer(h, c->in[0], c->inputs > 1 ? c->in[1] : NULL);
    if (c->outputs > 0) give_request(h, c);
}

/* Returns a column for each point that waits for an answer. They are still told one at a time. */
static void batch(handle *h, call *c) {
    const int64_t capacity = (int64_t)figure(h, "batch_size");
    int64_t count = 0;
    double parameter = 0;
    c->out[0] = mxCreateDoubleMatrix((mwSize)h->n, (mwSize)capacity, mxREAL);
    double *x = mxGetPr(c->out[0]);
    require(nso_solver_ask_batch(h->solver, &h->request, capacity, &count, h->n, x, &parameter));
    require(nso_solver_ask(h->solver, &h->request, h->n, x, &parameter));
    mxSetN(c->out[0], (mwSize)count);
}

static void cancel(handle *h, call *c) {
    (void)c;
    nso_solver_cancel(h->solver);
}

/* The m of a journal's problem, or 0. */
static mxArray *journal_size(const mxArray *name) {
    char *path = text_of("the journal", name);
    int64_t m = 0;
    int32_t is_sparse = 0;
    const nso_status status = nso_journal_sizes(path, &m, &is_sparse);
    mxFree(path);
    require(status);
    return mxCreateDoubleScalar((double)m);
}

/* The commands that take an id, the commonest first. */
static const struct {
    const char *name;
    command *run;
    int least_inputs, most_outputs;
} commands[] = {
    {"tell", tell, 1, 3},
    {"ask", ask, 0, 3},
    {"get", get, 1, 1},
    {"set", set, 2, 0},
    {"start", start, 1, 1},
    {"result", result, 0, 4},
    {"iterate", iterate, 0, 1},
    {"state", state, 6, 0},
    {"pattern", pattern, 2, 0},
    {"bounds", bounds, 2, 0},
    {"choose", choose, 2, 0},
    {"cancel", cancel, 0, 0},
    {"describe", describe, 0, 1},
    {"batch", batch, 0, 1},
    {"primal", primal, 1, 0},
    {"loss", loss, 4, 0},
    {"constraints", constraints, 2, 0},
};

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    char name[LONGEST_COMMAND] = "";
    if (nrhs > 0 && mxIsChar(prhs[0])) mxGetString(prhs[0], name, sizeof name);
    for (size_t k = 0; k < sizeof commands / sizeof commands[0]; k++) {
        if (strcmp(name, commands[k].name) != 0) continue;
        if (nrhs - 2 < commands[k].least_inputs || nlhs > commands[k].most_outputs) break;
        call c = {.inputs = nrhs - 2, .outputs = nlhs, .in = prhs + 2};
        commands[k].run(handle_find(prhs[1]), &c);
        for (int r = 0; r < nlhs || (r == 0 && c.out[0]); r++) plhs[r] = c.out[r];
        return;
    }
    if (strcmp(name, "new") == 0) {
        plhs[0] = mxCreateDoubleScalar(handle_new()->id);
    } else if (strcmp(name, "free") == 0 && nrhs == 2) {
        handle_free(number_of("id", prhs[1]));
    } else if (strcmp(name, "count") == 0) {
        plhs[0] = mxCreateDoubleScalar(handle_count());
    } else if (strcmp(name, "journal_size") == 0 && nrhs == 2) {
        plhs[0] = journal_size(prhs[1]);
    } else if (strcmp(name, "smooth") == 0 && nrhs >= 2) {
        smooth(nlhs, plhs, nrhs - 1, prhs + 1);
    } else {
        FAIL("argument", "'%s' with these arguments is no command; call the nonsmooth package",
             name);
    }
}
