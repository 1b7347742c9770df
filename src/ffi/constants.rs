//! The numbers of the C interface. None may ever change.

// The header is their only reader: the Rust code uses the enums that carry the same numbers.
#![allow(dead_code)]

/// Zero is success. A positive status says why a solve has not converged. A negative one says that
/// the call failed; `nso_last_error` then names the argument, its value and the remedy.
pub type nso_status = i32;

/// The version of this header. `nso_version` gives the library's.
pub const NSO_VERSION_MAJOR: i32 = 0;
/// Rises when something is added.
pub const NSO_VERSION_MINOR: i32 = 1;
/// Rises when something is corrected.
pub const NSO_VERSION_PATCH: i32 = 0;

/// Success. From a solve: the method's convergence test holds, or `target` is met.
pub const NSO_OK: nso_status = 0;
/// The run has not ended.
pub const NSO_RUNNING: nso_status = 1;
/// Complementarity only: stuck at a minimum of the merit function that solves nothing.
pub const NSO_NOT_A_SOLUTION: nso_status = 2;
/// No more progress, and the convergence test does not hold.
pub const NSO_STALLED: nso_status = 3;
/// The function seems to have no lower bound.
pub const NSO_UNBOUNDED: nso_status = 4;
/// The option `max_iterations` was reached.
pub const NSO_ITERATION_LIMIT: nso_status = 5;
/// The option `max_evaluations` was reached.
pub const NSO_EVALUATION_LIMIT: nso_status = 6;
/// The option `max_seconds` was reached.
pub const NSO_TIME_LIMIT: nso_status = 7;
/// Stopped by a callback, the monitor or `nso_solver_cancel`.
pub const NSO_STOPPED: nso_status = 8;
/// The run ended at a local minimum of the constraints' violation that is not feasible.
pub const NSO_INFEASIBLE: nso_status = 9;
/// An argument is NULL, has the wrong length, or holds a value that is not allowed.
pub const NSO_ERROR_ARGUMENT: nso_status = -1;
/// An unknown name (the message suggests the nearest), or a value out of range.
pub const NSO_ERROR_OPTION: nso_status = -2;
/// The algorithm cannot take this problem. The message says what can.
pub const NSO_ERROR_UNSUPPORTED: nso_status = -3;
/// The call is out of order, or the solver is busy in a callback.
pub const NSO_ERROR_STATE: nso_status = -4;
/// The function is undefined at the starting point.
pub const NSO_ERROR_UNDEFINED: nso_status = -5;
/// The workspace cannot fit. The message gives its size and a remedy.
pub const NSO_ERROR_MEMORY: nso_status = -6;
/// A fault in the library was caught. The handle can still be read and freed.
pub const NSO_ERROR_INTERNAL: nso_status = -7;
/// The option `check_derivatives` found a wrong entry.
pub const NSO_ERROR_DERIVATIVE: nso_status = -8;
/// A file cannot be read or written, or is not a journal of this problem. The message has the path.
pub const NSO_ERROR_FILE: nso_status = -9;

/// Kind: the objective is 0.5 |F(x)|^2, and F may have kinks.
pub const NSO_LEAST_SQUARES: i32 = 1;
/// Kind: m = n, and the objective is the largest |mid(x - upper, F(x), x - lower)|.
/// The bounds are 0 and infinity until set.
pub const NSO_COMPLEMENTARITY: i32 = 2;
/// Kind: the objective is the sum of the |F_i(x)|.
pub const NSO_SUM_ABS: i32 = 3;
/// Kind: the objective is the largest |F_i(x)|.
pub const NSO_MAX_ABS: i32 = 4;
/// Kind: the objective is the largest F_i(x).
pub const NSO_MAX: i32 = 5;
/// Kind: m = 1, and the objective is f(x), any locally Lipschitz function.
pub const NSO_MINIMIZE: i32 = 6;

/// Loss of a row with the value t: t^2 / 2.
pub const NSO_LOSS_SQUARE: i32 = 1;
/// Loss: |t|.
pub const NSO_LOSS_ABS: i32 = 2;
/// Loss: s max(t, 0) + (1 - s) max(-t, 0), for a parameter 0 <= s <= 1. With s = 1 it is the hinge.
pub const NSO_LOSS_QUANTILE: i32 = 3;
/// Loss: t^2 / 2 up to |t| = s, and then s (|t| - s / 2), for a parameter s > 0.
pub const NSO_LOSS_HUBER: i32 = 4;
/// Loss: s^2 (sqrt(1 + (t / s)^2) - 1), for a parameter s > 0.
pub const NSO_LOSS_SOFT_L1: i32 = 5;
/// Loss: s^2 log(1 + (t / s)^2) / 2, for a parameter s > 0.
pub const NSO_LOSS_CAUCHY: i32 = 6;

/// Layout: entry (i, j) of a dense Jacobian is at i + m j.
pub const NSO_COLUMN_MAJOR: i32 = 0;
/// Layout: entry (i, j) of a dense Jacobian is at n i + j.
pub const NSO_ROW_MAJOR: i32 = 1;

/// Algorithm: the best of the six for the problem's kind and functions.
pub const NSO_AUTO: i32 = 0;
/// Algorithm: the smoothing trust-region filter of Chen, Du and Zhou (2016).
/// For least squares and complementarity.
pub const NSO_SMOOTHING_FILTER: i32 = 1;
/// Algorithm: the generalised Fischer-Burmeister trust region of Wang, Ma and Li (2011).
/// For complementarity.
pub const NSO_FISCHER_BURMEISTER: i32 = 2;
/// Algorithm: the smoothing direct search of Garmanjani and Vicente (2012).
/// For every kind but complementarity; it needs no derivatives.
pub const NSO_DIRECT_SEARCH: i32 = 3;
/// Algorithm: the scaled conjugate gradient of Woldu, Zhang and Fissuh (2020).
/// For a prox, a subgradient, or a sum or maximum with a Jacobian; no bounds beside a prox.
pub const NSO_SCALED_CG: i32 = 4;
/// Algorithm: the subgradient trust region of Akbari, Peyghami and Yousefpour (2018).
/// For a subgradient, or a sum or maximum with a Jacobian.
pub const NSO_SUBGRADIENT_TRUST_REGION: i32 = 5;
/// Algorithm: the prox-linear trust region, for a sum of losses or a maximum of rows, with bounds
/// and constraints. It takes a dense or sparse Jacobian, or differences.
pub const NSO_PROX_LINEAR: i32 = 6;

/// Request: an iteration has ended, and there is nothing to tell.
pub const NSO_ASK_PROGRESS: i32 = 0;
/// Request: tell the m values of F.
pub const NSO_ASK_RESIDUAL: i32 = 1;
/// Request: tell the m n or nnz values of the Jacobian.
pub const NSO_ASK_JACOBIAN: i32 = 2;
/// Request: the parameter is mu; tell the m values of the smoothing.
pub const NSO_ASK_SMOOTHING: i32 = 3;
/// Request: the parameter is mu; tell the m n or nnz values of the smoothing's Jacobian.
pub const NSO_ASK_SMOOTHING_JACOBIAN: i32 = 4;
/// Request: tell f, and no values.
pub const NSO_ASK_OBJECTIVE: i32 = 5;
/// Request: tell f, and the n values of a subgradient.
pub const NSO_ASK_SUBGRADIENT: i32 = 6;
/// Request: the parameter is lambda; tell f(p), and the n values of the proximal point p.
pub const NSO_ASK_PROX: i32 = 7;
