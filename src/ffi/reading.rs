//! The exports that read a solver. They work during a solve too, from a callback or the monitor.

use std::ffi::CString;
use std::sync::Mutex;

use libc::c_char;

use super::constants::nso_status;
use super::guard::{attempt, c_string, guard};
use super::pointers::{mutable, output, reference, text};
use super::solver::nso_solver;
use crate::evaluator::lock;

/// Reads a numeric option, or a figure: `algorithm`, `objective`, `stationarity` (what the
/// convergence test bounds; NaN until it is measured), `iterations`, `evaluations` (every call but
/// a Jacobian's, differences included), `jacobians`, `factorizations`, `violation`, `rounds` (batches),
/// `replayed` (from the journal), `agreeing` (the runs of `starts` that reached the best objective),
/// `variance`, `seconds` (on the wall clock, since the start), and the algorithm's own, such as `mu` and `radius`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_get(
    solver: *const nso_solver,
    name: *const c_char,
    value: *mut f64,
) -> nso_status {
    // SAFETY: each of the caller's pointers is NULL or valid.
    guard(|| unsafe {
        let (solver, value) = (reference("solver", solver)?, mutable("value", value)?);
        *value = solver.observer.get(&text("name", name)?)?;
        Ok(())
    })
}

/// Copies out the best point so far and its objective (which may be NULL), however the run ended.
/// Until a point has been evaluated, they are the start and infinity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_solution(
    solver: *const nso_solver,
    n: i64,
    x: *mut f64,
    objective: *mut f64,
) -> nso_status {
    // SAFETY: each of the caller's pointers is NULL or valid, and x holds n values.
    guard(|| unsafe {
        let solver = reference("solver", solver)?;
        let value = solver.observer.solution(output("x", n, ("n", solver.n), x)?)?;
        if !objective.is_null() {
            *mutable("objective", objective)? = value;
        }
        Ok(())
    })
}

/// Copies out the m values of F at the best point. For NSO_MINIMIZE the one value is f.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_residual(
    solver: *const nso_solver,
    m: i64,
    values: *mut f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the array is NULL or holds m values.
    guard(|| unsafe {
        let solver = reference("solver", solver)?;
        solver.observer.residual(output("values", m, ("m", solver.m), values)?)
    })
}

/// Copies out the y for which objective + y'c is stationary at the answer, one for each constraint:
/// y_i >= 0 on an upper limit, and y_i <= 0 on a lower one. NaN where the method has no estimate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_multipliers(
    solver: *const nso_solver,
    count: i64,
    multipliers: *mut f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the array is NULL or holds count values.
    guard(|| unsafe {
        let solver = reference("solver", solver)?;
        let size = ("count", solver.constraints);
        solver.observer.multipliers(output("multipliers", count, size, multipliers)?)
    })
}

/// Copies out the subproblems' solutions (see `nso_problem_set_primal`), combined with the weights of
/// the last aggregate subgradient, however the run ended. At the dual optimum this solves the
/// convexified primal problem. NaN until a subgradient has been evaluated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_primal(
    solver: *const nso_solver,
    count: i64,
    primal: *mut f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the array is NULL or holds count values.
    guard(|| unsafe {
        let solver = reference("solver", solver)?;
        solver.observer.primal(output("primal", count, ("count", solver.primal), primal)?)
    })
}

/// Copies out the Jacobian at the best point, in the problem's own layout or order of triplets. Of
/// repeated triplets, the first gets their sum. This and the next two need a fit that has ended with
/// the option `statistics` = 1, which takes that Jacobian, by accurate differences if there is none,
/// within the budget. Otherwise they give NSO_ERROR_STATE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_jacobian(
    solver: *const nso_solver,
    len: i64,
    values: *mut f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the array is NULL or holds len values.
    guard(|| unsafe {
        let observer = &reference("solver", solver)?.observer;
        let size = ("the Jacobian's length", observer.with_statistics(|it| Ok(it.jacobian.len()))?);
        observer.jacobian(output("values", len, size, values)?)
    })
}

/// Writes the n by n inverse of J'J, times the figure `variance`. For squares that is
/// |F|^2 / (m - rank), or NaN if m = rank; for other losses it is Huber's estimate. A variable that is
/// fixed or on a bound counts as a constant, with a zero row and column. One that the data do not
/// determine has an infinite variance and zero covariances, and the others keep theirs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_covariance(
    solver: *const nso_solver,
    n: i64,
    covariance: *mut f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the array is NULL or holds n n values.
    guard(|| unsafe {
        let solver = reference("solver", solver)?;
        output("covariance", n, ("n", solver.n), covariance)?;
        let size = ("n n", solver.n.saturating_mul(solver.n));
        solver.observer.covariance(output("covariance", n.saturating_mul(n), size, covariance)?)
    })
}

/// Writes the square roots of that matrix's diagonal. A sparse problem forms no dense matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_standard_errors(
    solver: *const nso_solver,
    n: i64,
    errors: *mut f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the array is NULL or holds n values.
    guard(|| unsafe {
        let solver = reference("solver", solver)?;
        solver.observer.standard_errors(output("errors", n, ("n", solver.n), errors)?)
    })
}

/// Copies out the method's current point, which need not be the best.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_iterate(
    solver: *const nso_solver,
    n: i64,
    x: *mut f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the array is NULL or holds n values.
    guard(|| unsafe {
        let solver = reference("solver", solver)?;
        solver.observer.iterate(output("x", n, ("n", solver.n), x)?)
    })
}

/// One line: progress while running, then the test that ended the run, its value and its threshold.
/// It is never NULL: a NULL solver gives "".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_message(solver: *const nso_solver) -> *const c_char {
    // SAFETY: the caller's handle is NULL or live.
    unsafe { lend(solver, |solver| (&solver.message, solver.observer.message())) }
}

/// Each option on a line: "name = value (range): meaning". It is never NULL: a NULL solver gives "".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_describe(solver: *mut nso_solver) -> *const c_char {
    // SAFETY: the caller's handle is NULL or live.
    unsafe { lend(solver, |solver| (&solver.description, solver.observer.describe())) }
}

/// Stores a text in the handle, and returns its address. `solver` must be NULL or a live handle.
pub(super) unsafe fn lend(
    solver: *const nso_solver,
    compose: impl FnOnce(&nso_solver) -> (&Mutex<CString>, String),
) -> *const c_char {
    let lent = attempt(|| {
        // SAFETY: passed on from the caller.
        let (store, text) = compose(unsafe { reference("solver", solver) }?);
        let mut store = lock(store);
        // An unchanged text keeps its address, so two calls in one printf are both valid.
        if store.as_bytes() != text.as_bytes() {
            *store = c_string(text);
        }
        Ok(store.as_ptr())
    });
    lent.unwrap_or(c"".as_ptr())
}
