use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::numerics::random::Random;
use crate::numerics::vector::{axpy, distance, norm};

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub(crate) fn draw(random: &mut Random, n: usize) -> Vec<f64> {
    (0..n).map(|_| random.uniform(-1.0, 1.0)).collect()
}

fn aggregate(bundle: &Bundle, n: usize) -> Vec<f64> {
    let mut v = vec![0.0; n];
    bundle.aggregate(&mut v);
    v
}

/// A convex function with kinks, and a subgradient.
fn bowl(x: &[f64]) -> (f64, Vec<f64>) {
    (x.iter().map(|x| x.abs() + x * x).sum(), x.iter().map(|x| x.signum() + 2.0 * x).collect())
}

proptest! {
    #![proptest_config(seeded(200))]

    /// No cut's slope is below the weighted mean, which on the simplex is optimality. A third of
    /// the cuts repeat an earlier one, exactly or nearly, and each solve starts from the last.
    #[test]
    fn the_qp_meets_its_optimality_conditions(
        seed: u64,
        n in 1..12usize,
        jitter in prop::sample::select(vec![0.0, 1e-14, 1e-10, 1e-7, 1e-4]),
        size in prop::sample::select(vec![1e-9, 1.0, 1e9]),
        error_size in prop::sample::select(vec![0.0, 1e-6, 1.0]),
    ) {
        let mut random = Random::new(seed);
        let mut bundle = Bundle::new(n, 24);
        bundle.restart(&draw(&mut random, n).iter().map(|g| size * g).collect::<Vec<_>>());
        for count in 1..24 {
            let mut g = vec![0.0; n];
            if count % 3 == 0 {
                g.copy_from_slice(bundle.cuts.column(random.uniform(0.0, count as f64) as usize));
            }
            axpy(if count % 3 == 0 { jitter * size } else { size }, &draw(&mut random, n), &mut g);
            let error = error_size * size * size * random.uniform(0.0, 1.0);
            bundle.add(&g, Offset { error, distance: 1.0 });
            bundle.solve(1.0, 0.0);

            let v = aggregate(&bundle, n);
            let slopes: Vec<f64> = (0..=count).map(|j| dot(bundle.cuts.column(j), &v) + bundle.offsets[j].error).collect();
            let level = dot(&slopes, &bundle.weights);
            prop_assert!(bundle.weights.iter().all(|&weight| weight >= 0.0));
            prop_assert!((bundle.weights.iter().sum::<f64>() - 1.0).abs() < 1e-14);
            for slope in slopes {
                prop_assert!(slope >= level - 2e-6 * level.abs() - 1e-11 * size * size, "{slope} < {level}");
            }
        }
    }

    /// The step is within the bounds, and its value in the primal subproblem meets the dual's.
    #[test]
    fn the_subproblem_with_bounds_has_no_duality_gap(
        seed: u64,
        n in 1..30usize,
        scale in prop::sample::select(vec![0.01, 1.0, 100.0]),
    ) {
        let mut random = Random::new(seed);
        let mut side = || [0.0, 0.0, 0.01, 1.0, f64::INFINITY][random.uniform(0.0, 5.0) as usize];
        let limits: Vec<_> = (0..n).map(|_| (-side(), side())).collect();
        let mut bundle = Bundle::new(n, 12);
        bundle.set_bounds(limits.iter().copied());
        bundle.restart(&draw(&mut random, n));
        for _ in 0..20 {
            bundle.add(&draw(&mut random, n), Offset { error: random.uniform(0.0, 0.1), distance: 1.0 });
            let error = bundle.solve(scale, 0.0);
            let step: Vec<f64> = aggregate(&bundle, n).iter().map(|v| -scale * v).collect();
            prop_assert!(step.iter().zip(&limits).all(|(d, it)| it.0 - 1e-14 <= *d && *d <= it.1 + 1e-14));
            let heights = (0..bundle.len()).map(|i| dot(bundle.cuts.column(i), &step) - bundle.offsets[i].error);
            let gap = heights.fold(f64::MIN, f64::max) + error + dot(&step, &step) / scale;
            prop_assert!(gap >= -1e-10 && gap <= 0.03 * norm(&step) + 1e-6, "{gap}");
        }
    }

    /// Through moves, replacements and merges, each cut stays below f and the Gram matrix true.
    #[test]
    fn cuts_stay_valid_in_a_small_bundle(seed: u64, n in 1..10usize, capacity in 2..6usize) {
        let mut random = Random::new(seed);
        let mut bundle = Bundle::new(n, capacity);
        let mut x = draw(&mut random, n);
        bundle.restart(&bowl(&x).1);
        for round in 0..30 {
            let y = draw(&mut random, n);
            let step: Vec<f64> = y.iter().zip(&x).map(|(y, x)| y - x).collect();
            let (change, g) = (bowl(&y).0 - bowl(&x).0, bowl(&y).1);
            let before = aggregate(&bundle, n);
            if round % 3 == 0 {
                bundle.advance(&step, norm(&step), change, &g);
                x = y;
            } else {
                bundle.add(&g, Offset { error: dot(&g, &step) - change, distance: norm(&step) });
            }
            prop_assert!(distance(&before, &aggregate(&bundle, n)) < 1e-13);
            bundle.solve(10.0, 1e-12);
            prop_assert_eq!(bundle.concavity, 0.0);
            for i in 0..bundle.len() {
                let (cut, z) = (bundle.cuts.column(i), draw(&mut random, n));
                let height = bowl(&x).0 - bundle.offsets[i].error + dot(cut, &z) - dot(cut, &x);
                prop_assert!(height <= bowl(&z).0 + 1e-12);
                for j in 0..bundle.len() {
                    prop_assert!((bundle.gram().row(i)[j] - dot(cut, bundle.cuts.column(j))).abs() < 1e-12);
                }
            }
        }
    }
}

#[test]
fn a_cut_above_the_function_measures_a_concavity() {
    let mut bundle = Bundle::new(1, 3);
    bundle.restart(&[1.0]);
    bundle.add(&[-1.0], Offset { error: -1.0, distance: 2.0 });
    bundle.solve(1.0, 0.0);
    assert_eq!(bundle.locality(Offset { error: 0.0, distance: 4.0 }), 4.0);
}

#[test]
fn the_weights_stay_feasible_when_the_data_overflow() {
    for (g, error) in [(1e200, 1.0), (1.0, f64::INFINITY), (f64::NAN, 0.0), (0.0, f64::NAN)] {
        let mut bundle = Bundle::new(1, 3);
        bundle.restart(&[1.0]);
        bundle.add(&[-g], Offset { error, distance: 1.0 });
        bundle.solve(1.0, 0.0);
        assert!(bundle.weights.iter().all(|&weight| weight >= 0.0));
        assert!((bundle.weights.iter().sum::<f64>() - 1.0).abs() < 1e-14);
    }
}
