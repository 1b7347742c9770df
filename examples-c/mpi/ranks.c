/* An l1 fit whose evaluations are spread over MPI ranks, one point to each.
 *
 *     mpicc ranks.c $(pkg-config --cflags --libs nonsmooth) -lm -o ranks && mpirun -n 8 ./ranks
 *
 * Rank 0 holds the solver. It scatters each batch, evaluates its own share, and gathers the rest.
 */
#include <math.h>
#include <mpi.h>
#include <nonsmooth.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 3, M = 20 };
static const double TRUTH[N] = {5, 1.3, 0.5};

static double curve(const double *p, int i) {
    return p[0] * exp(-p[1] * 0.2 * i) + p[2];
}

/* It stands for a slow simulation. One that fails writes a NaN, and the run goes on. */
static void simulate(const double *p, double *errors) {
    for (int i = 0; i < M; i++)
        errors[i] = p[1] < 0 ? NAN : curve(p, i) - curve(TRUTH, i) - (i % 7 == 5 ? 4 : 0);
}

static nso_status require(nso_status status) {
    if (status < 0) {
        fprintf(stderr, "%s\n", nso_last_error());
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    }
    return status;
}

static nso_solver *begin(int ranks) {
    const double start[N] = {1, 1, 0};
    nso_problem *problem = NULL;
    nso_solver *solver = NULL;
    require(nso_problem_new(NSO_SUM_ABS, N, M, &problem));
    require(nso_problem_declare(problem, NSO_ASK_RESIDUAL));
    require(nso_solver_new(problem, NSO_AUTO, &solver));
    nso_problem_free(problem);
    require(nso_solver_set_number(solver, "batch_size", ranks));
    require(nso_solver_start(solver, N, start));
    return solver;
}

/* Writes the next batch and returns its count of points, or 0 once the run has ended. */
static int next_batch(nso_solver *solver, int ranks, double *points) {
    int32_t request = NSO_ASK_PROGRESS;
    int64_t count = 0;
    double parameter = 0;
    while (request == NSO_ASK_PROGRESS)
        if (require(nso_solver_ask_batch(solver, &request, ranks, &count, N, points, &parameter)) !=
            NSO_RUNNING)
            return 0;
    return (int)count;
}

/* Prints the answer, and frees the solver. */
static int finish(nso_solver *solver) {
    double p[N], rounds = 0, error = 0;
    require(nso_solver_solution(solver, N, p, NULL));
    require(nso_solver_get(solver, "rounds", &rounds));
    printf("a = %g, b = %g, c = %g, in %g rounds: %s\n", p[0], p[1], p[2], rounds,
           nso_solver_message(solver));
    nso_solver_free(solver);
    for (int j = 0; j < N; j++) error += fabs(p[j] - TRUTH[j]);
    return error < 1e-6 ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv) {
    int rank = 0, ranks = 0, count = 0, evaluated = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    nso_solver *solver = rank == 0 ? begin(ranks) : NULL;
    double *points = calloc((size_t)ranks * (N + M), sizeof(double));
    if (!points) return MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    double *answers = points + (size_t)ranks * N, point[N], answer[M] = {0};

    for (;;) {
        if (rank == 0) count = next_batch(solver, ranks, points);
        MPI_Bcast(&count, 1, MPI_INT, 0, MPI_COMM_WORLD);
        if (count == 0) break;
        MPI_Scatter(points, N, MPI_DOUBLE, point, N, MPI_DOUBLE, 0, MPI_COMM_WORLD);
        if (rank < count) simulate(point, answer), evaluated++;
        MPI_Gather(answer, M, MPI_DOUBLE, answers, M, MPI_DOUBLE, 0, MPI_COMM_WORLD);
        if (rank == 0) require(nso_solver_tell_batch(solver, count, NULL, M, answers));
    }

    if (evaluated > 0) printf("rank %d evaluated %d points\n", rank, evaluated);
    const int outcome = rank == 0 ? finish(solver) : EXIT_SUCCESS;
    free(points);
    MPI_Finalize();
    return outcome;
}
