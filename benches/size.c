/* How time and memory grow with n, and that memory does not grow with the length of a run. */
#include <malloc.h>
#include <stdio.h>

#include "robustness/chain.h"

enum { REPEATS = 3, MILLION = 1000000, RESTARTS = 10000, SMALL = 4 };

/* What malloc has handed out and not got back. */
static double heap_bytes(void) {
    const struct mallinfo2 heap = mallinfo2();
    return (double)heap.uordblks + (double)heap.hblkhd;
}

typedef struct {
    double seconds, bytes;
} cost;

/* Processor time an iteration, after the first, and the most that the solver holds between them. */
static cost measure(chain c, int iterations) {
    int64_t *triplets = chain_triplets(&c);
    double *x = chain_start(&c);
    const double before = heap_bytes();
    nso_solver *solver = NULL;
    driver_require(chain_solver(&c, triplets, false, &solver));
    driver_require(nso_solver_set_number(solver, "max_iterations", iterations));
    cost least = {INFINITY, 0};
    double spent = 0;
    for (int repeat = 0; repeat < REPEATS && spent < 1; repeat++) {
        driver_require(nso_solver_start(solver, c.n, x));
        nso_solver_step(solver);
        const double began = driver_seconds();
        driver_require(nso_solver_solve(solver));
        const double seconds = driver_seconds() - began;
        least.seconds = fmin(least.seconds, seconds / (driver_figure(solver, "iterations") - 1));
        least.bytes = fmax(least.bytes, heap_bytes() - before);
        spent += seconds;
    }
    nso_solver_free(solver);
    free(triplets), free(x);
    return least;
}

static void growth(void) {
    const struct {
        int chain, n, iterations, time_power, memory_power;
    } rows[] = {{0, 200, 5, 3, 2},     {2, 20000, 5, 1, 1},    {4, 200, 4, 3, 2},
                {5, 20000, 4, 1, 1},   {7, 10, 20, 3, 2},      {9, 50, 8, 2, 2},
                {10, 20000, 80, 1, 1}, {12, 100000, 20, 1, 1}, {13, 200, 80, 2, 2},
                {14, 10000, 80, 1, 1}};
    puts("| Method | n | ms an iteration | at 10 n | ratio | needed | MB | at 10 n | ratio | "
         "needed |\n"
         "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    for (int k = 0; k < DRIVER_COUNT(rows); k++) {
        chain c = CHAINS[rows[k].chain];
        c.n = SMALL;
        measure(c, 2); /* leaves out the buffer that each thread gets once */
        c.n = rows[k].n;
        const cost usual = measure(c, rows[k].iterations);
        c.n *= 10;
        const cost large = measure(c, rows[k].iterations);
        printf("| %s | %d | %.3g | %.3g | %.0f | %.0f | %.3g | %.3g | %.0f | %.0f |\n", c.name,
               rows[k].n, 1e3 * usual.seconds, 1e3 * large.seconds, large.seconds / usual.seconds,
               pow(10, rows[k].time_power), usual.bytes / 1e6, large.bytes / 1e6,
               large.bytes / usual.bytes, pow(10, rows[k].memory_power));
    }
}

/* Takes this many iterations, starting again whenever a run ends. Returns the most bytes held. */
static double iterate(nso_solver *solver, const double *x, int count, double *longest_run) {
    double most = 0;
    for (int k = 0; k < count; k++) {
        const bool has_ended = driver_require(nso_solver_step(solver)) != NSO_RUNNING;
        if (has_ended || k % 100 == 0) {
            most = fmax(most, heap_bytes());
            *longest_run = fmax(*longest_run, driver_figure(solver, "iterations"));
        }
        if (has_ended) driver_require(nso_solver_start(solver, SMALL, x));
    }
    return most;
}

static double restart(nso_solver *solver, const double *x, int count) {
    for (int k = 0; k < count; k++) {
        driver_require(nso_solver_start(solver, SMALL, x));
        driver_require(nso_solver_solve(solver));
    }
    return heap_bytes();
}

/* A function that sinks a little with each call prolongs a run. */
static chain *sinking;

static void sink(void) {
    sinking->drift = 1e-3 * (double)sinking->calls;
}

static bool flatness(void) {
    const int chains[] = {0, 4, 7, 10, 13};
    bool is_flat = true;
    puts(
        "| Method | longest run, in iterations | bytes gained from iteration 10,000 to a million | "
        "from restart 100 to 10,000 |\n|---|--:|--:|--:|");
    for (int k = 0; k < DRIVER_COUNT(chains); k++) {
        chain c = CHAINS[chains[k]];
        c.n = SMALL;
        double *x = chain_start(&c), longest_run = 0;
        nso_solver *solver = NULL;
        driver_require(chain_solver(&c, NULL, false, &solver));
        driver_require(nso_solver_set_number(solver, "max_iterations", 10));
        const double early = restart(solver, x, RESTARTS / 100);
        const double by_restarts = restart(solver, x, RESTARTS - RESTARTS / 100) - early;

        sinking = &c, c.hook = sink, c.calls = 0;
        driver_require(nso_solver_set_number(solver, "max_iterations", INFINITY));
        driver_require(nso_solver_set_number(solver, "max_evaluations", INFINITY));
        driver_require(nso_solver_set_number(solver, "tolerance", 0));
        driver_require(nso_solver_start(solver, SMALL, x));
        const double first = iterate(solver, x, MILLION / 100, &longest_run);
        const double by_iterations =
            iterate(solver, x, MILLION - MILLION / 100, &longest_run) - first;
        printf("| %s | %.0f | %.0f | %.0f |\n", c.name, longest_run, by_iterations, by_restarts);
        /* A leak of one byte in ten iterations, or one a restart, would be more. */
        is_flat = is_flat && by_iterations < MILLION / 10.0 && by_restarts < 0.9 * RESTARTS;
        nso_solver_free(solver);
        free(x);
    }
    return is_flat;
}

int main(void) {
    puts("## Size\n\n"
         "Each method's `default` on a chain of kinked equations, at a usual n and at ten times "
         "it.\n"
         "Times are processor time with the function included, the best of up to three runs. "
         "Memory is\n"
         "the heap that the solver holds. \"Needed\" is the ratio that the method's order allows; "
         "a\n"
         "linear method's time grows faster where its vectors leave the cache.\n");
    growth();
    puts(
        "\nThe heap over a long life, at n = 4. The million iterations are on a function that\n"
        "drifts with each call, and a run that ends is started again. Each of the 10,000 restarts\n"
        "takes up to ten iterations.\n");
    return flatness() ? EXIT_SUCCESS : EXIT_FAILURE;
}
