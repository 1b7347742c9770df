//! Constraints with a Jacobian, with kinks, and as a black box.

use std::sync::Arc;

use nonsmooth::{Algorithm, ErrorKind, Kind, Loss, Reply, Solver, Status};

use crate::subject::{EVERY_FORM, Given, INFINITY, Random, Subject, dot};

struct Planted {
    subject: Subject,
    answer: Vec<f64>,
    /// The objective's gradient there.
    gradient: Vec<f64>,
}

/// A convex problem whose conditions hold at a drawn answer. Its constraints are, in turn, an
/// active ball, a plane, an inactive range, a lower limit with a zero multiplier, and the ball again.
/// Each row has its own unit, from half this many powers of ten below 1 to one and a half above.
fn planted(n: usize, count: usize, decades: f64, seed: u64) -> Planted {
    let mut random = Random(seed);
    let answer: Vec<f64> = random.vector(n).iter().map(|x| 3.0 * x).collect();
    let units: Vec<f64> =
        (0..=count).map(|_| 10f64.powf(decades * (0.5 + random.next()))).collect();
    let (mut slopes, mut bends, mut limits) = (vec![vec![0.0; n]], vec![1.0], Vec::new());
    for i in 0..count {
        let (multiplier, bend, lower, upper) = [
            (1.5, 0.3, -INFINITY, 0.0),
            (-0.7, 0.0, 0.0, 0.0),
            (0.0, 0.0, -2.0, 1.0),
            (0.0, -0.1, 0.0, INFINITY),
            (0.5, 0.3, -INFINITY, 0.0),
        ][i % 5];
        let slope = if i % 5 == 4 { slopes[i - 3].clone() } else { random.vector(n) };
        slopes[0].iter_mut().zip(&slope).for_each(|(g, a)| *g -= multiplier * a);
        slopes.push(slope);
        bends.push(bend);
        limits.push((units[i + 1] * lower, units[i + 1] * upper));
    }
    let (centre, gradient) = (answer.clone(), slopes[0].iter().map(|g| g * units[0]).collect());
    let rows = move |x: &[f64]| {
        let d: Vec<f64> = x.iter().zip(&centre).map(|(x, centre)| x - centre).collect();
        let row = |i: usize| {
            let value = f64::from(i == 0) + dot(&slopes[i], &d) + bends[i] * dot(&d, &d);
            let slope = |(a, d): (&f64, &f64)| units[i] * (a + 2.0 * bends[i] * d);
            (units[i] * value, slopes[i].iter().zip(&d).map(slope).collect())
        };
        (0..=count).map(row).collect()
    };
    let kind = if seed.is_multiple_of(2) { Kind::Max } else { Kind::Minimize };
    let bounds = seed.is_multiple_of(3).then_some((-4.0, 4.0));
    let subject = Subject { bounds, ..Subject::new(kind, &random.vector(n), rows).within(&limits) };
    Planted { subject, answer, gradient }
}

#[test]
fn planted_answers_and_their_multipliers_are_found_in_any_units() {
    for (seed, given) in (0..60).flat_map(|seed| EVERY_FORM.map(|given| (seed, given))) {
        let (n, count, decades) = (3 + seed % 4, 1 + seed % 5, [0.0, 4.0][seed / 30]);
        let Planted { subject, answer, gradient } = planted(n, count, decades, seed as u64);
        let found = subject.solve(given);
        assert!(found.succeeded_at(&answer, 1e-3), "seed {seed}, {given:?}: {found:?}");
        let rows = (subject.rows)(&answer);
        for j in 0..n {
            let pull: f64 =
                rows[1..].iter().zip(&found.multipliers).map(|(row, y)| y * row.1[j]).sum();
            let allowed = 1e-2 * dot(&gradient, &gradient).sqrt();
            assert!((gradient[j] + pull).abs() <= allowed, "seed {seed}, {given:?}: {found:?}");
        }
    }
}

