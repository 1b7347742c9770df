/* nonsmooth: least squares, complementarity and minimisation with kinks.
 * Generated from src/ffi by cbindgen. Do not edit. SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * A problem has a function F with n inputs and m outputs, and its kind says what is done with F.
 * To solve one: nso_problem_new, set its functions, nso_solver_new, nso_solver_start,
 * nso_solver_solve, nso_solver_solution, and free both handles.
 *
 * Conventions:
 * - The handle comes first, a length comes before its array, and sizes are int64_t.
 * - A pointer is NULL, which is an error unless it is said to be allowed, or it is valid for its
 *   stated length. Inputs are copied. A failed call changes nothing, and the handle stays usable.
 * - No struct layout is public, and handles can be freed in any order.
 * - One handle serves one thread at a time, and may move between threads.
 * - Callbacks run on the calling thread and must return normally: no exception or longjmp may leave
 *   one. A callback may read or cancel its own solver, and may run another, but not free its own.
 * - A string from a solver is valid until the next call on that solver.
 * - The library prints nothing unless `verbosity` asks, never exits, and installs no signal handler.
 */

#ifndef NONSMOOTH_H
#define NONSMOOTH_H

#include <stdint.h>

/**
 * The version of this header. `nso_version` gives the library's.
 */
#define NSO_VERSION_MAJOR 0

/**
 * Rises when something is added.
 */
#define NSO_VERSION_MINOR 1

/**
 * Rises when something is corrected.
 */
#define NSO_VERSION_PATCH 0

/**
 * Kind: the objective is 0.5 |F(x)|^2, and F may have kinks.
 */
#define NSO_LEAST_SQUARES 1

/**
 * Kind: m = n, and the objective is the largest |mid(x - upper, F(x), x - lower)|.
 * The bounds are 0 and infinity until set.
 */
#define NSO_COMPLEMENTARITY 2

/**
 * Kind: the objective is the sum of the |F_i(x)|.
 */
#define NSO_SUM_ABS 3

/**
 * Kind: the objective is the largest |F_i(x)|.
 */
#define NSO_MAX_ABS 4

/**
 * Kind: the objective is the largest F_i(x).
 */
#define NSO_MAX 5

/**
 * Kind: m = 1, and the objective is f(x), any locally Lipschitz function.
 */
#define NSO_MINIMIZE 6

/**
 * Layout: entry (i, j) of a dense Jacobian is at i + m j.
 */
#define NSO_COLUMN_MAJOR 0

/**
 * Layout: entry (i, j) of a dense Jacobian is at n i + j.
 */
#define NSO_ROW_MAJOR 1

/**
 * Algorithm: the best of the five for the problem's kind and functions.
 */
#define NSO_AUTO 0

/**
 * Algorithm: the smoothing trust-region filter of Chen, Du and Zhou (2016).
 * For least squares and complementarity.
 */
#define NSO_SMOOTHING_FILTER 1

/**
 * Algorithm: the generalised Fischer-Burmeister trust region of Wang, Ma and Li (2011).
 * For complementarity.
 */
#define NSO_FISCHER_BURMEISTER 2

/**
 * Algorithm: the smoothing direct search of Garmanjani and Vicente (2012).
 * For every kind but complementarity; it needs no derivatives.
 */
#define NSO_DIRECT_SEARCH 3

/**
 * Algorithm: the scaled conjugate gradient of Woldu, Zhang and Fissuh (2020).
 * For a prox, a subgradient, or a sum or maximum with a Jacobian; no bounds.
 */
#define NSO_SCALED_CG 4

/**
 * Algorithm: the subgradient trust region of Akbari, Peyghami and Yousefpour (2018).
 * For a subgradient, or a sum or maximum with a Jacobian; no bounds.
 */
#define NSO_SUBGRADIENT_TRUST_REGION 5

/**
 * Request: an iteration has ended, and there is nothing to tell.
 */
#define NSO_ASK_PROGRESS 0

/**
 * Request: tell the m values of F.
 */
#define NSO_ASK_RESIDUAL 1

/**
 * Request: tell the m n or nnz values of the Jacobian.
 */
#define NSO_ASK_JACOBIAN 2

/**
 * Request: the parameter is mu; tell the m values of the smoothing.
 */
#define NSO_ASK_SMOOTHING 3

/**
 * Request: the parameter is mu; tell the m n or nnz values of the smoothing's Jacobian.
 */
#define NSO_ASK_SMOOTHING_JACOBIAN 4

/**
 * Request: tell f, and no values.
 */
#define NSO_ASK_OBJECTIVE 5

/**
 * Request: tell f, and the n values of a subgradient.
 */
#define NSO_ASK_SUBGRADIENT 6

/**
 * Request: the parameter is lambda; tell f(p), and the n values of the proximal point p.
 */
#define NSO_ASK_PROX 7

