//! Draws a problem from a seed, states it in one form, solves it, and has the answer judged.

use std::collections::BTreeMap;
use std::fmt;

use nonsmooth::{Algorithm, Kind, Layout, Problem, Solver, Status};

use super::composite;
use super::draw::Draw;
use super::fit::{Blur, DISGUISES, Disguise, Fit};
use super::judge::{ACCURACY, descends};
use super::twin::{Model, Norm, dot};

/// A stall within this fraction of the least objective is a false alarm.
pub const AT_MINIMUM: f64 = 1e-6;
/// No answer is expected to be better than this many times the largest effect of the noise.
pub const NOISE_FLOOR: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Residual,
    Jacobian,
    Smoothing,
    SmoothingJacobian,
    Objective,
    Subgradient,
}

pub struct Outcome {
    pub class: [String; 2],
    pub is_solved: bool,
    pub is_false_success: bool,
    pub is_false_alarm: bool,
    pub evaluations: f64,
    pub report: String,
}

pub fn trial(seed: u64) -> Outcome {
    let mut draw = Draw::new(seed);
    match seed % 20 {
        0 => prox(&mut draw),
        1 => complementarity(&mut draw),
        2 => composite::trial(&mut draw, false),
        3..=5 => composite::trial(&mut draw, true),
        _ => fit(&mut draw),
    }
}

fn solve(problem: Problem, start: &[f64]) -> (Status, Vec<f64>, f64, String) {
    let mut solver = Solver::new(problem, Algorithm::Auto).unwrap();
    let mut x = start.to_vec();
    solver.start(start).unwrap();
    let status = solver.solve().unwrap();
    solver.solution(&mut x).unwrap();
    (status, x, solver.get("evaluations").unwrap(), solver.message())
}

fn fit(draw: &mut Draw) -> Outcome {
    let (disguise, norm) = (
        draw.pick(&DISGUISES),
        draw.pick(&[Norm::Squares, Norm::Squares, Norm::Sum, Norm::Largest]),
    );
    let fit = Fit::draw(draw, disguise, norm);
    let mut forms = vec![Form::Residual, Form::Jacobian, Form::Objective, Form::Subgradient];
    if fit.twin.model == Model::BrokenStick {
        forms.extend([Form::Smoothing, Form::SmoothingJacobian]);
    }
    let form = draw.pick(&forms);
    // A scalar has its noise in the model or in f itself, and a maximum may be stated with signs.
    let (is_scalar, variant) =
        (matches!(form, Form::Objective | Form::Subgradient), draw.sign() > 0.0);
    let (status, x, evaluations, message) = solve(state(&fit, form, variant), &fit.start);
    let z = fit.twin_variables(&x);
    let (f, least) = (fit.exact(&z), fit.exact(&fit.twin.answer));
    let blur = if is_scalar && variant { fit.blur.size() * least } else { fit.blur_of_model() };
    let slack = |f: f64| (ACCURACY * f).max(NOISE_FLOOR * blur);
    let is_solved = f <= least + slack(least);
    let (model, n, gap) = (fit.twin.model, x.len(), f / least - 1.0);
    Outcome {
        class: [format!("{form:?}"), format!("{disguise:?}")],
        is_solved,
        is_false_success: status == Status::Converged
            && !is_solved
            && descends(&fit, &z, f - slack(f)),
        is_false_alarm: status != Status::Converged && fit.blur == Blur::None && gap <= AT_MINIMUM,
        evaluations,
        report: format!(
            "{form:?} {norm:?} {model:?} n={n} {disguise:?} {:.0e}: gap {gap:.1e} after {evaluations}; {message}",
            fit.strength
        ),
    }
}

