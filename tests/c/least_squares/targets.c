/* The smoothing filter on the published problems. Every answer is judged by the problem's own
 * arithmetic. */
#include "check.h"
#include "problems/design.h"
#include "problems/nist.h"

typedef struct {
    nso_status status;
    double f, jacobians, factorizations, evaluations;
} result;

/* Leaves the answer in x. */
static result finish(nso_solver *solver, ls_problem *p, double *x) {
    result r = {.status = driver_solve(solver, p->n, x)};
    r.f = ls_objective(p, x), r.jacobians = driver_figure(solver, "jacobians");
    r.factorizations = driver_figure(solver, "factorizations");
    r.evaluations = driver_figure(solver, "evaluations");
    CHECK_NEAR(driver_figure(solver, "objective"), r.f, 1e-12 * r.f);
    printf("%-22s n %5d %-12s f %.9e, %4.0f Jacobians, %4.0f factorisations, %5.0f evaluations\n",
           p->name, (int)p->n, nso_status_name(r.status), r.f, r.jacobians, r.factorizations,
           r.evaluations);
    nso_solver_free(solver);
    return r;
}

static result solve(ls_problem p, int form, const char *preset) {
    result r = finish(ls_solver(&p, form, preset), &p, p.x0);
    ls_free(&p);
    return r;
}

static void find_design(int t, int points, uint64_t seed, double most_factorizations) {
    ls_problem p = design_problem(t, points, 0.1, seed);
    result r = finish(design_solver(&p, "default"), &p, p.x0);
    CHECK(r.status == NSO_OK && sqrt(2 * r.f) <= 1e-10 && r.factorizations <= most_factorizations);
    CHECK(design_error(t, points, 0.1, p.x0) < 1e-9);
    ls_free(&p);
}

static void designs(void) {
    for (int row = 0; row < DESIGN_ROWS; row++)
        find_design(DESIGN_TABLE[row].t, DESIGN_TABLE[row].points, 1, 20);
    for (int seed = 2; seed <= 4; seed++)
        for (int t = 5; t <= 17; t += 3) find_design(t, (t + 1) * (t + 1) / 2, seed, 25);
}

static void paper_designs_with_the_filter_and_without(void) {
    for (int run = 0; run < 6; run++) {
        design_row row = DESIGN_TABLE[run / 2];
        ls_problem p = design_problem(row.t, row.points, 0.1, 1);
        nso_solver *solver = design_solver(&p, "paper");
        if (run % 2) nso_solver_set_number(solver, "filter_groups", 0);
        result r = finish(solver, &p, p.x0);
        CHECK(r.status == NSO_OK && r.f <= 1e-10 && r.factorizations <= 150);
        CHECK(design_error(row.t, row.points, 0.1, p.x0) < 1e-4);
        ls_free(&p);
    }
}

/* `changed` is the parameter whose unit changes, or -1. Returns the certified digits. */
static double fit(nist_problem *p, int start, bool with_jacobian, int changed, double unit,
                  double *jacobians) {
    double x[NIST_MAX_PARAMETERS];
    for (int j = 0; j < p->n; j++)
        p->unit[j] = j == changed ? unit : 1, x[j] = p->starts[start][j] / p->unit[j];
    nso_solver *solver =
        driver_solver(nist_state(p, NSO_LEAST_SQUARES, with_jacobian), NSO_AUTO, "default");
    nso_status status = driver_solve(solver, p->n, x);
    double digits = nist_digits(p, x);
    if (digits < 4 || status != NSO_OK)
        printf("%s, start %d, Jacobian %d, unit %g for %d: %.1f digits; %s\n", p->name, start + 1,
               with_jacobian, unit, changed, digits, nso_solver_message(solver));
    *jacobians += driver_figure(solver, "jacobians");
    nso_solver_free(solver);
    return status == NSO_OK ? digits : 0;
}

