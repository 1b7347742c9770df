//! The option `newton`: Newton's step with a nonmonotone search, and a watchdog for fine grids.

use super::newton_system::Equations;
use super::search::Lengths;
use super::{Run, out_of_memory};
use crate::status::Interrupt;

/// This times the merit is added to J's diagonal. It makes a singular monotone problem regular,
/// and vanishes fast enough to keep Newton's rate.
const REGULARISATION: f64 = 1e-8;
/// A step is compared with the largest of this many merits (Grippo, Lampariello and Lucidi, 1986).
const REMEMBERED_MERITS: usize = 5;
/// But it may not raise the merit by more than this factor.
const GREATEST_RISE: f64 = 3.0;
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// A Newton step shorter than this is worth less than a trust-region step.
const SHORTEST_STEP: f64 = 1e-6;
/// A trial merit this many times the ceiling shows a step that is far too long.
const WILD: f64 = 10.0;
/// The watchdog gives up after this many steps, or this many that fail to lower the merit.
const WATCHDOG_STEPS: usize = 30;
const WATCHDOG_SETBACKS: usize = 5;
/// It also gives up if a merit comes round again to this relative accuracy: its steps are cycling.
/// A looser match would end good walks by chance.
const SAME_MERIT: f64 = 1e-3;

/// The latest merits.
#[derive(Default)]
pub(super) struct History([f64; REMEMBERED_MERITS]);

impl History {
    /// Adds a merit, and returns the largest.
    fn push(&mut self, merit: f64) -> f64 {
        self.0.rotate_left(1);
        self.0[REMEMBERED_MERITS - 1] = merit;
        self.0.into_iter().fold(0.0, f64::max)
    }

    fn latest(&self) -> f64 {
        self.0[REMEMBERED_MERITS - 1]
    }

    fn recalls(&self, merit: f64) -> bool {
        self.0.iter().any(|past| (past - merit).abs() < SAME_MERIT * merit)
    }
}

impl Run<'_> {
    /// Returns the length of the step taken, or 0.
    pub(super) async fn newton_step(&mut self) -> Result<f64, Interrupt> {
        let merit = self.work.system.merit();
        let ceiling = self.history.push(merit).min(GREATEST_RISE * merit);
        if !self.solve_for_newton_step()? {
            return Ok(0.0);
        }
        let stride = self.stride;
        let lengths = Lengths {
            first: stride.length,
            shortest: SHORTEST_STEP,
            wild_merit: Some(WILD * ceiling),
        };
        let mut reached = merit;
        let is_good = |t: f64, new: f64| {
            reached = new;
            new <= if t > 1.0 {
                stride.allowance(t) * merit
            } else {
                ceiling - SUFFICIENT_DECREASE * t * merit
            }
        };
        let t = self.search(lengths, is_good).await?;
        self.stride.observe(t, reached / merit);
        Ok(t)
    }

    /// Takes full Newton steps, whatever the merit does, each as an iteration of its own. On a fine
    /// grid they find the active set while the merit rises, where a search would crawl. True if they
    /// pay; otherwise it goes back.
    pub(super) async fn watchdog(&mut self) -> Result<bool, Interrupt> {
        let (mut setbacks, mut visited) = (0, History([f64::INFINITY; REMEMBERED_MERITS]));
        self.watchdog_mark = self.mark;
        let mut excursion = self.set_out();
        for _ in 0..WATCHDOG_STEPS {
            self.end_iteration().await?;
            self.linearise();
            if !self.solve_for_newton_step()? {
                break;
            }
            self.aim(1.0, 0.0);
            if !self.wander(&mut excursion).await? {
                break;
            }
            let merit = self.exact_merit();
            let has_gained = merit <= self.settings.progress_factor * self.mark;
            if self.is_solved()
                || has_gained && !self.work.frame.has_run_away(&self.bounds, &self.work.at)
            {
                self.history = History::default();
                return Ok(true);
            }
            setbacks += usize::from(!(merit <= self.settings.progress_factor * visited.latest()));
            if setbacks == WATCHDOG_SETBACKS || visited.recalls(merit) {
                break;
            }
            visited.push(merit);
        }
        self.go_home(excursion);
        Ok(false)
    }

    /// False if the system's Jacobian is singular.
    pub(super) fn solve_for_newton_step(&mut self) -> Result<bool, Interrupt> {
        self.evaluator.checkpoint()?;
        let shift = self.regularised_shift();
        let super::Workspace { frame, jacobian, system, newton, step, .. } = &mut *self.work;
        let equations = Equations { bounds: &self.bounds, frame, jacobian, system, shift };
        let solved = newton.solve(equations, step, self.evaluator.threads());
        let counts = std::mem::take(&mut newton.counts);
        self.evaluator.count_factorizations(counts.factorizations);
        self.analyses += counts.analyses;
        solved.map_err(out_of_memory)
    }

    /// The step for new values of the system, from the last factors.
    pub(super) fn solve_again(&mut self) -> bool {
        let shift = self.regularised_shift();
        let super::Workspace { frame, jacobian, system, newton, step, .. } = &mut *self.work;
        newton.solve_again(Equations { bounds: &self.bounds, frame, jacobian, system, shift }, step)
    }

    fn regularised_shift(&self) -> f64 {
        self.work.frame.shift + REGULARISATION * self.mark.min(1.0)
    }
}