fn state(fit: &Fit, form: Form, variant: bool) -> Problem<'_> {
    let is_scalar = matches!(form, Form::Objective | Form::Subgradient);
    let is_signed = fit.twin.norm == Norm::Largest && variant && !is_scalar;
    let (of_model, of_f) =
        if is_scalar && variant { (Blur::None, fit.blur) } else { (fit.blur, Blur::None) };
    let rows = move |x: &[f64], mu: f64| {
        let mut rows = fit.rows(x, mu, of_model);
        if is_signed {
            rows.extend(
                rows.clone().iter().map(|(value, row)| (-value, row.iter().map(|g| -g).collect())),
            );
        }
        rows.into_iter().unzip::<_, _, Vec<f64>, Vec<Vec<f64>>>()
    };
    let kind = match fit.twin.norm {
        _ if is_scalar => Kind::Minimize,
        Norm::Squares => Kind::LeastSquares,
        Norm::Sum => Kind::SumAbs,
        Norm::Largest if is_signed => Kind::Max,
        Norm::Largest => Kind::MaxAbs,
    };
    let m = if is_scalar { 1 } else { rows(&fit.start, 0.0).0.len() };
    let mut problem = Problem::new(kind, fit.start.len(), m).unwrap();
    problem.set_layout(Layout::RowMajor);
    problem.set_bounds(Some(&fit.lower), Some(&fit.upper)).unwrap();
    match form {
        Form::Residual | Form::Jacobian => {
            problem.set_residual(move |x, out| out.copy_from_slice(&rows(x, 0.0).0))
        }
        Form::Smoothing | Form::SmoothingJacobian => {
            problem.set_smoothing(move |x, mu, out| out.copy_from_slice(&rows(x, mu).0))
        }
        Form::Objective => {
            problem.set_objective(move |x, f| *f = of_f.apply(fit.objective(&rows(x, 0.0).0).0))
        }
        Form::Subgradient => problem.set_subgradient(move |x, f, g| {
            let (values, gradients) = rows(x, 0.0);
            let (exact, slopes) = fit.objective(&values);
            *f = of_f.apply(exact);
            for (slope, gradient) in slopes.iter().zip(&gradients) {
                g.iter_mut().zip(gradient).for_each(|(g, entry)| *g += slope * entry);
            }
        }),
    }
    .unwrap();
    if form == Form::Jacobian {
        problem.set_jacobian(move |x, out| out.copy_from_slice(&rows(x, 0.0).1.concat())).unwrap();
    } else if form == Form::SmoothingJacobian {
        problem
            .set_smoothing_jacobian(move |x, mu, out| out.copy_from_slice(&rows(x, mu).1.concat()))
            .unwrap();
    }
    problem
}

/// The outcome of a problem whose answer is judged by one number: its error, against a threshold.
fn judged(
    form: &str,
    error: f64,
    (status, _, evaluations, message): (Status, Vec<f64>, f64, String),
) -> Outcome {
    let (is_solved, is_success) = (error <= ACCURACY, status == Status::Converged);
    Outcome {
        class: [form.to_owned(), format!("{:?}", Disguise::Units)],
        is_solved,
        is_false_success: is_success && !is_solved,
        is_false_alarm: !is_success && error <= AT_MINIMUM,
        evaluations,
        report: format!("{form}: error {error:.1e} after {evaluations}; {message}"),
    }
}

/// unit (1 + the sum of |x_j - c_j| / s_j), whose prox shrinks each variable towards its c_j.
fn prox(draw: &mut Draw) -> Outcome {
    let (n, unit) = (2 + draw.below(20), draw.decades(-6.0, 6.0));
    let sizes: Vec<_> = (0..n).map(|_| draw.decades(-6.0, 6.0)).collect();
    let centre: Vec<_> = sizes.iter().map(|size| size * draw.between(-3.0, 3.0)).collect();
    let excess = |x: &[f64]| (0..n).map(|j| (x[j] - centre[j]).abs() / sizes[j]).sum::<f64>();
    let mut problem = Problem::new(Kind::Minimize, n, 1).unwrap();
    let shrink = |x: &[f64], lambda: f64, f: &mut f64, p: &mut [f64]| {
        for j in 0..n {
            let pull = lambda * unit / sizes[j];
            p[j] = centre[j].clamp(x[j] - pull, x[j] + pull);
        }
        *f = unit * (1.0 + excess(p));
    };
    problem.set_prox(shrink).unwrap();
    let result = solve(problem, &vec![draw.pick(&[0.0, 1.0]); n]);
    judged("Prox", excess(&result.1), result)
}

