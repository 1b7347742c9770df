//! What the caller states: the kind, the sizes, the bounds and the functions.

mod bounds;
mod constraints;
mod kind;
mod loss;
mod objective;
mod sparsity;
mod statement;
mod units;

use std::fmt::Display;
use std::ops::Range;

pub(crate) use bounds::Bounds;
pub(crate) use constraints::Constraints;
pub use kind::{Kind, Layout, Reply, Request};
pub use loss::Loss;
pub(crate) use loss::Losses;
pub(crate) use objective::Objective;
pub(crate) use sparsity::Sparsity;
pub(crate) use statement::Statement;
pub(crate) use units::Units;

use crate::numerics::memory::{bytes_of, ensure_fits};
use crate::status::Error;

/// Any of the caller's functions: (x, parameter, f, values).
pub(crate) type Function<'a> =
    Box<dyn FnMut(&[f64], f64, &mut f64, &mut [f64]) -> Reply + Send + 'a>;

/// The function, if any, that answers each [`Request`].
pub(crate) type Functions<'a> = [Option<Function<'a>>; Request::COUNT];

/// A problem and the closures that define it, which may borrow for `'a`.
///
/// On entry to a closure, values hold NaN, and Jacobians and subgradients hold zeros. A setter
/// fails if the problem's [`Kind`] does not take what it sets.
pub struct Problem<'a> {
    pub(crate) statement: Statement,
    pub(crate) functions: Functions<'a>,
}

impl<'a> Problem<'a> {
    /// A problem with `n` variables and `m` function values.
    pub fn new(kind: Kind, n: usize, m: usize) -> Result<Self, Error> {
        Ok(Self { statement: Statement::new(kind, n, m)?, functions: Default::default() })
    }

    /// `residual(x, values)` writes F(x). For every kind but [`Kind::Minimize`].
    pub fn set_residual<R: Into<Reply>>(
        &mut self,
        mut residual: impl FnMut(&[f64], &mut [f64]) -> R + Send + 'a,
    ) -> Result<(), Error> {
        self.set(Request::Residual, Box::new(move |x, _, _, out| residual(x, out).into()))
    }

    /// `jacobian(x, entries)` writes any element of F's generalised Jacobian.
    /// Without it, a method that needs one takes differences.
    pub fn set_jacobian<R: Into<Reply>>(
        &mut self,
        mut jacobian: impl FnMut(&[f64], &mut [f64]) -> R + Send + 'a,
    ) -> Result<(), Error> {
        self.set(Request::Jacobian, Box::new(move |x, _, _, out| jacobian(x, out).into()))
    }

    /// `smoothing(x, mu, values)` writes a smooth approximation that is exact at mu = 0.
    /// For [`Kind::LeastSquares`] and [`Kind::Minimize`].
    pub fn set_smoothing<R: Into<Reply>>(
        &mut self,
        mut smoothing: impl FnMut(&[f64], f64, &mut [f64]) -> R + Send + 'a,
    ) -> Result<(), Error> {
        self.set(Request::Smoothing, Box::new(move |x, mu, _, out| smoothing(x, mu, out).into()))
    }

    /// `jacobian(x, mu, entries)` writes the Jacobian of the smoothing.
    pub fn set_smoothing_jacobian<R: Into<Reply>>(
        &mut self,
        mut jacobian: impl FnMut(&[f64], f64, &mut [f64]) -> R + Send + 'a,
    ) -> Result<(), Error> {
        let request = Request::SmoothingJacobian;
        self.set(request, Box::new(move |x, mu, _, out| jacobian(x, mu, out).into()))
    }

    /// `objective(x, f)` writes f(x). For [`Kind::Minimize`].
    pub fn set_objective<R: Into<Reply>>(
        &mut self,
        mut objective: impl FnMut(&[f64], &mut f64) -> R + Send + 'a,
    ) -> Result<(), Error> {
        self.set(Request::Objective, Box::new(move |x, _, f, _| objective(x, f).into()))
    }

    /// `subgradient(x, f, g)` writes f(x) and one subgradient. For [`Kind::Minimize`].
    pub fn set_subgradient<R: Into<Reply>>(
        &mut self,
        mut subgradient: impl FnMut(&[f64], &mut f64, &mut [f64]) -> R + Send + 'a,
    ) -> Result<(), Error> {
        self.set(Request::Subgradient, Box::new(move |x, _, f, g| subgradient(x, f, g).into()))
    }

