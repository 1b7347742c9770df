/* What a real simulation does to a search: undefined regions, noise, kinks and many workers. */
#include "harness.h"

/* Hock and Schittkowski's problem 5, undefined below the line y = -1 that cuts off its minimum. */
static void cut_off(const double *x, double *f) {
    const double value = sin(x[0] + x[1]) + pow(x[0] - x[1], 2) - 1.5 * x[0] + 2.5 * x[1] + 1;
    f[0] = x[1] < -1 ? NAN : value;
}

/* The nearest point to (2, 2, 2, 2) in the ball of radius 2 is (1, 1, 1, 1). */
static void in_a_ball(const double *x, double *f) {
    const bool is_inside = hypot(hypot(x[0], x[1]), hypot(x[2], x[3])) <= 2;
    for (int j = 0; j < 4; j++) f[j] = is_inside ? x[j] - 2 : NAN;
}

static void a_search_slides_along_an_edge(void) {
    double least = INFINITY;
    for (int k = 0; k < 20000; k++) {
        double f = 0;
        cut_off((double[]){-1 + k * 1e-4, -1}, &f);
        least = fmin(least, f);
    }
    job task = solved((job){NSO_MAX, 2, 1, cut_off, .form = OBJECTIVE, .budget = 300});
    EXPECT(task, task.exact < least + 1e-6);
    for (form given = RESIDUAL; given <= OBJECTIVE; given += OBJECTIVE) {
        task = (job){NSO_LEAST_SQUARES, 4, 4, in_a_ball, {-1, 0.5, 0.2, -0.3}, .form = given};
        task.budget = 1000;
        task = solved(task);
        EXPECT(task, task.exact < 2 + 1e-4);
    }
}

/* Three planes that meet at (1, 2), with a ridge on the way there. */
static void three_planes(const double *x, double *f) {
    const double u = x[0] - 1, v = x[1] - 2;
    f[0] = 1 + 10 * u - 9 * v, f[1] = 1 - 9 * u + 10 * v, f[2] = 1 - u - v;
}

static void a_ridge_is_followed_to_its_vertex(void) {
    for (int start = 0; start < 8; start++) {
        job task = {NSO_MAX,          2, 3, three_planes, {5 * cos(start), 4 + sin(start)},
                    .form = OBJECTIVE};
        task.budget = 90;
        task = solved(task);
        EXPECT(task, task.exact < 1 + 1e-5);
        task.x[0] = 5 * cos(start), task.x[1] = 4 + sin(start);
        task.noise = 1e-3, task.budget = 300;
        task = solved(task);
        EXPECT(task, task.exact < 1.02);
    }
}

/* The eigenvalues of a symmetric matrix of order 2 have a kink of their own where they cross. */
static void eigenvalues(const double *x, double *f) {
    const double mean = 1 + 0.3 * x[0] + pow(x[2] - 1, 2), half_gap = hypot(x[0] - x[2], x[1] - 2);
    f[0] = mean + half_gap, f[1] = mean - half_gap;
}

/* The least value is at x = z = 0.85 and y = 2. */
static void rows_with_kinks_are_solved_through_noise(void) {
    job task = {NSO_MAX, 3, 2, eigenvalues, {4, -1, -2}, .noise = 1e-6, .budget = 600};
    task = solved(task);
    EXPECT(task, task.exact < 1 + 0.3 * 0.85 + 0.15 * 0.15 + 1e-3);
}

/* Broyden's tridiagonal system. */
static void tridiagonal(const double *x, double *f) {
    for (int i = 0; i < MAX_N; i++)
        f[i] =
            (3 - 2 * x[i]) * x[i] + 1 - (i > 0 ? x[i - 1] : 0) - 2 * (i + 1 < MAX_N ? x[i + 1] : 0);
}

static double rounds_to_a_root(int32_t kind, form given, int workers) {
    job task = {kind, MAX_N, MAX_N, tridiagonal, .form = given, .option = "batch_size"};
    task.value = workers;
    for (int j = 0; j < MAX_N; j++) task.x[j] = -1;
    const double goal = 1e-5 * job_objective(&task, task.x);
    nso_solver *solver = job_solver(&task);
    driver_require(nso_solver_set_number(solver, "target", goal));
    job_run(&task, solver);
    EXPECT(task, task.exact <= goal);
    const double rounds = driver_figure(solver, "rounds");
    nso_solver_free(solver);
    return rounds;
}

static void spare_workers_save_rounds(void) {
    const struct {
        int32_t kind;
        form given;
        double gain;
    } cases[] = {{NSO_SUM_ABS, RESIDUAL, 3},
                 {NSO_MAX_ABS, RESIDUAL, 4},
                 {NSO_LEAST_SQUARES, OBJECTIVE, 6},
                 {NSO_SUM_ABS, OBJECTIVE, 6}};
    for (int k = 0; k < DRIVER_COUNT(cases); k++) {
        const double serial = rounds_to_a_root(cases[k].kind, cases[k].given, 1);
        const double batched = rounds_to_a_root(cases[k].kind, cases[k].given, 16);
        printf("case %d: %g rounds alone, and %g with 16 workers\n", k, serial, batched);
        CHECK(serial >= cases[k].gain * batched);
    }
}

int main(void) {
    a_search_slides_along_an_edge();
    a_ridge_is_followed_to_its_vertex();
    rows_with_kinks_are_solved_through_noise();
    spare_workers_save_rounds();
    return check_summary();
}
