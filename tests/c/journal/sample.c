/* Solves the sample with a journal and a budget. Prints the calls, the replays and x, or the error.
 */
#include "sample.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 3) return EXIT_FAILURE;
    const sample_run run = sample_solve(argv[1], strtod(argv[2], NULL));
    if (run.status < 0) {
        printf("%s: %s\n", nso_status_name(run.status), nso_last_error());
    } else {
        printf("%d %g %.17g %.17g\n", run.calls, run.replayed, run.x[0], run.x[1]);
    }
    return EXIT_SUCCESS;
}
