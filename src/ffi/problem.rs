//! The problem handle.

use std::ptr;

use libc::c_void;

use super::callbacks::{
    Callback, Opaque, nso_objective_fn, nso_prox_fn, nso_smoothing_fn, nso_subgradient_fn,
    nso_vector_fn,
};
use super::constants::*;
use super::guard::guard;
use super::pointers::{array, choice, mutable, point, sides, size};
use crate::problem::{Sparsity, Statement};
use crate::{Error, Kind, Layout, Loss, Problem, Request};

/// A problem: its kind, sizes, bounds and functions.
pub struct nso_problem {
    statement: Statement,
    callbacks: [Option<(Callback, Opaque)>; Request::COUNT],
}

impl nso_problem {
    pub(super) fn snapshot(&self) -> Problem<'static> {
        let function = |(callback, user): (Callback, Opaque)| callback.into_function(user);
        let functions = self.callbacks.map(|callback| callback.and_then(function));
        Problem { statement: self.statement.clone(), functions }
    }

    fn register(
        &mut self,
        name: &str,
        request: Request,
        callback: Callback,
        user: *mut c_void,
    ) -> Result<(), Error> {
        let user = Opaque::new(user);
        if callback.into_function(user).is_none() {
            return Err(Error::argument(format!(
                "{name} is NULL; pass a function, or declare the request to answer it yourself"
            )));
        }
        self.statement.declare(request)?;
        self.callbacks[request as usize] = Some((callback, user));
        Ok(())
    }
}

/// Runs the body of an export that changes a problem. `problem` must be NULL or a live handle.
unsafe fn edit(
    problem: *mut nso_problem,
    body: impl FnOnce(&mut nso_problem) -> Result<(), Error>,
) -> nso_status {
    // SAFETY: passed on from the caller. No callback runs while the reference lives.
    guard(|| body(unsafe { mutable("problem", problem) }?))
}

/// Makes a problem of one of the six kinds, with n variables and m function values.
/// On failure `*problem` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_new(
    kind: i32,
    n: i64,
    m: i64,
    problem: *mut *mut nso_problem,
) -> nso_status {
    guard(|| {
        // SAFETY: the caller's pointer is NULL or writable.
        let handle = unsafe { mutable("problem", problem) }?;
        *handle = ptr::null_mut();
        let kinds = "one of NSO_LEAST_SQUARES (1) to NSO_MINIMIZE (6)";
        let kind = choice("kind", kind, &Kind::ALL, |kind| kind as i32, kinds)?;
        let statement = Statement::new(kind, size("n", n, 1)?, size("m", m, 1)?)?;
        *handle = Box::into_raw(Box::new(nso_problem { statement, callbacks: Default::default() }));
        Ok(())
    })
}

/// Frees a problem. NULL is allowed, and solvers made from the problem live on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_free(problem: *mut nso_problem) {
    guard(|| {
        if !problem.is_null() {
            // SAFETY: a live handle came from `Box::into_raw`, and the caller now gives it up.
            drop(unsafe { Box::from_raw(problem) });
        }
        Ok(())
    });
}

/// Sets F, for every kind but NSO_MINIMIZE. `user` is handed to the callback unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_residual(
    problem: *mut nso_problem,
    residual: nso_vector_fn,
    user: *mut c_void,
) -> nso_status {
    let callback = Callback::Vector(residual);
    // SAFETY: the caller's handle is NULL or live.
    unsafe { edit(problem, |it| it.register("residual", Request::Residual, callback, user)) }
}

/// Optional: sets any element of F's generalised Jacobian. Without it, a method that needs one
/// takes finite differences, coloured when a sparsity is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_jacobian(
    problem: *mut nso_problem,
    jacobian: nso_vector_fn,
    user: *mut c_void,
) -> nso_status {
    let callback = Callback::Vector(jacobian);
    // SAFETY: the caller's handle is NULL or live.
    unsafe { edit(problem, |it| it.register("jacobian", Request::Jacobian, callback, user)) }
}