/// The point of x + y = 1 with the least loss from (1, 3).
#[test]
fn every_kind_and_loss_takes_constraints() {
    let near = |kind, losses: &[Loss]| {
        let rows = |x: &[f64]| {
            let fit = [(x[0] - 1.0, vec![1.0, 0.0]), (2.0 * (x[1] - 3.0), vec![0.0, 2.0])];
            fit.into_iter().chain([(x[0] + x[1], vec![1.0, 1.0])]).collect()
        };
        Subject {
            losses: losses.to_vec(),
            ..Subject::new(kind, &[5.0, 5.0], rows).within(&[(1.0, 1.0)])
        }
    };
    let cases = [
        (near(Kind::LeastSquares, &[]), [-1.4, 2.4], 2.4),
        (near(Kind::SumAbs, &[]), [-2.0, 3.0], 1.0),
        (near(Kind::MaxAbs, &[]), [-1.0, 2.0], 2.0 / 3.0),
        (near(Kind::Max, &[]), [-1.0, 2.0], -2.0 / 3.0),
        (near(Kind::SumAbs, &[Loss::Huber(1.0); 2]), [-1.75, 2.75], 1.0),
    ];
    for ((subject, answer, multiplier), given) in
        cases.iter().flat_map(|it| EVERY_FORM.map(|g| (it, g)))
    {
        let found = subject.solve(given);
        let is_right =
            found.succeeded_at(answer, 1e-5) && (found.multipliers[0] - multiplier).abs() < 1e-3;
        assert!(is_right, "{:?}, {given:?}: {found:?}", subject.kind);
    }
}

/// The disc x² + y² <= 1 and the half-plane x >= 3 are violated equally at x² - 1 = 3 - x.
#[test]
fn no_feasible_point_ends_at_the_least_violation() {
    let rows = |x: &[f64]| {
        let disc = (dot(x, x), vec![2.0 * x[0], 2.0 * x[1]]);
        vec![(x[0] + x[1], vec![1.0, 1.0]), (x[1], vec![0.0, 1.0]), disc, (x[0], vec![1.0, 0.0])]
    };
    for (start, given) in
        [[0.0, 0.0], [-7.0, 4.0]].iter().flat_map(|it| EVERY_FORM.map(|g| (it, g)))
    {
        let limits = [(-9.0, 9.0), (-INFINITY, 1.0), (3.0, INFINITY)];
        let found = Subject::new(Kind::Max, start, rows).within(&limits).solve(given);
        assert_eq!(found.status, Status::Infeasible, "{given:?}: {found:?}");
        assert!(found.is_at(&[0.5 * (17f64.sqrt() - 1.0), 0.0], 1e-3), "{given:?}: {found:?}");
        assert!(["constraint 1", "constraint 2"].iter().any(|name| found.message.contains(name)));
    }
    let rows = |x: &[f64]| vec![(x[0], vec![1.0]); 3];
    let beyond = Subject::new(Kind::Max, &[0.0], rows).within(&[(0.0, 9.0), (2.0, 2.0)]);
    let found = Subject { bounds: Some((0.0, 1.0)), ..beyond }.solve(Given::Dense);
    assert!(found.status == Status::Infeasible && found.is_at(&[1.0], 1e-9), "{found:?}");
    assert!(found.message.contains("constraint 1"), "{found:?}");
}

#[test]
fn degenerate_constraints_and_symmetric_starts_are_solved() {
    let circle = |x: &[f64]| (dot(x, x), vec![2.0 * x[0], 2.0 * x[1]]);
    for given in EVERY_FORM {
        // The constraint's gradient vanishes at the start, and so does the objective's.
        let rows = move |x: &[f64]| vec![(x[0] * x[1], vec![x[1], x[0]]), circle(x)];
        for start in [[0.0, 0.0], [1.0, 1.0]] {
            let found = Subject::new(Kind::Max, &start, rows).within(&[(2.0, 2.0)]).solve(given);
            let side = found.x[0].signum();
            assert!(found.succeeded_at(&[side, -side], 1e-4), "{given:?}: {found:?}");
        }
        // One feasible point, where no multiplier exists.
        let rows = move |x: &[f64]| vec![(x[0] + x[1], vec![1.0, 1.0]), circle(x)];
        let subject = Subject::new(Kind::Max, &[1.0, 2.0], rows).within(&[(-INFINITY, 0.0)]);
        let found = subject.solve(given);
        assert!(found.succeeded_at(&[0.0, 0.0], 1e-4), "{given:?}: {found:?}");
    }
}

