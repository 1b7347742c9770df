use std::sync::Arc;

use super::*;
use crate::numerics::pattern::Pattern;
use crate::numerics::random::Random;

const INFINITY: f64 = f64::INFINITY;
const TIGHT: Accuracy = Accuracy { relative: 1e-10, absolute: 0.0 };
/// Squares, absolute values, a quantile, Huber's loss, and the penalties on c <= 0 and c = 0.
const LOSSES: [(f64, f64, f64); 6] = [
    (-INFINITY, INFINITY, 1.0),
    (-1.0, 1.0, 0.0),
    (-0.1, 0.9, 0.0),
    (-0.3, 0.3, 1.0),
    (0.0, 100.0, 0.0),
    (-100.0, 100.0, 0.0),
];

struct Case {
    jacobian: Matrix,
    terms: Vec<Term>,
    curvature: Option<Matrix>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Case {
    /// Shapes 0 to 5 are one loss each, 6 mixes them, 7 and 8 are maxima, and 9 is a linear
    /// objective with constraints.
    fn draw(m: usize, n: usize, shape: usize, is_sparse: bool, random: &mut Random) -> Self {
        let pattern = Pattern::from_columns(m, n, |j, rows| {
            rows.extend((0..m).filter(|i| (i + j) % 3 != 1));
        });
        let mut jacobian = Matrix::zeros(m, n, is_sparse.then(|| Arc::new(pattern)));
        jacobian.values.iter_mut().for_each(|entry| *entry = random.uniform(-1.0, 1.0));
        let mut terms = Vec::new();
        for i in 0..m {
            let value = random.uniform(-1.0, 1.0);
            match shape {
                0..6 => terms.push(Term::loss(i, value, LOSSES[shape])),
                6 => terms.push(Term::loss(i, value, LOSSES[i % 6])),
                7 => terms.push(Term::piece(i, value)),
                8 => terms.extend([Term::piece(i, value), Term::negated_piece(i, value)]),
                _ if i == 0 => terms.push(Term::linear(i, value)),
                _ => terms.push(Term::loss(i, value, LOSSES[4 + usize::from(i % 4 == 1)])),
            }
        }
        let radius = 10f64.powf(random.uniform(-4.0, 3.0));
        let lower = (0..n).map(|j| if j % 4 == 1 { 0.0 } else { -radius }).collect();
        let upper = (0..n).map(|j| if j % 8 == 5 { 0.0 } else { radius }).collect();
        Self { jacobian, terms, curvature: None, lower, upper }
    }

    fn problem(&self) -> Subproblem<'_> {
        let Self { jacobian, terms, curvature, lower, upper } = self;
        Subproblem { jacobian, terms, curvature: curvature.as_ref(), damping: None, lower, upper }
    }

    /// The model at d, from the definitions.
    fn value(&self, d: &[f64]) -> f64 {
        let row = |matrix: &Matrix, i| (0..d.len()).map(|j| matrix.entry(i, j) * d[j]).sum::<f64>();
        let (mut sum, mut top) = (0.0, None::<f64>);
        for term in &self.terms {
            let t = term.value + row(&self.jacobian, term.row);
            if term.is_piece() {
                top = Some(top.unwrap_or(-INFINITY).max(-term.level * t));
            } else if term.q == 0.0 {
                sum += (term.a * t).max(term.b * t);
            } else {
                let y = (t / term.q).clamp(term.a, term.b);
                sum += y * t - 0.5 * term.q * y * y;
            }
        }
        let bend = |rows: &Matrix| (0..rows.rows()).map(|i| row(rows, i).powi(2)).sum::<f64>();
        sum + top.unwrap_or(0.0) + 0.5 * self.curvature.as_ref().map_or(0.0, bend)
    }

    /// Solves, checks the step against the definitions, and counts the factorisations.
    fn solve(&self, saddle: &mut Saddle) -> (Fall, usize) {
        let mut count = 0;
        let checkpoint = || {
            count += 1;
            Ok::<(), ()>(())
        };
        let fall = saddle.solve(&self.problem(), TIGHT, &Threads::default(), checkpoint).unwrap();
        let d = &saddle.step;
        assert!((0..d.len()).all(|j| self.lower[j] <= d[j] && d[j] <= self.upper[j]));
        let start = self.value(&vec![0.0; d.len()]);
        let error = (start - self.value(d) - fall.reached).abs();
        assert!(error <= 1e-6 * (start.abs() + fall.reached), "{fall:?} is off by {error}");
        (fall, count)
    }
}

