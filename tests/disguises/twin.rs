//! Well-conditioned fits whose answer is known by construction.

use super::draw::Draw;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Model {
    /// An intercept and regressors.
    Linear,
    /// z0 exp(-z1 t) + z2.
    Decay,
    /// z0 exp(-((t - z1) / z2)² / 2).
    Peak,
    /// z0 + z1 min(t, z2), whose best break lies on a data point.
    BrokenStick,
    /// A linear fit, and a row (z - z*)² + 1 for one more variable, whose column vanishes.
    Vanishing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Norm {
    Squares,
    Sum,
    Largest,
}

pub struct Twin {
    pub model: Model,
    pub norm: Norm,
    pub answer: Vec<f64>,
    /// Each row's regressors. The nonlinear models use the second as t.
    pub design: Vec<Vec<f64>>,
    pub data: Vec<f64>,
    /// The last variable's bound holds it at the answer: from below if this is positive.
    pub bound_side: Option<f64>,
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// What is left of `vector` once these columns have explained what they can.
fn orthogonal_part(mut vector: Vec<f64>, columns: &[Vec<f64>]) -> Vec<f64> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    let remove = |vector: &mut Vec<f64>, basis: &[Vec<f64>]| {
        for unit in basis.iter().chain(basis) {
            let share = dot(unit, vector) / dot(unit, unit);
            vector.iter_mut().zip(unit).for_each(|(entry, unit)| *entry -= share * unit);
        }
    };
    for mut column in columns.iter().cloned() {
        remove(&mut column, &basis);
        basis.extend((dot(&column, &column) > 1e-20).then_some(column));
    }
    remove(&mut vector, &basis);
    vector
}

impl Twin {
    pub fn draw(draw: &mut Draw, model: Model, norm: Norm, is_bounded: bool) -> Self {
        let answer = match model {
            Model::Linear | Model::Vanishing => {
                (0..2 + draw.below(5)).map(|_| draw.sign() * draw.between(0.5, 3.0)).collect()
            }
            Model::Decay => {
                vec![draw.between(2.0, 5.0), draw.between(0.7, 1.5), draw.between(0.3, 1.0)]
            }
            Model::Peak => {
                vec![draw.between(2.0, 5.0), draw.between(1.5, 2.5), draw.between(0.6, 1.0)]
            }
            Model::BrokenStick => vec![draw.between(0.5, 2.0), draw.between(1.0, 2.0), 2.0],
        };
        let (n, m) = (answer.len(), 3 * answer.len() + 4 + draw.below(8));
        // Regressors in sixteenths stay exact under an offset.
        let mut row = |i: usize| -> Vec<f64> {
            let t = if i == m / 2 { 2.0 } else { (64.0 * i as f64 / m as f64).round() / 16.0 };
            [1.0, t]
                .into_iter()
                .chain((2..n).map(|_| draw.between(-32.0, 32.0).round() / 16.0))
                .collect()
        };
        let design = (0..m).map(&mut row).collect();
        let mut twin = Self { model, norm, answer, design, data: vec![0.0; m], bound_side: None };
        let (size, slopes) = (10f64.powf(draw.between(-2.0, -0.7)), twin.columns());
        let free = if is_bounded || model == Model::BrokenStick { n - 1 } else { n };
        let (residuals, weights) = loop {
            let (residuals, weights) = twin.stationary_residuals(draw, &slopes[..free]);
            // Moving the break back lowers row m / 2 and those after it; moving it on raises only the latter.
            let onward = dot(&weights, &slopes[n - 1]);
            if model != Model::BrokenStick
                || onward > 0.0 && onward + weights[m / 2] * twin.answer[1] < 0.0
            {
                break (residuals, weights);
            }
        };
        twin.data = (0..m).map(|i| twin.row(i, &twin.answer).0 - size * residuals[i]).collect();
        twin.bound_side =
            (is_bounded && model != Model::BrokenStick).then(|| dot(&weights, &slopes[n - 1]));
        twin
    }

    fn columns(&self) -> Vec<Vec<f64>> {
        let rows: Vec<_> = (0..self.data.len()).map(|i| self.row(i, &self.answer).1).collect();
        (0..self.answer.len()).map(|j| rows.iter().map(|row| row[j]).collect()).collect()
    }

    /// Residuals, and a subgradient of their norm that is orthogonal to these columns.
    fn stationary_residuals(&self, draw: &mut Draw, columns: &[Vec<f64>]) -> (Vec<f64>, Vec<f64>) {
        let m = self.data.len();
        let random: Vec<_> = (0..m).map(|_| draw.between(-1.0, 1.0)).collect();
        let mut weights = orthogonal_part(random.clone(), columns);
        if self.norm == Norm::Squares {
            return (weights.clone(), weights);
        }
        // Walk to a vertex: each step takes one more weight to 1 or -1 for a sum, or to 0 for a maximum.
        let is_sum = self.norm == Norm::Sum;
        let largest = weights.iter().fold(0.0, |largest: f64, w| largest.max(w.abs()));
        weights.iter_mut().for_each(|weight| *weight /= 2.0 * largest);
        let mut fixed = columns.to_vec();
        let mut is_fixed = vec![false; m];
        for _ in 0..m - columns.len() - usize::from(!is_sum) {
            let along = orthogonal_part((0..m).map(|_| draw.between(-1.0, 1.0)).collect(), &fixed);
            let distance = |i: usize| {
                if is_sum {
                    (along[i].signum() - weights[i]) / along[i]
                } else {
                    -weights[i] / along[i]
                }
            };
            let open = (0..m).filter(|&i| !is_fixed[i] && along[i].abs() > 1e-9);
            let Some(row) = open.min_by(|&a, &b| distance(a).abs().total_cmp(&distance(b).abs()))
            else {
                break;
            };
            let t = distance(row);
            weights.iter_mut().zip(&along).for_each(|(weight, along)| *weight += t * along);
            is_fixed[row] = true;
            fixed.push((0..m).map(|i| f64::from(i == row)).collect());
        }
        let residual = |i: usize| match (is_sum, is_fixed[i]) {
            (true, true) => weights[i].signum() * (0.1 + random[i].abs()),
            (true, false) => 0.0,
            (false, true) => 0.9 * random[i],
            (false, false) => weights[i].signum(),
        };
        ((0..m).map(residual).collect(), weights)
    }

    /// The model's value for row i, and its gradient.
    pub fn row(&self, i: usize, z: &[f64]) -> (f64, Vec<f64>) {
        self.smoothed_row(i, z, 0.0)
    }

    pub fn smoothed_row(&self, i: usize, z: &[f64], mu: f64) -> (f64, Vec<f64>) {
        let (mut regressors, last) = (self.design[i].clone(), z.len() - 1);
        let t = regressors[1];
        match self.model {
            Model::Linear => (dot(&regressors, z), regressors),
            Model::Vanishing => {
                regressors[last] = 0.0;
                (dot(&regressors, z), regressors)
            }
            Model::Decay => {
                let decay = (-z[1] * t).exp();
                (z[0] * decay + z[2], vec![decay, -z[0] * t * decay, 1.0])
            }
            Model::Peak => {
                let s = (t - z[1]) / z[2];
                let bell = (-0.5 * s * s).exp();
                (z[0] * bell, vec![bell, z[0] * bell * s / z[2], z[0] * bell * s * s / z[2]])
            }
            Model::BrokenStick => {
                let gap = (t - z[2]).hypot(mu);
                let (least, slope) = if mu > 0.0 {
                    (0.5 * (t + z[2] - gap), 0.5 + 0.5 * (t - z[2]) / gap)
                } else {
                    (t.min(z[2]), f64::from(t > z[2]))
                };
                (z[0] + z[1] * least, vec![1.0, least, z[1] * slope])
            }
        }
    }
}
