//! What the prox-linear method and the direct search share: an exact penalty function of the rows,
//! and the step that minimises it when the rows are linearised. This is not itself a method.

mod merit;
mod stepper;

pub(super) use merit::{Goal, Merit};
pub(super) use stepper::{Linearisation, Stepper};