/**
 * A problem: its kind, sizes, bounds and functions.
 */
typedef struct nso_problem nso_problem;

/**
 * One method on one problem, with its options, its workspace and its current run.
 */
typedef struct nso_solver nso_solver;

/**
 * Zero is success. A positive status says why a solve has not converged. A negative one says that
 * the call failed; `nso_last_error` then names the argument, its value and the remedy.
 */
typedef int32_t nso_status;

/**
 * A residual (`len` is m) or a Jacobian (`len` is m n, or nnz with a sparsity).
 *
 * Every callback returns 0 if it has written its outputs, a positive number if the function is
 * undefined at x (so does a NaN or infinite output: the solver steps back), and a negative number
 * to stop the solve. On entry, values hold NaN, and Jacobians and subgradients hold zeros.
 */
typedef int32_t (*nso_vector_fn)(void *user, int64_t n, const double *x, int64_t len, double *out);

/**
 * A smoothing or its Jacobian. It is differentiable in x for mu > 0, and exact at mu = 0.
 */
typedef int32_t (*nso_smoothing_fn)(void *user,
                                    int64_t n,
                                    const double *x,
                                    double mu,
                                    int64_t len,
                                    double *out);

/**
 * Writes f(x).
 */
typedef int32_t (*nso_objective_fn)(void *user, int64_t n, const double *x, double *f);

/**
 * Writes f(x), and the n entries of one subgradient g.
 */
typedef int32_t (*nso_subgradient_fn)(void *user, int64_t n, const double *x, double *f, double *g);

/**
 * Writes the n entries of p = argmin f(z) + |z - x|^2 / (2 lambda), and f(p).
 */
typedef int32_t (*nso_prox_fn)(void *user,
                               int64_t n,
                               const double *x,
                               double lambda,
                               double *f,
                               double *p);

/**
 * Called after each iteration. It may read the solver. Nonzero stops the solve.
 */
typedef int32_t (*nso_monitor_fn)(void *user, const nso_solver *solver);

/**
 * Success. From a solve: the method's convergence test holds, or `target` is met.
 */
#define NSO_OK 0

/**
 * The run has not ended.
 */
#define NSO_RUNNING 1

/**
 * Complementarity only: stuck at a minimum of the merit function that solves nothing.
 */
#define NSO_NOT_A_SOLUTION 2

/**
 * No more progress, and the convergence test does not hold.
 */
#define NSO_STALLED 3

/**
 * The function seems to have no lower bound.
 */
#define NSO_UNBOUNDED 4

/**
 * The option `max_iterations` was reached.
 */
#define NSO_ITERATION_LIMIT 5

/**
 * The option `max_evaluations` was reached.
 */
#define NSO_EVALUATION_LIMIT 6

/**
 * The option `max_seconds` was reached.
 */
#define NSO_TIME_LIMIT 7

/**
 * Stopped by a callback, the monitor or `nso_solver_cancel`.
 */
#define NSO_STOPPED 8

/**
 * An argument is NULL, has the wrong length, or holds a value that is not allowed.
 */
#define NSO_ERROR_ARGUMENT (-1)

/**
 * An unknown name (the message suggests the nearest), or a value out of range.
 */
#define NSO_ERROR_OPTION (-2)

/**
 * The algorithm cannot take this problem. The message says what can.
 */
#define NSO_ERROR_UNSUPPORTED (-3)

/**
 * The call is out of order, or the solver is busy in a callback.
 */
#define NSO_ERROR_STATE (-4)

/**
 * The function is undefined at the starting point.
 */
#define NSO_ERROR_UNDEFINED (-5)

/**
 * The workspace cannot fit. The message gives its size and a remedy.
 */
#define NSO_ERROR_MEMORY (-6)

/**
 * A fault in the library was caught. The handle can still be read and freed.
 */
#define NSO_ERROR_INTERNAL (-7)

/**
 * The option `check_derivatives` found a wrong entry.
 */
#define NSO_ERROR_DERIVATIVE (-8)

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The library's version, such as "0.1.0". The string lasts for ever.
 */
const char *nso_version(void);

/**
 * The name of a status, such as "NSO_STALLED", or "unknown status". The string lasts for ever.
 */
const char *nso_status_name(nso_status status);

/**
 * Why this thread's last failing call failed, or "" if none has.
 * The string is valid until the thread's next failing call.
 */
const char *nso_last_error(void);

/**
 * Makes a problem of one of the six kinds, with n variables and m function values.
 * On failure `*problem` is NULL.
 */
nso_status nso_problem_new(int32_t kind, int64_t n, int64_t m, nso_problem **problem);

/**
 * Frees a problem. NULL is allowed, and solvers made from the problem live on.
 */
void nso_problem_free(nso_problem *problem);

/**
 * Sets F, for every kind but NSO_MINIMIZE. `user` is handed to the callback unchanged.
 */
