/* Batches, for every method: their size, the budget, and who evaluates them in what order. */
#include "check.h"
#include "robustness/chain.h"

enum { N = 8, MOST = 16, LONGEST = N * N, BUDGET = 400 };

typedef enum { CALLBACKS, ONE_BY_ONE, BACKWARDS, SHUFFLED } driving;

typedef struct {
    nso_status status;
    double x[N], evaluations, rounds;
    /* Counted here: the batches, the points in the largest, and the points that wanted values. */
    int batches, largest, points;
} outcome;

static int64_t answer_length(const chain *c, int32_t request) {
    if (request == NSO_ASK_OBJECTIVE) return 0;
    if (request != NSO_ASK_JACOBIAN) return c->is_dual ? 2 * N : N;
    return c->pattern == DENSE ? LONGEST : CHAIN_LINKS * N;
}

static void answer(chain *c, int32_t request, const double *x, double parameter, double *f,
                   double *values) {
    const int64_t length = answer_length(c, request);
    memset(values, 0, (size_t)length * sizeof *values);
    if (request == NSO_ASK_RESIDUAL) chain_residual(c, N, x, N, values);
    if (request == NSO_ASK_JACOBIAN) chain_jacobian(c, N, x, length, values);
    if (request == NSO_ASK_OBJECTIVE) chain_objective(c, N, x, f);
    if (request == NSO_ASK_SUBGRADIENT) chain_subgradient(c, N, x, f, values);
    if (request == NSO_ASK_PROX) chain_prox(c, N, x, parameter, f, values);
}

static nso_status one_by_one(chain *c, nso_solver *solver) {
    double x[N], parameter = 0, f = 0, values[LONGEST];
    int32_t request = 0;
    nso_status status = NSO_RUNNING;
    while ((status = nso_solver_ask(solver, &request, N, x, &parameter)) == NSO_RUNNING) {
        if (request == NSO_ASK_PROGRESS) continue;
        answer(c, request, x, parameter, &f, values);
        driver_require(nso_solver_tell(solver, f, answer_length(c, request), values));
    }
    return status;
}

static nso_status in_batches(chain *c, nso_solver *solver, driving way, outcome *found) {
    double x[MOST * N], parameter = 0, f[MOST] = {0}, values[MOST * LONGEST];
    driver_random random = driver_seed(1);
    int32_t request = 0;
    int64_t count = 0, order[MOST] = {0};
    for (;;) {
        const nso_status status =
            nso_solver_ask_batch(solver, &request, MOST, &count, N, x, &parameter);
        if (status != NSO_RUNNING) return status;
        if (request == NSO_ASK_PROGRESS) continue;
        const int64_t length = answer_length(c, request);
        for (int64_t k = 0; k < count; k++) {
            const double draw = way == SHUFFLED ? driver_uniform(&random) : 0;
            const int64_t place = (int64_t)(draw * (double)(k + 1));
            order[k] = order[place], order[place] = k;
        }
        for (int64_t turn = 0; turn < count; turn++) {
            const int64_t k = way == SHUFFLED ? order[turn] : count - 1 - turn;
            answer(c, request, x + k * N, parameter, f + k, values + k * length);
        }
        const bool has_f = c->kind == NSO_MINIMIZE;
        driver_require(nso_solver_tell_batch(solver, count, has_f ? f : NULL, length, values));
        found->batches++;
        found->largest = count > found->largest ? (int)count : found->largest;
        found->points += request == NSO_ASK_JACOBIAN ? 0 : (int)count;
    }
}

static nso_solver *started(chain *c, int size, int budget, int starts) {
    nso_solver *solver = NULL;
    int64_t *triplets = chain_triplets(c);
    double *x = chain_start(c);
    driver_require(chain_solver(c, triplets, false, &solver));
    driver_require(nso_solver_set_number(solver, "batch_size", size));
    driver_require(nso_solver_set_number(solver, "max_evaluations", budget));
    driver_require(nso_solver_set_number(solver, "starts", starts));
    driver_require(nso_solver_start(solver, N, x));
    free(triplets), free(x);
    return solver;
}

