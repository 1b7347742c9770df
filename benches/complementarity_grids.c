/* Large complementarity problems, and sequences of them, against PETSc. Prints a Markdown section.
 */
#include <math.h>
#include <petscsnes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "problems/time_stepping.h"

static const double ACCURACY = 1e-9;

typedef struct {
    double seconds, factorizations;
    int within_three, failures;
} outcome;

static double processor_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static void require(PetscErrorCode code) {
    if (code) exit(EXIT_FAILURE);
}

static void count(outcome *total, double factorizations, double error) {
    total->factorizations += factorizations;
    total->within_three += factorizations <= 3, total->failures += !(error <= ACCURACY);
}

static outcome by_us(cp_sequence s) {
    cp_problem *p = &s.problem;
    double *x = driver_copy(p->n, p->starts[0]);
    outcome total = {.seconds = -processor_seconds()};
    nso_solver *solver = cp_solver(p, NSO_AUTO, "default", true);
    driver_require(nso_solver_set_number(solver, "tolerance", ACCURACY));
    for (int step = 0; step < s.steps; step++) {
        if (s.advance) s.advance(p, step, x);
        driver_solve(solver, p->n, x);
        count(&total, driver_figure(solver, "factorizations"), cp_error(p, x));
    }
    total.seconds += processor_seconds();
    nso_solver_free(solver), free(x);
    return total;
}

static PetscErrorCode petsc_values(SNES snes, Vec x, Vec f, void *user) {
    (void)snes;
    cp_problem *p = user;
    const double *in = NULL;
    double *out = NULL;
    require(VecGetArrayRead(x, &in)), require(VecGetArray(f, &out));
    cp_values(p, p->n, in, p->n, out);
    require(VecRestoreArrayRead(x, &in));
    return VecRestoreArray(f, &out);
}

/* The problems are linear, so PETSc's matrix is assembled once. */
static PetscErrorCode same_jacobian(SNES snes, Vec x, Mat a, Mat b, void *user) {
    (void)snes, (void)x, (void)a, (void)b, (void)user;
    return PETSC_SUCCESS;
}

