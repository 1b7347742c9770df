/* Table 1 and Figure 1 of Chen, Du and Zhou (2016). Their Figure 2 is in dvi.c. */
#include <math.h>
#include <stdlib.h>

#include "problems/design.h"

static const char ABOUT[] =
    "Reruns the spherical designs of Chen, Du and Zhou (2016): Table 1, with the filter and\n"
    "without, and Figure 1, the fewest points that give a design for each epsilon.";

/* The paper's test of a design, and what the independent check may then show. */
static const double SOLVED = 1e-10, CHECKED = 1e-4;
/* A run that has no design after this many iterations is taken to have settled in a local minimum.
 */
enum { PATIENCE = 600 };
enum { EPSILONS = 12, SMALL_DEGREE = 7, LARGEST_DEGREE = 1000, STARTS = 2 };

typedef struct {
    const char *name, *preset;
    bool without_filter;
} variant;
static const variant VARIANTS[] = {{"paper without filter", "paper", true},
                                   {"paper", "paper", false},
                                   {"default", "default", false}};

typedef struct {
    bool found, sound;
    double f, factorizations, seconds;
} result;

static result attempt(int t, int points, double epsilon, int seed, const variant *how) {
    ls_problem p = design_problem(t, points, epsilon, seed);
    nso_solver *solver = design_solver(&p, how->preset);
    if (how->without_filter) driver_require(nso_solver_set_number(solver, "filter_groups", 0));
    driver_require(nso_solver_set_number(solver, "max_iterations", PATIENCE));
    driver_require(driver_solve(solver, p.n, p.x0));
    result r = {.f = ls_objective(&p, p.x0),
                .factorizations = driver_figure(solver, "factorizations"),
                .seconds = driver_figure(solver, "seconds")};
    r.found = r.f <= SOLVED;
    r.sound = !r.found || design_error(t, points, epsilon, p.x0) <= CHECKED;
    nso_solver_free(solver), ls_free(&p);
    return r;
}

static bool table_1(FILE *csv) {
    printf("Chen, Table 1: the final 0.5 |r|^2 for epsilon = 0.1, with our factorisations and "
           "seconds\n");
    printf("%-8s %11s %12s", "t, N", "printed STR", "printed STRF");
    for (int v = 0; v < DRIVER_COUNT(VARIANTS); v++) printf(" | %-20s", VARIANTS[v].name);
    bool passed = true;
    for (int row = 0; row < DESIGN_ROWS; row++) {
        design_row printed = DESIGN_TABLE[row];
        printf("\n%2d, %-4d %11.2e %12.2e", printed.t, printed.points, printed.without_filter,
               printed.with_filter);
        for (int v = 0; v < DRIVER_COUNT(VARIANTS); v++) {
            result r = attempt(printed.t, printed.points, 0.1, 1, &VARIANTS[v]);
            printf(" | %8.2e %4.0f %6.2f%s", r.f, r.factorizations, r.seconds,
                   r.found && r.sound ? "" : " FAILED");
            fflush(stdout);
            passed = passed && r.found && r.sound;
            if (csv)
                fprintf(csv, "table 1,%s,%d,0.1,%d,%g,%g,%g\n", VARIANTS[v].name, printed.t,
                        printed.points, r.f, r.factorizations, r.seconds);
        }
    }
    printf("\n");
    return passed;
}

/* The search for the fewest points, for one degree and one variant. */
typedef struct {
    int t;
    const variant *how;
    /* The paper's range of N is too_few + 1 to top. `enough` is beyond it until a design is found.
     */
    int too_few, top, enough;
    bool sound;
} search;

static search search_new(int t, const variant *how) {
    const int top = ((t + 2) * (t + 2) + 1) / 2 + 1;
    return (search){t, how, ((t + 1) * (t + 1) + 2) / 3, top, top + 1, true};
}

static bool has_design(search *s, int points, double epsilon) {
    for (int seed = 1; seed <= STARTS; seed++) {
        const result r = attempt(s->t, points, epsilon, seed, s->how);
        s->sound = s->sound && r.sound;
        if (r.found) return true;
    }
    return false;
}

/* Call it with a rising epsilon. A design for one epsilon is a design for every larger one, so
 * after the first bisection it only walks down, and pays for one failure each time. Returns 0 if
 * the paper's range holds no design. */
static int fewest_points(search *s, double epsilon) {
    const bool is_first = s->enough > s->top;
    for (int too_few = s->too_few; s->enough - too_few > 1;) {
        const int points = is_first ? (too_few + s->enough) / 2 : s->enough - 1;
        *(has_design(s, points, epsilon) ? &s->enough : &too_few) = points;
    }
    return s->enough > s->top ? 0 : s->enough;
}

static bool figure_1(int t, FILE *csv) {
    printf("\nChen, Figure 1: the fewest points found for t = %d (the paper plots its counts, for "
           "t = 21 and 25)\n",
           t);
    printf("%-8s %8s %8s\n", "epsilon", "paper", "default");
    search searches[] = {search_new(t, &VARIANTS[1]), search_new(t, &VARIANTS[2])};
    bool sound = true;
    for (int k = EPSILONS - 1; k >= 0; k--) {
        const double epsilon = pow(10, -0.5 - 0.1 * k);
        printf("%-8.4f", epsilon);
        for (search *s = searches; s < searches + DRIVER_COUNT(searches); s++) {
            const int points = fewest_points(s, epsilon);
            sound = sound && s->sound;
            printf(" %8d", points);
            if (csv && points)
                fprintf(csv, "figure 1,%s,%d,%g,%d,,,\n", s->how->name, t, epsilon, points);
        }
        printf("%s\n", sound ? "" : " FAILED");
        fflush(stdout);
    }
    return sound;
}

int main(int argc, char **argv) {
    bool full = false;
    double degree = NAN;
    const char *path = NULL;
    const driver_option options[] = {
        {"--full", "add Figure 1 at t = 21 and 25, which is slow", .flag = &full},
        {"--t", "run only Figure 1, for this degree", .number = &degree},
        {"--csv", "write the results to this file", .text = &path},
    };
    driver_parse(argc, argv, ABOUT, DRIVER_COUNT(options), options);
    const int chosen = isnan(degree) ? 0 : (int)driver_whole("--t", degree, 2, LARGEST_DEGREE);
    FILE *csv =
        driver_open_csv(path, "experiment,variant,t,epsilon,points,f,factorizations,seconds");
    bool passed = chosen || table_1(csv);
    const int degrees[] = {chosen ? chosen : SMALL_DEGREE, 21, 25};
    for (int k = 0; k < (full && !chosen ? DRIVER_COUNT(degrees) : 1); k++)
        passed = figure_1(degrees[k], csv) && passed;
    driver_close_csv(csv);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
