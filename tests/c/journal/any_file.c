/* For the fuzzer: any file is refused, or else leads to the sample's own answer. */
#include <stdbool.h>

#include "sample.h"

bool journal_is_never_misread(const char *path);

bool journal_is_never_misread(const char *path) {
    const sample_run run = sample_solve(path, 200);
    return run.status == NSO_ERROR_FILE ||
           (run.status == NSO_OK && fabs(9 * run.x[0] - 1) + fabs(run.x[1] - 3) < 1e-8);
}
