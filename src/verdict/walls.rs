//! The edge of the region where the function is undefined, as a plane in the frame.

use super::model::{Direction, combine};
use super::site::{Site, Vector};
use crate::status::Interrupt;

/// A direction that has not met the edge within this many units is taken to run along it.
const FURTHEST: f64 = 1e4;
/// Each crossing is found to this relative accuracy.
const ACCURACY: f64 = 1e-4;
/// A step along the edge leans inward by this angle, which covers the plane's error.
const LEAN: f64 = 10.0 * ACCURACY;

/// The function is defined where `normal . u <= distance`. The normal has length 1.
pub(super) struct Wall {
    pub normal: Vector,
    pub distance: f64,
}

impl Wall {
    /// The plane through the points where rays from `inside`, along each direction, meet the edge.
    pub async fn locate(
        site: &mut Site<'_>,
        frame: &[Direction],
        inside: &Vector,
    ) -> Result<Option<Self>, Interrupt> {
        let origin = combine(site.n(), frame, inside.as_slice());
        let mut normal = Vector::zeros(frame.len());
        for (entry, direction) in normal.as_mut_slice().iter_mut().zip(frame) {
            for sign in [1.0, -1.0] {
                if let Some(t) = crossing(site, &origin, &(sign * &direction.step)).await? {
                    *entry = if entry.abs() > 1.0 / t { *entry } else { sign / t };
                }
            }
        }
        let length = normal.norm();
        let distance = ((1.0 + normal.dot(inside)) / length).max(0.0);
        Ok(length.is_normal().then(|| Self { normal: normal / length, distance }))
    }

    /// Moves coordinates that come near the edge a little away from it.
    pub fn lean(&self, coordinates: &mut Vector) {
        let margin = LEAN * coordinates.norm();
        let excess = self.normal.dot(coordinates) + margin - self.distance;
        coordinates.axpy(-excess.max(0.0), &self.normal, 1.0);
    }
}

/// The multiple of `step` at which a ray turns undefined, by bisecting its logarithm.
async fn crossing(
    site: &mut Site<'_>,
    origin: &Vector,
    step: &Vector,
) -> Result<Option<f64>, Interrupt> {
    let (mut short, mut long) = (ACCURACY, FURTHEST);
    if site.sample(origin + long * step).await?.is_some() {
        return Ok(None);
    }
    while long > (1.0 + ACCURACY) * short {
        let t = (short * long).sqrt();
        *(if site.sample(origin + t * step).await?.is_some() { &mut short } else { &mut long }) = t;
    }
    Ok(Some(short))
}
