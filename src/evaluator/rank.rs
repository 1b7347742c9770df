//! The one comparison of two points.

/// Where a point stands: feasible points by their objective, and then the rest by their violation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rank {
    pub objective: f64,
    /// The largest violation of a constraint.
    pub violation: f64,
    /// True if that is within the option `feasibility_tolerance`.
    pub is_feasible: bool,
}

impl Rank {
    /// Below every point that is defined.
    pub const LAST: Self =
        Self { objective: f64::INFINITY, violation: f64::INFINITY, is_feasible: false };

    #[inline]
    pub fn is_better_than(&self, other: &Self) -> bool {
        match (self.is_feasible, other.is_feasible) {
            (true, true) => self.objective < other.objective,
            (false, false) => (self.violation, self.objective) < (other.violation, other.objective),
            (is_feasible, _) => is_feasible,
        }
    }
}