/// F = (A'A + I) z + q, with a planted complementary pair, and rows and variables in their own units.
fn complementarity(draw: &mut Draw) -> Outcome {
    let n = 2 + draw.below(10);
    let mut vector =
        |entry: &dyn Fn(&mut Draw) -> f64| (0..n).map(|_| entry(draw)).collect::<Vec<_>>();
    let (units, row_units) =
        (vector(&|draw| draw.decades(-3.0, 3.0)), vector(&|draw| draw.decades(-3.0, 3.0)));
    let planted = vector(&|draw| draw.sign() * draw.between(0.5, 2.0));
    let factor: Vec<_> = (0..n).map(|_| vector(&|draw| draw.between(-1.0, 1.0))).collect();
    let errors =
        |x: &[f64]| (0..n).map(|j| x[j] / units[j] - planted[j].max(0.0)).collect::<Vec<_>>();
    let mut problem = Problem::new(Kind::Complementarity, n, n).unwrap();
    let residual = |x: &[f64], out: &mut [f64]| {
        let d = errors(x);
        for i in 0..n {
            let row: Vec<_> = factor.iter().map(|other| dot(&factor[i], other)).collect();
            out[i] = row_units[i] * (dot(&row, &d) + d[i] - planted[i].min(0.0));
        }
    };
    problem.set_residual(residual).unwrap();
    let result = solve(problem, &vec![draw.pick(&[0.0, 1.0]); n]);
    judged(
        "Complementarity",
        errors(&result.1).iter().fold(0.0, |top: f64, e| top.max(e.abs())),
        result,
    )
}

#[derive(Default)]
pub struct Tally {
    pub runs: usize,
    pub solved: usize,
    pub false_successes: usize,
    pub false_alarms: usize,
    log_evaluations: f64,
}

impl Tally {
    fn add(&mut self, outcome: &Outcome) {
        self.runs += 1;
        self.solved += usize::from(outcome.is_solved);
        self.false_successes += usize::from(outcome.is_false_success);
        self.false_alarms += usize::from(outcome.is_false_alarm);
        self.log_evaluations += outcome.evaluations.ln();
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { runs, solved, false_successes, false_alarms, .. } = self;
        let evaluations = (self.log_evaluations / *runs as f64).exp();
        write!(out, "{runs} | {solved} | {false_successes} | {false_alarms} | {evaluations:.0}")
    }
}

/// Runs these seeds. It prints each failure to standard error, and then a table.
pub fn survey(seeds: impl Iterator<Item = u64>) -> Tally {
    let (mut total, mut classes) = (Tally::default(), BTreeMap::<_, Tally>::new());
    for seed in seeds {
        let outcome = trial(seed);
        let failures = [
            (outcome.is_false_success, "FALSE SUCCESS"),
            (outcome.is_false_alarm, "false alarm"),
            (!outcome.is_solved, "unsolved"),
        ];
        if let Some((_, failure)) = failures.iter().find(|(holds, _)| *holds) {
            eprintln!("{failure}, seed {seed}: {}", outcome.report);
        }
        total.add(&outcome);
        outcome
            .class
            .iter()
            .cloned()
            .enumerate()
            .for_each(|class| classes.entry(class).or_default().add(&outcome));
    }
    println!("| Form or disguise | Runs | Solved | False successes | False alarms | Evaluations |");
    println!("|---|--:|--:|--:|--:|--:|");
    classes.iter().for_each(|((_, name), tally)| println!("| {name} | {tally} |"));
    println!("| All | {total} |");
    total
}
