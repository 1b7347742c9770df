//! Everything that the caller has said about a problem, apart from the functions themselves.

use std::sync::Arc;

use super::{
    Bounds, Constraints, Kind, Layout, Loss, Losses, Objective, Request, Sparsity, check_length,
    copy_of,
};
use crate::message::{COUNTED, Index, Number};
use crate::numerics::matrix::Matrix;
use crate::numerics::memory::{bytes_of, ensure_fits};
use crate::status::Error;

/// No method works with fewer vectors of each length than this.
const LEAST_VECTORS: f64 = 4.0;

/// Cloning is cheap, and gives a snapshot: the shared parts are replaced, never changed.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub kind: Kind,
    pub n: usize,
    /// The length of F: the objective's rows, and then the constraints'.
    pub m: usize,
    pub objective_rows: usize,
    /// Unused unless the objective is a sum.
    pub losses: Arc<Losses>,
    pub constraints: Arc<Constraints>,
    pub bounds: Arc<Bounds>,
    /// The typical size of each variable.
    pub scale: Option<Arc<Vec<f64>>>,
    pub layout: Layout,
    /// For complementarity, its pattern holds the whole diagonal.
    pub sparsity: Option<Arc<Sparsity>>,
    /// The length of the subproblem's solution that follows each subgradient.
    pub primal: usize,
    answerable: [bool; Request::COUNT],
}

impl Statement {
    pub fn new(kind: Kind, n: usize, m: usize) -> Result<Self, Error> {
        let fault = match kind {
            _ if n == 0 => Some("n is 0; a problem needs at least 1 variable".to_owned()),
            _ if m == 0 => Some("m is 0; a problem needs at least 1 function value".to_owned()),
            Kind::Complementarity if m != n => Some(format!(
                "m is {m} and n is {n}, but complementarity pairs each variable with one function; \
                 pass m = n, or state a least-squares problem"
            )),
            Kind::Minimize if m != 1 => {
                Some(format!("m is {m}, but a minimize problem has one value; pass m = 1"))
            }
            _ => None,
        };
        if let Some(fault) = fault {
            return Err(Error::argument(fault));
        }
        Self::ensure_room(n, m)?;
        let loss = if kind == Kind::SumAbs { Loss::Abs } else { Loss::Square };
        Ok(Self {
            kind,
            n,
            m,
            objective_rows: m,
            losses: Arc::new(Losses::uniform(m, loss)),
            constraints: Arc::new(Constraints::NONE),
            bounds: Arc::new(Bounds::default_for(kind)),
            scale: None,
            layout: Layout::ColumnMajor,
            sparsity: None,
            primal: 0,
            answerable: [false; Request::COUNT],
        })
    }

    /// Refuses sizes that no solver could hold.
    pub fn ensure_room(n: usize, m: usize) -> Result<(), Error> {
        ensure_fits(bytes_of(LEAST_VECTORS * (n as f64 + m as f64))).map_err(|request| {
            let what = format!("any solver for n = {n} and m = {m}");
            Error::memory(&what, request, "check these two sizes")
        })
    }

    /// True if the caller has a function for this request, or has declared it.
    pub fn has(&self, request: Request) -> bool {
        self.answerable[request as usize]
    }

    /// True if the caller gives a Jacobian of either sort.
    pub fn has_jacobian(&self) -> bool {
        self.has(Request::Jacobian) || self.has(Request::SmoothingJacobian)
    }

    pub fn declare(&mut self, request: Request) -> Result<(), Error> {
        self.check_takes(request)?;
        self.answerable[request as usize] = true;
        Ok(())
    }

    fn check_takes(&self, request: Request) -> Result<(), Error> {
        let like = self.functions_like();
        if like.takes(request) {
            return Ok(());
        }
        let (with, remedy) = match self.kind {
            kind if kind != like => (" with constraints", ", whose first row is f"),
            Kind::Minimize if Kind::Max.takes(request) => {
                ("", ", set its constraints first, or choose another kind")
            }
            _ => ("", ", or choose another kind"),
        };
        let (kind, request, functions) = (self.kind.name(), request.name(), like.functions());
        Err(Error::argument(format!(
            "a {kind} problem{with} takes no {request}; give it {functions}{remedy}"
        )))
    }

    pub fn withdraw(&mut self, request: Request) {
        self.answerable[request as usize] = false;
    }

