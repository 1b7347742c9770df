/* A pendulum brought to rest with the least fuel: an l1 cost under sparse nonlinear dynamics. Ipopt
 * gets the smooth form, with the thrust split into two signs. Prints a Markdown section. */
#include <coin/IpStdCInterface.h>
#include <math.h>
#include <stdlib.h>

#include "support/driver.h"

static const double DURATION = 10, FIRST_ANGLE = 2;

/* Each step has an angle, a speed and a thrust, or the thrust's two parts. */
typedef struct {
    int steps, width;
    /* The entries of a matrix are listed here, or their values written. */
    int count, *rows, *columns;
    double *values;
} pendulum;

static void entry(pendulum *p, int row, int column, double value) {
    if (p->rows) p->rows[p->count] = row, p->columns[p->count] = column;
    if (p->values) p->values[p->count] = value;
    p->count++;
}

/* The symplectic Euler rule, and rest at the end. */
static void dynamics(const pendulum *p, const double *x, double *out) {
    const double h = DURATION / p->steps;
    double angle = FIRST_ANGLE, speed = 0;
    for (int k = 0; k < p->steps; k++, x += p->width) {
        const double thrust = p->width == 3 ? x[2] : x[2] - x[3];
        *out++ = x[0] - angle - h * x[1];
        *out++ = x[1] - speed - h * (thrust - sin(angle));
        angle = x[0], speed = x[1];
    }
    out[0] = angle, out[1] = speed;
}

static void dynamics_slopes(pendulum *p, const double *x, int row) {
    const double h = DURATION / p->steps;
    int j = 0;
    for (int k = 0; k < p->steps; k++, j += p->width, row += 2) {
        const int last = j - p->width;
        entry(p, row, j, 1), entry(p, row, j + 1, -h);
        entry(p, row + 1, j + 1, 1), entry(p, row + 1, j + 2, -h);
        if (p->width == 4) entry(p, row + 1, j + 3, h);
        if (k == 0) continue;
        entry(p, row, last, -1), entry(p, row + 1, last + 1, -1);
        entry(p, row + 1, last, x ? h * cos(x[last]) : 0);
    }
    entry(p, row, j - p->width, 1), entry(p, row + 1, j - p->width + 1, 1);
}

/* The rows are each step's fuel, then its angle, whose square is a cost, then the dynamics. */
static int32_t residual(void *user, int64_t n, const double *x, int64_t m, double *out) {
    const pendulum *p = user;
    const double h = DURATION / p->steps;
    (void)n, (void)m;
    for (int64_t k = 0; k < p->steps; k++)
        out[k] = h * x[3 * k + 2], out[p->steps + k] = sqrt(h) * x[3 * k];
    dynamics(p, x, out + 2 * (int64_t)p->steps);
    return 0;
}

static void all_slopes(pendulum *p, const double *x) {
    const double h = DURATION / p->steps;
    for (int k = 0; k < p->steps; k++)
        entry(p, k, 3 * k + 2, h), entry(p, p->steps + k, 3 * k, sqrt(h));
    dynamics_slopes(p, x, 2 * p->steps);
}

static int32_t jacobian(void *user, int64_t n, const double *x, int64_t len, double *out) {
    pendulum p = {((pendulum *)user)->steps, 3, 0, NULL, NULL, NULL};
    (void)n, (void)len;
    p.values = out;
    all_slopes(&p, x);
    return 0;
}

typedef struct {
    double seconds, objective;
    bool is_solved;
} outcome;

static outcome ours(int steps, double *jacobians) {
    const int64_t n = 3 * (int64_t)steps, most = 4 * n, count = 2 * (int64_t)steps + 2;
    int *listed = calloc(2 * (size_t)most, sizeof(int));
    int64_t *triplets = driver_indices(2 * most);
    double *x = driver_doubles(3 * n), *lower = x + n, *upper = lower + n;
    double *zeros = driver_doubles(count);
    pendulum p = {steps, 3, 0, listed, listed + most, NULL};
    all_slopes(&p, NULL);
    for (int64_t k = 0; k < 2 * most; k++) triplets[k] = listed[k];
    for (int64_t j = 0; j < n; j++) upper[j] = j % 3 == 2 ? 1 : INFINITY, lower[j] = -upper[j];

    const double began = driver_seconds();
    nso_problem *problem = NULL;
    driver_require(nso_problem_new(NSO_SUM_ABS, n, 2 * (int64_t)steps, &problem));
    driver_require(nso_problem_set_loss(problem, steps, steps, NSO_LOSS_SQUARE, 0));
    driver_require(nso_problem_set_constraints(problem, count, zeros, zeros));
    driver_require(nso_problem_set_sparsity(problem, p.count, triplets, triplets + most, 0));
    driver_require(nso_problem_set_bounds(problem, n, lower, upper));
    driver_require(nso_problem_set_residual(problem, residual, &p));
    driver_require(nso_problem_set_jacobian(problem, jacobian, &p));
    nso_solver *solver = driver_solver(problem, NSO_AUTO, "default");
    const bool is_solved = driver_solve(solver, n, x) == NSO_OK;
    const outcome found = {driver_seconds() - began, driver_figure(solver, "objective"), is_solved};
    *jacobians = driver_figure(solver, "jacobians");
    nso_solver_free(solver);
    free(listed), free(triplets), free(x), free(zeros);
    return found;
}