static outcome run(chain c, int size, int budget, int starts, driving way) {
    outcome found = {0};
    nso_solver *solver = started(&c, size, budget, starts);
    found.status = way == CALLBACKS    ? nso_solver_solve(solver)
                   : way == ONE_BY_ONE ? one_by_one(&c, solver)
                                       : in_batches(&c, solver, way, &found);
    driver_require(nso_solver_solution(solver, N, found.x, NULL));
    found.evaluations = driver_figure(solver, "evaluations");
    found.rounds = driver_figure(solver, "rounds");
    nso_solver_free(solver);
    return found;
}

static bool is_same(const outcome *a, const outcome *b) {
    bool is_at_one_point = true;
    for (int j = 0; j < N; j++) is_at_one_point &= a->x[j] == b->x[j];
    return is_at_one_point && a->status == b->status && a->evaluations == b->evaluations &&
           a->rounds == b->rounds;
}

static void a_run_does_not_depend_on_who_evaluates(chain c, int size, int starts) {
    const outcome called = run(c, size, starts * BUDGET, starts, CALLBACKS);
    CHECK(called.status >= 0);
    for (driving way = ONE_BY_ONE; way <= SHUFFLED; way++) {
        const outcome told = run(c, size, starts * BUDGET, starts, way);
        bool holds = CHECK(is_same(&called, &told));
        if (way != ONE_BY_ONE) {
            holds &= CHECK(told.largest <= size && told.batches == told.rounds);
            holds &= CHECK(c.form != VALUES || told.largest >= (size < 3 ? size : 3));
        }
        if (!holds) printf("    %s, %d workers, %d starts, way %d\n", c.name, size, starts, way);
    }
}

static void no_batch_overruns_the_budget(chain c, int size) {
    for (int budget = 1; budget < BUDGET; budget += 1 + budget / 24) {
        const outcome found = run(c, size, budget, 1, BACKWARDS);
        if (!CHECK(found.points <= budget && found.points == found.evaluations))
            printf("    %s, %d workers: %d points of %d\n", c.name, size, found.points, budget);
    }
}

/* The second point of one batch fails, and its third is made the lowest of the run. */
static void a_nan_spoils_only_its_own_point(void) {
    chain c = {"", NSO_DIRECT_SEARCH, NSO_SUM_ABS, VALUES, .n = N};
    nso_solver *solver = started(&c, MOST, BUDGET, 1);
    double x[MOST * N], best[N], parameter = 0, f = 0, values[MOST * N] = {0};
    int32_t request = 0;
    int64_t count = 0;
    CHECK_ERROR(nso_solver_ask_batch(solver, &request, MOST - 1, &count, N, x, &parameter),
                NSO_ERROR_ARGUMENT, "batch_size");
    while (count < 3) {
        driver_require(nso_solver_ask_batch(solver, &request, MOST, &count, N, x, &parameter));
        if (request == NSO_ASK_PROGRESS) continue;
        for (int64_t k = 0; k < count; k++) chain_residual(&c, N, x + k * N, N, values + k * N);
        if (count < 3) driver_require(nso_solver_tell_batch(solver, count, NULL, N, values));
    }
    CHECK_ERROR(nso_solver_tell_batch(solver, count - 1, NULL, N, values), NSO_ERROR_ARGUMENT,
                "count");
    values[N] = NAN;
    for (int i = 0; i < N; i++) values[2 * N + i] = 1e-3;
    driver_require(nso_solver_tell_batch(solver, count, NULL, N, values));
    nso_solver_cancel(solver);
    CHECK(nso_solver_solve(solver) == NSO_STOPPED);
    driver_require(nso_solver_solution(solver, N, best, &f));
    CHECK_NEAR(f, N * 1e-3, 1e-15);
    for (int j = 0; j < N; j++) CHECK(best[j] == x[2 * N + j]);
    nso_solver_free(solver);
}

int main(void) {
    const int sizes[] = {2, 5, MOST};
    for (int k = 0; k < DRIVER_COUNT(CHAINS); k++) {
        chain c = CHAINS[k];
        c.n = N;
        for (int i = 0; i < DRIVER_COUNT(sizes); i++) {
            a_run_does_not_depend_on_who_evaluates(c, sizes[i], 1);
            a_run_does_not_depend_on_who_evaluates(c, sizes[i], 3);
            no_batch_overruns_the_budget(c, sizes[i]);
        }
    }
    a_nan_spoils_only_its_own_point();
    return check_summary();
}
