//! The exports that keep the wrappers thin. A C program needs none of them.

use std::path::Path;

use libc::{c_char, c_void};

use super::constants::nso_status;
use super::floating_point::in_caller;
use super::guard::{guard, guard_run, reword_last_error};
use super::pointers::{choice, mutable, text};
use super::reading::lend;
use super::solver::{claim, nso_solver};
use super::wording::Wording;
use crate::{Error, Reply, Request, journal};

/// Answers any request for `nso_solver_drive`, as `nso_solver_tell` would. On entry, f and the
/// values hold what a callback's do. NSO_ASK_PROGRESS comes with n = 0 and len = 0.
///
/// It returns 0 to go on, a positive number if the function is undefined at x, and a negative number
/// to pause the run.
pub type nso_answer_fn = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        request: i32,
        n: i64,
        x: *const f64,
        parameter: f64,
        f: *mut f64,
        len: i64,
        values: *mut f64,
    ) -> i32,
>;

/// For wrappers: the run of `nso_solver_solve`, with every request put to `answer`. Returns how the
/// run ended, or NSO_RUNNING once `answer` has paused it. A request that paused it, other than
/// progress, comes again. So a wrapper can carry an exception out, and go on afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_drive(
    solver: *mut nso_solver,
    answer: nso_answer_fn,
    user: *mut c_void,
) -> nso_status {
    guard_run(|| {
        // SAFETY: the caller's handle is NULL or live.
        let mut solver = unsafe { claim(solver) }?;
        let answer = answer.ok_or_else(|| Error::argument("answer is NULL; pass a function"))?;
        solver.drive(|request, x, parameter, f, values| {
            let (n, len, values) = (x.len() as i64, values.len() as i64, values.as_mut_ptr());
            // SAFETY: the caller's function has this signature, and the arrays have these lengths.
            let call = || unsafe {
                answer(user, request as i32, n, x.as_ptr(), parameter, f, len, values)
            };
            match in_caller(call) {
                0 => Some(Reply::Done),
                1.. => Some(Reply::Undefined),
                _ => None,
            }
        })
    })
}

/// For wrappers: what answers a request. `*len` is its count of values, `*has_f` is 1 if it takes f
/// too, and `*blank` is what the values should hold before the user's function writes them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_request_shape(
    solver: *mut nso_solver,
    request: i32,
    len: *mut i64,
    has_f: *mut i32,
    blank: *mut f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and each output is NULL or writable.
    guard(|| unsafe {
        let solver = claim(solver)?;
        let request =
            choice("request", request, &Request::ALL, |it| it as i32, "an NSO_ASK_ constant")?;
        let places = (mutable("len", len)?, mutable("has_f", has_f)?, mutable("blank", blank)?);
        *places.0 = solver.statement().answer_length(request).try_into().unwrap_or(i64::MAX);
        *places.1 = request.has_f().into();
        *places.2 = request.blank();
        Ok(())
    })
}

/// For wrappers: `nso_last_error` in a language's own words. Indices count from `index_base`, which
/// is 0 or 1. `words` may be NULL. Each of its lines is "phrase=replacement", and the line "[]=()"
/// puts an index in round brackets. The string is valid until the thread's next call of this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_last_error_worded(
    index_base: i32,
    words: *const c_char,
) -> *const c_char {
    // SAFETY: the words are NULL or a C string.
    reword_last_error(&unsafe { Wording::new(index_base, words) })
}

/// For wrappers: `nso_solver_message`, in the words of `nso_last_error_worded`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_message_worded(
    solver: *const nso_solver,
    index_base: i32,
    words: *const c_char,
) -> *const c_char {
    // SAFETY: the caller's handle is NULL or live, and the words are NULL or a C string.
    unsafe {
        let wording = Wording::new(index_base, words);
        lend(solver, |solver| (&solver.message, wording.apply(solver.observer.marked_message())))
    }
}

/// For wrappers: if `keep` is not 0, the lines of `verbosity` wait for `nso_solver_take_log`, and do
/// not go to standard error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_keep_log(solver: *mut nso_solver, keep: i32) -> nso_status {
    // SAFETY: the caller's handle is NULL or live.
    guard(|| unsafe { claim(solver) }.map(|mut solver| solver.keep_log(keep != 0)))
}

/// For wrappers: the lines kept since the last call, in the words of `nso_last_error_worded`. Each
/// ends in a line break. It is never NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_take_log(
    solver: *const nso_solver,
    index_base: i32,
    words: *const c_char,
) -> *const c_char {
    // SAFETY: the caller's handle is NULL or live, and the words are NULL or a C string.
    unsafe {
        let wording = Wording::new(index_base, words);
        lend(solver, |solver| (&solver.message, wording.apply(solver.observer.take_log())))
    }
}

/// For wrappers that learn m by calling the user's function, which a resumed run should not repeat:
/// the m of a journal's problem, and 1 if its Jacobian is sparse. Both are 0 if the file cannot be
/// read or is no journal, which a start then reports.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_journal_sizes(
    path: *const c_char,
    m: *mut i64,
    is_sparse: *mut i32,
) -> nso_status {
    // SAFETY: the path is NULL or a C string, and each output is NULL or writable.
    guard(|| unsafe {
        let (path, places) =
            (text("path", path)?, (mutable("m", m)?, mutable("is_sparse", is_sparse)?));
        let (rows, sparse) = journal::sizes(Path::new(&*path)).unwrap_or_default();
        (*places.0, *places.1) = (rows.into(), sparse.into());
        Ok(())
    })
}
