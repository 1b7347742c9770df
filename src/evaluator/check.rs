//! The derivative check: the caller's Jacobian or subgradient against differences.
//!
//! Beside a kink, a correct derivative lies between the forward and the backward difference. So
//! an entry is wrong only if it lies outside that interval at every step length, and at each of
//! two random points near the start. Columns are tested in groups, and a group that fails is
//! halved until one column is left.

use super::differences::column_groups;
use super::{Evaluator, Purpose};
use crate::message::{COUNTED, Index, Number};
use crate::numerics::matrix::Matrix;
use crate::numerics::pattern::Pattern;
use crate::numerics::random::Random;
use crate::numerics::vector::norm_inf;
use crate::problem::{Request, Sparsity};
use crate::status::{Error, ErrorKind, Interrupt};

/// How far the points lie from the start, relative to each variable's size.
const OFFSET: f64 = 1e-3;
/// Relative steps, the likeliest first. The longest is for functions in single precision.
const STEPS: [f64; 4] = [1e-6, 1e-8, 1e-4, 4e-4];
/// An entry may be off by this fraction, beyond what curvature and rounding explain.
const TOLERANCE: f64 = 1e-3;
/// The relative error allowed in a function value.
const ROUNDING: f64 = 100.0 * f64::EPSILON;
/// An entry this far below the largest of its column may vanish in a constant that we cannot see.
const NEGLIGIBLE: f64 = 1e-8;
/// A long subgradient is tested in this many groups, which bounds the evaluations.
const SUBGRADIENT_GROUPS: usize = 200;

/// The worst disagreement along one direction.
#[derive(Clone, Copy)]
struct Mismatch {
    row: usize,
    /// The error as a fraction of the entry.
    severity: f64,
    given: f64,
    estimated: f64,
}

/// One function's values and derivative at a point near the start.
struct Site {
    request: Request,
    mu: f64,
    x: Vec<f64>,
    /// Each variable's unit step: its size, or less in a narrow box, varied at random.
    units: Vec<f64>,
    values: Vec<f64>,
    derivative: Matrix,
    /// The rounding error to expect in each value, judged by the size of its terms.
    noise: Vec<f64>,
}

impl Evaluator {
    /// Ends the run if a derivative is wrong. It changes nothing that the method can see.
    pub async fn check_derivatives(&mut self, x0: &[f64], seed: u64) -> Result<(), Interrupt> {
        /// Wide enough for the check's points to fall inside the smoothed region of a kink at x0.
        const MU: f64 = 0.5;
        let mut random = Random::new(seed);
        let functions = [
            (Request::Jacobian, 0.0),
            (Request::SmoothingJacobian, MU),
            (Request::Subgradient, 0.0),
        ];
        for (request, mu) in functions {
            if self.statement.has(request) && self.start_is_defined(request, x0).await? {
                self.check_function(request, mu, x0, &mut random).await?;
            }
        }
        Ok(())
    }

    /// Evaluates the start, so that a run that ends in the check still has a best point.
    async fn start_is_defined(&mut self, request: Request, x0: &[f64]) -> Result<bool, Interrupt> {
        let objective = match request {
            Request::Subgradient => self.subgradient(x0, &mut vec![0.0; x0.len()]).await?,
            _ => self.values(x0, 0.0, &mut vec![0.0; self.statement.m]).await?,
        };
        Ok(objective.is_some())
    }

    async fn check_function(
        &mut self,
        request: Request,
        mu: f64,
        x0: &[f64],
        random: &mut Random,
    ) -> Result<(), Interrupt> {
        let n = x0.len();
        let groups = if request == Request::Subgradient {
            let count = n.min(SUBGRADIENT_GROUPS);
            Pattern::from_entries(n, count, (0..n).map(|j| (j, j % count)))
        } else {
            column_groups(&self.statement)
        };
        let mut fault = None;
        for _ in 0..2 {
            let Some(site) = self.visit(request, mu, x0, random).await? else { continue };
            let Some((column, mismatch)) = self.worst_entry(&site, &groups).await? else {
                return Ok(());
            };
            if fault.replace(column).is_some() {
                return Err(self.wrong_entry(&site, column, mismatch).into());
            }
        }
        Ok(())
    }

    /// A random point near `x0` with room on both sides, or `None` if it is undefined.
    async fn visit(
        &mut self,
        request: Request,
        mu: f64,
        x0: &[f64],
        random: &mut Random,
    ) -> Result<Option<Site>, Interrupt> {
        self.checkpoint()?;
        let (mut x, mut units) = (x0.to_vec(), vec![0.0; x0.len()]);
        for (j, (x, unit)) in x.iter_mut().zip(&mut units).enumerate() {
            let (above, below) = (self.domain.upper(j) - *x, *x - self.domain.lower(j));
            let guess = if *x == 0.0 { 1.0 } else { 0.0 };
            let size = x.abs().max(self.statement.scale.as_ref().map_or(guess, |scale| scale[j]));
            let offset = (OFFSET * size).min(0.5 * above.max(below)) * random.uniform(0.5, 1.0);
            let upward = if above.min(below) > 2.0 * offset {
                random.uniform(0.0, 1.0) < 0.5
            } else {
                above >= below
            };
            *x += if upward { offset } else { -offset };
            *unit = offset / OFFSET;
        }
        let (values, derivative) = (vec![0.0; self.statement.m], self.statement.new_jacobian());
        let mut site = Site { request, mu, x, units, values, derivative, noise: Vec::new() };
        let Site { x, values, derivative, .. } = &mut site;
        let defined = if request == Request::Subgradient {
            let f = self
                .scalar_and_vector(request, x, mu, &mut derivative.values, Purpose::Check)
                .await?;
            values[0] = f.unwrap_or(f64::NAN);
            f.is_some()
        } else {
            let has_values = self.evaluate(x, mu, values, Purpose::Check).await?.is_some();
            self.checkpoint()?;
            has_values && self.callers_jacobian(request, x, mu, derivative).await?
        };
        site.noise.extend(site.values.iter().map(|value| ROUNDING * value.abs()));
        site.derivative
            .for_each(|i, j, entry| site.noise[i] += ROUNDING * (entry * site.x[j]).abs());
        Ok(defined.then_some(site))
    }