#[test]
fn an_objective_without_a_lower_bound_is_reported() {
    let rows = |x: &[f64]| vec![(-x[0], vec![-1.0, 0.0]), (x[0] - x[1], vec![1.0, -1.0])];
    for given in EVERY_FORM {
        let found =
            Subject::new(Kind::Max, &[0.0, 1.0], rows).within(&[(-INFINITY, 0.0)]).solve(given);
        assert_eq!(found.status, Status::Unbounded, "{given:?}: {found:?}");
    }
}

/// The nearest point to b in the l1 norm, on |x|_1 <= 1 and sum x = 0. It gains 1 on |b|_1.
#[test]
fn rows_with_kinks_are_solved_from_their_subgradients() {
    for (n, bounds) in [(4, None), (12, Some((-0.3, 2.0))), (40, None)] {
        let b: Vec<f64> = (0..n).map(|j| (1.0 + 0.1 * j as f64) * [1.0, -1.0][j % 2]).collect();
        let least = b.iter().map(|b| b.abs()).sum::<f64>() - 1.0;
        let size =
            |d: Vec<f64>| (d.iter().map(|d| d.abs()).sum(), d.iter().map(|d| d.signum()).collect());
        let rows = move |x: &[f64]| {
            let errors = x.iter().zip(&b).map(|(x, b)| x - b).collect();
            vec![size(errors), size(x.to_vec()), (x.iter().sum(), vec![1.0; n])]
        };
        let start: Vec<f64> = Random(n as u64).vector(n).iter().map(|x| 1.0 + x).collect();
        let subject =
            Subject::new(Kind::Minimize, &start, rows).within(&[(-INFINITY, 1.0), (0.0, 0.0)]);
        let subject =
            Subject { bounds, options: vec![("max_evaluations", 200.0 * n as f64)], ..subject };
        let found = subject.solve(Given::Dense);
        assert_eq!(found.status, Status::Converged, "n = {n}: {found:?}");
        assert!((subject.values(&found.x)[0] - least).abs() < 1e-6 * least, "n = {n}: {found:?}");
    }
}

#[test]
fn every_budget_keeps_the_best_point_and_a_restart_repeats_the_run() {
    for given in EVERY_FORM {
        let mut subject = planted(3, 3, 0.0, 4).subject;
        let (mut solver, mut last) = (subject.solver(given), (INFINITY, INFINITY));
        let whole = subject.run(&mut solver);
        for budget in 1..whole.evaluations as usize {
            solver.set_number("max_evaluations", budget as f64).unwrap();
            let found = subject.run(&mut solver);
            assert_eq!((found.status, found.evaluations), (Status::EvaluationLimit, budget as f64));
            let rank = (subject.violation(&found.x).max(1e-8), subject.values(&found.x)[0]);
            assert!(rank <= last, "{given:?}, budget {budget}: {rank:?} after {last:?}");
            last = rank;
        }
        solver.set_number("max_evaluations", 1e5).unwrap();
        assert_eq!(subject.run(&mut solver), whole, "{given:?}");
        drop(solver);
        subject.options.push(("target", 5.0));
        let found = subject.solve(given);
        assert!(found.status == Status::Converged && found.evaluations < whole.evaluations);
    }
}

