//! A twin in one of the disguises that real data wear.

use super::draw::Draw;
use super::twin::{Model, Norm, Twin, dot};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Disguise {
    None,
    Offset,
    Units,
    Start,
    HeavyRow,
    Repeats,
    Rounded,
    Bound,
    Undefined,
}

pub const DISGUISES: [Disguise; 9] = {
    use Disguise::{Bound, HeavyRow, Offset, Repeats, Rounded, Start, Undefined, Units};
    [Disguise::None, Offset, Units, Start, HeavyRow, Repeats, Rounded, Bound, Undefined]
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Blur {
    None,
    Single,
    Digits(usize),
    Noise(f64),
}

impl Blur {
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::None => value,
            Self::Single => f64::from(value as f32),
            Self::Digits(digits) => format!("{value:.*e}", digits - 1).parse().unwrap(),
            Self::Noise(size) => {
                value * (1.0 + size * Draw::new(value.to_bits()).between(-1.0, 1.0))
            }
        }
    }

    /// The largest relative error.
    pub fn size(self) -> f64 {
        match self {
            Self::None => 0.0,
            Self::Single => 6e-8,
            Self::Digits(digits) => 5.0 * 0.1f64.powi(digits as i32),
            Self::Noise(size) => size,
        }
    }
}

/// The twin's variables are z = map x - shift.
pub struct Fit {
    pub twin: Twin,
    pub disguise: Disguise,
    map: Vec<Vec<f64>>,
    shift: Vec<f64>,
    pub row_unit: f64,
    /// A weight, and whether its row is curved.
    heavy: Option<(f64, bool)>,
    pub blur: Blur,
    /// F is undefined once the sum of z - z* passes this.
    edge: f64,
    pub start: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// How strong the disguise is, for a report.
    pub strength: f64,
}

impl Fit {
    pub fn draw(draw: &mut Draw, disguise: Disguise, norm: Norm) -> Self {
        use Model::{BrokenStick, Decay, Linear, Peak, Vanishing};
        let model = match (disguise, norm) {
            (Disguise::Offset, _) => draw.pick(&[Linear, Linear, Peak]),
            (Disguise::Repeats, _) => Linear,
            (Disguise::Start, _) => draw.pick(&[Linear, Linear, Linear, Decay]),
            (Disguise::Bound, _) | (_, Norm::Sum | Norm::Largest) => {
                draw.pick(&[Linear, Linear, Decay, Peak])
            }
            _ => draw.pick(&[Linear, Decay, Peak, BrokenStick, Vanishing]),
        };
        let twin = Twin::draw(draw, model, norm, disguise == Disguise::Bound);
        let n = twin.answer.len();
        let spread = if model == Linear { 2.0 } else { 0.3 };
        let mut fit = Self {
            start: twin
                .answer
                .iter()
                .map(|z| z * (1.0 + spread * draw.between(-1.0, 1.0)))
                .collect(),
            map: (0..n).map(|i| (0..n).map(|j| f64::from(i == j)).collect()).collect(),
            shift: vec![0.0; n],
            lower: vec![f64::NEG_INFINITY; n],
            upper: vec![f64::INFINITY; n],
            row_unit: 1.0,
            heavy: None,
            blur: Blur::None,
            edge: f64::INFINITY,
            strength: 0.0,
            twin,
            disguise,
        };
        fit.dress(draw);
        fit
    }

    fn dress(&mut self, draw: &mut Draw) {
        let (n, is_linear) = (self.start.len(), self.twin.model == Model::Linear);
        match self.disguise {
            Disguise::None => {}
            Disguise::Offset => {
                self.strength = draw.decades(3.0, 9.3).round();
                if is_linear {
                    self.map[0][1] = self.strength;
                    self.start.fill(draw.pick(&[0.0, 1.0]));
                } else {
                    (self.shift[1], self.start[1]) = (self.strength, self.start[1] + self.strength);
                }
            }
            Disguise::Units => {
                for j in 0..n {
                    self.map[j][j] = draw.decades(-6.0, 6.0);
                    self.start[j] /= self.map[j][j];
                }
                self.strength = draw.decades(-6.0, 6.0);
                self.row_unit = if self.twin.norm == Norm::Squares {
                    self.strength.sqrt()
                } else {
                    self.strength
                };
            }
            Disguise::Start => {
                let tiny = draw.decades(-13.0, -8.0);
                self.strength =
                    draw.pick(&[0.0, tiny, tiny, 1.0, if is_linear { 1e8 } else { 1.0 }]);
                let count = if is_linear { draw.pick(&[1, n]) } else { 1 };
                self.start[n - count..].fill(self.strength);
                if self.strength == tiny && self.twin.answer[n - 1] > 0.0 && draw.sign() > 0.0 {
                    self.lower[n - 1] = tiny;
                }
            }
            Disguise::HeavyRow => {
                self.strength = draw.decades(2.0, 7.0);
                self.heavy = Some((self.strength, draw.sign() > 0.0));
            }
            Disguise::Repeats => {
                // The last column becomes the one before it, and a little of its own or none.
                let apart = draw.decades(-6.0, -2.0);
                self.strength = draw.pick(&[apart, apart, 0.0]);
                if self.strength == 0.0 {
                    self.map.iter_mut().for_each(|row| row.push(row[n - 1]));
                    (self.lower, self.upper) =
                        (vec![self.lower[0]; n + 1], vec![self.upper[0]; n + 1]);
                    self.start.push(1.0);
                } else {
                    (self.map[n - 2][n - 1], self.map[n - 1][n - 1]) = (1.0, apart);
                }
            }
            Disguise::Rounded => {
                let noise = Blur::Noise(draw.decades(-9.0, -3.0));
                self.blur = draw.pick(&[Blur::Single, Blur::Digits(6), Blur::Digits(8), noise]);
                self.strength = self.blur.size();
            }
            Disguise::Bound => {
                let side = if self.twin.bound_side.unwrap() > 0.0 {
                    &mut self.lower
                } else {
                    &mut self.upper
                };
                side[n - 1] = self.twin.answer[n - 1];
            }
            Disguise::Undefined => {
                self.strength = draw.decades(-3.0, -1.0);
                self.edge = self.strength.copysign(-self.excess(&self.start));
            }
        }
    }