nso_status nso_problem_set_residual(nso_problem *problem, nso_vector_fn residual, void *user);

/**
 * Optional: sets any element of F's generalised Jacobian. Without it, a method that needs one
 * takes finite differences, coloured when a sparsity is set.
 */
nso_status nso_problem_set_jacobian(nso_problem *problem, nso_vector_fn jacobian, void *user);

/**
 * Sets a smoothing, for NSO_LEAST_SQUARES or NSO_MINIMIZE. `jacobian` may be NULL. If no residual
 * or objective is set, the smoothing is called with mu = 0 for the exact values.
 */
nso_status nso_problem_set_smoothing(nso_problem *problem,
                                     nso_smoothing_fn values,
                                     nso_smoothing_fn jacobian,
                                     void *user);

/**
 * Sets f, for NSO_MINIMIZE with no derivatives.
 */
nso_status nso_problem_set_objective(nso_problem *problem, nso_objective_fn objective, void *user);

/**
 * Sets f with a subgradient, for NSO_MINIMIZE.
 */
nso_status nso_problem_set_subgradient(nso_problem *problem,
                                       nso_subgradient_fn subgradient,
                                       void *user);

/**
 * Sets the proximal operator of f, for NSO_MINIMIZE.
 */
nso_status nso_problem_set_prox(nso_problem *problem, nso_prox_fn prox, void *user);

/**
 * Sets the bounds. An infinite entry is no bound, and lower == upper fixes a variable. A NULL
 * array is the kind's default: 0 below for complementarity, and otherwise no bound.
 */
nso_status nso_problem_set_bounds(nso_problem *problem,
                                  int64_t n,
                                  const double *lower,
                                  const double *upper);

/**
 * Sets the order of a dense Jacobian's entries. It is NSO_COLUMN_MAJOR until set otherwise.
 */
nso_status nso_problem_set_layout(nso_problem *problem, int32_t layout);

/**
 * Makes the Jacobian sparse. Its callback then writes nnz values in the order of these triplets,
 * which may come in any order; duplicates are summed. `index_base` is 0 or 1. List every entry
 * that can ever be nonzero, not only those that are at the start.
 */
nso_status nso_problem_set_sparsity(nso_problem *problem,
                                    int64_t nnz,
                                    const int64_t *rows,
                                    const int64_t *columns,
                                    int32_t index_base);

/**
 * Optional: sets the typical size of each variable, for difference steps and trust regions.
 */
nso_status nso_problem_set_scale(nso_problem *problem, int64_t n, const double *scale);

/**
 * For ask and tell: promises to answer this NSO_ASK_ request yourself, in place of a callback.
 * Declare each function that you can answer.
 */
nso_status nso_problem_declare(nso_problem *problem, int32_t request);

/**
 * Makes a solver from a snapshot of the problem: later changes to the problem do not reach it.
 * `algorithm` is NSO_AUTO or one of the five methods. On failure `*solver` is NULL.
 */
nso_status nso_solver_new(const nso_problem *problem, int32_t algorithm, nso_solver **solver);

/**
 * Frees a solver. NULL is allowed. A callback must not free its own solver.
 */
void nso_solver_free(nso_solver *solver);

/**
 * Sets an option, from the next start on. Every algorithm has `tolerance`, `target`,
 * `max_iterations`, `max_evaluations`, `max_seconds`, `seed`, `threads` (for linear algebra),
 * `verbosity` (to standard error) and `check_derivatives`, and then its own, such as the
 * Fischer-Burmeister exponent `p`. `nso_solver_describe` lists them.
 *
 * With `check_derivatives` = 1, a run first compares the derivatives with differences near x0,
 * without blaming a kink. It ends with NSO_ERROR_DERIVATIVE, naming the worst entry and both
 * values, or goes on with the same iterates as without the check. The check's calls are counted.
 */
nso_status nso_solver_set_number(nso_solver *solver, const char *name, double value);

/**
 * Sets an option from text, from the next start on. `preset` is "default", the tuned method, or
 * "paper", the method as printed; options set by name win over it, in any order. Other options
 * take a number, such as "1e-8", "1d-8" or "inf", or "on" or "off", in any case and any locale.
 */
nso_status nso_solver_set_text(nso_solver *solver, const char *name, const char *value);

/**
 * New bounds, as in `nso_problem_set_bounds`, from the next start on: for a sequence of problems.
 */
nso_status nso_solver_set_bounds(nso_solver *solver,
                                 int64_t n,
                                 const double *lower,
                                 const double *upper);

/**
 * Sets the function to call after each iteration, under ask and tell too. NULL removes it.
 */
nso_status nso_solver_set_monitor(nso_solver *solver, nso_monitor_fn monitor, void *user);

