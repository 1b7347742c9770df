//! The C callback types, and their conversion into closures.

use libc::c_void;

use super::floating_point::in_caller;
use super::solver::nso_solver;
use crate::Reply;
use crate::problem::Function;

/// A residual (`len` is m) or a Jacobian (`len` is m n, or nnz with a sparsity).
///
/// Every callback returns 0 if it has written its outputs, a positive number if the function is
/// undefined at x (so does a NaN or infinite output: the solver steps back), and a negative number
/// to stop the solve. On entry, values hold NaN, and Jacobians and subgradients hold zeros.
pub type nso_vector_fn = Option<
    unsafe extern "C" fn(user: *mut c_void, n: i64, x: *const f64, len: i64, out: *mut f64) -> i32,
>;

/// A smoothing or its Jacobian. It is differentiable in x for mu > 0, and exact at mu = 0.
pub type nso_smoothing_fn = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        n: i64,
        x: *const f64,
        mu: f64,
        len: i64,
        out: *mut f64,
    ) -> i32,
>;

/// Writes f(x).
pub type nso_objective_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, n: i64, x: *const f64, f: *mut f64) -> i32>;

/// Writes f(x), and the n entries of one subgradient g. See also `nso_problem_set_primal`.
pub type nso_subgradient_fn = Option<
    unsafe extern "C" fn(user: *mut c_void, n: i64, x: *const f64, f: *mut f64, g: *mut f64) -> i32,
>;

/// Writes the n entries of p = argmin f(z) + |z - x|^2 / (2 lambda), and f(p).
pub type nso_prox_fn = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        n: i64,
        x: *const f64,
        lambda: f64,
        f: *mut f64,
        p: *mut f64,
    ) -> i32,
>;

/// Called after each iteration. It may read the solver. Nonzero stops the solve.
pub type nso_monitor_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, solver: *const nso_solver) -> i32>;

/// A pointer that the library only hands back to the caller.
#[derive(Clone, Copy)]
pub(super) struct Opaque(*mut c_void);

// SAFETY: the library never reads through it. A caller who moves a handle to another thread
// answers for what its callbacks then do with it.
unsafe impl Send for Opaque {}

impl Opaque {
    pub fn new(pointer: *mut c_void) -> Self {
        Self(pointer)
    }

    pub fn get(self) -> *mut c_void {
        self.0
    }
}

#[derive(Clone, Copy)]
pub(super) enum Callback {
    Vector(nso_vector_fn),
    Smoothing(nso_smoothing_fn),
    Objective(nso_objective_fn),
    Subgradient(nso_subgradient_fn),
    Prox(nso_prox_fn),
}

impl Callback {
    /// `None` for a NULL callback.
    pub fn into_function(self, user: Opaque) -> Option<Function<'static>> {
        let count = |values: &[f64]| values.len() as i64;
        // SAFETY: in each arm, the caller registered this function with this signature, and the
        // arrays have the lengths that its documentation promises.
        unsafe {
            Some(match self {
                Self::Vector(Some(call)) => Box::new(move |x, _, _, out| {
                    reply(|| call(user.get(), count(x), x.as_ptr(), count(out), out.as_mut_ptr()))
                }),
                Self::Smoothing(Some(call)) => Box::new(move |x, mu, _, out| {
                    reply(|| {
                        call(user.get(), count(x), x.as_ptr(), mu, count(out), out.as_mut_ptr())
                    })
                }),
                Self::Objective(Some(call)) => {
                    Box::new(move |x, _, f, _| reply(|| call(user.get(), count(x), x.as_ptr(), f)))
                }
                Self::Subgradient(Some(call)) => Box::new(move |x, _, f, g| {
                    reply(|| call(user.get(), count(x), x.as_ptr(), f, g.as_mut_ptr()))
                }),
                Self::Prox(Some(call)) => Box::new(move |x, lambda, f, p| {
                    reply(|| call(user.get(), count(x), x.as_ptr(), lambda, f, p.as_mut_ptr()))
                }),
                _ => return None,
            })
        }
    }
}

fn reply(callback: impl FnOnce() -> i32) -> Reply {
    match in_caller(callback) {
        0 => Reply::Done,
        1.. => Reply::Undefined,
        _ => Reply::Stop,
    }
}
