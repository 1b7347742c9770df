//! Ask and tell: the exports through which a caller does the evaluations.

use super::constants::nso_status;
use super::guard::{guard, guard_run};
use super::pointers::{array, mutable, output, size};
use super::solver::{claim, nso_solver};
use crate::problem::check_length;
use crate::{Asked, Error, Status};

/// Writes out a request, if there is one.
#[inline]
fn hand_out(asked: Asked, request: &mut i32, parameter: &mut f64) -> Status {
    match asked {
        Asked::Ended(status) => status,
        Asked::Request(wanted, value) => {
            (*request, *parameter) = (wanted as i32, value);
            Status::Running
        }
    }
}

/// Ask and tell: the same run as `nso_solver_solve`, bit for bit, with you doing the evaluations.
/// Returns NSO_RUNNING with a request, its point x and its parameter (mu, lambda or 0), or else how
/// the run ended. The same request comes again until it is told. NSO_ASK_PROGRESS needs no answer,
/// and its x is the current iterate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_ask(
    solver: *mut nso_solver,
    request: *mut i32,
    n: i64,
    x: *mut f64,
    parameter: *mut f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and each output is NULL or writable.
    guard_run(|| unsafe {
        let mut solver = claim(solver)?;
        let (request, parameter) = (mutable("request", request)?, mutable("parameter", parameter)?);
        let x = output("x", n, ("n", solver.statement().n), x)?;
        Ok(hand_out(solver.ask(x)?, request, parameter))
    })
}

/// Answers the last request. Pass 0 for an f that the request lacks, and 0 and NULL for values that
/// it lacks. A NaN or an infinity anywhere means "undefined". To stop, cancel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_tell(
    solver: *mut nso_solver,
    f: f64,
    len: i64,
    values: *const f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the array is NULL or holds len values.
    guard(|| unsafe {
        let mut solver = claim(solver)?;
        solver.check_answer_length(len)?;
        solver.tell(f, array("values", len as usize, values)?)
    })
}

/// Like `nso_solver_ask`, for `*count` points that share one request and one parameter, and can be
/// evaluated side by side. x has room for `capacity` points of n values, which must be at least the
/// option `batch_size`; point k is at x + k n. NSO_ASK_PROGRESS has one point.
///
/// A run depends on `batch_size`, but not on who evaluates, in what order or how fast:
/// `nso_solver_ask` and the callbacks hand out the same points one at a time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_ask_batch(
    solver: *mut nso_solver,
    request: *mut i32,
    capacity: i64,
    count: *mut i64,
    n: i64,
    x: *mut f64,
    parameter: *mut f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and each output is NULL or writable: x for
    // `capacity` points, which is checked to cover the batch.
    guard_run(|| unsafe {
        let mut solver = claim(solver)?;
        let (request, parameter) = (mutable("request", request)?, mutable("parameter", parameter)?);
        let (count, batch_size) = (mutable("count", count)?, solver.batch_size());
        check_length("a point", n, "n", solver.statement().n)?;
        solver.check_capacity(size("capacity", capacity, 1)?)?;
        let room = batch_size * solver.statement().n;
        let (asked, points) = solver.ask_batch(output("x", room as i64, ("n", room), x)?)?;
        *count = points as i64;
        Ok(hand_out(asked, request, parameter))
    })
}

/// Answers the whole of the last batch. f has `count` entries, or is NULL if the request has no f,
/// and point k's `len` values are at values + k len. A NaN makes only its own point undefined.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_tell_batch(
    solver: *mut nso_solver,
    count: i64,
    f: *const f64,
    len: i64,
    values: *const f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and each array is NULL or has the length that
    // has been checked against the request.
    guard(|| unsafe {
        let mut solver = claim(solver)?;
        let (request, asked) = solver.check_answer_length(len)?;
        if count != asked as i64 {
            return Err(Error::argument(format!(
                "count is {count}, but the batch has {asked} points; answer them all at once"
            )));
        }
        let f = array("f", if request.has_f() { asked } else { 0 }, f)?;
        solver.tell_batch(f, array("values", asked * len as usize, values)?)
    })
}
