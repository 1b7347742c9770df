//! Random problems of every kind around a planted answer, in every form that a method takes.

use nonsmooth::Algorithm::{
    DirectSearch, FischerBurmeister, ProxLinear, ScaledCg, SmoothingFilter, SubgradientTrustRegion,
};
use nonsmooth::Request::{
    Jacobian, Objective, Prox, Residual, Smoothing, SmoothingJacobian, Subgradient,
};
use nonsmooth::{Algorithm, Kind, Loss, Request, smoothing};
use proptest::collection::vec;
use proptest::prelude::*;

/// A method, a preset, and what it is given.
#[derive(Clone, Copy, Debug)]
pub struct Pairing {
    pub algorithm: Algorithm,
    pub is_paper: bool,
    pub kind: Kind,
    pub given: &'static [Request],
    /// Sums get mixed losses, and every kind two constraints that are active at the answer.
    pub is_constrained: bool,
}

impl Pairing {
    pub fn all() -> Vec<Self> {
        let values: [&[Request]; 2] = [&[Residual], &[Residual, Jacobian]];
        let smoothed: [&[Request]; 2] = [&[Smoothing], &[Smoothing, SmoothingJacobian]];
        let mut all = Vec::new();
        let mut add = |algorithms: &[Algorithm], kind, forms: &[&'static [Request]]| {
            for (&algorithm, &given) in
                algorithms.iter().flat_map(|a| forms.iter().map(move |f| (a, f)))
            {
                all.extend([false, true].map(|is_paper| Self {
                    algorithm,
                    is_paper,
                    kind,
                    given,
                    is_constrained: false,
                }));
            }
        };
        add(&[SmoothingFilter, DirectSearch], Kind::LeastSquares, &[values, smoothed].concat());
        add(&[SmoothingFilter, FischerBurmeister], Kind::Complementarity, &values);
        for kind in [Kind::SumAbs, Kind::MaxAbs, Kind::Max] {
            add(&[DirectSearch], kind, &values);
            add(&[ScaledCg, SubgradientTrustRegion], kind, &values[1..]);
        }
        add(&[DirectSearch], Kind::Minimize, &smoothed);
        add(&[DirectSearch], Kind::Minimize, &[&[Objective], &[Objective, Subgradient]]);
        add(&[ScaledCg, SubgradientTrustRegion], Kind::Minimize, &[&[Subgradient]]);
        add(&[ScaledCg], Kind::Minimize, &[&[Prox]]);
        for kind in [Kind::LeastSquares, Kind::SumAbs, Kind::MaxAbs, Kind::Max] {
            all.extend(values.map(|given| Self {
                algorithm: ProxLinear,
                is_paper: false,
                kind,
                given,
                is_constrained: false,
            }));
        }
        for kind in [Kind::SumAbs, Kind::MaxAbs, Kind::Max] {
            for (algorithm, given) in [(DirectSearch, values[0]), (ProxLinear, values[1])] {
                all.push(Self { algorithm, is_paper: false, kind, given, is_constrained: true });
            }
        }
        all
    }

    pub fn has_derivative(&self) -> bool {
        self.given.iter().any(|given| matches!(given, Jacobian | SmoothingJacobian | Subgradient))
    }

    pub fn takes_bounds(&self) -> bool {
        !self.given.contains(&Prox)
    }