/// Sets a smoothing, for NSO_LEAST_SQUARES or NSO_MINIMIZE. `jacobian` may be NULL. If no residual
/// or objective is set, the smoothing is called with mu = 0 for the exact values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_smoothing(
    problem: *mut nso_problem,
    values: nso_smoothing_fn,
    jacobian: nso_smoothing_fn,
    user: *mut c_void,
) -> nso_status {
    let body = |it: &mut nso_problem| {
        it.register("values", Request::Smoothing, Callback::Smoothing(values), user)?;
        let request = Request::SmoothingJacobian;
        if jacobian.is_some() {
            return it.register("jacobian", request, Callback::Smoothing(jacobian), user);
        }
        // An earlier smoothing's Jacobian does not belong to this one.
        it.statement.withdraw(request);
        it.callbacks[request as usize] = None;
        Ok(())
    };
    // SAFETY: the caller's handle is NULL or live.
    unsafe { edit(problem, body) }
}

/// Sets f, for NSO_MINIMIZE with no derivatives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_objective(
    problem: *mut nso_problem,
    objective: nso_objective_fn,
    user: *mut c_void,
) -> nso_status {
    let callback = Callback::Objective(objective);
    // SAFETY: the caller's handle is NULL or live.
    unsafe { edit(problem, |it| it.register("objective", Request::Objective, callback, user)) }
}

/// Sets f with a subgradient, for NSO_MINIMIZE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_subgradient(
    problem: *mut nso_problem,
    subgradient: nso_subgradient_fn,
    user: *mut c_void,
) -> nso_status {
    let callback = Callback::Subgradient(subgradient);
    // SAFETY: the caller's handle is NULL or live.
    unsafe { edit(problem, |it| it.register("subgradient", Request::Subgradient, callback, user)) }
}

/// Sets the proximal operator of f, for NSO_MINIMIZE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_prox(
    problem: *mut nso_problem,
    prox: nso_prox_fn,
    user: *mut c_void,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live.
    unsafe { edit(problem, |it| it.register("prox", Request::Prox, Callback::Prox(prox), user)) }
}

/// Sets the bounds. An infinite entry is no bound, and lower == upper fixes a variable. A NULL
/// array is the kind's default: 0 below for complementarity, and otherwise no bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_bounds(
    problem: *mut nso_problem,
    n: i64,
    lower: *const f64,
    upper: *const f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and each array is NULL or holds n values.
    unsafe {
        edit(problem, |it| {
            let [lower, upper] = sides(("n", it.statement.n), n, lower, upper)?;
            it.statement.set_bounds(lower, upper)
        })
    }
}

/// For NSO_LEAST_SQUARES and NSO_SUM_ABS, whose rows all begin with the square or the absolute
/// value: gives rows first to first + count - 1, counted from 0, one of the NSO_LOSS_ constants. The
/// objective is the sum over all rows, and a later call wins. To weight a row, scale it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_loss(
    problem: *mut nso_problem,
    first: i64,
    count: i64,
    loss: i32,
    parameter: f64,
) -> nso_status {
    let body = |it: &mut nso_problem| {
        let losses = [
            (NSO_LOSS_SQUARE, Loss::Square),
            (NSO_LOSS_ABS, Loss::Abs),
            (NSO_LOSS_QUANTILE, Loss::Quantile(parameter)),
            (NSO_LOSS_HUBER, Loss::Huber(parameter)),
            (NSO_LOSS_SOFT_L1, Loss::SoftL1(parameter)),
            (NSO_LOSS_CAUCHY, Loss::Cauchy(parameter)),
        ];
        let constants = "one of NSO_LOSS_SQUARE (1) to NSO_LOSS_CAUCHY (6)";
        let (_, loss) = choice("loss", loss, &losses, |(number, _)| number, constants)?;
        it.statement.set_loss(size("first", first, 0)?, size("count", count, 0)?, loss)
    };
    // SAFETY: the caller's handle is NULL or live.
    unsafe { edit(problem, body) }
}

