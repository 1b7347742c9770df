//! A disguised fit with other losses, or with constraints, whose conditions hold at the answer.

use nonsmooth::{Algorithm, Kind, Layout, Loss, Problem, Solver, Status};

use super::draw::Draw;
use super::fit::{Blur, DISGUISES, Disguise, Fit};
use super::judge::{ACCURACY, descends_on};
use super::trial::{AT_MINIMUM, NOISE_FLOOR, Outcome};
use super::twin::{Model, Norm, dot};

/// The default of the option `feasibility_tolerance`.
const FEASIBLE: f64 = 1e-8;
/// The judge's paths pay this many times f for each unit of violation.
const WALL: f64 = 1e5;

/// lower <= unit (slopes . d + bend |d|²) <= upper, for d = z - z*.
struct Constraint {
    slopes: Vec<f64>,
    bend: f64,
    unit: f64,
    limits: (f64, f64),
}

impl Constraint {
    fn at(&self, d: &[f64]) -> (f64, Vec<f64>) {
        let gradient = self.slopes.iter().zip(d).map(|(a, d)| a + 2.0 * self.bend * d);
        let value = dot(&self.slopes, d) + self.bend * dot(d, d);
        (self.unit * value, gradient.map(|g| self.unit * g).collect())
    }

    fn violation(&self, d: &[f64]) -> f64 {
        let value = self.at(d).0;
        (self.limits.0 - value).max(value - self.limits.1).max(0.0)
    }
}

struct Composite {
    fit: Fit,
    /// One for each row, or none for the largest magnitude.
    losses: Vec<Loss>,
    /// Without constraints, one more row level + pull . d is squared, and balances the others.
    pull: Option<Vec<f64>>,
    level: f64,
    constraints: Vec<Constraint>,
}

/// A loss and its slope.
fn loss_at(loss: Loss, t: f64) -> (f64, f64) {
    let above = f64::from(t > 0.0);
    match loss {
        Loss::Abs => (t.abs(), t.signum()),
        Loss::Quantile(s) => ((s - 1.0 + above) * t, s - 1.0 + above),
        Loss::Huber(s) if t.abs() > s => (s * (t.abs() - s / 2.0), s * t.signum()),
        Loss::SoftL1(s) => (s * (s.hypot(t) - s), s * t / s.hypot(t)),
        Loss::Cauchy(s) => (s * s * (t / s).powi(2).ln_1p() / 2.0, t / (1.0 + (t / s).powi(2))),
        _ => (t * t / 2.0, t),
    }
}

impl Composite {
    fn draw(draw: &mut Draw, disguise: Disguise, is_constrained: bool) -> Self {
        let mut fit = Fit::draw(draw, disguise, Norm::Sum);
        let (size, m) = (draw.decades(-2.0, -0.7), fit.twin.data.len());
        let (s, answer) = (size * fit.row_unit, fit.twin.answer.clone());
        let quantile = Loss::Quantile(draw.between(0.1, 0.9));
        let all = [quantile, Loss::Huber(0.5 * s), Loss::SoftL1(0.5 * s), Loss::Cauchy(2.0 * s)];
        let loss = match is_constrained {
            true => draw.pick(&[Some(Loss::Square), Some(Loss::Abs), Some(all[1]), None]),
            false => Some(draw.pick(&all)),
        };
        // Up to n rows lie on their kinks, or at the top of the maximum.
        let (kinks, mut gradient) = (1 + draw.below(answer.len()), vec![0.0; answer.len()]);
        for i in 0..m {
            let (t, is_kink) = (size * draw.between(-1.0, 1.0), i % 3 == 0 && i / 3 < kinks);
            let (t, slope) = match loss {
                None if is_kink => (size.copysign(t), t.signum() / kinks as f64),
                None => (0.9 * t, 0.0),
                Some(loss @ (Loss::Abs | Loss::Quantile(_))) if is_kink => {
                    (0.0, 0.5 * loss_at(loss, t).1)
                }
                Some(loss) => (t, loss_at(loss, fit.row_unit * t).1),
            };
            let (value, row) = fit.twin.row(i, &answer);
            fit.twin.data[i] = value - t;
            gradient.iter_mut().zip(row).for_each(|(g, a)| *g += fit.row_unit * slope * a);
        }
        let length = dot(&gradient, &gradient).sqrt();
        if let Some(side) = fit.twin.bound_side {
            gradient[answer.len() - 1] -= (0.3 * length).copysign(side);
        }
        let rows = fit.rows(&fit.start, 0.0, Blur::None).len();
        let mut losses: Vec<Loss> = loss.map_or(vec![], |loss| vec![loss; rows]);
        // A heavy row would saturate a loss that is not convex.
        losses
            .iter_mut()
            .skip(m)
            .for_each(|it| *it = if is_constrained { *it } else { Loss::Square });
        let mut composite = Self { fit, losses, pull: None, level: 0.0, constraints: vec![] };
        if is_constrained {
            composite.constrain(draw, gradient.iter().map(|g| -g / length).collect());
        } else {
            let level = composite.objective(&composite.fit.exact_rows(&answer)).0.sqrt();
            composite.level = level;
            composite.pull = Some(gradient.iter().map(|g| -g / level).collect());
            composite.losses.push(Loss::Square);
        }
        composite
    }

