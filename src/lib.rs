//! Solvers for problems with kinks: least squares, complementarity, l1 and minimax fits, and
//! general nonsmooth minimisation.
//!
//! ```
//! use nonsmooth::{Algorithm, Kind, Problem, Solver, Status};
//!
//! // Solve |x| + y = 3 and x - y = 1. With no Jacobian, the solver takes differences.
//! let mut problem = Problem::new(Kind::LeastSquares, 2, 2)?;
//! problem.set_residual(|x, r| {
//!     r[0] = x[0].abs() + x[1] - 3.0;
//!     r[1] = x[0] - x[1] - 1.0;
//! })?;
//!
//! let mut solver = Solver::new(problem, Algorithm::Auto)?;
//! solver.start(&[0.5, 0.0])?;
//! assert_eq!(solver.solve()?, Status::Converged);
//!
//! let mut x = [0.0; 2];
//! solver.solution(&mut x)?;
//! assert!((x[0] - 2.0).abs() < 1e-8 && (x[1] - 1.0).abs() < 1e-8);
//! # Ok::<(), nonsmooth::Error>(())
//! ```
//!
//! State a [`Problem`], give it to a [`Solver`], and [`solve`](Solver::solve),
//! [`step`](Solver::step), or [`ask`](Solver::ask) and [`tell`](Solver::tell). The blocks in
//! [`smoothing`] help to write a smoothing function. The C interface, `include/nonsmooth.h`, wraps
//! this API.

// A test such as `!(gain > threshold)` is written so that NaN fails it.
#![allow(clippy::neg_cmp_op_on_partial_ord)]
// Formulas index several vectors by one subscript, as the papers do.
#![allow(clippy::needless_range_loop)]

mod evaluator;
mod ffi;
mod journal;
mod message;
mod methods;
mod numerics;
mod options;
mod problem;
mod solver;
mod status;
mod verdict;

pub use methods::Algorithm;
pub use numerics::smoothing;
pub use problem::{Kind, Layout, Loss, Problem, Reply, Request};
pub use solver::{Asked, Observer, Solver};
pub use status::{Error, ErrorKind, Status};
