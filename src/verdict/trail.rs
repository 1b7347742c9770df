//! The points that the examinations of one run have refuted, as evidence against its last claim.
//!
//! Along a curved valley that is narrow enough, every point passes a local test: the valley bends away
//! before f has fallen by as much as can be measured. Such a valley shows in how the run arrived.

use super::site::{SIGNIFICANT, Site, Vector};
use super::{Standard, Test};
use crate::status::Interrupt;

/// A run has crawled once this many of its points were refuted. Most need no more than three.
const CRAWLED: usize = 16;
/// A valley is narrow if f would change by this many times itself over a variable's size.
const NARROW: f64 = 1e4;
/// Every valley is narrow beside an f within this many times of what counts as zero.
const NEARLY_ZERO: f64 = 1e3;

#[derive(Default)]
pub(super) struct Trail {
    count: usize,
    /// The last two points whose number was a power of two.
    marks: [Option<Vector>; 2],
    /// A point that passed the test but was doubted, and the objective there.
    doubted: Option<(Vector, f64)>,
    /// The test that it passed and the remarks on it, until the fresh start has ended.
    pub withheld: Option<(Test, String)>,
}

fn is_narrow(site: &Site) -> bool {
    site.free().any(|j| site.steepness[j] * site.size(j) > NARROW * site.f.abs())
}

impl Trail {
    pub fn add(&mut self, site: &Site) {
        self.count += 1;
        if self.count.is_power_of_two() {
            self.marks = [self.marks[1].take(), Some(site.x.clone())];
        }
    }

    /// True, once in a run, for a site in a narrow valley. The method should then begin afresh: if
    /// that gains, the test has passed a point that was no minimum.
    pub fn doubts(&mut self, site: &Site, standard: Standard) -> bool {
        let doubts =
            self.doubted.is_none() && site.f.abs() > NEARLY_ZERO * standard.zero && is_narrow(site);
        if doubts {
            self.doubted = Some((site.x.clone(), site.evaluator.best_objective()));
        }
        doubts
    }

    /// The success that was withheld, if the fresh start has gained nothing.
    pub fn vindicated(&mut self, site: &Site, standard: Standard) -> Option<(Test, String)> {
        let level = site.evaluator.best_objective() + standard.material;
        self.withheld.take().filter(|_| self.doubted.as_ref().is_some_and(|(_, f)| *f <= level))
    }

    /// True if the run has crawled to the site along a narrow valley that curves: the chord back to
    /// an earlier point then climbs the valley's side, as no convex function's does.
    pub async fn is_treacherous(
        &self,
        site: &mut Site<'_>,
        standard: Standard,
    ) -> Result<bool, Interrupt> {
        let level = site.evaluator.best_objective() + standard.allowed_promise();
        let misjudged = self.doubted.as_ref().filter(|(_, f)| *f > level).map(|(x, _)| x);
        let mark = self.marks[0].as_ref().filter(|_| self.count >= CRAWLED).or(misjudged);
        let Some(mark) = mark.filter(|_| is_narrow(site)) else { return Ok(false) };
        // The earlier point is evaluated again, since a penalty on constraints may have changed.
        let step = mark - &site.x;
        let noise = SIGNIFICANT * site.noise_at(&step);
        Ok(match (site.sample(0.5 * &step).await?, site.sample(step).await?) {
            (Some(middle), Some(end)) => middle.f > 0.5 * (site.f + end.f) + noise,
            _ => false,
        })
    }
}