    /// Refuses a problem that has no function to evaluate.
    pub fn check_complete(&self) -> Result<(), Error> {
        use Request::{Objective, Prox, Residual, Smoothing, SmoothingJacobian, Subgradient};
        if ![Residual, Smoothing, Objective, Subgradient, Prox].iter().any(|&r| self.has(r)) {
            let (kind, functions) = (self.kind.name(), self.functions_like().functions());
            return Err(Error::argument(format!(
                "the {kind} problem has no function to evaluate; set or declare {functions} first"
            )));
        }
        // Constraints may have come or gone since a function was set.
        Request::ALL.into_iter().filter(|&r| self.has(r)).try_for_each(|r| self.check_takes(r))?;
        if self.primal > 0 && !self.has(Subgradient) {
            return Err(Error::argument(format!(
                "the problem has a primal solution of {} values, but no subgradient for it to \
                 follow; set or declare one",
                self.primal
            )));
        }
        if self.has(SmoothingJacobian) && !self.has(Smoothing) {
            return Err(Error::argument(
                "the problem has a smoothing's Jacobian but no smoothing; declare that too",
            ));
        }
        Ok(())
    }

    pub fn set_bounds(
        &mut self,
        lower: Option<&[f64]>,
        upper: Option<&[f64]>,
    ) -> Result<(), Error> {
        let (default, size) = (Bounds::default_for(self.kind), ("n", self.n));
        self.bounds = Arc::new(default.with_sides(size, lower, upper, "to fix the variable")?);
        Ok(())
    }

    pub fn set_loss(&mut self, first: usize, count: usize, loss: Loss) -> Result<(), Error> {
        if !matches!(self.kind, Kind::LeastSquares | Kind::SumAbs) {
            return Err(Error::argument(format!(
                "a {} problem takes no loss, since its objective is no sum; state a least-squares \
                 or sum-abs problem",
                self.kind.name()
            )));
        }
        let m = self.objective_rows;
        if first > m || count > m - first {
            return Err(Error::argument(format!(
                "first is {}{COUNTED} and count is {count}, but the objective has m = {m} rows; \
                 keep the range within them",
                Index(first)
            )));
        }
        loss.check()?;
        if count > 0 {
            Arc::make_mut(&mut self.losses).set(first..first + count, loss);
        }
        Ok(())
    }

    pub fn set_constraints(
        &mut self,
        count: usize,
        lower: Option<&[f64]>,
        upper: Option<&[f64]>,
    ) -> Result<(), Error> {
        if self.kind == Kind::Complementarity {
            return Err(Error::argument(
                "a complementarity problem takes no constraints; give each one a multiplier and a \
                 row of F, or state a least-squares problem",
            ));
        }
        if self.sparsity.is_some() && count != self.constraints.count {
            return Err(Error::state(format!(
                "count is {count}, but the sparsity has been set for {} constraints; set the \
                 constraints first, and then a sparsity that covers their rows",
                self.constraints.count
            )));
        }
        Self::ensure_room(self.n, self.objective_rows.saturating_add(count))?;
        self.constraints = Arc::new(Constraints::new(count, lower, upper)?);
        self.m = self.objective_rows + count;
        Ok(())
    }

    pub fn set_primal(&mut self, count: usize) -> Result<(), Error> {
        if self.kind != Kind::Minimize && count > 0 {
            return Err(Error::argument(format!(
                "count is {count}, but a {} problem has no primal solution; state the dual as a \
                 minimize problem with a subgradient",
                self.kind.name()
            )));
        }
        ensure_fits(bytes_of(LEAST_VECTORS * count as f64)).map_err(|request| {
            Error::memory(
                &format!("a primal solution with count = {count}"),
                request,
                "check that size",
            )
        })?;
        self.primal = count;
        Ok(())
    }

    /// True if the objective puts a function other than the squares around smooth rows.
    pub fn is_composite(&self) -> bool {
        !matches!(self.kind, Kind::Minimize | Kind::Complementarity)
            && self.objective() != Objective::Squares
    }

    pub fn has_constraints(&self) -> bool {
        self.constraints.count > 0
    }

    /// Constraints make rows of a minimize problem, so that it takes what a maximum takes.
    fn functions_like(&self) -> Kind {
        if self.kind == Kind::Minimize && self.has_constraints() { Kind::Max } else { self.kind }
    }