    fn excess(&self, z: &[f64]) -> f64 {
        z.iter().zip(&self.twin.answer).map(|(z, answer)| z - answer).sum()
    }

    pub fn twin_variables(&self, x: &[f64]) -> Vec<f64> {
        self.map.iter().zip(&self.shift).map(|(row, shift)| dot(row, x) - shift).collect()
    }

    /// A gradient in z, as one in x.
    pub fn pull_back(&self, gradient: &[f64]) -> Vec<f64> {
        let column = |j: usize| self.map.iter().zip(gradient).map(|(row, g)| row[j] * g).sum();
        (0..self.start.len()).map(column).collect()
    }

    /// The rows after the data's, with their gradients in z. Each is least at the answer.
    fn extra_rows(&self, z: &[f64]) -> Vec<(f64, Vec<f64>)> {
        let (answer, last, mut rows) = (&self.twin.answer, z.len() - 1, Vec::new());
        if self.twin.model == Model::Vanishing {
            let d = z[last] - answer[last];
            rows.push((
                d * d + 0.1,
                (0..=last).map(|j| if j == last { 2.0 * d } else { 0.0 }).collect(),
            ));
        }
        rows.extend(self.heavy.map(|(weight, is_curved)| match is_curved {
            true => (
                weight * (dot(z, z) - dot(answer, answer)),
                z.iter().map(|z| 2.0 * weight * z).collect(),
            ),
            false => (weight * self.excess(z), vec![weight; z.len()]),
        }));
        rows
    }

    /// F as a user would compute it, in raw variables, with each row's gradient.
    pub fn rows(&self, x: &[f64], mu: f64, blur: Blur) -> Vec<(f64, Vec<f64>)> {
        let z = self.twin_variables(x);
        let data = (0..self.twin.data.len()).map(|i| {
            let (mut value, gradient) = self.twin.smoothed_row(i, &z, mu);
            let gradient = self.pull_back(&gradient);
            if self.twin.model == Model::Linear {
                value = dot(&gradient, x);
            }
            (blur.apply(value) - self.twin.data[i], gradient)
        });
        let extra = self
            .extra_rows(&z)
            .into_iter()
            .map(|(value, gradient)| (value, self.pull_back(&gradient)));
        let unit = if self.is_defined(&z) { self.row_unit } else { f64::NAN };
        data.chain(extra)
            .map(|(value, gradient)| (unit * value, gradient.iter().map(|g| unit * g).collect()))
            .collect()
    }

    fn is_defined(&self, z: &[f64]) -> bool {
        self.excess(z) / self.edge <= 1.0
    }

    /// The objective of these values, and its derivative by each.
    pub fn objective(&self, values: &[f64]) -> (f64, Vec<f64>) {
        let largest =
            values.iter().fold(0.0, |top: f64, v| if v.abs() <= top { top } else { v.abs() });
        let top = values.iter().position(|v| v.abs() == largest);
        let slope = |i: usize| match self.twin.norm {
            Norm::Squares => values[i],
            Norm::Sum => values[i].signum(),
            Norm::Largest => {
                if Some(i) == top {
                    values[i].signum()
                } else {
                    0.0
                }
            }
        };
        let slopes: Vec<_> = (0..values.len()).map(slope).collect();
        (dot(values, &slopes) * if self.twin.norm == Norm::Squares { 0.5 } else { 1.0 }, slopes)
    }

    /// The exact rows, in the twin's variables.
    pub fn exact_rows(&self, z: &[f64]) -> Vec<f64> {
        let data = (0..self.twin.data.len()).map(|i| self.twin.row(i, z).0 - self.twin.data[i]);
        let values = data.chain(self.extra_rows(z).into_iter().map(|row| row.0));
        values.map(|value| self.row_unit * value).collect()
    }

    /// Their objective. Infinite outside the domain.
    pub fn exact(&self, z: &[f64]) -> f64 {
        let f = self.objective(&self.exact_rows(z)).0;
        // Only an undisguised variable has a bound.
        let last = z.len() - 1;
        let is_inside =
            self.is_defined(z) && (self.lower[last]..=self.upper[last]).contains(&z[last]);
        if is_inside && f.is_finite() { f } else { f64::INFINITY }
    }

    /// The most by which blurring the model can change the objective at the answer.
    pub fn blur_of_model(&self) -> f64 {
        let (twin, size) = (&self.twin, self.blur.size());
        let rows = (0..twin.data.len()).map(|i| (twin.row(i, &twin.answer).0, twin.data[i]));
        let (exact, widest): (Vec<_>, Vec<_>) =
            rows.map(|(model, y)| (model - y, (model - y).abs() + size * model.abs())).unzip();
        self.objective(&widest).0 - self.objective(&exact).0
    }
}