    /// The one preset that is documented to start and evaluate outside the bounds.
    pub fn may_leave_bounds(&self) -> bool {
        self.is_paper && self.algorithm == FischerBurmeister
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Storage {
    ByColumns,
    ByRows,
    Sparse,
}

/// Where a variable's bounds lie, seen from the answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fence {
    Absent,
    Around,
    AtLower,
    AtUpper,
    Fixed,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub answer: f64,
    pub start: f64,
    pub scale: f64,
    pub fence: Fence,
    /// Row j of a diagonally dominant matrix A: the weights of variable j and of the next one.
    pub weights: [f64; 2],
}

/// Each kind is built on t = A (x - answer), and has no stationary point but the answer.
#[derive(Clone, Debug)]
pub struct Planted {
    pub pairing: Pairing,
    pub variables: Vec<Variable>,
    pub storage: Storage,
    pub is_scaled: bool,
    /// Gives least squares and sums a constant last value, so that their minimum is above zero.
    pub floor: f64,
    /// Variable j is the solver's variable `places[j]`.
    pub places: Vec<usize>,
    pub factor: f64,
    /// Added to f, for the kinds where that moves no minimum.
    pub constant: f64,
}

pub fn planted(pairing: Pairing, largest: usize) -> impl Strategy<Value = Planted> {
    use Fence::{Absent, Around, AtLower, AtUpper, Fixed};
    let fence = prop::sample::select(&[Absent, Absent, Around, AtLower, AtUpper, Fixed][..]);
    let variable = (-3.0..3.0, -4.0..4.0, 0.2..5.0, fence, 1.0..3.0, -0.8..0.8).prop_map(
        move |(answer, start, scale, fence, own, next)| Variable {
            answer,
            start,
            scale,
            fence: if pairing.takes_bounds() { fence } else { Absent },
            weights: [own, if pairing.given == [Prox] { 0.0 } else { next }],
        },
    );
    let storage = prop::sample::select(&[Storage::ByColumns, Storage::ByRows, Storage::Sparse][..]);
    (vec(variable, 1..=largest), storage, any::<bool>(), any::<bool>()).prop_map(
        move |(variables, storage, is_scaled, has_floor)| Planted {
            pairing,
            places: (0..variables.len()).collect(),
            variables,
            storage: if pairing.kind == Kind::Minimize { Storage::ByColumns } else { storage },
            is_scaled,
            floor: f64::from(has_floor),
            factor: 1.0,
            constant: 0.0,
        },
    )
}

impl Planted {
    pub fn n(&self) -> usize {
        self.variables.len()
    }

    pub fn m(&self) -> usize {
        self.objective_rows() + self.limits()[0].len()
    }

    /// The constraints are t + t tanh(t) / 50 = 0 for the first t, and the same <= 0 for the last.
    pub fn limits(&self) -> [Vec<f64>; 2] {
        match self.pairing.is_constrained {
            true => [vec![0.0, f64::NEG_INFINITY], vec![0.0, 0.0]],
            false => [vec![], vec![]],
        }
    }

    pub fn violation(&self, x: &[f64]) -> f64 {
        let (mut values, [lower, upper]) = (vec![0.0; self.m()], self.limits());
        self.values(x, 0.0, &mut values);
        let rows = values[self.objective_rows()..].iter().enumerate();
        rows.fold(0.0, |worst, (i, c)| worst.max(lower[i] - c).max(c - upper[i]))
    }

    /// The loss of row i, where it is not the kind's own.
    pub fn loss(&self, i: usize) -> Option<Loss> {
        let losses = [Loss::Quantile(0.3), Loss::Abs, Loss::Quantile(0.6)];
        (self.pairing.is_constrained && self.pairing.kind == Kind::SumAbs).then_some(losses[i % 3])
    }

    pub fn objective_rows(&self) -> usize {
        match self.pairing.kind {
            Kind::Minimize => 1,
            Kind::Max => 2 * self.n(),
            Kind::LeastSquares | Kind::SumAbs => self.n() + 1,
            _ => self.n(),
        }
    }

    /// One number a variable, in the solver's order.
    pub fn arranged(&self, number: impl Fn(&Variable) -> f64) -> Vec<f64> {
        let mut numbers = vec![0.0; self.n()];
        self.places.iter().zip(&self.variables).for_each(|(&j, it)| numbers[j] = number(it));
        numbers
    }

    pub fn bounds(&self) -> [Vec<f64>; 2] {
        let reach = |it: &Variable, touching: Fence| match it.fence {
            Fence::Around => 1.5,
            fence if fence == touching || fence == Fence::Fixed => 0.0,
            _ => f64::INFINITY,
        };
        [
            self.arranged(|it| it.answer - reach(it, Fence::AtLower)),
            self.arranged(|it| it.answer + reach(it, Fence::AtUpper)),
        ]
    }