static void nist(void) {
    int solved = 0, by_differences = 0, rescaled = 0, rescaled_runs = 0;
    double jacobians = 0, others = 0;
    for (int run = 0; run < 2 * NIST_PROBLEMS; run++) {
        nist_problem p;
        nist_load(run / 2, &p);
        solved += fit(&p, run % 2, true, -1, 1, &jacobians) >= 4;
        by_differences += fit(&p, run % 2, false, -1, 1, &others) >= 4;
        for (int k = 0; k < 2 * p.n; k++, rescaled_runs++)
            rescaled += fit(&p, run % 2, true, k / 2, k % 2 ? 1e6 : 1e-6, &others) >= 4;
    }
    printf("NIST: %d solved, at %.1f Jacobians; %d by differences; %d of %d in other units\n",
           solved, jacobians / 54, by_differences, rescaled, rescaled_runs);
    CHECK(solved == 54 && jacobians <= 30 * 54);
    CHECK(by_differences >= 52);
    CHECK(rescaled == rescaled_runs);
}

static void classics(void) {
    for (int form = LS_AS_IT_IS; form <= LS_NO_JACOBIAN; form++) {
        for (int index = 0; index < LS_CLASSICS; index++) {
            ls_problem p = ls_classic(index);
            result r = solve(p, form, "default");
            CHECK(r.status == NSO_OK && r.f <= p.best * (1 + 1e-6) + 1e-19);
        }
    }
}

/* No step in thousands of random directions, at any of several lengths, lowers f. */
static bool is_local_minimum(ls_problem *p, const double *x) {
    driver_random random = driver_seed(1);
    double *near = malloc((size_t)p->n * sizeof *near), f = ls_objective(p, x), least = f;
    for (int k = 0; k < 40000; k++) {
        /* Some variables stay, so that a step can also keep to the kinks. */
        for (int j = 0; j < p->n; j++)
            near[j] = x[j] + (driver_uniform(&random) < 0.6) * pow(10, -3 - k % 4) *
                                 (2 * driver_uniform(&random) - 1);
        least = fmin(least, ls_objective(p, near));
    }
    free(near);
    return least >= f * (1 - 1e-6);
}

static void kinked(void) {
    for (int form = LS_AS_IT_IS; form <= LS_NO_JACOBIAN; form++) {
        CHECK(solve(ls_example_1(), form, "default").f < 1e-20);
        CHECK(solve(ls_example_1(), form, "paper").f <= 1e-10);
        for (int n = 6; n <= 34; n += 14) {
            ls_problem p = ls_ridge(n);
            result r = solve(p, form, "default");
            CHECK_NEAR(r.f, p.best, 1e-5 * p.best);
            CHECK(r.status == NSO_OK || form == LS_NO_JACOBIAN);
        }
        for (int seed = 1; seed <= 4; seed++) {
            CHECK(solve(ls_absolute_value(20 * seed, seed), form, "default").f < 1e-20);
            ls_problem p = ls_hinge(seed, seed);
            result r = finish(ls_solver(&p, form, "default"), &p, p.x0);
            /* The noise alone accounts for about 2.5. */
            CHECK(r.status == NSO_OK && r.f < 3.2 && is_local_minimum(&p, p.x0));
            ls_free(&p);
        }
    }
    /* Without its smoothing the ridge may jam, but that must not be called a success. */
    for (int form = LS_NO_SMOOTHING; form <= LS_NO_SMOOTHING + LS_NO_JACOBIAN; form++) {
        result r = solve(ls_ridge(20), form, "default");
        CHECK(r.status == NSO_STALLED || r.f < 11.1001);
    }
    result r = solve(ls_ridge(6), LS_AS_IT_IS, "paper");
    CHECK(r.status != NSO_OK || r.f < 2.9801);
}

static void obstacles(void) {
    result r = solve(ls_obstacle(128), LS_AS_IT_IS, "default");
    CHECK(r.status == NSO_OK && r.f < 1e-20 && r.factorizations <= 16);
    r = solve(ls_obstacle(256), LS_AS_IT_IS, "default");
    CHECK(r.status == NSO_OK && r.f < 1e-20 && r.factorizations <= 25);
    /* Coloured, a Jacobian costs a few evaluations and not 4,096. */
    r = solve(ls_obstacle(64), LS_NO_JACOBIAN, "default");
    CHECK(r.status == NSO_OK && r.f < 1e-20 && r.evaluations <= 300);
}

int main(void) {
    designs();
    paper_designs_with_the_filter_and_without();
    nist();
    classics();
    kinked();
    obstacles();
    return check_summary();
}
