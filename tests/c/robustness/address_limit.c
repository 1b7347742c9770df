/* Under any limit on its address space, as from `ulimit -v`, a process gets NSO_ERROR_MEMORY or a
 * run, and is never aborted. The likeliest limits for an abort are those that only just pass. */
#define _POSIX_C_SOURCE 200809L
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "chain.h"
#include "check.h"

enum { RAN, REFUSED, UNEXPLAINED, ABORTED };
enum { ITERATIONS = 3, RUNGS = 8, BISECTIONS = 5 };
static const double LEAST_BYTES = 1e6, MOST_BYTES = 1e9;

static double address_space(void) {
    char line[100] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(line, sizeof line, file)) exit(UNEXPLAINED);
    fclose(file);
    return strtod(line, NULL) * (double)sysconf(_SC_PAGESIZE);
}

/* A refusal gives a size and then a remedy. */
static bool is_explained(const char *message) {
    const char *size = strstr(message, "B of memory");
    return size && strchr(size, ';');
}

static int attempt(chain c, bool is_paper, double spare_bytes, bool is_told) {
    const int64_t *triplets = c.pattern == DENSE ? NULL : chain_triplets(&c);
    const double *x = chain_start(&c), began = driver_seconds();
    const rlim_t bytes = (rlim_t)(address_space() + spare_bytes);
    if (setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes})) return UNEXPLAINED;
    nso_solver *solver = NULL;
    nso_status status = chain_solver(&c, triplets, is_paper, &solver);
    const bool is_bundle =
        c.algorithm == NSO_SCALED_CG || c.algorithm == NSO_SUBGRADIENT_TRUST_REGION;
    if (status >= 0)
        status = nso_solver_set_number(solver, "max_iterations", is_bundle ? 60 : ITERATIONS);
    if (status >= 0)
        status = nso_solver_set_number(solver, "max_evaluations", is_bundle ? 80 : 3000);
    if (status >= 0) status = nso_solver_start(solver, c.n, x);
    if (status >= 0) status = nso_solver_solve(solver);
    if (status >= 0) return RAN;
    const bool is_right = status == NSO_ERROR_MEMORY && is_explained(nso_last_error());
    if (is_told || !is_right)
        printf("    after %.2f s: %s\n", driver_seconds() - began, nso_last_error());
    return is_right ? REFUSED : UNEXPLAINED;
}

static int in_a_child(chain c, bool is_paper, double spare_bytes, bool is_told) {
    int status = 0;
    fflush(stdout);
    const pid_t child = fork();
    if (child == 0) exit(attempt(c, is_paper, spare_bytes, is_told));
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    const int outcome = WIFEXITED(status) ? WEXITSTATUS(status) : ABORTED;
    if (!CHECK(outcome == RAN || outcome == REFUSED))
        printf("    %s, paper %d, with %.0f spare bytes: outcome %d\n", c.name, is_paper,
               spare_bytes, outcome);
    return outcome;
}

/* Climbs to the first limit that passes, and closes in on the least such. */
static void every_limit_is_safe(chain c, bool is_paper) {
    double low = LEAST_BYTES, high = low;
    while (in_a_child(c, is_paper, high, false) != RAN && high < MOST_BYTES)
        low = high, high *= pow(10, 1.0 / RUNGS);
    CHECK(low < high && high < MOST_BYTES);
    for (int k = 0; k < BISECTIONS; k++) {
        const double middle = 0.5 * (low + high);
        *(in_a_child(c, is_paper, middle, false) == RAN ? &high : &low) = middle;
    }
    printf("%s, paper %d: runs in %.1f MB\n", c.name, is_paper, high / 1e6);
}

/* Far too large for a gigabyte. With a scattered pattern, only the fill-in is. */
static void a_huge_problem_is_refused(chain c, bool is_paper) {
    const bool is_linear = c.n > 10000 || c.is_dual;
    if (c.is_dual) c.n = 10000;
    c.n = c.pattern == SCATTERED ? 40000 : is_linear ? 10 * c.n : 20000;
    CHECK(in_a_child(c, is_paper, is_linear ? 1.2e8 : 0.5 * MOST_BYTES, !is_paper) == REFUSED);
}

int main(void) {
    for (int k = 0; k < DRIVER_COUNT(CHAINS); k++) {
        chain small = CHAINS[k];
        small.n = 12;
        in_a_child(small, false, 3 * LEAST_BYTES, false);
    }
    for (int k = 0; k < 2 * DRIVER_COUNT(CHAINS); k++) {
        const chain c = CHAINS[k / 2];
        const bool is_paper = k % 2;
        /* The printed trust region has no limited metric. */
        if (is_paper && c.algorithm == NSO_SUBGRADIENT_TRUST_REGION && c.value > 0) continue;
        if (is_paper && (c.algorithm == NSO_PROX_LINEAR || c.is_constrained)) continue;
        every_limit_is_safe(c, is_paper);
        a_huge_problem_is_refused(c, is_paper);
    }
    return check_summary();
}