    /// Active constraints whose gradients sum to `balance`, one of them perhaps twice, and others
    /// that are inactive, or active with a zero multiplier.
    fn constrain(&mut self, draw: &mut Draw, mut balance: Vec<f64>) {
        let (n, count) = (balance.len(), 1 + draw.below(3));
        let decades = if self.fit.disguise == Disguise::Units { 4.0 } else { 0.0 };
        for k in (0..count).rev() {
            let mut slopes: Vec<f64> = (0..n).map(|_| draw.between(-1.0, 1.0)).collect();
            let multiplier = if k == 0 { 1.0 } else { draw.pick(&[0.0, 0.5]) };
            if k == 0 {
                slopes.clone_from(&balance);
            }
            balance.iter_mut().zip(&slopes).for_each(|(b, a)| *b -= multiplier * a);
            let unit = draw.decades(-0.5 * decades, decades);
            let is_curved = k == 0 && self.fit.twin.model != Model::Linear || draw.sign() > 0.0;
            let limits = match draw.below(3) {
                0 if multiplier == 0.0 => (-unit, unit),
                1 if !is_curved && k < n - 1 => (0.0, 0.0),
                _ => (f64::NEG_INFINITY, 0.0),
            };
            let bend = if is_curved && limits.0 != -unit { draw.between(0.1, 0.5) } else { 0.0 };
            if draw.below(8) == 0 {
                self.constraints.push(Constraint { slopes: slopes.clone(), bend, unit, limits });
            }
            self.constraints.push(Constraint { slopes, bend, unit, limits });
        }
    }

    fn offset(&self, z: &[f64]) -> Vec<f64> {
        z.iter().zip(&self.fit.twin.answer).map(|(z, answer)| z - answer).collect()
    }

    /// The objective of these rows, and its derivative by each.
    fn objective(&self, values: &[f64]) -> (f64, Vec<f64>) {
        if self.losses.is_empty() {
            let top =
                (0..values.len()).max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()));
            let slope = |i: usize| if Some(i) == top { values[i].signum() } else { 0.0 };
            return (values[top.unwrap()].abs(), (0..values.len()).map(slope).collect());
        }
        let parts = self.losses.iter().zip(values).map(|(&loss, &t)| loss_at(loss, t));
        let (terms, slopes): (Vec<f64>, Vec<f64>) = parts.unzip();
        (terms.iter().sum(), slopes)
    }

    /// The rows as a user would compute them. With `is_scalar`, the objective is one row.
    fn rows(&self, x: &[f64], is_scalar: bool) -> Vec<(f64, Vec<f64>)> {
        let (fit, d) = (&self.fit, self.offset(&self.fit.twin_variables(x)));
        let mut rows = fit.rows(x, 0.0, fit.blur);
        rows.extend(self.pull.iter().map(|a| (self.level + dot(a, &d), fit.pull_back(a))));
        if is_scalar {
            let (f, slopes) = self.objective(&rows.iter().map(|row| row.0).collect::<Vec<_>>());
            let entry = |j: usize| rows.iter().zip(&slopes).map(|(row, y)| y * row.1[j]).sum();
            rows = vec![(f, (0..x.len()).map(entry).collect())];
        }
        let constraints = self.constraints.iter().map(|constraint| constraint.at(&d));
        rows.extend(constraints.map(|(value, gradient)| (value, fit.pull_back(&gradient))));
        rows
    }

    /// The exact objective, which is infinite outside the domain, and the sum of the violations.
    fn exact(&self, z: &[f64]) -> (f64, f64) {
        let (mut values, d) = (self.fit.exact_rows(z), self.offset(z));
        values.extend(self.pull.iter().map(|a| self.level + dot(a, &d)));
        let f =
            if self.fit.exact(z).is_finite() { self.objective(&values).0 } else { f64::INFINITY };
        let violation: f64 = self.constraints.iter().map(|it| it.violation(&d) / it.unit).sum();
        (f, violation)
    }

    /// The most by which blurring the model can change the objective at the answer.
    fn blur(&self) -> f64 {
        let (twin, size) = (&self.fit.twin, self.fit.blur.size());
        let exact = self.fit.exact_rows(&twin.answer);
        let widen = |(t, y): (&f64, &f64)| t + (size * (t + y)).copysign(*t);
        let widest: Vec<f64> = exact.iter().zip(&twin.data).map(widen).collect();
        self.objective(&widest).0 - self.objective(&exact[..widest.len()]).0
    }

    fn state(&self, is_scalar: bool, has_jacobian: bool) -> Problem<'_> {
        let (fit, count) = (&self.fit, self.constraints.len());
        let kind = match self.losses.is_empty() {
            _ if is_scalar => Kind::Minimize,
            true => Kind::MaxAbs,
            false => Kind::SumAbs,
        };
        let m = self.rows(&fit.start, is_scalar).len() - count;
        let mut problem = Problem::new(kind, fit.start.len(), m).unwrap();
        for (i, &loss) in self.losses.iter().enumerate().filter(|_| !is_scalar) {
            problem.set_loss(i..i + 1, loss).unwrap();
        }
        let (lower, upper): (Vec<_>, Vec<_>) = self.constraints.iter().map(|it| it.limits).unzip();
        problem.set_constraints(count, Some(&lower), Some(&upper)).unwrap();
        problem.set_bounds(Some(&fit.lower), Some(&fit.upper)).unwrap();
        problem.set_layout(Layout::RowMajor);
        let rows =
            move |x: &[f64]| -> (Vec<_>, Vec<_>) { self.rows(x, is_scalar).into_iter().unzip() };
        problem.set_residual(move |x, out| out.copy_from_slice(&rows(x).0)).unwrap();
        if has_jacobian {
            problem.set_jacobian(move |x, out| out.copy_from_slice(&rows(x).1.concat())).unwrap();
        }
        problem
    }
}

