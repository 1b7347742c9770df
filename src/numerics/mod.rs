//! Linear algebra and other mathematics that knows nothing of problems, options or callers.

pub(crate) mod bundle;
pub(crate) mod columns;
pub(crate) mod covariance;
pub(crate) mod damped;
pub(crate) mod dense;
pub(crate) mod kernel_buffer;
pub(crate) mod lemke;
pub(crate) mod matrix;
pub(crate) mod memory;
pub(crate) mod noise;
mod ordering;
pub(crate) mod pattern;
pub(crate) mod quasi_newton;
pub(crate) mod random;
pub(crate) mod saddle;
pub(crate) mod secant_rows;
pub mod smoothing;
pub(crate) mod sparse;
pub(crate) mod threads;
pub(crate) mod vector;
