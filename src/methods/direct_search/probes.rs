//! Short experiments that measure the variables' scales and the function's noise.

use super::search::Search;
use crate::problem::Objective;
use crate::status::Interrupt;

/// A step that changes F by less than this fraction has had no effect.
const LEAST_EFFECT: f64 = 1e-3;
const SCALE_GROWTH: f64 = 100.0;
/// A variable whose own size changes no bit of F stands for zero, and its scale skips ahead to this.
const NEARLY_ZERO: f64 = 1e-12;
/// Each point on the way back from a plateau halves the distance that is left.
const PLATEAU_POINTS: i32 = 8;
/// The spacing of the noise probe, at which a smooth function's third differences are rounding.
const NOISE_SPACING: f64 = 1e-5;
/// A function that looks constant at one spacing may be a staircase, so the spacing grows.
const SPACING_GROWTH: f64 = 30.0;
const WIDEST_SPACING: f64 = 1e-2;
const NOISE_POINTS: usize = 6;
/// The variance of a third difference of independent errors of variance 1: 1 + 9 + 9 + 1.
const THIRD_DIFFERENCE_VARIANCE: f64 = 20.0;
/// Relative noise below this is ordinary rounding, and needs no second look.
const QUIET: f64 = 1e-11;

/// Enlarges the scale of each variable that starts too near zero to have an effect, unless the
/// scales are the caller's. For a model without a Jacobian, this is also its first sample.
pub(super) async fn probe_scales(search: &mut Search<'_>) -> Result<(), Interrupt> {
    let needs_sample = !search.form.scalar && !search.has_derivative();
    let least_effect = LEAST_EFFECT * Objective::MaxAbs.exact(&search.at.values);
    for j in 0..search.n() {
        let largest = if search.form.scales_given { 0.0 } else { search.largest_scale(j).min(1.0) };
        if search.scale[j] >= largest && !needs_sample {
            continue;
        }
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
            let least = if search.trial.values == search.at.values { NEARLY_ZERO } else { 0.0 };
            search.scale[j] = largest.min(least.max(SCALE_GROWTH * search.scale[j]));
        }
        if !search.form.scalar {
            search.keep_if_lowest();
        }
    }
    search.accept_lowest();
    Ok(())
}

/// A variable that has run out onto a plateau, as a decay rate does, passes any local test. This
/// walks variable j back towards its start, and moves if it meets a lower point.
pub(super) async fn probe_plateau(
    search: &mut Search<'_>,
    j: usize,
    start: f64,
) -> Result<bool, Interrupt> {
    let way_back = start - search.at.x[j];
    for halvings in 1..=PLATEAU_POINTS {
        search.try_axis(j, way_back * (1.0 - 0.5f64.powi(halvings))).await?;
        if search.trial.f < search.at.f - LEAST_EFFECT.powi(2) * search.at.f.abs() {
            search.keep_if_lowest();
        }
    }
    Ok(search.accept_lowest())
}

/// The standard deviation of the noise in f near the iterate, from third differences along a
/// short line (after More and Wild, 2011), or 0 if it is no more than rounding. A kink on the
/// line looks like noise, so the opposite line must confirm it. The trial is left on the line.
pub(super) async fn probe_noise(
    search: &mut Search<'_>,
    line: &mut Vec<f64>,
) -> Result<f64, Interrupt> {
    let mut noise = f64::INFINITY;
    for side in [1.0, -1.0] {
        let mut spacing = NOISE_SPACING;
        loop {
            set_line(search, side * spacing, line);
            let mut values = [0.0; NOISE_POINTS];
            for (k, value) in values.iter_mut().enumerate() {
                search.try_step((k + 1) as f64, line).await?;
                *value = search.trial.f;
            }
            spacing *= SPACING_GROWTH;
            if values.iter().any(|&f| f != search.at.f) || spacing > WIDEST_SPACING {
                noise = noise.min(deviation(&values));
                break;
            }
        }
        if noise <= QUIET * search.at.f.abs() {
            return Ok(0.0);
        }
    }
    Ok(if noise.is_finite() { noise } else { 0.0 })
}

/// A direction that is parallel to no likely kink, turned away from near bounds.
pub(super) fn set_line(search: &Search<'_>, spacing: f64, line: &mut Vec<f64>) {
    line.clear();
    line.extend((0..search.n()).map(|j| {
        let change = spacing * search.scale[j] * ((j + 1) as f64).cos();
        let end = search.at.x[j] + NOISE_POINTS as f64 * change;
        if (search.lower[j]..=search.upper[j]).contains(&end) { change } else { -change }
    }));
}

/// Infinite if undefined values leave no third difference.
fn deviation(values: &[f64]) -> f64 {
    let thirds = values
        .windows(4)
        .map(|f| (f[3] - f[0]) - 3.0 * (f[2] - f[1]))
        .filter(|third| third.is_finite());
    match thirds.clone().count() {
        0 => f64::INFINITY,
        count => {
            Objective::Squares.size(thirds) / (THIRD_DIFFERENCE_VARIANCE * count as f64).sqrt()
        }
    }
}