pub fn trial(draw: &mut Draw, is_constrained: bool) -> Outcome {
    let disguise = draw.pick(&DISGUISES);
    let composite = Composite::draw(draw, disguise, is_constrained);
    let (fit, has_jacobian) = (&composite.fit, draw.sign() > 0.0);
    let is_scalar = is_constrained && draw.below(3) == 0;
    let mut solver =
        Solver::new(composite.state(is_scalar, has_jacobian), Algorithm::Auto).unwrap();
    // No constraint can be met more finely than an offset lets it be computed.
    let rounding = if disguise == Disguise::Offset { 1e-14 * fit.strength } else { 0.0 };
    let tolerance = FEASIBLE.max(rounding);
    solver.set_number("feasibility_tolerance", tolerance).unwrap();
    let mut x = fit.start.clone();
    solver.start(&x).unwrap();
    let status = solver.solve().unwrap();
    solver.solution(&mut x).unwrap();

    let z = fit.twin_variables(&x);
    let violations = composite.constraints.iter().map(|it| it.violation(&composite.offset(&z)));
    let is_feasible = violations.fold(0.0, f64::max) <= tolerance;
    let (f, least) = (composite.exact(&z).0, composite.exact(&fit.twin.answer).0);
    let slack = |f: f64| (ACCURACY * f).max(NOISE_FLOOR * composite.blur());
    let is_solved = is_feasible && f <= least + slack(least);
    let penalised = |z: &[f64]| {
        let (objective, violation) = composite.exact(z);
        objective + WALL * f * violation
    };
    let can_fall = || descends_on(&penalised, &fit.twin.answer, &z, f - slack(f));
    let (gap, evaluations) = (f / least - 1.0, solver.get("evaluations").unwrap());
    let form = match (is_constrained, is_scalar) {
        (false, _) => "Losses",
        (true, false) => "Constraints",
        (true, true) => "Constraints on an objective",
    };
    let (loss, model, n) = (composite.losses.first(), fit.twin.model, x.len());
    Outcome {
        class: [form.to_owned(), format!("{disguise:?}")],
        is_solved,
        // The constraints are convex, so their violation has no false minimum.
        is_false_success: status == Status::Infeasible
            || status == Status::Converged && !is_solved && (!is_feasible || can_fall()),
        is_false_alarm: status != Status::Converged
            && fit.blur == Blur::None
            && is_feasible
            && gap <= AT_MINIMUM,
        evaluations,
        report: format!(
            "{form}, Jacobian {has_jacobian}, {loss:.1?} {model:?} n={n} {disguise:?} {:.0e}: gap {gap:.1e} after {evaluations}; {}",
            fit.strength,
            solver.message()
        ),
    }
}