    async fn worst_entry(
        &mut self,
        site: &Site,
        groups: &Pattern,
    ) -> Result<Option<(usize, Mismatch)>, Interrupt> {
        let mut worst: Option<(&[usize], Mismatch)> = None;
        for columns in (0..groups.columns()).map(|group| groups.rows_of(group)) {
            worst = worse(worst, columns, self.mismatch(site, columns).await?);
        }
        while let Some((columns, mismatch)) = worst.take() {
            if let [column] = columns {
                return Ok(Some((*column, mismatch)));
            }
            let (first, second) = columns.split_at(columns.len() / 2);
            for half in [first, second] {
                worst = worse(worst, half, self.mismatch(site, half).await?);
            }
        }
        Ok(None)
    }

    /// The worst row that no step length excuses, along the sum of these columns' unit steps.
    async fn mismatch(
        &mut self,
        site: &Site,
        columns: &[usize],
    ) -> Result<Option<Mismatch>, Interrupt> {
        let m = site.values.len();
        let mut slopes = vec![0.0; m];
        for &j in columns {
            site.derivative.for_each_in_column(j, |i, entry| slopes[i] += entry * site.units[j]);
        }
        let (noise, negligible) = (&site.noise, NEGLIGIBLE * norm_inf(&slopes));
        let mut suspects: Vec<Option<Mismatch>> = vec![None; m];
        let mut excused = vec![false; m];
        for step in STEPS {
            let Some(ahead) = self.displaced(site, columns, step).await? else { continue };
            let Some(behind) = self.displaced(site, columns, -step).await? else { continue };
            for row in 0..m {
                let (given, value) = (slopes[row], site.values[row]);
                let (forward, backward) =
                    ((ahead[row] - value) / step, (value - behind[row]) / step);
                let estimated = 0.5 * (forward + backward);
                let size = given.abs().max(estimated.abs());
                let allowed = (forward - backward).abs() + TOLERANCE * size + noise[row] / step;
                // A short step that rounding swallows says nothing either way.
                let is_telling = noise[row] / step <= 0.1 * size || step == STEPS[STEPS.len() - 1];
                let is_swallowed = estimated == 0.0 && given.abs() <= negligible;
                if (given - estimated).abs() > allowed && !is_swallowed {
                    let severity = (given - estimated).abs() / size;
                    suspects[row].get_or_insert(Mismatch { row, severity, given, estimated });
                } else if is_telling || size == 0.0 && step == STEPS[0] {
                    excused[row] = true;
                }
            }
            if excused.iter().all(|&excused| excused) {
                break;
            }
        }
        let standing = suspects.into_iter().flatten().filter(|suspect| !excused[suspect.row]);
        Ok(standing.max_by(|a, b| a.severity.total_cmp(&b.severity)))
    }

    /// The values after moving these columns by `step` units.
    async fn displaced(
        &mut self,
        site: &Site,
        columns: &[usize],
        step: f64,
    ) -> Result<Option<Vec<f64>>, Interrupt> {
        self.checkpoint()?;
        let (mut x, mut values) = (site.x.clone(), vec![0.0; site.values.len()]);
        columns.iter().for_each(|&j| x[j] += step * site.units[j]);
        if site.request == Request::Subgradient {
            let defined = self.exchange(site.request, &x, 0.0, Purpose::Check).await?;
            return Ok(defined.then(|| vec![self.mailbox.f[0]]));
        }
        Ok(self.evaluate(&x, site.mu, &mut values, Purpose::Check).await?.map(|_| values))
    }

    fn wrong_entry(&self, site: &Site, column: usize, mismatch: Mismatch) -> Error {
        let Mismatch { row, given, estimated, .. } = mismatch;
        let (given, estimated) = (given / site.units[column], estimated / site.units[column]);
        let is_listed = |sparsity: &Sparsity| sparsity.pattern.slot(row, column).is_some();
        let (row, column) = (Index(row), Index(column));
        let (entry, remedy) = match &self.statement.sparsity {
            _ if site.request == Request::Subgradient => (format!("{column}"), "correct it"),
            Some(sparsity) if !is_listed(sparsity) => {
                (format!("({row}, {column})"), "add that entry to the sparsity")
            }
            Some(_) => (format!("({row}, {column})"), "correct it, or the order of the triplets"),
            None => (format!("({row}, {column})"), "correct it, or the layout"),
        };
        let text = format!(
            "entry {entry} of the {}{COUNTED} is {:.6} near the start, but differences \
             give {:.6}; {remedy}",
            site.request.name(),
            Number(given),
            Number(estimated),
        );
        Error::new(ErrorKind::Derivative, text)
    }
}

fn worse<'a>(
    worst: Option<(&'a [usize], Mismatch)>,
    columns: &'a [usize],
    found: Option<Mismatch>,
) -> Option<(&'a [usize], Mismatch)> {
    match (worst, found) {
        (Some((_, old)), Some(new)) if old.severity >= new.severity => worst,
        (_, Some(new)) => Some((columns, new)),
        (_, None) => worst,
    }
}
