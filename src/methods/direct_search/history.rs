//! The latest evaluations, in a ring of fixed size, from which the models are built.

/// Points nearer to the centre than this, in trust-region radii, say nothing new.
const COINCIDENT: f64 = 1e-9;
/// The ring holds this many models' worth of points.
pub(super) const MODELS_KEPT: usize = 4;
/// A model takes at most this many points beyond the n of a linear one, so that the cost of a
/// large problem grows like that of a linear model.
const MAX_CURVATURE_POINTS: usize = 200;

/// How many points go into one model of n variables: a third more than determine a quadratic
/// while that is few, and then six a variable.
pub(super) fn model_points(n: usize) -> usize {
    let quadratic = n.saturating_mul(n.saturating_add(3)).saturating_mul(2) / 3;
    quadratic.min(n.saturating_mul(6)).min(n.saturating_add(MAX_CURVATURE_POINTS))
}

#[derive(Default)]
pub(super) struct History {
    n: usize,
    /// Each record is x and then F(x).
    record_length: usize,
    records: Vec<f64>,
    pushed: usize,
    /// Squared distances and record numbers.
    ranking: Vec<(f64, usize)>,
}

impl History {
    pub fn reset(&mut self, n: usize, m: usize) {
        (self.n, self.record_length, self.pushed) = (n, n + m, 0);
        self.records.clear();
    }

    /// Stores a point, over the oldest once the ring is full.
    pub fn push(&mut self, x: &[f64], values: &[f64]) {
        let start = self.pushed % (MODELS_KEPT * model_points(self.n)).max(1) * self.record_length;
        self.pushed += 1;
        if start == self.records.len() {
            self.records.resize(start + self.record_length, 0.0);
        }
        self.records[start..][..self.n].copy_from_slice(x);
        self.records[start + self.n..][..values.len()].copy_from_slice(values);
    }

    /// Drops the last point, which must not have gone over an older one.
    pub fn pop(&mut self) {
        debug_assert_eq!(self.records.len(), self.pushed * self.record_length);
        self.pushed -= 1;
        self.records.truncate(self.pushed * self.record_length);
    }

    /// One model's worth of the points nearest to `centre`, nearest first: x and F(x) for each.
    /// Distances are measured in `unit`.
    pub fn nearest(
        &mut self,
        centre: &[f64],
        unit: &[f64],
    ) -> impl ExactSizeIterator<Item = (&[f64], &[f64])> {
        self.ranking.clear();
        for (k, record) in self.records.chunks_exact(self.record_length).enumerate() {
            let squared: f64 = offset(record, centre, unit).map(|y| y * y).sum();
            if squared > COINCIDENT * COINCIDENT && squared.is_finite() {
                self.ranking.push((squared, k));
            }
        }
        self.ranking.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        self.ranking.truncate(model_points(self.n));
        let record = |&(_, k): &(f64, usize)| {
            self.records[k * self.record_length..][..self.record_length].split_at(self.n)
        };
        self.ranking.iter().map(record)
    }
}

/// (x - centre) / unit.
pub(super) fn offset(x: &[f64], centre: &[f64], unit: &[f64]) -> impl Iterator<Item = f64> {
    x.iter().zip(centre).zip(unit).map(|((x, centre), unit)| (x - centre) / unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ring_keeps_only_the_latest_points_and_gives_the_nearest_first() {
        let mut history = History::default();
        history.reset(1, 1);
        for k in 0..1000 {
            history.push(&[f64::from(k)], &[-f64::from(k)]);
        }
        assert_eq!(history.records.len(), 2 * MODELS_KEPT * model_points(1));
        let nearest: Vec<_> =
            history.nearest(&[992.0], &[1.0]).map(|(x, f)| (x[0], f[0])).collect();
        assert_eq!(nearest, [(993.0, -993.0), (994.0, -994.0)]);
    }
}
