/* Hard families of complementarity problems, at sizes and seeds that the defaults were not tuned
 * on. Prints a Markdown section. */
#include "problems/hard_families.h"

enum { FIRST_SEED = 101, SIZES = 3 };

typedef struct {
    const char *name;
    cp_problem (*make)(int size, int seed);
    int sizes[SIZES], seeds;
} family;

static const family FAMILIES[] = {
    {"shape fit", cp_shape_fit, {70, 170, 300}, 5},
    {"shape fit, larger", cp_shape_fit, {500, 700, 1000}, 1},
    {"membrane with a reaction", cp_reaction_membrane, {10, 16, 24}, 5},
    {"matrix game", cp_bimatrix, {15, 30, 60}, 10},
    {"snake", cp_snake, {2, 4, 5}, 10},
    {"Powell's equations", cp_powell, {2, 6, 20}, 10},
    {"trajectory game", cp_passing, {8, 14, 20}, 10},
    {"trajectory game, larger", cp_passing, {44, 47, 50}, 4},
    {"lubrication", cp_lubrication, {50, 80, 110}, 5}};

static void run(const family *f) {
    int starts = 0, solved = 0, unsound = 0;
    int64_t unknowns[SIZES] = {0};
    double jacobians = 0;
    for (int k = 0; k < SIZES * f->seeds; k++) {
        cp_problem p = f->make(f->sizes[k % SIZES], FIRST_SEED + k);
        nso_solver *solver = cp_solver(&p, NSO_AUTO, "default", true);
        unknowns[k % SIZES] = p.n;
        for (int s = 0; s < p.start_count; s++, starts++) {
            const bool is_claimed = driver_solve(solver, p.n, p.starts[s]) == NSO_OK;
            const bool is_solved = cp_error(&p, p.starts[s]) <= 1e-8;
            solved += is_solved, unsound += is_claimed && !is_solved;
            jacobians += driver_figure(solver, "jacobians");
        }
        nso_solver_free(solver), cp_free(&p);
    }
    printf("| %s | %lld", f->name, (long long)unknowns[0]);
    if (unknowns[SIZES - 1] > unknowns[0]) printf(" to %lld", (long long)unknowns[SIZES - 1]);
    printf(" | %d | %d | %d | %.0f |\n", starts, solved, unsound, jacobians / starts);
    fflush(stdout);
}

int main(void) {
    printf("## Hard complementarity problems\n\n"
           "The families of `problems/hard_families.h`, with seeds, and most sizes, that the "
           "defaults were "
           "not tuned on.\nSolved means a natural residual of 1e-8.\n\n"
           "| Family | n | Starts | Solved | False successes | Mean Jacobians |\n"
           "|---|---|---|---|---|---|\n");
    for (int k = 0; k < DRIVER_COUNT(FAMILIES); k++) run(&FAMILIES[k]);
    return 0;
}
