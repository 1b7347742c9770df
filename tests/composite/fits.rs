//! Sums of losses and maxima, without constraints.

use nonsmooth::{Kind, Loss, Status};

use crate::subject::{EVERY_FORM, Given, Random, Subject, dot};

/// A loss, a residual, and a slope that the loss has there.
fn touching(loss: Loss, is_on_kink: bool, draw: f64) -> (f64, f64) {
    let (t, side) = (3.0 * draw, draw.signum());
    match loss {
        Loss::Abs if is_on_kink => (0.0, 0.5 * draw),
        Loss::Quantile(s) if is_on_kink => (0.0, s - 0.5 + 0.25 * draw),
        Loss::Abs => (t, side),
        Loss::Quantile(s) => (t, s - 0.5 + 0.5 * side),
        Loss::Huber(s) => (t, t.clamp(-s, s)),
        Loss::SoftL1(s) => (t, t / (1.0 + (t / s).powi(2)).sqrt()),
        Loss::Cauchy(s) => (0.1 * t, 0.1 * t / (1.0 + (0.1 * t / s).powi(2))),
        _ => (t, t),
    }
}

/// Rows t + a'(x - answer) + bend (a'(x - answer))³, whose slopes sum to zero at the answer.
fn planted(m: usize, n: usize, losses: &[Loss], bend: f64, seed: u64) -> (Subject, Vec<f64>) {
    let mut random = Random(seed);
    let answer: Vec<f64> = random.vector(n).iter().map(|x| 5.0 * x).collect();
    let losses: Vec<Loss> = (0..m).map(|i| losses[i % losses.len()]).collect();
    let pairs: Vec<_> = (0..m).map(|i| touching(losses[i], i < 2 * n, random.next())).collect();
    let (values, slopes): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
    let mut matrix: Vec<Vec<f64>> = (0..m).map(|_| random.vector(n)).collect();
    for j in 0..n {
        let excess = matrix.iter().zip(&slopes).map(|(row, y)| row[j] * y).sum::<f64>();
        let share = excess / dot(&slopes, &slopes);
        matrix.iter_mut().zip(&slopes).for_each(|(row, y)| row[j] -= share * y);
    }
    let centre = answer.clone();
    let rows = move |x: &[f64]| {
        let row = |(a, t): (&Vec<f64>, &f64)| {
            let s = dot(a, x) - dot(a, &centre);
            (t + s + bend * s.powi(3), a.iter().map(|a| a * (1.0 + 3.0 * bend * s * s)).collect())
        };
        matrix.iter().zip(&values).map(row).collect()
    };
    (Subject { losses, ..Subject::new(Kind::SumAbs, &vec![0.0; n], rows) }, answer)
}

const MIXES: [&[Loss]; 6] = [
    &[Loss::Quantile(0.2)],
    &[Loss::Huber(0.7)],
    &[Loss::SoftL1(0.7)],
    &[Loss::Cauchy(2.0)],
    &[Loss::Square, Loss::Abs],
    &[Loss::Abs, Loss::Huber(0.3), Loss::Quantile(0.9), Loss::SoftL1(2.0)],
];

#[test]
fn every_loss_finds_its_planted_answer_in_every_form() {
    for (seed, given) in (0..18).flat_map(|seed| EVERY_FORM.map(|given| (seed, given))) {
        let (subject, answer) = planted(40, 1 + seed % 5, MIXES[seed % 6], 0.01, seed as u64);
        let found = subject.solve(given);
        assert!(found.succeeded_at(&answer, 1e-4), "seed {seed}, {given:?}: {found:?}");
    }
}

#[test]
fn a_linear_fit_takes_few_jacobians_at_any_size() {
    for (m, n) in [(9, 2), (300, 40), (30_000, 4)] {
        for losses in [&[Loss::Abs][..], MIXES[0], MIXES[1], MIXES[4]] {
            let (subject, answer) = planted(m, n, losses, 0.0, 7);
            let found = subject.solve(Given::Dense);
            assert!(found.succeeded_at(&answer, 1e-4), "{m} by {n}, {losses:?}: {found:?}");
            assert!(found.jacobians <= 6.0, "{m} by {n}, {losses:?}: {found:?}");
        }
    }
}

