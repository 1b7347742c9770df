/* Every method resumes from its journal after a kill, and a journal that cannot be used does no
 * harm. The argument is a path that may be written. */
#define _GNU_SOURCE
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "robustness/chain.h"

enum { N = 8, BUDGET = 600 };

static const char *path;
static int64_t calls_to_live;

typedef struct {
    nso_status status;
    double x[N], f, evaluations, replayed;
    int64_t calls;
} outcome;

static void die_in_time(void) {
    if (--calls_to_live == 0) raise(SIGKILL);
}

static nso_solver *solver_for(chain *c, const char *journal, int batch_size) {
    nso_solver *solver = NULL;
    c->n = N;
    int64_t *triplets = chain_triplets(c);
    driver_require(chain_solver(c, triplets, false, &solver));
    driver_require(nso_solver_set_number(solver, "max_evaluations", BUDGET));
    driver_require(nso_solver_set_number(solver, "batch_size", batch_size));
    driver_require(nso_solver_set_journal(solver, journal));
    free(triplets);
    return solver;
}

static outcome finish(nso_solver *solver, const chain *c, double shift) {
    outcome run = {0};
    double *start = chain_start(c);
    start[0] += shift;
    run.status = nso_solver_start(solver, N, start);
    if (run.status >= 0) run.status = nso_solver_solve(solver);
    if (run.status != NSO_ERROR_FILE || c->calls > 0) {
        driver_require(nso_solver_solution(solver, N, run.x, &run.f));
        run.evaluations = driver_figure(solver, "evaluations");
        run.replayed = driver_figure(solver, "replayed");
    }
    run.calls = c->calls;
    nso_solver_free(solver);
    free(start);
    return run;
}

static outcome solve(chain c, const char *journal, int batch_size) {
    return finish(solver_for(&c, journal, batch_size), &c, 0);
}

static bool agree(outcome a, outcome b) {
    bool is_same = a.status == b.status && a.f == b.f && a.evaluations == b.evaluations;
    for (int j = 0; j < N; j++) is_same = is_same && a.x[j] == b.x[j];
    return is_same;
}

static void kill_in_call(chain c, int batch_size, int64_t call) {
    int status = 0;
    fflush(stdout);
    if (fork() == 0) {
        c.hook = die_in_time, calls_to_live = call;
        solve(c, path, batch_size);
        _exit(EXIT_SUCCESS);
    }
    CHECK(wait(&status) > 0 && WIFSIGNALED(status));
}

static void kills_lose_only_the_call_under_way(chain c, int batch_size) {
    const outcome whole = solve(c, NULL, batch_size);
    const int64_t finished = whole.calls / 3;
    printf("%s, batches of %d: %lld calls\n", c.name, batch_size, (long long)whole.calls);
    remove(path);
    kill_in_call(c, batch_size, finished + 1);
    kill_in_call(c, batch_size, finished + 1);
    const outcome resumed = solve(c, path, batch_size), replay = solve(c, path, batch_size);
    CHECK(agree(whole, resumed) && resumed.calls <= whole.calls - 2 * finished);
    CHECK(agree(whole, replay) && replay.calls == 0 && replay.replayed == whole.evaluations);
}

static void another_path_ends_no_worse(chain c) {
    remove(path);
    const outcome first = solve(c, path, 1);
    nso_solver *solver = solver_for(&c, path, 1);
    driver_require(nso_solver_set_number(solver, "max_evaluations", 2));
    const outcome other = finish(solver, &c, 50);
    CHECK(other.f <= first.f && other.calls > 0);
}

static void unusable_files_are_refused(chain c, chain other) {
    char missing[1000];
    snprintf(missing, sizeof missing, "%s.missing/journal.csv", path);
    CHECK_ERROR(solve(c, missing, 1).status, NSO_ERROR_FILE, missing);
    CHECK_ERROR(solve(c, ".", 1).status, NSO_ERROR_FILE, "not an ordinary file");
    remove(path);
    const outcome whole = solve(c, path, 1);
    CHECK_ERROR(solve(other, path, 1).status, NSO_ERROR_FILE, "another problem's");

    chain writer = c;
    nso_solver *writing = solver_for(&writer, path, 1);
    driver_require(nso_solver_start(writing, N, whole.x));
    CHECK_ERROR(solve(c, path, 1).status, NSO_ERROR_FILE, "another run");
    nso_solver_free(writing);
    CHECK(solve(c, path, 1).calls == 0);
}

/* A limit on the size of files stands in for the disk. */
static void a_full_disk_keeps_the_file_and_the_best_point(chain c) {
    const outcome whole = solve(c, NULL, 1);
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_FSIZE, &limit) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    remove(path);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){5000, limit.rlim_max});
    const outcome cut = solve(c, path, 1);
    setrlimit(RLIMIT_FSIZE, &limit);
    CHECK_ERROR(cut.status, NSO_ERROR_FILE, path);
    CHECK(cut.calls > 1 && isfinite(cut.f));
    const outcome resumed = solve(c, path, 1);
    CHECK(agree(whole, resumed) && resumed.calls <= whole.calls - cut.calls + 1);
}

int main(int argc, char **argv) {
    if (argc != 2) return EXIT_FAILURE;
    path = argv[1];
    for (int k = 0; k < DRIVER_COUNT(CHAINS); k++) {
        kills_lose_only_the_call_under_way(CHAINS[k], 1);
        kills_lose_only_the_call_under_way(CHAINS[k], 5);
        if (!CHAINS[k].is_constrained) another_path_ends_no_worse(CHAINS[k]);
    }
    unusable_files_are_refused(CHAINS[0], CHAINS[1]);
    a_full_disk_keeps_the_file_and_the_best_point(CHAINS[1]);
    return check_summary();
}
