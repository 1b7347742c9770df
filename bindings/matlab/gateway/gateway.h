/* What the files of the MEX gateway share.
 *
 * The gateway never calls the user's functions: +nonsmooth does, between an ask and a tell. An
 * error does not return, so all that is not `mx` memory belongs to a handle before one can occur.
 */
#ifndef GATEWAY_H
#define GATEWAY_H

#include <mex.h>
#include <nonsmooth.h>
#include <stdbool.h>

/* Only mexFunction is exported, so these names cannot clash with another MEX file's. */
#ifdef __GNUC__
#pragma GCC visibility push(hidden)
#endif

/* A solver, with what it takes to pass arrays to it. */
typedef struct handle {
    struct handle *next;
    double id;
    nso_problem *problem;
    nso_solver *solver;
    /* `m` counts the constraints' rows too. */
    int64_t n, m, constraints, primal;
    /* The shape of x0. */
    mwSize rank, *shape;
    /* The Jacobian's pattern by columns, counted from 0. `rows` is NULL if it is dense. */
    int64_t entries, *rows, *columns;
    /* A bit for each request that has a function. */
    uint32_t declared;
    int32_t request;
    nso_status status;
    bool is_verbose, stops_at_progress;
    /* Whether the last answer was complex, and which warnings have been given. */
    bool was_complex, warned_of_class, warned_of_sparse;
} handle;

/* handles.c. A handle is known outside by an id that is never used again. */
handle *handle_new(void);
handle *handle_find(const mxArray *id);
/* An id that is not live is ignored. */
void handle_free(double id);
int handle_count(void);
/* Memory for a handle to own. */
void *handle_allocate(size_t count, size_t size);

/* arrays.c. Each raises an error that names the argument. */
enum { INDEX_BASE = 1 };
#define FAIL(kind, ...) mexErrMsgIdAndTxt("nonsmooth:" kind, __VA_ARGS__)
nso_status require(nso_status status);
/* Free it with mxFree: Octave does not, as MATLAB does, when the gateway returns. */
char *text_of(const char *name, const mxArray *array);
double number_of(const char *name, const mxArray *array);
/* A real, full, double array with this many entries. */
const double *numbers_of(const char *name, const mxArray *array, int64_t count);
/* The same, but an empty array gives NULL. */
const double *optional_numbers_of(const char *name, const mxArray *array, int64_t count);

/* answers.c. Tells the solver what the user's function returned: values, and f unless NULL. */
void tell_answer(handle *h, const mxArray *values, const mxArray *f);

/* A command's arguments after the id, and room for its results. */
enum { MOST_OUTPUTS = 4 };
typedef struct {
    int inputs, outputs;
    const mxArray **in;
    mxArray *out[MOST_OUTPUTS];
} call;

/* statement.c and reading.c. The commands that nonsmooth_mex.c lists. */
typedef void command(handle *h, call *c);
command state, constraints, primal, loss, pattern, bounds, choose, set;
command get, result, iterate, describe;
double figure(const handle *h, const char *name);
mxArray *new_point(const handle *h);

/* smoothing.c. The command "smooth". */
void smooth(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#endif
