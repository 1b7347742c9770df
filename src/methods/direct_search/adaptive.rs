//! The tuned loop: the search step leads the step size, and the progress leads mu.

use std::convert::Infallible;

use super::probes::{announce_sample, probe_scales};
use super::search::Search;
use super::steps::{CONTRACTION, Steps};
use crate::methods::Exit;

/// After mu falls, the step is at least this many tolerances.
const RESUMED_STEP: f64 = 10.0;
/// Successful searches go on below the tolerance, since they converge fast, but only this far.
const OVERRUN: f64 = 1e-4;
/// A search is crawling after `PATIENCE` + 2 n iterations with a shorter step than this. Halving
/// from here to the end takes under 30.
const CRAWLING_STEP: f64 = 1e-4;
const PATIENCE: usize = 60;
/// BFGS converges only linearly at a kink, so it gets this many times as long.
const NEWTON_PATIENCE: usize = 4;
/// A search whose step has shrunk by the first factor with no gain may end at the second, in
/// tolerances. Further shrinking would cost more than the final test, and prove less.
const FRUITLESS: (f64, f64) = (1e-2, 1e3);

pub(super) async fn run(steps: &mut Steps, search: &mut Search<'_>) -> Result<Infallible, Exit> {
    let settings = search.settings;
    search.form.is_modelled |= search.begins_with_models();
    announce_sample(search);
    steps.begin(search).await?;
    search.step = settings.first_step;
    probe_scales(search).await?;
    let size = search.start_objective.abs();
    steps.begin_smoothing(search, if size > 0.0 { size } else { 1.0 }).await?;
    let mut crawl = Crawl::default();
    let mut last_gain = Gain { f: search.at.f, step: search.step };
    loop {
        steps.check_extremes(search)?;
        search.watch_for_edge().await?;
        steps.review(search).await?;
        let is_crawling = settings.search_step && crawl.watch(steps, search).await?;
        let outcome = steps.search_step(search).await?;
        if steps.finish(search, outcome).await? {
            continue;
        }
        if outcome.success {
            search.step = (search.step * outcome.step_factor).min(f64::MAX);
        }
        if is_crawling {
            search.step = 0.0;
        }
        let is_last = search.step < settings.tolerance
            || last_gain.is_long_past(search)
            || outcome.has_converged && steps.uses_newton && settings.final_test;
        let polls_fully = steps.uses_newton || !settings.search_step;
        if search.mu > 0.0 && (outcome.mu_is_spent || is_last) {
            search.step = search.step.max(RESUMED_STEP * settings.tolerance);
            crawl.short_steps = 0;
            search.set_mu(steps.next_mu(search)).await?;
        } else if outcome.success && search.step >= OVERRUN * settings.tolerance {
            // A successful search skips the poll.
        } else if is_last {
            search.move_to_best();
            steps.check_extremes(search)?;
            return Err(search.finished(match is_crawling {
                true => "the search is crawling along a ridge",
                false => "the search failed at the last step size",
            }));
        } else if polls_fully && !search.edge.is_known && steps.poll.run(search).await? {
            search.step = (search.step * settings.expansion).min(f64::MAX);
        } else {
            if !polls_fully {
                steps.models.short_poll(search).await?;
            }
            search.step = (search.step * outcome.step_factor).max(CONTRACTION * settings.tolerance);
        }
        search.end_iteration().await?;
    }
}

/// The objective and the step size at the last gain that counted.
struct Gain {
    f: f64,
    step: f64,
}

impl Gain {
    fn is_long_past(&mut self, search: &Search<'_>) -> bool {
        let f = if search.mu > 0.0 { search.at.f } else { search.best.f };
        let (step, tolerance) = (search.step, search.settings.tolerance);
        if search.mu > 0.0 || (self.f - f).abs() > search.least_gain() {
            *self = Self { f, step };
        }
        search.settings.final_test && step < (FRUITLESS.0 * self.step).min(FRUITLESS.1 * tolerance)
    }
}

/// The iterations with a step below `CRAWLING_STEP`, since the search step last changed.
#[derive(Default)]
struct Crawl {
    short_steps: usize,
}

impl Crawl {
    /// Models crawl where the pieces have kinks of their own, which BFGS can follow, so it then
    /// takes over. True if BFGS crawls too.
    async fn watch(&mut self, steps: &mut Steps, search: &mut Search<'_>) -> Result<bool, Exit> {
        self.short_steps += usize::from(search.step < CRAWLING_STEP);
        let turns = if steps.uses_newton { NEWTON_PATIENCE } else { 1 };
        if self.short_steps <= turns * (PATIENCE + 2 * search.n()) {
            return Ok(false);
        }
        self.short_steps = 0;
        if steps.uses_newton {
            return Ok(true);
        }
        steps.turn_to_newton(search, 0.0).await?;
        Ok(false)
    }
}
