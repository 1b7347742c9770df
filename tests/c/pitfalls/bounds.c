/* Bounds that have tripped other solvers. The harness checks every point against them, exactly. */
#include "variants.h"

#define LOWER(...)                                                                                 \
    .lower = (double[]) {                                                                          \
        __VA_ARGS__                                                                                \
    }
#define UPPER(...)                                                                                 \
    .upper = (double[]) {                                                                          \
        __VA_ARGS__                                                                                \
    }

static void a_start_on_the_upper_bound_moves(void) {
    CASE(reached(0, 0), SEPARABLE, STATE(NSO_MAX, 1, 1, square_less_3), .x = {4}, LOWER(0),
         UPPER(4));
    CASE(reached(0, 0), EQUATIONS | SEPARABLE, STATE(NSO_LEAST_SQUARES, 1, 1, to_0), .x = {4},
         LOWER(0), UPPER(4));
}

static void no_point_is_outside_by_a_rounding(void) {
    CASE(reached(0, 0), EQUATIONS | SEPARABLE, STATE(NSO_LEAST_SQUARES, 2, 2, to_0_0),
         .x = {0.6, 20}, LOWER(0, 0), UPPER(0.6, 20));
    /* The printed scaled CG is for convex functions. It may fall short here, but must say so. */
    const bool may_stall = now.paper && now.algorithm == NSO_SCALED_CG;
    CASE(reached(100, 0) || (may_stall && task.status == NSO_STALLED), ONLY_AS_STATED,
         STATE(NSO_MAX, 1, 1, cliff), .x = {1}, UPPER(100));
}

static void variables_can_be_fixed(void) {
    for (int start = 0; start <= 7; start += 7) {
        CASE(reached(0, 3), EQUATIONS | SEPARABLE, STATE(NSO_LEAST_SQUARES, 2, 2, to_1_3),
             .x = {start, start}, LOWER(0, -INFINITY), UPPER(0, INFINITY));
        if (!ran(EQUATIONS | SEPARABLE, (job){STATE(NSO_LEAST_SQUARES, 2, 2, to_1_3),
                                              .x = {start, start}, LOWER(0, 2), UPPER(0, 2)}))
            continue;
        EXPECT(task,
               job_may_leave(&task) ? reached(0, 2) : task.status == NSO_OK && is_at(0, 2, 0));
        if (now.algorithm == NSO_DIRECT_SEARCH) EXPECT(task, task.calls == 1);
    }
}

static void crossed_bounds_are_refused(void) {
    task = (job){STATE(NSO_LEAST_SQUARES, 2, 2, to_1_3)};
    if (!stated(&task, EQUATIONS | SEPARABLE)) task.kind = NSO_SUM_ABS;
    const double lower[] = {0, 0}, upper[] = {5, -1};
    const char *words = "lower[1] = 0 is above upper[1] = -1";
    nso_problem *problem = job_problem(&task);
    nso_solver *solver = job_solver(&task);
    CHECK_ERROR(nso_problem_set_bounds(problem, 2, lower, upper), NSO_ERROR_ARGUMENT, words);
    CHECK_ERROR(nso_solver_set_bounds(solver, 2, lower, upper), NSO_ERROR_ARGUMENT, words);
    if (now.is_complementarity)
        CHECK_ERROR(nso_solver_set_bounds(solver, 2, NULL, upper), NSO_ERROR_ARGUMENT, words);
    nso_problem_free(problem), nso_solver_free(solver);
}

static void a_touched_bound_does_not_stick(void) {
    CASE(reached(0.5, 0.25), EQUATIONS, STATE(NSO_LEAST_SQUARES, 2, 2, rosenbrock), .x = {0.5, 2},
         UPPER(0.5, INFINITY));
}

static void a_very_thin_box_ends_quietly(void) {
    CASE(task.status == NSO_OK, SEPARABLE, STATE(NSO_MAX, 2, 1, one), LOWER(-3, -2e-307),
         UPPER(3, 2e-307));
    /* The filter minimises the natural residual, which is flat here, so it may say "no solution".
     */
    const bool is_blind = now.is_complementarity && now.algorithm == NSO_SMOOTHING_FILTER;
    CASE(succeeded_at(now.is_complementarity ? -3 : 1, 0) ||
             (is_blind && task.status == NSO_NOT_A_SOLUTION),
         EQUATIONS | SEPARABLE, STATE(NSO_LEAST_SQUARES, 2, 2, one_and_zero), .x = {1, 0},
         LOWER(-3, -2e-307), UPPER(3, 2e-307));
    CASE(reached(2, 3), EQUATIONS | SEPARABLE, STATE(NSO_LEAST_SQUARES, 2, 2, to_1_3), LOWER(2, -9),
         UPPER(2 + 1e-14, 9));
}

/* One solver, under bounds that fix different variables, repeats a fresh one bit for bit. */
static void new_bounds_leave_no_trace_of_the_old(void) {
    const double boxes[][4] = {{-9, -9, 9, 9},    {0.5, -9, 0.5, 9}, {1, 2, 1, 2},
                               {-9, 0.3, 9, 0.3}, {-9, -9, 0.5, 9},  {-9, -9, 9, 9}};
    task = (job){STATE(is_newton_type() ? NSO_LEAST_SQUARES : NSO_SUM_ABS, 2, 2, rosenbrock),
                 .lower = boxes[0], .budget = 700};
    if (!stated(&task, EQUATIONS)) return;
    nso_solver *solver = job_solver(&task);
    for (int k = 0; k < DRIVER_COUNT(boxes); k++) {
        task.lower = boxes[k], task.upper = boxes[k] + 2;
        task.x[0] = -1.2, task.x[1] = 1;
        const job fresh = solved(task);
        /* A run that is abandoned part way must leave no trace either. */
        driver_require(nso_solver_set_bounds(solver, 2, task.lower, task.upper));
        driver_require(nso_solver_start(solver, 2, (double[]){3, -2}));
        for (int step = 0; step < 3 * k; step++) nso_solver_step(solver);
        job_run(&task, solver);
        EXPECT(task, task.status == fresh.status && task.calls == fresh.calls &&
                         is_at(fresh.x[0], fresh.x[1], 0));
    }
    nso_solver_free(solver);
}

int main(void) {
    const pitfall all[] = {
        PITFALL(a_start_on_the_upper_bound_moves),
        PITFALL(no_point_is_outside_by_a_rounding),
        PITFALL(variables_can_be_fixed),
        PITFALL(crossed_bounds_are_refused),
        PITFALL(a_touched_bound_does_not_stick),
        PITFALL(a_very_thin_box_ends_quietly),
        PITFALL(new_bounds_leave_no_trace_of_the_old),
    };
    return run_pitfalls(DRIVER_COUNT(all), all);
}
