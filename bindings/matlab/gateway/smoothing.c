/* The library's smoothing functions, entry by entry, for nonsmooth.smooth. */
#include <string.h>

#include "gateway.h"

enum block { ABS, PLUS, MAX, MIN, MID, FISCHER_BURMEISTER, BLOCKS };
enum { MOST_INPUTS = 4 };

static const struct {
    const char *name;
    int inputs, outputs;
} blocks[BLOCKS] = {{"abs", 2, 2}, {"plus", 2, 2}, {"max", 3, 3},
                    {"min", 3, 3}, {"mid", 4, 2},  {"fischer_burmeister", 4, 3}};

static double evaluate(int block, const double *in, double *slopes) {
    switch (block) {
    case ABS:
        return nso_smooth_abs(in[0], in[1], slopes);
    case PLUS:
        return nso_smooth_plus(in[0], in[1], slopes);
    case MAX:
        return nso_smooth_max(in[0], in[1], in[2], slopes, slopes + 1);
    case MIN:
        return nso_smooth_min(in[0], in[1], in[2], slopes, slopes + 1);
    case MID:
        return nso_smooth_mid(in[0], in[1], in[2], in[3], slopes);
    default:
        return nso_smooth_fischer_burmeister(in[0], in[1], in[2], in[3], slopes, slopes + 1);
    }
}

static int find_block(const char *name) {
    for (int block = 0; block < BLOCKS; block++)
        if (strcmp(name, blocks[block].name) == 0) return block;
    FAIL("argument", "'%s' is none of abs, plus, max, min, mid and fischer_burmeister", name);
    return ABS;
}

void smooth(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    char *name = text_of("the name", prhs[0]);
    const int block = find_block(name);
    mxFree(name);
    const int inputs = blocks[block].inputs, outputs = nlhs > 1 ? nlhs : 1;
    if (nrhs - 1 != inputs || outputs > blocks[block].outputs) {
        FAIL("argument", "'%s' takes %d arrays and returns at most %d", blocks[block].name, inputs,
             blocks[block].outputs);
        return;
    }
    const mxArray *const *arrays = prhs + 1, *shaped = arrays[0];
    for (int a = 0; a < inputs; a++)
        if (mxGetNumberOfElements(arrays[a]) != 1) shaped = arrays[a];
    const int64_t count = (int64_t)mxGetNumberOfElements(shaped);

    const double *from[MOST_INPUTS] = {NULL};
    double *to[MOST_OUTPUTS] = {NULL};
    bool is_scalar[MOST_INPUTS] = {false};
    for (int a = 0; a < inputs; a++) {
        is_scalar[a] = mxGetNumberOfElements(arrays[a]) == 1;
        from[a] = numbers_of("an argument", arrays[a], is_scalar[a] ? 1 : count);
    }
    for (int r = 0; r < outputs; r++) {
        plhs[r] = mxCreateNumericArray(mxGetNumberOfDimensions(shaped), mxGetDimensions(shaped),
                                       mxDOUBLE_CLASS, mxREAL);
        to[r] = mxGetPr(plhs[r]);
    }
    for (int64_t k = 0; k < count; k++) {
        double in[MOST_INPUTS] = {0}, out[MOST_OUTPUTS] = {0};
        for (int a = 0; a < inputs; a++) in[a] = from[a][is_scalar[a] ? 0 : k];
        out[0] = evaluate(block, in, out + 1);
        for (int r = 0; r < outputs; r++) to[r][k] = out[r];
    }
}