    /// Calls `visit(row, value, [(column, derivative); 2])` for each piece. A minimize problem's
    /// pieces are all in row 0, and add up.
    fn pieces(&self, x: &[f64], mu: f64, mut visit: impl FnMut(usize, f64, [(usize, f64); 2])) {
        let n = self.n();
        for (j, it) in self.variables.iter().enumerate() {
            let next = (j + 1) % n;
            let offset = |j: usize| x[self.places[j]] - self.variables[j].answer;
            let t = it.weights[0] * offset(j) + it.weights[1] * offset(next);
            let mut emit = |row, value: f64, slope: f64| {
                let entry = |j: usize, weight: f64| (self.places[j], self.factor * slope * weight);
                visit(
                    row,
                    self.factor * value,
                    [entry(j, it.weights[0]), entry(next, it.weights[1])],
                );
            };
            for (i, _) in [0, n - 1]
                .iter()
                .enumerate()
                .filter(|(_, at)| **at == j && self.pairing.is_constrained)
            {
                // The factor is the objective's alone, since the tolerance is in the rows' units.
                let (value, slope) =
                    (t + 0.02 * t * t.tanh(), 1.0 + 0.02 * (t.tanh() + t / t.cosh().powi(2)));
                emit(self.objective_rows() + i, value / self.factor, slope / self.factor);
            }
            let (size, sign) = smoothing::abs(t, mu);
            let (cubic, cubic_slope) = (t + 0.02 * t * t * t, 1.0 + 0.06 * t * t);
            match self.pairing.kind {
                Kind::LeastSquares => emit(j, t + 0.3 * size, 1.0 + 0.3 * sign),
                Kind::Minimize => emit(0, size + 0.05 * t * t, sign + 0.1 * t),
                Kind::Max => {
                    emit(j, 0.05 * t * t + t, 0.1 * t + 1.0);
                    emit(n + j, 0.05 * t * t - t, 0.1 * t - 1.0);
                }
                Kind::Complementarity => {
                    let pressure = match it.fence {
                        Fence::AtLower | Fence::Fixed => self.floor,
                        Fence::AtUpper => -self.floor,
                        _ => 0.0,
                    };
                    emit(self.places[j], cubic + pressure, cubic_slope);
                }
                _ => emit(j, cubic, cubic_slope),
            }
        }
    }

    /// Each row names two columns, so with n = 1 there are duplicates.
    pub fn sparsity(&self) -> Vec<(usize, usize)> {
        let mut entries = Vec::new();
        let x = vec![0.0; self.n()];
        self.pieces(&x, 0.0, |row, _, slopes| {
            entries.extend(slopes.map(|(column, _)| (row, column)))
        });
        entries
    }

    pub fn values(&self, x: &[f64], mu: f64, out: &mut [f64]) {
        out.fill(0.0);
        if matches!(self.pairing.kind, Kind::LeastSquares | Kind::SumAbs) {
            out[self.n()] = self.factor * self.floor;
        }
        self.pieces(x, mu, |row, value, _| out[row] += value);
        out[..self.objective_rows()].iter_mut().for_each(|value| *value += self.constant);
    }

    pub fn slopes(&self, x: &[f64], mu: f64, out: &mut [f64]) {
        let mut triplet = 0;
        out.fill(0.0);
        self.pieces(x, mu, |row, _, slopes| {
            for (column, slope) in slopes {
                out[match self.storage {
                    Storage::ByColumns => row + self.m() * column,
                    Storage::ByRows => self.n() * row + column,
                    Storage::Sparse => triplet,
                }] += slope;
                triplet += 1;
            }
        });
    }

    /// A is diagonal when a prox is given.
    pub fn prox(&self, x: &[f64], lambda: f64, p: &mut [f64]) {
        for (&j, it) in self.places.iter().zip(&self.variables) {
            let (offset, pull) = (x[j] - it.answer, lambda * self.factor * it.weights[0]);
            let shrunk = (offset.abs() - pull).max(0.0) / (1.0 + 0.1 * pull * it.weights[0]);
            p[j] = it.answer + shrunk.copysign(offset);
        }
    }

    pub fn objective(&self, x: &[f64]) -> f64 {
        let mut values = vec![0.0; self.m()];
        self.values(x, 0.0, &mut values);
        values.truncate(self.objective_rows());
        let size = |(i, t): (usize, &f64)| match self.loss(i) {
            Some(Loss::Quantile(s)) => (s * t).max((s - 1.0) * t),
            _ => t.abs(),
        };
        let largest = |a: f64, b: f64| a.max(b);
        match self.pairing.kind {
            Kind::LeastSquares => values.iter().map(|value| 0.5 * value * value).sum(),
            Kind::SumAbs => values.iter().enumerate().map(size).sum(),
            Kind::MaxAbs => values.iter().map(|value| value.abs()).fold(0.0, largest),
            Kind::Complementarity => {
                let [lower, upper] = self.bounds();
                let middle = |j: usize| values[j].clamp(x[j] - upper[j], x[j] - lower[j]).abs();
                (0..self.n()).map(middle).fold(0.0, largest)
            }
            _ => values.into_iter().fold(f64::NEG_INFINITY, largest),
        }
    }

    /// The largest error in a variable.
    pub fn error(&self, x: &[f64]) -> f64 {
        let errors =
            self.places.iter().zip(&self.variables).map(|(&j, it)| (x[j] - it.answer).abs());
        errors.fold(0.0, f64::max)
    }
}
