use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;

use super::*;
use crate::numerics::bundle::Offset;
use crate::numerics::bundle::tests::{draw, seeded};
use crate::numerics::random::Random;

type Vector = DVector<f64>;

/// The textbook update of the inverse Hessian.
fn bfgs(h: DMatrix<f64>, (s, y): &(Vector, Vector)) -> DMatrix<f64> {
    let shear = DMatrix::identity(s.len(), s.len()) - s * y.transpose() / s.dot(y);
    &shear * h * shear.transpose() + s * s.transpose() / s.dot(y)
}

fn definite_matrix(random: &mut Random, n: usize) -> DMatrix<f64> {
    let root = DMatrix::from_vec(n, n, draw(random, n * n));
    &root * root.transpose() + DMatrix::identity(n, n)
}

proptest! {
    #![proptest_config(seeded(100))]

    /// On a quadratic, with a bundle small enough to merge: the direction is `-H v` for the
    /// textbook `H`, and the weights are optimal under that `H`.
    #[test]
    fn both_metrics_match_the_textbook(seed: u64, n in 2..20usize, pairs in 0..5usize, capacity in 2..7usize) {
        let mut random = Random::new(seed);
        let curvature = definite_matrix(&mut random, n);
        let (mut bundle, mut metric) = (Bundle::new(n, capacity), Metric::new(n, pairs, capacity));
        let mut g = Vector::from_vec(draw(&mut random, n));
        let (mut v, mut d) = (Vector::zeros(n), Vector::zeros(n));
        let (mut h, mut history) = (DMatrix::identity(n, n), Vec::new());
        metric.reset(1.0, false);
        let placement = bundle.restart(g.as_slice());
        metric.follow_restart(&bundle, placement);
        for round in 0..12 {
            let error = metric.solve(&mut bundle, (g.as_slice(), 1.0), v.as_mut_slice(), d.as_mut_slice());
            prop_assert_eq!(error, 0.0);
            prop_assert!((&d + &h * &v).norm() <= 1e-9 * (1.0 + h.norm()));
            for j in 0..bundle.len() {
                let cut = Vector::from_column_slice(bundle.cuts().column(j));
                prop_assert!(-cut.dot(&d) >= -0.999 * v.dot(&d) - 1e-9);
            }
            if v.norm() < 1e-3 {
                break;
            }
            let (multiple, accepted) = (random.uniform(0.1, 1.0), round % 2 == 0);
            let step = multiple * &d;
            let next = &g + &curvature * &step;
            let placement = bundle.add(next.as_slice(), Offset::default());
            metric.follow(&bundle, placement);
            let old_scale = *metric.scale_mut();
            let (from, slot) = (g.as_slice(), placement.slot);
            metric.update(&bundle, Secant { multiple, step: step.as_slice(), from, slot, accepted });
            history.push((step, &next - &g));
            let scale = *metric.scale_mut();
            h = match pairs {
                0 => bfgs(h * (scale / old_scale), &history[round]),
                _ => history[history.len().saturating_sub(pairs)..].iter().fold(DMatrix::identity(n, n) * scale, bfgs),
            };
            if accepted {
                g = next;
            }
        }
    }

    #[test]
    fn the_hessian_meets_the_secant_equation_or_skips_the_pair(seed: u64, n in 1..20usize) {
        let mut random = Random::new(seed);
        let curvature = definite_matrix(&mut random, n);
        let (mut hessian, mut product) = (BfgsHessian::new(n), Vector::zeros(n));
        hessian.reset();
        for _ in 0..5 {
            let s = Vector::from_vec(draw(&mut random, n));
            let y = &curvature * &s;
            hessian.update(s.as_slice(), y.as_slice());
            hessian.update(s.as_slice(), (-&y).as_slice());
            hessian.times(s.as_slice(), product.as_mut_slice());
            prop_assert!((&product - &y).norm() <= 1e-12 * y.norm());
        }
    }
}
