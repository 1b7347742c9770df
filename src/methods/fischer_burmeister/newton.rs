//! The option `newton`: Newton's step with a nonmonotone search, and the watchdog of Chamberlain,
//! Powell, Lemaréchal and Pedersen (1982).

use super::extrapolation::Extrapolation;
use super::iterate::{Backtracking, Iterate, Smoothing};
use super::newton_system::NewtonSystem;
use super::settings::Settings;
use crate::evaluator::Evaluator;
use crate::status::Interrupt;

/// This times beta is added to J's diagonal. It makes a singular monotone problem regular,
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
const FAR_ABOVE: f64 = 10.0;
/// The watchdog gives up after this many steps, or this many that fail to lower the merit.
const WATCHDOG_STEPS: usize = 30;
const WATCHDOG_SETBACKS: usize = 5;
/// It also gives up if a merit comes round again to this relative accuracy: its steps are cycling.
/// A looser match would end good walks by chance.
const SAME_MERIT: f64 = 1e-3;

/// The latest merits.
#[derive(Default)]
struct History([f64; REMEMBERED_MERITS]);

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

pub(super) fn regularisation(beta: f64) -> f64 {
    REGULARISATION * beta.min(1.0)
}

/// What the search remembers from one step to the next.
pub(super) struct NonmonotoneSearch {
    history: History,
    extrapolation: Extrapolation,
}

impl NonmonotoneSearch {
    pub fn new() -> Self {
        Self { history: History::default(), extrapolation: Extrapolation::PLAIN }
    }

    /// For when the merit has changed its meaning.
    pub fn forget_merits(&mut self) {
        self.history = History::default();
    }

    /// Moves along the iterate's step, from a point with this |Phi_mu|. Returns the length, or 0.
    pub async fn take_step(
        &mut self,
        iterate: &mut Iterate,
        merit: f64,
        smoothing: Smoothing,
        evaluator: &mut Evaluator,
        settings: &Settings,
    ) -> Result<f64, Interrupt> {
        let ceiling = self.history.push(merit).min(GREATEST_RISE * merit);
        let extrapolation = self.extrapolation;
        let lengths = Backtracking {
            first: extrapolation.length,
            factor: settings.backtrack_factor,
            shortest: SHORTEST_STEP,
            far_above: Some(FAR_ABOVE * ceiling),
        };
        let mut reached = merit;
        let is_good = |t: f64, new: f64| {
            reached = new;
            new <= if t > 1.0 {
                extrapolation.allowance(t) * merit
            } else {
                ceiling - SUFFICIENT_DECREASE * t * merit
            }
        };
        let t = iterate.search(evaluator, smoothing, lengths, is_good).await?;
        self.extrapolation.observe(t, reached / merit);
        Ok(t)
    }
}

/// Takes full Newton steps, whatever the merit does, each as an iteration of its own. On a fine
/// grid they find the active set while the merit rises, where a search would crawl. True if they
/// pay; otherwise it goes back.
pub(super) async fn watchdog(
    iterate: &mut Iterate,
    newton: &mut NewtonSystem,
    Smoothing { mu, beta }: Smoothing,
    evaluator: &mut Evaluator,
    settings: &Settings,
) -> Result<bool, Interrupt> {
    let (mut setbacks, mut visited) = (0, History([f64::INFINITY; REMEMBERED_MERITS]));
    iterate.save();
    for _ in 0..WATCHDOG_STEPS {
        iterate.end_iteration(evaluator).await?;
        iterate.linearise(mu);
        if !newton.solve(iterate, regularisation(beta), evaluator)? {
            break;
        }
        iterate.aim(1.0, 0.0);
        if !iterate.move_to_trial(evaluator).await? {
            break;
        }
        let merit = iterate.merit(0.0);
        let has_gained = merit <= settings.progress_factor * beta;
        if iterate.is_solved(evaluator) || has_gained && !iterate.frame.has_run_away(&iterate.at) {
            return Ok(true);
        }
        setbacks += usize::from(!(merit <= settings.progress_factor * visited.latest()));
        if setbacks == WATCHDOG_SETBACKS || visited.recalls(merit) {
            break;
        }
        visited.push(merit);
    }
    iterate.restore();
    Ok(false)
}
