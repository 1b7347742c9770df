//! Reading a solver, and cancelling it, even while it runs.

use std::sync::{Arc, Mutex, MutexGuard};

use crate::evaluator::{Findings, Record, Statistics, lock};
use crate::message::render;
use crate::methods::Algorithm;
use crate::options::{Options, suggestion};
use crate::problem::check_length;
use crate::status::Error;

const ALGORITHM: &str = "algorithm";
const SECONDS: &str = "seconds";

/// A live view of one solver: its figures, its best point and its cancel switch.
///
/// A [`Solver`](crate::Solver) has all these methods itself, and its monitor is given one. A clone
/// can be moved into a closure or to another thread.
#[derive(Clone)]
pub struct Observer {
    /// The methods to which the solver may move. Their options and figures can be read too.
    pub(super) alternatives: Arc<[Algorithm]>,
    pub(super) record: Arc<Record>,
    /// The method and its options, as they will be at the next start.
    pub(super) choice: Arc<Mutex<(Algorithm, Arc<Options>)>>,
}

impl Observer {
    /// A numeric option, or a figure: `algorithm`, `objective`, `stationarity`, `iterations`,
    /// `evaluations`, `jacobians`, `factorizations`, `seconds`, or one of the method's own.
    pub fn get(&self, name: &str) -> Result<f64, Error> {
        let trimmed = name.trim();
        let is_named = |known: &str| known.eq_ignore_ascii_case(trimmed);
        if let Some((_, gauge)) = self.record.gauges().find(|(known, _)| is_named(known)) {
            return Ok(gauge.get());
        } else if is_named(ALGORITHM) {
            return Ok(lock(&self.choice).0 as i32 as f64);
        } else if is_named(SECONDS) {
            return Ok(self.record.findings().seconds());
        }
        let options = Arc::clone(&lock(&self.choice).1);
        let read = |options: &Options| options.find(name).map(|spec| options.number(spec));
        let mut others = self.alternatives.iter().map(|it| Options::new(it.descriptor().options));
        read(&options).or_else(|| others.find_map(|other| read(&other))).ok_or_else(|| {
            let figures = self.record.gauges().map(|(name, _)| name).chain([SECONDS, ALGORITHM]);
            let known = figures.chain(options.specs().map(|spec| spec.name));
            let nearest = suggestion(name, known);
            Error::option(format!(
                "this algorithm has no figure or numeric option `{name}`{nearest}"
            ))
        })
    }

    /// Copies the best point so far into `x`, and returns its objective, however the run ended.
    /// Until a point has been evaluated, that is the start and infinity.
    pub fn solution(&self, x: &mut [f64]) -> Result<f64, Error> {
        let findings = self.started()?;
        copy_out("x", x, "n", &findings.best_x)?;
        Ok(findings.objective)
    }

    /// Copies F at the best point into `values`.
    pub fn residual(&self, values: &mut [f64]) -> Result<(), Error> {
        copy_out("values", values, "m", &self.started()?.best_values)
    }

    /// Copies the y for which objective + y'c is stationary: at least 0 on an upper limit, and at
    /// most 0 on a lower one. They are NaN where the method has no estimate.
    pub fn multipliers(&self, multipliers: &mut [f64]) -> Result<(), Error> {
        copy_out("multipliers", multipliers, "count", &self.started()?.multipliers)
    }

    /// Copies the subproblems' solutions, combined with the weights of the last aggregate subgradient.
    /// See [`Problem::set_primal`](crate::Problem::set_primal).
    pub fn primal(&self, primal: &mut [f64]) -> Result<(), Error> {
        copy_out("primal", primal, "count", &self.started()?.primal)
    }

    /// Copies the Jacobian at the best point, in the problem's layout or order of triplets. This and
    /// the next two need a solve that has ended, with the option `statistics`.
    pub fn jacobian(&self, values: &mut [f64]) -> Result<(), Error> {
        self.with_statistics(|it| copy_out("values", values, "the Jacobian's length", &it.jacobian))
    }

    /// Writes the n by n inverse of J'J, times the figure `variance`. A variable on a bound counts as
    /// a constant. One that the data do not determine has an infinite variance, and no covariances.
    pub fn covariance(&self, covariance: &mut [f64]) -> Result<(), Error> {
        self.with_statistics(|it| {
            let n = it.covariance.order();
            check_length("covariance", covariance.len(), "n n", n.saturating_mul(n))?;
            it.covariance.whole(it.variance, covariance);
            Ok(())
        })
    }

    /// Writes the square roots of that matrix's diagonal, without forming it.
    pub fn standard_errors(&self, errors: &mut [f64]) -> Result<(), Error> {
        self.with_statistics(|it| {
            check_length("errors", errors.len(), "n", it.covariance.order())?;
            it.covariance.diagonal(it.variance, errors);
            errors.iter_mut().for_each(|error| *error = error.sqrt());
            Ok(())
        })
    }

    pub(crate) fn with_statistics<T>(
        &self,
        read: impl FnOnce(&mut Statistics) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match &mut self.record.findings().statistics {
            Some(statistics) => read(statistics.as_mut().map_err(|error| error.clone())?),
            None => Err(Error::state(
                "there are no statistics; set the option `statistics` to 1, and solve to the end",
            )),
        }
    }

    /// Copies the method's current point, which need not be the best, into `x`.
    pub fn iterate(&self, x: &mut [f64]) -> Result<(), Error> {
        copy_out("x", x, "n", &self.started()?.iterate)
    }

    /// One line: progress while running, then the test that ended the run.
    pub fn message(&self) -> String {
        render(&self.marked_message(), 0)
    }

    /// The same, with its indices marked for [`render`].
    pub(crate) fn marked_message(&self) -> String {
        self.record.message()
    }

    /// The log's lines since the last call, if it is kept. Their indices are marked.
    pub(crate) fn take_log(&self) -> String {
        self.record.take_log()
    }

    /// Each option on a line, with its value, range and meaning.
    pub fn describe(&self) -> String {
        lock(&self.choice).1.describe()
    }

    /// Stops the run before its next evaluation or factorisation. A new start clears this.
    pub fn cancel(&self) {
        self.record.set_cancelled(true);
    }

    fn started(&self) -> Result<MutexGuard<'_, Findings>, Error> {
        let findings = self.record.findings();
        if findings.started.is_some() { Ok(findings) } else { Err(not_started()) }
    }
}

pub(super) fn not_started() -> Error {
    Error::state("the solver has no run; start it from a point first")
}

fn copy_out(name: &str, out: &mut [f64], size_name: &str, values: &[f64]) -> Result<(), Error> {
    check_length(name, out.len(), size_name, values.len())?;
    out.copy_from_slice(values);
    Ok(())
}