/// The best polynomial below x^10 leaves Chebyshev's, whose largest value is 2^-9.
#[test]
fn a_minimax_polynomial_equioscillates() {
    let subject = Subject::new(Kind::MaxAbs, &[0.0; 10], |c| {
        let row = |k: i32| {
            let t = (std::f64::consts::PI * f64::from(k) / 200.0).cos();
            let powers: Vec<f64> = (0..10).map(|j| t.powi(j)).collect();
            (dot(&powers, c) - t.powi(10), powers)
        };
        (0..=200).map(row).collect()
    });
    let found = subject.solve(Given::Dense);
    let largest = subject.values(&found.x).iter().fold(0.0, |top, t| t.abs().max(top));
    assert!((512.0 * largest - 1.0).abs() < 1e-7 && found.jacobians <= 6.0, "{found:?}");
    assert_eq!(found.status, Status::Converged);
}

#[test]
fn unix_times_and_wild_units_give_the_same_line() {
    let line = |offset: f64, unit: f64| {
        let subject = Subject::new(Kind::SumAbs, &[0.0; 2], move |x| {
            let row = |i: i32| {
                let (t, outlier) = (f64::from(i), if i % 7 == 3 { 40.0 } else { 0.0 });
                (
                    x[0] + x[1] * (t + offset) - unit * (3.0 + 0.25 * t + outlier),
                    vec![1.0, t + offset],
                )
            };
            (0..200).map(row).collect()
        });
        let found = subject.solve(Given::Dense);
        let is_right = (found.x[1] / unit - 0.25).abs() < 1e-6;
        assert!(is_right && found.status == Status::Converged, "{offset}, {unit}: {found:?}");
    };
    for (offset, unit) in [0.0, 1.7e9].into_iter().flat_map(|o| [1e-9, 1.0, 1e9].map(|u| (o, u))) {
        line(offset, unit);
    }
}

/// A signal of steps, from data with spikes. Each spike costs more variation than it saves.
#[test]
fn sparse_total_variation_removes_spikes() {
    const N: usize = 300;
    let signal = |i: usize| (i / 50 % 2) as f64;
    let subject = Subject::new(Kind::SumAbs, &[0.0; N], move |x| {
        let slopes = |entries: &[(usize, f64)]| {
            let mut row = vec![0.0; N];
            entries.iter().for_each(|&(j, slope)| row[j] = slope);
            row
        };
        let spike = |i: usize| if i % 10 == 5 { 4.0 } else { 0.0 };
        let fit = (0..N).map(|i| (x[i] - signal(i) - spike(i), slopes(&[(i, 1.0)])));
        fit.chain((1..N).map(|i| (x[i] - x[i - 1], slopes(&[(i, 1.0), (i - 1, -1.0)])))).collect()
    });
    let found = subject.solve(Given::Sparse);
    let answer: Vec<f64> = (0..N).map(signal).collect();
    assert!(found.succeeded_at(&answer, 1e-6) && found.jacobians <= 6.0, "{}", found.message);
}

/// Nesterov's nonsmooth Rosenbrock function, with its kink hidden inside the one row.
#[test]
fn rows_with_kinks_of_their_own_are_solved() {
    for (kind, given) in [(Kind::Max, Given::Dense), (Kind::SumAbs, Given::Sparse)] {
        let subject = Subject::new(kind, &[-1.2, 1.0], |x| {
            let (valley, offset) = (x[1] - x[0] * x[0], x[0] - 1.0);
            let side = 8.0 * valley.signum();
            vec![(
                1.0 + 8.0 * valley.abs() + offset * offset,
                vec![2.0 * (offset - side * x[0]), side],
            )]
        });
        let found = subject.solve(given);
        assert!(found.succeeded_at(&[1.0, 1.0], 1e-3), "{kind:?}: {found:?}");
    }
}
