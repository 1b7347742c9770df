//! The minima that earlier runs have found, so that a later run need not find one again.

use super::Evaluator;
use crate::status::Interrupt;

/// At most this many are kept.
pub(super) const MOST_KEPT: usize = 16;
/// A run is heading for a minimum once each variable has come all but this share of the way to it,
/// and its objective is above that minimum's by less than the second share. Ten times either loses
/// some minima that lie close together.
const WAY_LEFT: f64 = 1e-2;
const OBJECTIVE_LEFT: f64 = 1e-3;
/// A run that trails is hopeless if the last half of its iterations has closed less than this share
/// of the gap to the best. That is first asked after this many iterations, and then at each doubling.
const LEAST_PACE: f64 = 0.02;
const FIRST_REVIEW: usize = 64;

#[derive(Default)]
pub(super) struct Minima {
    /// Each one's objective, and its point.
    found: Vec<(f64, Vec<f64>)>,
    /// Where the present run began.
    origin: Vec<f64>,
    iterations: usize,
    /// The run's objective when its iterations were last a power of two.
    reviewed: f64,
}

impl Minima {
    pub fn forget(&mut self) {
        self.found.clear();
        self.origin.clear();
    }
}

impl Evaluator {
    /// Keeps the best point of a run that has ended.
    pub fn keep_minimum(&mut self) {
        if self.minima.found.len() < MOST_KEPT && self.best().is_feasible {
            let minimum = (self.best_objective(), self.with_best(|x, _| x.to_vec()));
            self.minima.found.push(minimum);
        }
    }

    /// Lets the run that begins at this point be given up.
    pub fn watch_run_from(&mut self, origin: &[f64]) {
        origin.clone_into(&mut self.minima.origin);
        self.minima.iterations = 0;
    }

    /// Gives up a watched run that is heading for a known minimum, or crawling far behind the best.
    pub(super) fn review_run(&mut self) -> Result<(), Interrupt> {
        if self.minima.origin.is_empty() || !self.best().is_feasible {
            return Ok(());
        }
        let (f, Minima { found, origin, .. }) = (self.best_objective(), &self.minima);
        let fall = (self.first_objective() - f).abs();
        let is_ahead = |(least, minimum): &&(f64, Vec<f64>)| {
            let is_near = |x: &[f64], j: usize| {
                (x[j] - minimum[j]).abs()
                    <= WAY_LEFT * (origin[j] - minimum[j]).abs().max(WAY_LEFT * x[j].abs())
            };
            (0.0..=OBJECTIVE_LEFT * least.abs().min(fall)).contains(&(f - least))
                && self.with_best(|x, _| (0..x.len()).all(|j| is_near(x, j)))
        };
        if let Some(&(objective, _)) = found.iter().find(is_ahead) {
            return Err(Interrupt::GivenUp { objective });
        }
        let minima = &mut self.minima;
        minima.iterations += 1;
        if minima.iterations.is_power_of_two() {
            let gain = std::mem::replace(&mut minima.reviewed, f) - f;
            let gap = f - self.ledger.best.objective;
            if minima.iterations >= FIRST_REVIEW && (0.0..LEAST_PACE * gap).contains(&gain) {
                return Err(Interrupt::GivenUp { objective: f });
            }
        }
        Ok(())
    }
}