/// Gives F `count` more rows after its m, and holds row m + i in [lower[i], upper[i]]. Equal limits
/// make an equation, and a NULL array is no limit on that side. One call of the residual then gives
/// all m + count rows, and so do the Jacobian, the sparsity (set it afterwards) and
/// `nso_solver_residual`.
///
/// Every kind but complementarity takes constraints. After this call NSO_MINIMIZE takes a residual,
/// whose row 0 is f, and optionally a Jacobian of subgradients; any of its rows may have kinks. For
/// a smooth f and smooth constraints, NSO_MAX with m = 1 is faster.
///
/// Bounds on x are never crossed, but constraints may be, on the way. The best point is the one with
/// the least objective among those within the option `feasibility_tolerance`, or else the least
/// violated. The figure `violation` is its largest, and `target` counts only at a feasible point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_constraints(
    problem: *mut nso_problem,
    count: i64,
    lower: *const f64,
    upper: *const f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and each array is NULL or holds count values.
    unsafe {
        edit(problem, |it| {
            let rows = size("count", count, 0)?;
            Statement::ensure_room(it.statement.n, rows)?;
            let [lower, upper] = sides(("count", rows), count, lower, upper)?;
            it.statement.set_constraints(rows, lower, upper)
        })
    }
}

/// For a Lagrangian dual. The subgradient callback then writes n + count values: g, followed by the
/// solution of the subproblem that gave g. All hold zeros on entry. Under ask and tell, the request
/// takes as many. `nso_solver_primal` combines these solutions. A count of 0 switches this off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_primal(
    problem: *mut nso_problem,
    count: i64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live.
    unsafe { edit(problem, |it| it.statement.set_primal(size("count", count, 0)?)) }
}

/// Sets the order of a dense Jacobian's entries. It is NSO_COLUMN_MAJOR until set otherwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_layout(
    problem: *mut nso_problem,
    layout: i32,
) -> nso_status {
    let body = |it: &mut nso_problem| {
        let layouts = [Layout::ColumnMajor, Layout::RowMajor];
        let constants = "NSO_COLUMN_MAJOR (0) or NSO_ROW_MAJOR (1)";
        it.statement.layout =
            choice("layout", layout, &layouts, |layout| layout as i32, constants)?;
        Ok(())
    };
    // SAFETY: the caller's handle is NULL or live.
    unsafe { edit(problem, body) }
}

/// Makes the Jacobian sparse. Its callback then writes nnz values in the order of these triplets,
/// which may come in any order; duplicates are summed. `index_base` is 0 or 1. List every entry
/// that can ever be nonzero, not only those that are at the start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_sparsity(
    problem: *mut nso_problem,
    nnz: i64,
    rows: *const i64,
    columns: *const i64,
    index_base: i32,
) -> nso_status {
    let body = |it: &mut nso_problem| {
        let base = choice("index_base", index_base, &[0, 1], |base| base, "0 or 1")?;
        let count = size("nnz", nnz, 0)?;
        Sparsity::ensure_room(count, it.statement.n)?;
        // SAFETY: each of the caller's arrays is NULL or holds nnz indices.
        let (rows, columns) =
            unsafe { (array("rows", count, rows)?, array("columns", count, columns)?) };
        it.statement.set_sparsity(count, |k| (rows[k].into(), columns[k].into()), base.into())
    };
    // SAFETY: the caller's handle is NULL or live.
    unsafe { edit(problem, body) }
}

/// Optional: sets the typical size of each variable, for difference steps and trust regions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_set_scale(
    problem: *mut nso_problem,
    n: i64,
    scale: *const f64,
) -> nso_status {
    // SAFETY: the caller's handle is NULL or live, and the array is NULL or holds n values.
    unsafe { edit(problem, |it| it.statement.set_scale(point("scale", n, it.statement.n, scale)?)) }
}

/// For ask and tell: promises to answer this NSO_ASK_ request yourself, in place of a callback.
/// Declare each function that you can answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_problem_declare(
    problem: *mut nso_problem,
    request: i32,
) -> nso_status {
    let body = |it: &mut nso_problem| {
        let constants = "one of NSO_ASK_RESIDUAL (1) to NSO_ASK_PROX (7)";
        let request = choice("request", request, &Request::ALL[1..], |it| it as i32, constants)?;
        it.statement.declare(request)
    };
    // SAFETY: the caller's handle is NULL or live.
    unsafe { edit(problem, body) }
}
