/* The ten problems of Woldu, Zhang and Fissuh (2020), and the data for profiles like theirs. */
#include <math.h>
#include <stdlib.h>

#include "problems/large_scale.h"
#include "support/driver.h"

static const char ABOUT[] =
    "Woldu's ten problems by the scaled CG, in both presets, at n = 1000, 10000 and 100000.\n"
    "Figures 1 to 3 are profiles of the CSV columns `iterations`, `evaluations` and `seconds`.";

enum { PROBLEMS = 10, PRESETS = 2 };
static const char *const PRESET_NAMES[PRESETS] = {"paper", "default"};
static const int64_t USUAL_SIZES[] = {1000, 10000, 100000};
static const int64_t PRINTED_SIZES[] = {1000,  3000,  5000,  6000,  10000,
                                        12000, 20000, 50000, 60000, 100000};

typedef struct {
    FILE *csv, *history;
    int64_t budget; /* zero leaves it to the size */
    int solved[PRESETS];
} report;

/* Returns the number of failed checks. */
static int run_problem(report *out, int64_t n, int number) {
    large_scale problem = large_scale_new(number, n);
    int failures = 0;
    printf("%2d %-18s|%14.7g ", number, problem.name, problem.best);
    for (int preset = 0; preset < PRESETS; preset++) {
        char options[80], label[80];
        snprintf(options, sizeof options, "preset=%s max_evaluations=%lld", PRESET_NAMES[preset],
                 (long long)out->budget);
        snprintf(label, sizeof label, "%lld,%d,%s", (long long)n, number, PRESET_NAMES[preset]);
        minimize_task task = large_scale_task(&problem);
        task.history = out->history;
        task.label = label;
        const minimize_result run = minimize(task, NSO_SCALED_CG, options);
        printf("|%14.7g%c %5lld %6lld %6.2f ", run.f, minimize_mark(&run),
               (long long)run.iterations, (long long)run.evaluations, run.seconds);
        fflush(stdout);
        if (out->csv) {
            fprintf(out->csv, "%s,%s,", label, problem.name);
            minimize_write(out->csv, &run);
            fputc('\n', out->csv);
        }
        out->solved[preset] += run.solved;
        failures += !minimize_is_sound(&run, problem.convex);
    }
    puts(failures ? " FAILED" : "");
    large_scale_free(&problem);
    return failures;
}

static int run_table(report out, int64_t n) {
    /* An evaluation costs in proportion to n, so this gives each size about the same time. */
    if (out.budget == 0) out.budget = (int64_t)fmax(600, fmin(50000, 2.5e7 / (double)n));
    printf("\nWoldu, section 4: n = %lld, at most %lld evaluations.\n", (long long)n,
           (long long)out.budget);
    puts("Each group is f, iterations, evaluations and seconds.\n"
         "* missed, + solved with NSO_OK, ? no least value is known.\n");
    printf("%-21s|%15s|%36s|%36s\n", "problem", "known minimum ", "paper ", "default ");
    int failures = 0;
    for (int number = 1; number <= PROBLEMS; number++) failures += run_problem(&out, n, number);
    printf("paper solves %d, and default solves %d.\n", out.solved[0], out.solved[1]);
    return failures;
}

int main(int argc, char **argv) {
    bool full = false;
    double size = NAN, budget = NAN;
    const char *csv = NULL, *history = NULL;
    const driver_option options[] = {
        {"--n", "run only this number of unknowns, a multiple of 10", .number = &size},
        {"--budget", "the most evaluations a run (25 million / n, from 600 to 50000)",
         .number = &budget},
        {"--full", "run all ten sizes of the paper", .flag = &full},
        {"--csv", "write one row a run to this file", .text = &csv},
        {"--history", "write the best value against evaluations to this CSV file",
         .text = &history},
    };
    driver_parse(argc, argv, ABOUT, DRIVER_COUNT(options), options);
    const int64_t chosen = isnan(size) ? 0 : large_scale_size(size);
    const report out = {
        .budget = isnan(budget) ? 0 : driver_whole("--budget", budget, 1, 1000000000),
        .csv = driver_open_csv(csv, "n,problem,method,name," MINIMIZE_COLUMNS),
        .history = driver_open_csv(history, "n,problem,method," MINIMIZE_HISTORY_COLUMNS)};
    const int64_t *sizes = chosen ? &chosen : full ? PRINTED_SIZES : USUAL_SIZES;
    const int count = chosen ? 1 : full ? DRIVER_COUNT(PRINTED_SIZES) : DRIVER_COUNT(USUAL_SIZES);
    int failures = 0;
    for (int k = 0; k < count; k++) failures += run_table(out, sizes[k]);
    puts("\nThe paper's Table 1 was not available, so the presets are compared with "
         "each\n"
         "other. Evaluations include every call of the inner solver.");
    driver_close_csv(out.csv);
    driver_close_csv(out.history);
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