    /// `prox(x, lambda, f, p)` writes p = argmin f(z) + |z - x|² / (2 lambda), and f(p).
    /// For [`Kind::Minimize`].
    pub fn set_prox<R: Into<Reply>>(
        &mut self,
        mut prox: impl FnMut(&[f64], f64, &mut f64, &mut [f64]) -> R + Send + 'a,
    ) -> Result<(), Error> {
        self.set(Request::Prox, Box::new(move |x, lambda, f, p| prox(x, lambda, f, p).into()))
    }

    /// Promises to answer this request through [`Solver::tell`](crate::Solver::tell).
    pub fn declare(&mut self, request: Request) -> Result<(), Error> {
        self.statement.declare(request)
    }

    /// An infinite entry is no bound, and equal bounds fix a variable. `None` is the kind's
    /// default: 0 below for complementarity, and otherwise no bound.
    pub fn set_bounds(
        &mut self,
        lower: Option<&[f64]>,
        upper: Option<&[f64]>,
    ) -> Result<(), Error> {
        self.statement.set_bounds(lower, upper)
    }

    /// Gives these rows of a [`Kind::LeastSquares`] or [`Kind::SumAbs`] problem another loss.
    /// A later call wins.
    pub fn set_loss(&mut self, rows: Range<usize>, loss: Loss) -> Result<(), Error> {
        self.statement.set_loss(rows.start, rows.len(), loss)
    }

    /// F gains `count` rows after its m, each held between its limits. `None` is no limit on that
    /// side. Set a sparsity afterwards, and also the residual of a [`Kind::Minimize`] problem.
    pub fn set_constraints(
        &mut self,
        count: usize,
        lower: Option<&[f64]>,
        upper: Option<&[f64]>,
    ) -> Result<(), Error> {
        self.statement.set_constraints(count, lower, upper)
    }

    /// For a Lagrangian dual: each subgradient is followed, in `g`, by this many values of the
    /// subproblem's solution. [`Observer::primal`](crate::Observer::primal) combines them.
    pub fn set_primal(&mut self, count: usize) -> Result<(), Error> {
        self.statement.set_primal(count)
    }

    /// The order of a dense Jacobian's entries: column-major until set otherwise.
    pub fn set_layout(&mut self, layout: Layout) {
        self.statement.layout = layout;
    }

    /// The (row, column) of each value that the Jacobian's closure writes, counted from 0.
    /// They may come in any order, and duplicates are summed.
    pub fn set_sparsity(&mut self, entries: &[(usize, usize)]) -> Result<(), Error> {
        let triplet = |k: usize| (entries[k].0 as i128, entries[k].1 as i128);
        self.statement.set_sparsity(entries.len(), triplet, 0)
    }

    /// The typical size of each variable, for difference steps and trust regions.
    pub fn set_scale(&mut self, scale: &[f64]) -> Result<(), Error> {
        self.statement.set_scale(scale)
    }

    fn set(&mut self, request: Request, function: Function<'a>) -> Result<(), Error> {
        self.statement.declare(request)?;
        self.functions[request as usize] = Some(function);
        Ok(())
    }
}

/// Refuses an array whose length is not the problem's `size`, which is called `size_name`.
#[inline]
pub(crate) fn check_length(
    name: &str,
    length: impl TryInto<usize> + Display + Copy,
    size_name: &str,
    size: usize,
) -> Result<(), Error> {
    if length.try_into().is_ok_and(|length| length == size) {
        return Ok(());
    }
    Err(wrong_length(name, &length, size_name, size))
}

#[cold]
fn wrong_length(name: &str, length: &dyn Display, size_name: &str, size: usize) -> Error {
    Error::argument(format!(
        "the length of {name} is {length}, but the problem has {size_name} = {size}; \
         pass {size} values"
    ))
}

fn copy_of(name: &str, values: &[f64]) -> Result<Vec<f64>, Error> {
    ensure_fits(bytes_of(values.len() as f64)).map_err(|request| {
        Error::memory(&format!("a copy of {name}"), request, "solve a smaller problem")
    })?;
    Ok(values.to_vec())
}
