//! The solver handle, and the exports that change it.

use std::ffi::CString;
use std::ops::ControlFlow;
use std::path::Path;
use std::ptr;
use std::sync::{Mutex, MutexGuard, TryLockError};

use libc::{c_char, c_void};

use super::callbacks::{Opaque, nso_monitor_fn};
use super::constants::nso_status;
use super::floating_point::in_caller;
use super::guard::{guard, guard_run};
use super::pointers::{choice, mutable, point, reference, sides, text};
use super::problem::nso_problem;
use crate::{Algorithm, Error, Observer, Solver};

/// One method on one problem, with its options, its workspace and its current run.
pub struct nso_solver {
    // Only shared references to a handle are ever made, so a callback or another thread may use
    // it during a solve. The lock is the busy flag, and all that can be read lies outside it.
    solver: Mutex<Solver<'static>>,
    pub(super) observer: Observer,
    pub(super) n: usize,
    pub(super) m: usize,
    pub(super) constraints: usize,
    pub(super) primal: usize,
    pub(super) message: Mutex<CString>,
    pub(super) description: Mutex<CString>,
}

/// The solver behind a handle, unless it is in use. `solver` must be NULL or a live handle.
#[inline]
pub(super) unsafe fn claim<'a>(
    solver: *const nso_solver,
) -> Result<MutexGuard<'a, Solver<'static>>, Error> {
    // SAFETY: passed on from the caller.
    match unsafe { reference("solver", solver) }?.solver.try_lock() {
        Ok(solver) => Ok(solver),
        Err(TryLockError::Poisoned(after_panic)) => Ok(after_panic.into_inner()),
        Err(TryLockError::WouldBlock) => Err(Error::state(
            "the solver is busy, in a callback or another thread; until it returns, only read it \
             or cancel it, and give a nested solve a solver of its own",
        )),
    }
}

/// Makes a solver from a snapshot of the problem: later changes to the problem do not reach it.
/// `algorithm` is NSO_AUTO or one of the six methods. On failure `*solver` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_new(
    problem: *const nso_problem,
    algorithm: i32,
    solver: *mut *mut nso_solver,
) -> nso_status {
    guard(|| {
        // SAFETY: the caller's pointer is NULL or writable.
        let handle = unsafe { mutable("solver", solver) }?;
        *handle = ptr::null_mut();
        // SAFETY: the caller's handle is NULL or live.
        let problem = unsafe { reference("problem", problem) }?.snapshot();
        let constants = "one of NSO_AUTO (0) to NSO_PROX_LINEAR (6)";
        let algorithm = choice("algorithm", algorithm, &Algorithm::ALL, |it| it as i32, constants)?;
        let (n, m) = (problem.statement.n, problem.statement.m);
        let (constraints, primal) = (problem.statement.constraints.count, problem.statement.primal);
        let solver = Solver::new(problem, algorithm)?;
        let (observer, solver) = (solver.observer().clone(), Mutex::new(solver));
        let (message, description) = Default::default();
        *handle = Box::into_raw(Box::new(nso_solver {
            solver,
            observer,
            n,
            m,
            constraints,
            primal,
            message,
            description,
        }));
        Ok(())
    })
}

/// Frees a solver. NULL is allowed. A callback must not free its own solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_free(solver: *mut nso_solver) {
    guard(|| {
        if !solver.is_null() {
            // SAFETY: a live handle came from `Box::into_raw`, and the caller now gives it up.
            // Claiming it first leaks a busy solver, where freeing it would crash the solve.
            unsafe {
                drop(claim(solver)?);
                drop(Box::from_raw(solver));
            }
        }
        Ok(())
    });
}

/// Sets an option, from the next start on. Every algorithm has `tolerance`, `target`,
/// `max_iterations`, `max_evaluations`, `max_seconds`, `seed`, `threads` (for linear algebra),
/// `verbosity` (to standard error) and `check_derivatives`, and then its own, such as the
/// Fischer-Burmeister exponent `p`. `nso_solver_describe` lists them.
///
/// With `check_derivatives` = 1, a run first compares the derivatives with differences near x0,
/// without blaming a kink. It ends with NSO_ERROR_DERIVATIVE, naming the worst entry and both
/// values, or goes on with the same iterates as without the check. The check's calls are counted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_set_number(
    solver: *mut nso_solver,
    name: *const c_char,
    value: f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the name is NULL or a C string.
    guard(|| unsafe { claim(solver)?.set_number(&text("name", name)?, value) })
}

