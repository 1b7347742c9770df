//! The points that the examinations of one run have refuted, as evidence against its last claim.
//!
//! Along a curved valley that is narrow enough, every point passes a local test: the valley bends away
//! before f has fallen by as much as can be measured. Such a valley shows in how the run arrived.

use super::site::{SIGNIFICANT, Site, Vector};
use crate::status::Interrupt;

/// A run has crawled once this many of its points were refuted. Most need no more than three.
const CRAWLED: usize = 16;
/// A valley is narrow if f would change by this many times itself over a variable's size.
const NARROW: f64 = 1e4;

#[derive(Default)]
pub(super) struct Trail {
    count: usize,
    /// The last two points whose number was a power of two.
    marks: [Option<Vector>; 2],
}

impl Trail {
    pub fn add(&mut self, site: &Site) {
        self.count += 1;
        if self.count.is_power_of_two() {
            self.marks = [self.marks[1].take(), Some(site.x.clone())];
        }
    }

    /// True if the run has crawled to the site along a narrow valley that curves: the chord back to
    /// an earlier point then climbs the valley's side, as no convex function's does.
    pub async fn is_treacherous(&self, site: &mut Site<'_>) -> Result<bool, Interrupt> {
        let is_narrow = |j: usize| site.steepness[j] * site.size(j) > NARROW * site.f.abs();
        let has_crawled = self.count >= CRAWLED && site.free().any(is_narrow);
        let Some(mark) = self.marks[0].as_ref().filter(|_| has_crawled) else { return Ok(false) };
        // The earlier point is evaluated again, since a penalty on constraints may have changed.
        let step = mark - &site.x;
        let noise = SIGNIFICANT * site.noise_at(&step);
        Ok(match (site.sample(0.5 * &step).await?, site.sample(step).await?) {
            (Some(middle), Some(end)) => middle.f > 0.5 * (site.f + end.f) + noise,
            _ => false,
        })
    }
}
