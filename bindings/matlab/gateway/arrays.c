/* Checked access to the gateway's arguments. */
#include "gateway.h"
#include "names.h"

static const char *identifier(nso_status status) {
    switch (status) {
    case NSO_ERROR_ARGUMENT:
        return "nonsmooth:argument";
    case NSO_ERROR_OPTION:
        return "nonsmooth:option";
    case NSO_ERROR_UNSUPPORTED:
        return "nonsmooth:unsupported";
    case NSO_ERROR_STATE:
        return "nonsmooth:state";
    case NSO_ERROR_UNDEFINED:
        return "nonsmooth:undefined";
    case NSO_ERROR_MEMORY:
        return "nonsmooth:memory";
    case NSO_ERROR_DERIVATIVE:
        return "nonsmooth:derivative";
    case NSO_ERROR_FILE:
        return "nonsmooth:file";
    default:
        return "nonsmooth:internal";
    }
}

nso_status require(nso_status status) {
    if (status < 0)
        mexErrMsgIdAndTxt(identifier(status), "%s", nso_last_error_worded(INDEX_BASE, WORDS));
    return status;
}

char *text_of(const char *name, const mxArray *array) {
    char *text = mxIsChar(array) ? mxArrayToString(array) : NULL;
    if (!text) FAIL("argument", "%s has class %s; pass text", name, mxGetClassName(array));
    return text;
}

const double *numbers_of(const char *name, const mxArray *array, int64_t count) {
    if (!mxIsDouble(array) || mxIsComplex(array) || mxIsSparse(array))
        FAIL("argument", "%s must be a real, full, double array", name);
    const int64_t given = (int64_t)mxGetNumberOfElements(array);
    if (given != count)
        FAIL("argument", "%s has %.0f entries; pass %.0f", name, (double)given, (double)count);
    return mxGetPr(array);
}

const double *optional_numbers_of(const char *name, const mxArray *array, int64_t count) {
    return mxIsEmpty(array) ? NULL : numbers_of(name, array, count);
}

double number_of(const char *name, const mxArray *array) {
    return *numbers_of(name, array, 1);
}
