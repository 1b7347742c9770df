//! Short experiments that measure the variables' scales and the function's noise.

use super::search::Search;
use crate::numerics::noise::{self, POINTS, Parabolas};
use crate::numerics::vector::{all_finite, scale};
use crate::problem::Objective;
use crate::status::Interrupt;

/// A step that changes F by less than this fraction has had no effect.
const LEAST_EFFECT: f64 = 1e-3;
const SCALE_GROWTH: f64 = 100.0;
/// A variable whose own size changes no bit of F stands for zero, and its scale skips ahead to this.
const NEARLY_ZERO: f64 = 1e-12;
/// The first and the longest line of the noise probe, in the scales. Along the first, a smooth
/// function is a parabola to within rounding.
const NOISE_LINE: (f64, f64) = (6e-5, 0.1);
/// A gain counts from this many standard deviations of the noise.
pub(super) const SIGNIFICANT: f64 = 4.0;
/// Relative noise below this is ordinary rounding, and needs no second look.
const QUIET: f64 = 1e-11;

/// Lets the start share its batch with those points of the first sample that would not fill their own.
pub(super) fn announce_sample(search: &mut Search<'_>) {
    let (n, step) = (search.n(), search.settings.first_step);
    if search.form.is_modelled && !search.has_derivative() {
        for j in n - n % (search.evaluator.spare_workers() + 1)..n {
            search.announce_axis(j, search.roomier_way(j, step * search.scale[j]));
        }
        search.state.trial.x.copy_from_slice(&search.state.at.x);
    }
}

/// Enlarges the scale of each variable that starts too near zero to have an effect, unless the
/// scales are the caller's. For a model without a Jacobian, this is also its first sample.
pub(super) async fn probe_scales(search: &mut Search<'_>) -> Result<(), Interrupt> {
    let needs_sample = search.form.is_modelled && !search.has_derivative();
    let least_effect = LEAST_EFFECT * Objective::MaxAbs.exact(&search.at.values);
    let largest = |search: &Search<'_>, j| match search.form.scales_given {
        true => 0.0,
        false => search.largest_scale(j).min(1.0),
    };
    let is_probed = |search: &Search<'_>, j| needs_sample || search.scale[j] < largest(search, j);
    let mut done = 0;
    for j in 0..search.n() {
        if !is_probed(search, j) {
            continue;
        }
        let mut room = search.batch_from(done);
        for k in j..search.n() {
            if room > 0 && is_probed(search, k) {
                search.announce_axis(k, search.roomier_way(k, search.step * search.scale[k]));
                room -= 1;
            }
        }
        done += 1;
        let largest = largest(search, j);
        loop {
            let defined = search.try_either_way(j, search.step * search.scale[j]).await?;
            let changes = search.trial.values.iter().zip(&search.at.values).map(|(a, b)| a - b);
            let has_effect = if defined {
                Objective::MaxAbs.size(changes) > least_effect
            } else {
                !search.trial.is_defined()
            };
            if has_effect || search.scale[j] >= largest {
                break;
            }
            if defined && search.form.is_modelled && search.settings.search_step {
                // It all but repeats the start, and would crowd out the points that tell a slope.
                search.history.pop();
            }
            let least = if search.trial.values == search.at.values { NEARLY_ZERO } else { 0.0 };
            search.scale[j] = largest.min(least.max(SCALE_GROWTH * search.scale[j]));
        }
        if search.form.is_modelled {
            search.keep_if_lowest();
        }
    }
    search.accept_lowest();
    Ok(())
}

/// The standard deviation of the noise in f near the iterate, or 0 if it is no more than rounding. A
/// kink on the line looks like noise, so the opposite line must confirm it.
pub(super) async fn probe_noise(
    search: &mut Search<'_>,
    line: &mut Vec<f64>,
) -> Result<f64, Interrupt> {
    let mut least = f64::INFINITY;
    for side in [1.0, -1.0] {
        let mut length = NOISE_LINE.0;
        let changes = loop {
            set_line(search, side * length, line);
            let mut changes = POINTS;
            POINTS.iter().for_each(|&t| search.announce_step(t, line));
            for change in &mut changes {
                search.try_step(*change, line).await?;
                *change = search.trial.f - search.at.f;
            }
            length *= noise::GROWTH;
            if !(noise::is_stepped(&changes) && all_finite(&changes)) || length > NOISE_LINE.1 {
                break changes;
            }
        };
        least = least.min(Parabolas::new().deviation(&changes));
        if least <= QUIET * search.at.f.abs() {
            return Ok(0.0);
        }
    }
    Ok(if least.is_finite() { least } else { 0.0 })
}

/// A step of this length, in the scales, that is parallel to no likely kink, and is turned away
/// from near bounds.
pub(super) fn set_line(search: &Search<'_>, length: f64, line: &mut Vec<f64>) {
    line.clear();
    line.extend((0..search.n()).map(|j| {
        let change = length * search.scale[j] * ((j + 1) as f64).cos();
        let end = search.at.x[j] + change;
        if (search.lower[j]..=search.upper[j]).contains(&end) { change } else { -change }
    }));
    scale(search.likelier_side(line), line);
}