/// Each call in turn stops the run, or is undefined. The answer must be the best point that was told.
#[test]
fn a_fault_at_any_call_keeps_the_best_point() {
    let Planted { subject, answer, .. } = planted(3, 3, 0.0, 4);
    let rank = |x: &[f64]| (subject.violation(x).max(1e-8), subject.values(x)[0]);
    for (given, fault) in
        EVERY_FORM.iter().flat_map(|g| [(*g, Reply::Stop), (*g, Reply::Undefined)])
    {
        for faulty in 2..=subject.solve(given).evaluations as usize {
            let (mut calls, mut best) = (0, (INFINITY, INFINITY));
            let mut problem = subject.problem(given);
            let residual = |x: &[f64], out: &mut [f64]| {
                calls += 1;
                if calls == faulty {
                    return fault;
                }
                out.copy_from_slice(&subject.values(x));
                best = if rank(x) < best { rank(x) } else { best };
                Reply::Done
            };
            problem.set_residual(residual).unwrap();
            let found = subject.run(&mut Solver::new(problem, given.asked()).unwrap());
            let is_right = match fault {
                Reply::Stop => found.status == Status::Stopped && calls == faulty,
                _ => found.succeeded_at(&answer, 1e-3),
            };
            assert!(is_right && rank(&found.x) == best, "{given:?}, call {faulty}: {found:?}");
        }
    }
}

/// x + y on the circle of radius 2, where x y >= 1 leaves two arcs. The start is on the higher one.
#[test]
fn further_starts_find_the_lower_of_two_feasible_regions() {
    let rows = |x: &[f64]| {
        let circle = (dot(x, x), vec![2.0 * x[0], 2.0 * x[1]]);
        vec![(x[0] + x[1], vec![1.0, 1.0]), circle, (x[0] * x[1], vec![x[1], x[0]])]
    };
    let near = Subject::new(Kind::Max, &[1.8, 0.7], rows).within(&[(4.0, 4.0), (1.0, INFINITY)]);
    let far = Subject { options: vec![("starts", 12.0)], ..near.clone() };
    for given in EVERY_FORM {
        for (subject, least) in [(&near, 6f64.sqrt()), (&far, -(8f64.sqrt()))] {
            let found = subject.solve(given);
            let is_right = (found.x[0] + found.x[1] - least).abs() < 1e-6;
            assert!(is_right && found.status == Status::Converged, "{given:?}: {found:?}");
            assert!(found.multipliers[0] * least < 0.0, "{given:?}: {found:?}");
        }
    }
}

/// A run may get stuck on the edge of the undefined region, but must then say so.
#[test]
fn undefined_constraints_are_stepped_around() {
    let mut stuck = 0;
    for (seed, given) in (0..6).flat_map(|seed| EVERY_FORM.map(|given| (seed, given))) {
        let Planted { mut subject, answer, .. } = planted(3, 2, 0.0, seed);
        let (rows, edge) = (subject.rows, answer[0].abs().max(1.0) + 0.05);
        subject.rows = Arc::new(move |x| {
            let mut rows = rows(x);
            rows[1].0 += if x[0].abs() > edge { f64::NAN } else { 0.0 };
            rows
        });
        let found = subject.solve(given);
        let is_stuck = found.status == Status::Stalled;
        assert!(is_stuck || found.succeeded_at(&answer, 1e-3), "seed {seed}, {given:?}: {found:?}");
        stuck += usize::from(is_stuck);
    }
    assert!(stuck <= 2, "{stuck} of 24 runs");
}

#[test]
fn the_derivative_check_covers_the_constraints() {
    let mut subject = planted(3, 2, 0.0, 2).subject;
    subject.options.push(("check_derivatives", 1.0));
    assert_eq!(subject.solve(Given::Dense).status, Status::Converged);
    let rows = subject.rows;
    subject.rows = Arc::new(move |x| {
        let mut rows = rows(x);
        rows[2].1[1] += 0.5;
        rows
    });
    let mut solver = subject.solver(Given::Dense);
    solver.start(&subject.start).unwrap();
    let error = solver.solve().unwrap_err();
    assert!(error.to_string().contains("entry (2, 1)"), "{error}");
}

#[test]
fn what_cannot_take_constraints_says_what_can() {
    let subject = planted(3, 2, 0.0, 2).subject;
    for method in
        [Algorithm::SmoothingFilter, Algorithm::ScaledCg, Algorithm::SubgradientTrustRegion]
    {
        let error = Solver::new(subject.problem(Given::Dense), method).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains("NSO_PROX_LINEAR"), "{error}");
    }
    let mut solver = subject.solver(Given::Values);
    solver.set_text("preset", "paper").unwrap();
    assert!(solver.start(&subject.start).unwrap_err().to_string().contains("default preset"));
}
