//! Limits on the rows of F that follow the objective's.

use super::Bounds;
use crate::status::Error;

/// lower <= c(x) <= upper, for `count` rows c.
#[derive(Debug)]
pub(crate) struct Constraints {
    pub count: usize,
    pub limits: Bounds,
}

impl Constraints {
    pub const NONE: Self = Self { count: 0, limits: Bounds::NONE };

    pub fn new(count: usize, lower: Option<&[f64]>, upper: Option<&[f64]>) -> Result<Self, Error> {
        let limits = Bounds::NONE.with_sides(("count", count), lower, upper, "for an equation")?;
        Ok(Self { count, limits })
    }

    /// How far constraint i's value lies above its limits, or below them if this is negative.
    #[inline]
    pub fn excess(&self, i: usize, value: f64) -> f64 {
        value - self.limits.clip(i, value)
    }

    /// The largest violation among the constraints' values.
    #[inline]
    pub fn violation(&self, values: &[f64]) -> f64 {
        debug_assert_eq!(values.len(), self.count);
        values.iter().enumerate().fold(0.0, |worst, (i, &c)| worst.max(self.excess(i, c).abs()))
    }
}
