/* Complementarity test problems.
 *
 * The first six are the examples of Wang, Ma and Li (2011). Most of the others are in MCPLIB
 * (Dirkse and Ferris, 1995), or are named after their authors. */
#ifndef COMPLEMENTARITY_H
#define COMPLEMENTARITY_H

#include "support/driver.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct cp_problem cp_problem;

/* Adds F's nonlinear part to f, and its derivatives to the Jacobian unless that is NULL. */
typedef void cp_nonlinear_fn(const cp_problem *problem, const double *x, double *f,
                             double *jacobian);

enum { CP_MOST_STARTS = 16 };

/* F(x) = M x + q + a nonlinear part. M and the Jacobian are column-major, or hold a value for
 * each triplet if there are triplets. */
struct cp_problem {
    char name[40];
    int64_t n;
    double *lower, *upper;
    int start_count;
    double *starts[CP_MOST_STARTS];
    int64_t entries, *rows, *columns;
    double *matrix, *offset;
    cp_nonlinear_fn *nonlinear;
    const double *parameters;
    /* After cp_rescale, the callbacks give row_factors F(units y). Room for x and F follows. */
    double *row_factors, *units, *x, *f;
};

/* A problem with M = 0, q = 0 and x >= 0. It is dense if `most_triplets` is 0. */
cp_problem cp_new(const char *name, int64_t n, int64_t most_triplets);
/* Adds a value to M. A sparse problem gets a new triplet. */
void cp_add(cp_problem *problem, int64_t row, int64_t column, double value);
/* Row i gets `value` times variable j, and row j loses it times variable i: a price and a quantity.
 */
void cp_couple(cp_problem *problem, int64_t i, int64_t j, double value);
/* Makes M the five-point Laplacian of a k by k grid. */
cp_problem cp_new_grid(const char *name, int k);
/* Adds a start, which repeats these values as often as it takes. */
void cp_add_start(cp_problem *problem, int count, const double *values);
#define CP_START(problem, ...)                                                                     \
    cp_add_start(problem, sizeof((double[]){__VA_ARGS__}) / sizeof(double), (double[]){__VA_ARGS__})
/* Adds starts that are uniform in (0, spread). */
void cp_add_random_starts(cp_problem *problem, int count, double spread);
/* Changes the units of every row and variable by up to a factor of 1,000 either way. */
void cp_rescale(cp_problem *problem);
void cp_free(cp_problem *problem);

/* The minimal standard generator of Park, Miller and Stockmeyer (1993). */
typedef struct {
    int64_t state;
} cp_random;
cp_random cp_seed(int seed);
double cp_uniform(cp_random *random, double low, double high);

/* The callbacks. `user` is the problem. */
int32_t cp_values(void *user, int64_t n, const double *x, int64_t len, double *out);
int32_t cp_jacobian(void *user, int64_t n, const double *x, int64_t len, double *out);
nso_problem *cp_state(cp_problem *problem, bool with_jacobian);
/* The problem must outlive the solver. */
nso_solver *cp_solver(cp_problem *problem, int32_t algorithm, const char *preset,
                      bool with_jacobian);
/* The largest |mid(x - upper, F, x - lower)|, from the problem's own callback. Infinite for a NaN.
 */
double cp_error(cp_problem *problem, const double *x);

/* Twenty problems with 190 starts in all. The paper's six come first, each with the rows of its
 * table as its first starts. */
enum { CP_CLASSICS = 20 };
cp_problem cp_classic(int index);
/* The paper's first example, and two grid problems, at any size and with no random starts. */
cp_problem cp_ahn(int n);
cp_problem cp_obstacle(int k);
cp_problem cp_bratu(int k);

/* Problems that have no solution. */
enum { CP_INFEASIBLE = 3 };
cp_problem cp_infeasible(int index);

/* The iterations that the paper prints for p = 1.2, 2, 5 and 10. Table 6.k is for classic k - 1.
 * The rows of Table 6.1 are sizes, and those of the others are starts. */
enum { CP_TABLES = 6, CP_EXPONENTS = 4 };
typedef struct {
    int rows, iterations[5][CP_EXPONENTS];
} cp_table;
extern const cp_table CP_PRINTED[CP_TABLES];
extern const double CP_EXPONENT[CP_EXPONENTS];
/* The problem for a row of a table, with that row's start as its first. */
cp_problem cp_table_row(int table, int row);

#ifdef __cplusplus
}
#endif
#endif
