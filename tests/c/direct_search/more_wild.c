/* The 53 problems: how many are solved, and whether each success is true. */
#include "check.h"
#include "problems/more_wild_runs.h"

static more_wild_run run;

static void problems_match_their_check_values(void) {
    for (int k = 0; k < MORE_WILD_COUNT; k++) {
        const more_wild_problem *problem = more_wild_get(k);
        double x[MORE_WILD_MAX_N];
        more_wild_start(problem, x);
        CHECK_NEAR(more_wild_objective(problem, x) / problem->f_start, 1, 1e-11);
        for (int j = 1; j <= problem->n; j++) x[j - 1] += j % 2 ? -0.1 * j : 0.1 * j;
        CHECK_NEAR(more_wild_objective(problem, x) / problem->f_check, 1, 1e-11);
    }
}

enum { N = MORE_WILD_MAX_N, M = MORE_WILD_MAX_M };

/* Central differences, by each variable relative to its own size. */
static void differentiate(const more_wild_problem *p, double *x, double slopes[N][M]) {
    const double h = 1e-7;
    for (int j = 0; j < p->n; j++) {
        double kept = x[j], below[M];
        x[j] = kept * (1 + h), more_wild_residual(p, x, slopes[j]);
        x[j] = kept * (1 - h), more_wild_residual(p, x, below);
        x[j] = kept;
        for (int i = 0; i < p->m; i++) slopes[j][i] = (slopes[j][i] - below[i]) / (2 * h);
    }
}

/* Lowers sum |F + J d| + damping |d|^2 / 2 by iteratively reweighted least squares. */
static void reweighted_step(const more_wild_problem *p, const double *values, double slopes[N][M],
                            double damping, double *d) {
    const int n = p->n;
    memset(d, 0, N * sizeof *d);
    for (int round = 0; round < 40; round++) {
        double system[N][N + 1] = {{0}};
        for (int i = 0; i < p->m; i++) {
            double row = values[i];
            for (int j = 0; j < n; j++) row += slopes[j][i] * d[j];
            const double weight = 1 / hypot(row, 1e-4 * damping * pow(0.6, round));
            for (int j = 0; j < n; j++)
                for (int k = 0; k <= n; k++)
                    system[j][k] += weight * slopes[j][i] * (k < n ? slopes[k][i] : -values[i]);
        }
        for (int j = 0; j < n; j++) system[j][j] += damping;
        for (int j = 0; j < n; j++)
            for (int other = 0; other < n; other++)
                for (int k = n; k >= j && other != j; k--)
                    system[other][k] -= system[other][j] / system[j][j] * system[j][k];
        for (int j = 0; j < n; j++) d[j] = system[j][n] / system[j][j];
    }
}

/* True unless a hundredth of each variable's size holds a point that is lower by 1e-4 of f. Random
 * probes miss ridges, so this takes damped Gauss-Newton steps, and shares nothing with the library.
 */
static bool is_local_minimum(const more_wild_problem *p, const double *centre) {
    const double first = more_wild_objective(p, centre);
    double x[N] = {0}, y[N] = {0}, d[N], values[M], slopes[N][M], f = first, damping = 100 * f;
    memcpy(x, centre, (size_t)p->n * sizeof *x);
    for (int iteration = 0; iteration < 40; iteration++) {
        more_wild_residual(p, x, values);
        differentiate(p, x, slopes);
        reweighted_step(p, values, slopes, damping, d);
        bool is_near = true;
        for (int j = 0; j < p->n; j++) {
            y[j] = x[j] * (1 + d[j]);
            is_near &= fabs(y[j] - centre[j]) <= 0.01 * fabs(centre[j]);
        }
        const bool is_lower = is_near && more_wild_objective(p, y) < f;
        if (is_lower) memcpy(x, y, sizeof x), f = more_wild_objective(p, x);
        damping *= is_lower ? 0.5 : 3;
    }
    return f >= first * (1 - 1e-4);
}

/* On the floor of Rosenbrock's valley every axis goes uphill. */
static void the_judge_sees_along_a_ridge(void) {
    const more_wild_problem *rosenbrock = more_wild_get(6);
    CHECK(rosenbrock->function == 4 && is_local_minimum(rosenbrock, (double[N]){1, 1}));
    CHECK(!is_local_minimum(rosenbrock, (double[N]){0.3, 0.09}));
    CHECK(!is_local_minimum(rosenbrock, (double[N]){-1.2, 1.44}));
}

/* A budget of 0 stands for 20 (n + 1). Returns the share of solved runs that ended with NSO_OK. */
static double reaches(more_wild_form form, int budget, const more_wild_option *options, int coarse,
                      int middle, int fine) {
    const double levels[] = {1e-3, 1e-5, 1e-7};
    int solved[] = {0, 0, 0}, converged = 0;
    for (int k = 0; k < MORE_WILD_COUNT; k++) {
        more_wild_solve(&run, k, form, budget ? budget : 20 * (more_wild_get(k)->n + 1), options);
        CHECK(run.is_consistent);
        for (int i = 0; i < 3; i++)
            solved[i] += more_wild_solved(run.problem, run.objective, levels[i]);
        if (run.status != NSO_OK) continue;
        converged += more_wild_solved(run.problem, run.objective, levels[0]);
        /* The paper's last step is 1e-5, and the default's 1e-8. */
        if (!CHECK(more_wild_solved(run.problem, run.objective, options ? 1e-4 : 1e-6) ||
                   is_local_minimum(run.problem, run.x)))
            printf("    problem %d: a false success at %.10g\n", k + 1, run.objective);
    }
    printf("form %d, budget %d: %d, %d and %d solved\n", (int)form, budget, solved[0], solved[1],
           solved[2]);
    CHECK(solved[0] >= coarse && solved[1] >= middle && solved[2] >= fine);
    return (double)converged / solved[0];
}

int main(void) {
    const more_wild_option paper[] = {{"preset", "paper"}, {NULL, NULL}};
    const more_wild_option paper_with_search[] = {
        {"preset", "paper"}, {"search_step", "1"}, {NULL, NULL}};
    problems_match_their_check_values();
    the_judge_sees_along_a_ridge();
    CHECK(reaches(MORE_WILD_RESIDUAL, MORE_WILD_BUDGET, NULL, 48, 47, 46) >= 0.9);
    reaches(MORE_WILD_RESIDUAL, 0, NULL, 47, 45, 44);
    reaches(MORE_WILD_SMOOTHING, MORE_WILD_BUDGET, NULL, 46, 42, 39);
    reaches(MORE_WILD_OBJECTIVE, MORE_WILD_BUDGET, NULL, 40, 38, 35);
    reaches(MORE_WILD_RESIDUAL, MORE_WILD_BUDGET, paper, 28, 20, 16);
    reaches(MORE_WILD_SMOOTHING, MORE_WILD_BUDGET, paper, 28, 18, 10);
    reaches(MORE_WILD_RESIDUAL, MORE_WILD_BUDGET, paper_with_search, 42, 38, 34);
    return check_summary();
}