    pub fn set_scale(&mut self, scale: &[f64]) -> Result<(), Error> {
        check_length("scale", scale.len(), "n", self.n)?;
        if let Some(j) = scale.iter().position(|&size| !(size > 0.0 && size.is_finite())) {
            return Err(Error::argument(format!(
                "scale[{}] is {}{COUNTED}; give the variable's typical size, a positive \
                 finite number",
                Index(j),
                Number(scale[j])
            )));
        }
        self.scale = Some(Arc::new(copy_of("scale", scale)?));
        Ok(())
    }

    /// `triplet(k)` is the row and column of triplet k, counted from `base`.
    pub fn set_sparsity(
        &mut self,
        count: usize,
        triplet: impl Fn(usize) -> (i128, i128) + Copy,
        base: i128,
    ) -> Result<(), Error> {
        if self.functions_like() == Kind::Minimize {
            return Err(Error::argument(
                "a minimize problem has no Jacobian, so it takes no sparsity; leave it out",
            ));
        }
        let with_diagonal = self.kind == Kind::Complementarity;
        let sparsity = Sparsity::new((self.m, self.n), count, triplet, base, with_diagonal)?;
        self.sparsity = Some(Arc::new(sparsity));
        Ok(())
    }

    /// The size of variable j where its value is x: its scale, or else |x|, or else 1. It is a first
    /// guess, which says nothing of a variable that has an offset or merely starts near zero.
    pub fn size(&self, j: usize, x: f64) -> f64 {
        /// Below this, a step in proportion to x would underflow.
        const LEAST: f64 = 1e-290;
        self.scale.as_ref().map_or(if x.abs() < LEAST { 1.0 } else { x.abs() }, |scale| scale[j])
    }

    /// A Jacobian of zeros, with this problem's pattern if it has one.
    pub fn new_jacobian(&self) -> Matrix {
        Matrix::zeros(self.m, self.n, self.sparsity.as_ref().map(|s| Arc::clone(&s.pattern)))
    }

    /// The values of such a Jacobian, in the caller's layout or order of triplets.
    pub fn as_given(&self, jacobian: Matrix) -> Vec<f64> {
        match (&self.sparsity, self.layout) {
            (Some(sparsity), _) => sparsity.expand(jacobian.values),
            (None, Layout::ColumnMajor) => jacobian.values,
            (None, Layout::RowMajor) => {
                (0..jacobian.values.len()).map(|k| jacobian.entry(k / self.n, k % self.n)).collect()
            }
        }
    }

    /// The size of one Jacobian.
    pub fn jacobian_bytes(&self) -> f64 {
        let dense = self.m as f64 * self.n as f64;
        bytes_of(self.sparsity.as_ref().map_or(dense, |s| s.pattern.len() as f64))
    }

    /// How many values answer a request, beside its f.
    pub fn answer_length(&self, request: Request) -> usize {
        match request {
            Request::Progress | Request::Objective => 0,
            Request::Residual | Request::Smoothing => self.m,
            Request::Subgradient => self.n + self.primal,
            Request::Prox => self.n,
            Request::Jacobian | Request::SmoothingJacobian => {
                self.sparsity.as_ref().map_or(self.m.saturating_mul(self.n), |s| s.triplets())
            }
        }
    }

    /// How the objective's rows combine. For complementarity they are the natural residuals.
    #[inline]
    pub fn objective(&self) -> Objective<'_> {
        match self.kind {
            Kind::LeastSquares | Kind::SumAbs => Objective::sum_of(&self.losses),
            Kind::MaxAbs | Kind::Complementarity => Objective::MaxAbs,
            Kind::Max | Kind::Minimize => Objective::Max,
        }
    }

    /// The objective that a solver reports, for the m finite values F(x).
    #[inline]
    pub fn value(&self, x: &[f64], values: &[f64]) -> f64 {
        if self.kind != Kind::Complementarity {
            return self.objective().exact(&values[..self.objective_rows]);
        }
        let rows = x.iter().zip(values).enumerate();
        self.objective().size(rows.map(|(j, (&x, &f))| self.bounds.natural_residual(j, x, f)))
    }

    /// The largest violation of a constraint, for the same values.
    #[inline]
    pub fn violation(&self, values: &[f64]) -> f64 {
        self.constraints.violation(&values[self.objective_rows..])
    }
}