/**
 * Begins a run at x0, moved into the bounds. It calls no callback, and clears a cancel. (The
 * Fischer-Burmeister "paper" preset alone starts and evaluates outside the bounds, as printed.)
 *
 * Starting again repeats a fresh solver's run exactly, but reuses the workspace and the sparse
 * analysis, so a sequence of related problems is cheap. A workspace that cannot fit is refused
 * here, with NSO_ERROR_MEMORY.
 */
nso_status nso_solver_start(nso_solver *solver, int64_t n, const double *x0);

/**
 * Takes one iteration. Returns NSO_RUNNING, or how the run ended, then and on every later call.
 */
nso_status nso_solver_step(nso_solver *solver);

/**
 * Steps until the run ends, and returns how it ended.
 */
nso_status nso_solver_solve(nso_solver *solver);

/**
 * Ends the run with NSO_STOPPED before its next evaluation or factorisation.
 * It is safe from any thread or a signal handler. NULL is allowed.
 */
void nso_solver_cancel(nso_solver *solver);

/**
 * Ask and tell: the same run as `nso_solver_solve`, bit for bit, with you doing the evaluations.
 * Returns NSO_RUNNING with a request, its point x and its parameter (mu, lambda or 0), or else how
 * the run ended. The same request comes again until it is told. NSO_ASK_PROGRESS needs no answer,
 * and its x is the current iterate.
 */
nso_status nso_solver_ask(nso_solver *solver,
                          int32_t *request,
                          int64_t n,
                          double *x,
                          double *parameter);

/**
 * Answers the last request. Pass 0 for an f that the request lacks, and 0 and NULL for values that
 * it lacks. A NaN or an infinity anywhere means "undefined". To stop, cancel.
 */
nso_status nso_solver_tell(nso_solver *solver, double f, int64_t len, const double *values);

/**
 * Reads a numeric option, or a figure: `algorithm`, `objective`, `stationarity` (what the
 * convergence test bounds; NaN until it is measured), `iterations`, `evaluations` (every call but
 * a Jacobian's, differences included), `jacobians`, `factorizations`, `seconds` (on the wall clock,
 * since the start), and the algorithm's own, such as `mu` and `radius`.
 */
nso_status nso_solver_get(const nso_solver *solver, const char *name, double *value);

/**
 * Copies out the best point so far and its objective (which may be NULL), however the run ended.
 * Until a point has been evaluated, they are the start and infinity.
 */
nso_status nso_solver_solution(const nso_solver *solver, int64_t n, double *x, double *objective);

/**
 * Copies out the m values of F at the best point. For NSO_MINIMIZE the one value is f.
 */
nso_status nso_solver_residual(const nso_solver *solver, int64_t m, double *values);

/**
 * Copies out the method's current point, which need not be the best.
 */
nso_status nso_solver_iterate(const nso_solver *solver, int64_t n, double *x);

/**
 * One line: progress while running, then the test that ended the run, its value and its threshold.
 * It is never NULL: a NULL solver gives "".
 */
const char *nso_solver_message(const nso_solver *solver);

/**
 * Each option on a line: "name = value (range): meaning". It is never NULL: a NULL solver gives "".
 */
const char *nso_solver_describe(nso_solver *solver);

/**
 * |t|, smoothed on |t| < mu, and at most mu / 2 too high.
 *
 * Like every block for writing a smoothing callback, it is continuously differentiable for mu > 0,
 * and is the exact function, with a subgradient, at mu = 0. Derivative pointers may be NULL.
 * A NaN argument or a negative mu gives NaN.
 */
double nso_smooth_abs(double t, double mu, double *dt);

/**
 * max(t, 0), which is (t + mu)^2 / (4 mu) on |t| < mu, and at most mu / 4 too high.
 */
double nso_smooth_plus(double t, double mu, double *dt);

/**
 * max(a, b), smoothed on |a - b| < mu, and at most mu / 4 too high.
 */
double nso_smooth_max(double a, double b, double mu, double *da, double *db);

/**
 * min(a, b), smoothed on |a - b| < mu, and at most mu / 4 too low.
 */
double nso_smooth_min(double a, double b, double mu, double *da, double *db);

/**
 * t clipped to [lower, upper], as t - plus(t - upper) + plus(lower - t). It holds however narrow
 * the interval is beside mu, and either bound may be infinite. Crossed bounds give NaN.
 */
double nso_smooth_mid(double lower, double t, double upper, double mu, double *dt);

/**
 * The p-norm of (a, b, mu), less a and b, for a finite p > 1. At mu = 0 it vanishes exactly when
 * a >= 0, b >= 0 and a b = 0. It neither overflows for a large p nor cancels for a large a or b.
 */
double nso_smooth_fischer_burmeister(double a,
                                     double b,
                                     double p,
                                     double mu,
                                     double *da,
                                     double *db);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* NONSMOOTH_H */