/// Sets an option from text, from the next start on. `preset` is "default", the tuned method, or
/// "paper", the method as printed; options set by name win over it, in any order. Other options
/// take a number, such as "1e-8", "1d-8" or "inf", or "on" or "off", in any case and any locale.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_set_text(
    solver: *mut nso_solver,
    name: *const c_char,
    value: *const c_char,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and each text is NULL or a C string.
    guard(|| unsafe { claim(solver)?.set_text(&text("name", name)?, &text("value", value)?) })
}

/// New bounds, as in `nso_problem_set_bounds`, from the next start on: for a sequence of problems.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_set_bounds(
    solver: *mut nso_solver,
    n: i64,
    lower: *const f64,
    upper: *const f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and each array is NULL or holds n values.
    guard(|| unsafe {
        let mut solver = claim(solver)?;
        let [lower, upper] = sides(("n", solver.statement().n), n, lower, upper)?;
        solver.set_bounds(lower, upper)
    })
}

/// Sets the function to call after each iteration, under ask and tell too. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_set_monitor(
    solver: *mut nso_solver,
    monitor: nso_monitor_fn,
    user: *mut c_void,
) -> nso_status {
    let (user, handle) = (Opaque::new(user), Opaque::new(solver.cast()));
    guard(|| {
        // SAFETY: the caller's handle is NULL or live.
        let mut solver = unsafe { claim(solver) }?;
        match monitor {
            None => solver.clear_monitor(),
            Some(monitor) => solver.set_monitor(move |_| {
                // SAFETY: the caller registered this function, and the handle owns this closure.
                let stop = in_caller(|| unsafe { monitor(user.get(), handle.get().cast()) }) != 0;
                if stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            }),
        }
        Ok(())
    })
}

/// From the next start on, each evaluation is appended to this file before the method sees it, and
/// a request that the file already answers is not put to you again. So running the same program
/// again resumes it, bit for bit. Such answers count as evaluations, and the figure `replayed` says
/// how many there were. A run that takes another path still ends no worse than the file's best
/// point within its bounds. The path is UTF-8, and NULL switches the journal off.
///
/// `nso_solver_start` opens the file, and gives NSO_ERROR_FILE if it cannot be used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_set_journal(
    solver: *mut nso_solver,
    path: *const c_char,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the path is NULL or a C string.
    guard(|| unsafe {
        let mut solver = claim(solver)?;
        let path = (!path.is_null()).then(|| text("path", path)).transpose()?;
        if let Some(path) = path.as_ref().filter(|it| it.is_empty() || it.contains('\u{fffd}')) {
            return Err(Error::argument(format!(
                "path is \"{path}\"; give a file's name in UTF-8, or NULL for no journal"
            )));
        }
        solver.set_journal(path.as_deref().map(Path::new));
        Ok(())
    })
}

/// Begins a run at x0, moved into the bounds. It calls no callback, and clears a cancel. (The
/// Fischer-Burmeister "paper" preset alone starts and evaluates outside the bounds, as printed.)
///
/// Starting again repeats a fresh solver's run exactly, but reuses the workspace and the sparse
/// analysis, so a sequence of related problems is cheap. A workspace that cannot fit is refused
/// here, with NSO_ERROR_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_start(
    solver: *mut nso_solver,
    n: i64,
    x0: *const f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the array is NULL or holds n values.
    guard(|| unsafe {
        let mut solver = claim(solver)?;
        let x0 = point("x0", n, solver.statement().n, x0)?;
        solver.start(x0)
    })
}

/// Takes one iteration. Returns NSO_RUNNING, or how the run ended, then and on every later call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_step(solver: *mut nso_solver) -> nso_status {
    // SAFETY: the caller's handle is NULL or live.
    guard_run(|| unsafe { claim(solver) }?.step())
}

/// Steps until the run ends, and returns how it ended.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_solve(solver: *mut nso_solver) -> nso_status {
    // SAFETY: the caller's handle is NULL or live.
    guard_run(|| unsafe { claim(solver) }?.solve())
}

/// Ends the run with NSO_STOPPED before its next evaluation or factorisation.
/// It is safe from any thread or a signal handler. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_solver_cancel(solver: *mut nso_solver) {
    // No guard: this is one atomic store, which cannot panic, and a signal handler must not allocate.
    // SAFETY: the caller's handle is NULL or live.
    if let Some(solver) = unsafe { solver.as_ref() } {
        solver.observer.cancel();
    }
}
