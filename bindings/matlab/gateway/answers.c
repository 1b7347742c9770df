/* Turns what the user's function returned into what the library is told. */
#include <math.h>

#include "gateway.h"

/* The interpreter destroys the result when the gateway returns. */
static const mxArray *apply(const char *function, const mxArray *array) {
    mxArray *result = NULL, *argument = (mxArray *)array;
    mexCallMATLAB(1, &result, 1, &argument, function);
    return result;
}

/* Integer arithmetic rounds and saturates, so such a function is not the one that was meant. */
static void check_class(handle *h, const char *name, const mxArray *array) {
    const char *class_name = mxGetClassName(array);
    if (!mxIsNumeric(array) && !mxIsLogical(array))
        FAIL("argument", "the %s has class %s; return numbers", name, class_name);
    if (mxIsLogical(array)) return;
    if (!mxIsSingle(array))
        FAIL("argument",
             "the %s has class %s, in which every result is rounded; convert your data with "
             "double() before you compute with it",
             name, class_name);
    if (h->warned_of_class) return;
    h->warned_of_class = true;
    mexWarnMsgIdAndTxt("nonsmooth:single",
                       "the %s is in single precision, which is too coarse for finite "
                       "differences and the default tolerance; compute it in double",
                       name);
}

/* A derivative may well be whole numbers, such as signs. */
static const mxArray *derivative(const mxArray *array) {
    const bool is_integer = mxIsNumeric(array) && !mxIsDouble(array) && !mxIsSingle(array);
    return is_integer ? apply("double", array) : array;
}

/* As real doubles, which stay sparse if they were. A complex entry clears `defined`. */
static const mxArray *real_doubles(handle *h, const char *name, const mxArray *array,
                                   bool *defined) {
    if (!mxIsDouble(array)) {
        check_class(h, name, array);
        array = apply("double", array);
    }
    if (!mxIsComplex(array)) return array;
    if (mxGetScalar(apply("nnz", apply("imag", array))) > 0) {
        *defined = false;
        h->was_complex = true;
    }
    return apply("real", array);
}

/* Any shape is taken in its stored order. */
static const double *flat(handle *h, const char *name, const mxArray *array, int64_t count,
                          bool *defined) {
    array = real_doubles(h, name, array, defined);
    if ((int64_t)mxGetNumberOfElements(array) != count)
        FAIL("argument", "the %s has %.0f entries; return %.0f", name,
             (double)mxGetNumberOfElements(array), (double)count);
    return mxGetPr(mxIsSparse(array) ? apply("full", array) : array);
}

/* Stores entry (i, j) in the pattern's order. `next` follows the entries, which come by columns. */
static void place(const handle *h, int64_t i, int64_t j, double value, int64_t *next,
                  double *values, bool *defined) {
    int64_t k = *next;
    while (k < h->entries && (h->columns[k] < j || (h->columns[k] == j && h->rows[k] < i))) k++;
    *next = k;
    if (k < h->entries && h->columns[k] == j && h->rows[k] == i) {
        values[k] = value;
    } else if (isnan(value)) {
        *defined = false;
    } else if (value != 0) {
        FAIL("argument",
             "J(%.0f, %.0f) is %g, but is not in JacobPattern; mark every entry that can ever be "
             "nonzero",
             (double)i + 1, (double)j + 1, value);
    }
}

static const double *gather(const handle *h, const mxArray *jacobian, bool *defined) {
    double *values = mxCalloc((size_t)h->entries + 1, sizeof *values);
    const double *stored = mxGetPr(jacobian);
    int64_t next = 0;
    if (mxIsSparse(jacobian)) {
        const mwIndex *starts = mxGetJc(jacobian), *rows = mxGetIr(jacobian);
        for (int64_t j = 0; j < h->n; j++)
            for (mwIndex k = starts[j]; k < starts[j + 1]; k++)
                place(h, (int64_t)rows[k], j, stored[k], &next, values, defined);
    } else {
        for (int64_t j = 0; j < h->n; j++)
            for (int64_t i = 0; i < h->m; i++)
                place(h, i, j, stored[i + h->m * j], &next, values, defined);
    }
    return values;
}

static const double *jacobian_values(handle *h, const mxArray *jacobian, bool *defined) {
    jacobian = real_doubles(h, "Jacobian", jacobian, defined);
    const int64_t rows = (int64_t)mxGetM(jacobian), columns = (int64_t)mxGetN(jacobian);
    /* A gradient may be a row or a column. */
    const bool is_vector = (h->m == 1 || h->n == 1) && rows * columns == h->m * h->n;
    if (!is_vector && (rows != h->m || columns != h->n))
        FAIL("argument", "the Jacobian is %.0f by %.0f; return it %.0f by %.0f", (double)rows,
             (double)columns, (double)h->m, (double)h->n);
    if (mxIsSparse(jacobian) && !is_vector && !h->rows && !h->warned_of_sparse) {
        h->warned_of_sparse = true;
        mexWarnMsgIdAndTxt("nonsmooth:dense",
                           "the Jacobian is sparse, but is treated as dense; mark every entry that "
                           "can ever be nonzero in the option JacobPattern");
    }
    if (mxIsSparse(jacobian) && (is_vector || !h->rows)) jacobian = apply("full", jacobian);
    return h->rows ? gather(h, jacobian, defined) : mxGetPr(jacobian);
}

void tell_answer(handle *h, const mxArray *values, const mxArray *f) {
    bool defined = true;
    const double *told = NULL;
    int64_t length = 0;
    h->was_complex = false;
    switch (h->request) {
    case NSO_ASK_RESIDUAL:
    case NSO_ASK_SMOOTHING:
        length = h->m;
        told = flat(h, "function's value", values, length, &defined);
        break;
    case NSO_ASK_JACOBIAN:
    case NSO_ASK_SMOOTHING_JACOBIAN:
        length = h->rows ? h->entries : h->m * h->n;
        told = jacobian_values(h, derivative(values), &defined);
        break;
    case NSO_ASK_SUBGRADIENT:
        length = h->n + h->primal;
        told = flat(h, h->primal ? "subgradient, with the primal solution," : "subgradient",
                    derivative(values), length, &defined);
        break;
    case NSO_ASK_PROX:
        length = h->n;
        told = flat(h, "proximal point", values, length, &defined);
        break;
    default:
        f = values;
    }
    const double objective = f ? *flat(h, "objective", f, 1, &defined) : 0;
    require(nso_solver_tell(h->solver, defined ? objective : NAN, length, told));
}