fn small_cases() -> impl Iterator<Item = (String, Case)> {
    let mut random = Random::new(1);
    (0..3000).map(move |k| {
        let (m, n) = [(1, 1), (2, 5), (7, 2), (6, 6), (40, 9), (12, 30)][k / 20 % 6];
        let (shape, is_sparse) = (k % 10, k / 10 % 2 == 1);
        let name = format!("case {k}: {m} by {n}, shape {shape}, sparse {is_sparse}");
        (name, Case::draw(m, n, shape, is_sparse, &mut random))
    })
}

#[test]
fn the_step_attains_the_dual_bound() {
    let (mut dense, mut total) = (Saddle::default(), 0);
    for (name, case) in small_cases() {
        let (fall, count) = match case.jacobian.pattern() {
            Some(_) => case.solve(&mut Saddle::new(&case.jacobian).unwrap()),
            None => case.solve(&mut dense),
        };
        let gap = fall.bound - fall.reached;
        assert!(gap.abs() <= 1e-7 * fall.reached + 1e-9, "{name}: {fall:?} after {count}");
        total += count;
    }
    assert!(total <= 9 * 3000, "{total} factorisations");
}

/// Curvature rows are squares, so both statements have one answer.
#[test]
fn curvature_acts_as_further_squares() {
    let mut random = Random::new(2);
    for (name, mut case) in small_cases() {
        let (m, n) = (case.jacobian.rows(), case.jacobian.columns());
        let mut rows = case.jacobian.clone();
        rows.values.iter_mut().for_each(|entry| *entry = random.uniform(-1.0, 1.0));
        let mut stacked = Matrix::zeros(2 * m, n, None);
        case.jacobian.for_each(|i, j, entry| stacked.values[i + 2 * m * j] = entry);
        rows.for_each(|i, j, entry| stacked.values[m + i + 2 * m * j] = entry);
        case.curvature = Some(rows);
        let (fall, count) = case.solve(&mut Saddle::new(&case.jacobian).unwrap());
        case.terms.extend((m..2 * m).map(|i| Term::loss(i, 0.0, LOSSES[0])));
        let twin = Case { jacobian: stacked, curvature: None, ..case };
        let other = twin.solve(&mut Saddle::default()).0.reached;
        assert!((other - fall.reached).abs() <= 1e-7 * other + 1e-9, "{name}: {fall:?}, {count}");
    }
}

#[test]
fn units_and_an_offset_of_a_billion_change_nothing() {
    let mut random = Random::new(3);
    for shape in [1, 2, 3, 8] {
        let mut case = Case::draw(200, 3, shape, false, &mut random);
        case.jacobian.values[..200].fill(1.0);
        (case.lower, case.upper) = (vec![-1e10, -10.0, -10.0], vec![1e10, 10.0, 10.0]);
        let plain = case.solve(&mut Saddle::default()).0.reached;
        case.jacobian.values[200..400].iter_mut().for_each(|entry| *entry += 1e9);
        case.jacobian.values[400..].iter_mut().for_each(|entry| *entry *= 1e-12);
        (case.lower[2], case.upper[2]) = (-1e13, 1e13);
        let raw = case.solve(&mut Saddle::default()).0.reached;
        assert!((raw - plain).abs() <= 1e-3 * plain, "shape {shape}: {raw} for {plain}");
    }
}

#[test]
fn a_tall_problem_is_solved_from_a_part_of_its_rows() {
    let (m, n, mut random) = (20_000, 4, Random::new(4));
    for shape in [1, 2, 3] {
        let mut case = Case::draw(m, n, shape, false, &mut random);
        (case.lower, case.upper) = (vec![-1e3; n], vec![1e3; n]);
        // Only five rows determine the last variable.
        case.jacobian.values[3 * m + 5..].fill(0.0);
        for (term, entry) in case.terms.iter_mut().zip(&case.jacobian.values) {
            term.value = 20.0 * term.value.powi(3) + 30.0 * entry;
        }
        let mut saddle = Saddle::default();
        let (fall, _) = case.solve(&mut saddle);
        assert!(fall.bound - fall.reached <= 1e-8 * fall.reached, "shape {shape}: {fall:?}");
    }
}

#[test]
fn a_checkpoint_interrupts() {
    let case = Case::draw(9, 3, 1, false, &mut Random::new(5));
    let stopped = Saddle::default().solve(&case.problem(), TIGHT, &Threads::default(), || Err(7));
    assert_eq!(stopped.err(), Some(7));
}