/* Ipopt fixes these signatures. */
// NOLINTBEGIN(readability-non-const-parameter)
static Bool cost(Index n, Number *x, Bool is_new, Number *f, UserDataPtr user) {
    const double h = DURATION / ((pendulum *)user)->steps;
    (void)is_new;
    *f = 0;
    for (int j = 0; j < n; j += 4) *f += h * (0.5 * x[j] * x[j] + x[j + 2] + x[j + 3]);
    return TRUE;
}

static Bool cost_slopes(Index n, Number *x, Bool is_new, Number *g, UserDataPtr user) {
    const double h = DURATION / ((pendulum *)user)->steps;
    (void)is_new;
    for (int j = 0; j < n; j += 4) g[j] = h * x[j], g[j + 1] = 0, g[j + 2] = g[j + 3] = h;
    return TRUE;
}

static Bool equations(Index n, Number *x, Bool is_new, Index m, Number *out, UserDataPtr user) {
    (void)n, (void)is_new, (void)m;
    dynamics(user, x, out);
    return TRUE;
}

static Bool equation_slopes(Index n, Number *x, Bool is_new, Index m, Index count, Index *rows,
                            Index *columns, Number *values, UserDataPtr user) {
    pendulum p = {((pendulum *)user)->steps, 4, 0, rows, columns, values};
    (void)n, (void)is_new, (void)m, (void)count;
    dynamics_slopes(&p, values ? x : NULL, 0);
    return TRUE;
}

static Bool hessian(Index n, Number *x, Bool is_new, Number weight, Index m, Number *y,
                    Bool is_new_y, Index count, Index *rows, Index *columns, Number *values,
                    UserDataPtr user) {
    pendulum p = {((pendulum *)user)->steps, 4, 0, rows, columns, values};
    const double h = DURATION / p.steps;
    (void)is_new, (void)m, (void)is_new_y, (void)count;
    for (int j = 0; j < n; j += 4) {
        const double pull = values && j + 4 < n ? y[j / 2 + 3] * sin(x[j]) : 0;
        entry(&p, j, j, h * (weight - pull));
    }
    return TRUE;
}
// NOLINTEND(readability-non-const-parameter)

static outcome ipopt(int steps, char *curvature) {
    const int n = 4 * steps, m = 2 * steps + 2;
    double *x = driver_doubles(3 * (int64_t)n), *lower = x + n, *upper = lower + n;
    double *zeros = driver_doubles(m);
    pendulum p = {steps, 4, 0, NULL, NULL, NULL};
    dynamics_slopes(&p, NULL, 0);
    for (int j = 0; j < n; j++) lower[j] = j % 4 < 2 ? -1e20 : 0, upper[j] = j % 4 < 2 ? 1e20 : 1;
    outcome found = {-driver_seconds(), NAN, false};
    IpoptProblem problem =
        CreateIpoptProblem(n, lower, upper, m, zeros, zeros, p.count, steps, 0, cost, equations,
                           cost_slopes, equation_slopes, hessian);
    AddIpoptIntOption(problem, "print_level", 0);
    AddIpoptStrOption(problem, "sb", "yes");
    AddIpoptStrOption(problem, "hessian_approximation", curvature);
    AddIpoptNumOption(problem, "max_cpu_time", 20);
    found.is_solved = IpoptSolve(problem, x, NULL, &found.objective, NULL, NULL, NULL, &p) >= 0;
    found.seconds += driver_seconds();
    FreeIpoptProblem(problem);
    free(x), free(zeros);
    return found;
}

int main(void) {
    puts(
        "\nA pendulum is brought to rest with an l1 cost on a bounded thrust, from a start of "
        "zeros."
        "\nIpopt, with MUMPS, gets the smooth form, and at most 20 seconds. Each cell has processor"
        "\nseconds and the objective.\n");
    puts("| Unknowns | Our Jacobians | Ours | Ipopt, exact Hessian | Ipopt, limited memory |");
    puts("|---|---|---|---|---|");
    for (int steps = 334; steps < 4000; steps *= 10) {
        double jacobians = 0;
        const outcome runs[] = {ours(steps, &jacobians), ipopt(steps, "exact"),
                                ipopt(steps, "limited-memory")};
        printf("| %d | %.0f |", 3 * steps, jacobians);
        for (int k = 0; k < DRIVER_COUNT(runs); k++)
            printf(" %.2g s, %.6f%s |", runs[k].seconds, runs[k].objective,
                   runs[k].is_solved ? "" : ", unfinished");
        puts("");
    }
    return EXIT_SUCCESS;
}