static Mat petsc_matrix(const cp_problem *p) {
    const PetscInt n = (PetscInt)p->n;
    Mat matrix = NULL;
    require(MatCreateSeqAIJ(PETSC_COMM_SELF, n, n, p->rows ? 5 : n, NULL, &matrix));
    for (int64_t e = 0; e < p->entries; e++)
        if (p->matrix[e] != 0)
            require(MatSetValue(matrix, (PetscInt)(p->rows ? p->rows[e] : e % n),
                                (PetscInt)(p->rows ? p->columns[e] : e / n), p->matrix[e],
                                ADD_VALUES));
    require(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    require(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    return matrix;
}

/* Our test of success, in place of its 2-norm. */
static PetscErrorCode is_solved(SNES snes, PetscInt iteration, PetscReal a, PetscReal b,
                                PetscReal c, SNESConvergedReason *reason, void *user) {
    (void)iteration, (void)a, (void)b, (void)c;
    Vec x = NULL;
    const double *values = NULL;
    require(SNESGetSolution(snes, &x)), require(VecGetArrayRead(x, &values));
    *reason =
        cp_error(user, values) <= ACCURACY ? SNES_CONVERGED_FNORM_ABS : SNES_CONVERGED_ITERATING;
    return VecRestoreArrayRead(x, &values);
}

static outcome by_petsc(cp_sequence s, const char *linear_solver) {
    cp_problem *p = &s.problem;
    double *arrays[] = {driver_copy(p->n, p->starts[0]), p->lower, driver_copy(p->n, p->upper)};
    Vec vectors[3], values = NULL;
    for (int64_t j = 0; j < p->n; j++) arrays[2][j] = fmin(p->upper[j], PETSC_INFINITY);
    for (int k = 0; k < 3; k++)
        require(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, (PetscInt)p->n, arrays[k], &vectors[k]));
    require(VecDuplicate(vectors[0], &values));
    Mat matrix = petsc_matrix(p);
    require(PetscOptionsClear(NULL)), require(PetscOptionsInsertString(NULL, linear_solver));
    require(PetscOptionsInsertString(
        NULL, "-snes_type vinewtonrsls -snes_max_it 1000 -snes_vi_zero_tolerance 1e-12"));

    outcome total = {.seconds = -processor_seconds()};
    SNES snes = NULL;
    require(SNESCreate(PETSC_COMM_SELF, &snes));
    require(SNESSetFunction(snes, values, petsc_values, p));
    require(SNESSetJacobian(snes, matrix, matrix, same_jacobian, NULL));
    require(SNESSetFromOptions(snes));
    require(SNESVISetVariableBounds(snes, vectors[1], vectors[2]));
    require(SNESSetConvergenceTest(snes, is_solved, p, NULL));
    for (int step = 0; step < s.steps; step++) {
        PetscInt iterations = 0;
        if (s.advance) s.advance(p, step, arrays[0]);
        require(SNESSolve(snes, NULL, vectors[0])),
            require(SNESGetIterationNumber(snes, &iterations));
        count(&total, iterations, cp_error(p, arrays[0]));
    }
    total.seconds += processor_seconds();
    require(SNESDestroy(&snes)), require(MatDestroy(&matrix)), require(VecDestroy(&values));
    for (int k = 0; k < 3; k++) require(VecDestroy(&vectors[k]));
    free(arrays[0]), free(arrays[2]);
    return total;
}

static const char *const CHOLMOD =
    "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type cholmod";
static const char *const HYPRE = "-ksp_type cg -pc_type hypre";
static const char *const LU = "-ksp_type preonly -pc_type lu";

static outcome better(outcome a, outcome b) {
    return (a.failures == b.failures ? a.seconds < b.seconds : a.failures < b.failures) ? a : b;
}

/* PETSc gets the better of two linear solvers. Frees the problem. */
static void compare(cp_sequence s, const char *first, const char *second) {
    const outcome ours = better(by_us(s), by_us(s));
    const outcome theirs = better(by_petsc(s, first), by_petsc(s, second));
    printf("| %s%s%s | %lld | ", s.problem.name, ours.failures ? " (we fail)" : "",
           theirs.failures ? " (PETSc fails)" : "", (long long)s.problem.n);
    if (s.advance) printf("%d | %.0f%% | ", s.steps, 100.0 * ours.within_three / s.steps);
    printf("%.3g | %.3g | %.2g | %.1f |\n", ours.factorizations / s.steps,
           theirs.factorizations / s.steps, ours.seconds, theirs.seconds / ours.seconds);
    fflush(stdout);
    cp_free(&s.problem);
}

/* Seconds against n on the bearing, for the manual's plot. */
static void write_plot(void) {
    FILE *file = fopen("docs/figures/data/complementarity.csv", "w");
    if (!file) exit(EXIT_FAILURE);
    fprintf(file, "solver,x,y\n");
    for (int is_ours = 1; is_ours >= 0; is_ours--)
        for (int side = 25; side <= 200; side *= 2) {
            cp_sequence s = {cp_bearing(side), 1, NULL};
            const outcome run =
                is_ours ? by_us(s) : better(by_petsc(s, CHOLMOD), by_petsc(s, HYPRE));
            fprintf(file, "%s,%d,%.3g\n", is_ours ? "nonsmooth" : "PETSc", side * side,
                    run.seconds);
            cp_free(&s.problem);
        }
    fclose(file);
}

int main(int argc, char **argv) {
    bool quick = false;
    const driver_option options[] = {{"--quick", "leave out the largest grids", .flag = &quick}};
    driver_parse(argc, argv, "Large complementarity problems against PETSc.", 1, options);
    require(PetscInitializeNoArguments());
    printf(
        "## Complementarity on grids and in time, against PETSc\n\n"
        "The peer is `vinewtonrsls` of PETSc %d.%d, with the faster of CHOLMOD and CG with hypre. "
        "Both stop at a\nnatural residual of 1e-9, with no grid sequencing. Times are processor "
        "seconds on one thread, and\ninclude the analysis of the pattern.\n\n"
        "| Problem | n | Our factorisations | Its iterations | Our seconds | Its time / ours |\n"
        "|---|---|---|---|---|---|\n",
        PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR);
    for (int k = 0; k < (quick ? 2 : 4); k++)
        compare((cp_sequence){(k % 2 ? cp_bearing : cp_sphere)(k < 2 ? 100 : 316), 1, NULL},
                CHOLMOD, HYPRE);
    printf(
        "\nIn time stepping, each step starts from the last answer on the same solver. PETSc has "
        "the faster of\nits LU and CHOLMOD, where that applies. Counts are means over the "
        "steps.\n\n"
        "| Problem | n | Steps | Steps with at most 3 factorisations | Our factorisations | Its "
        "iterations | Our seconds | Its time / ours |\n|---|---|---|---|---|---|---|---|\n");
    compare(cp_american_put(1000, 1000), LU, LU);
    compare(cp_pressed_membrane(64, 300), LU, CHOLMOD);
    compare(cp_row_of_balls(21, 5000), LU, CHOLMOD);
    write_plot();
    require(PetscFinalize());
    return 0;
}
