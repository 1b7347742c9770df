//! Which method takes which problem: every cell of the table in docs/architecture.md.

use nonsmooth::Algorithm::{
    Auto, DirectSearch, FischerBurmeister, ProxLinear, ScaledCg, SmoothingFilter,
    SubgradientTrustRegion,
};
use nonsmooth::Request::{
    Jacobian, Objective, Prox, Residual, Smoothing, SmoothingJacobian, Subgradient,
};
use nonsmooth::{Algorithm, ErrorKind, Kind, Problem, Request, Solver, Status, smoothing};

const METHODS: [Algorithm; 6] = [
    SmoothingFilter,
    FischerBurmeister,
    DirectSearch,
    ScaledCg,
    SubgradientTrustRegion,
    ProxLinear,
];

/// A problem whose answer, whatever its kind, is x = 2 in every variable.
fn problem(kind: Kind, n: usize, given: &[Request], is_bounded: bool) -> Problem<'static> {
    let m = match kind {
        Kind::Minimize => 1,
        Kind::Complementarity => n,
        _ => 2 * n,
    };
    let sign = move |i: usize| if i < n { 1.0 } else { -1.0 };
    let values = move |x: &[f64], mu: f64, out: &mut [f64]| match kind {
        Kind::Minimize => out[0] = x.iter().map(|x| smoothing::abs(x - 2.0, mu).0).sum(),
        _ => (0..m).for_each(|i| out[i] = sign(i) * (x[i % n] - 2.0)),
    };
    let slopes = move |x: &[f64], mu: f64, out: &mut [f64]| match kind {
        Kind::Minimize => (0..n).for_each(|j| out[j] = smoothing::abs(x[j] - 2.0, mu).1),
        _ => (0..m).for_each(|i| out[i + m * (i % n)] = sign(i)),
    };
    let f = move |x: &[f64], f: &mut f64| values(x, 0.0, std::slice::from_mut(f));

    let mut problem = Problem::new(kind, n, m).unwrap();
    for request in given {
        let outcome = match request {
            Residual => problem.set_residual(move |x, out| values(x, 0.0, out)),
            Jacobian => problem.set_jacobian(move |x, out| slopes(x, 0.0, out)),
            Smoothing => problem.set_smoothing(values),
            SmoothingJacobian => problem.set_smoothing_jacobian(slopes),
            Objective => problem.set_objective(f),
            Subgradient => problem.set_subgradient(move |x, value, g| {
                f(x, value);
                slopes(x, 0.0, g);
            }),
            _ => problem.set_prox(move |x, lambda, value, p| {
                p.iter_mut().zip(x).for_each(|(p, x)| *p = x - (x - 2.0).clamp(-lambda, lambda));
                f(p, value);
            }),
        };
        outcome.unwrap();
    }
    if is_bounded {
        problem.set_bounds(Some(&vec![-5.0; n]), Some(&vec![9.0; n])).unwrap();
    }
    problem
}

/// `able` lists the methods that take the problem, the automatic choice first.
fn check_row(kind: Kind, given: &[Request], able: &[Algorithm]) {
    for (is_bounded, preset) in
        [false, true].into_iter().flat_map(|b| [(b, "default"), (b, "paper")])
    {
        let takes_bounds =
            |method: &&Algorithm| !(is_bounded && **method == ScaledCg && given.contains(&Prox));
        let able: Vec<Algorithm> = able.iter().filter(takes_bounds).copied().collect();
        for method in [Auto].into_iter().chain(METHODS) {
            let case =
                format!("{kind:?} with {given:?} by {method:?}, {preset}, bounded {is_bounded}");
            let expected =
                if method == Auto { able.first() } else { able.iter().find(|&&m| m == method) };
            match (Solver::new(problem(kind, 2, given, is_bounded), method), expected) {
                (Ok(mut solver), Some(&expected)) => {
                    assert_eq!(solver.get("algorithm").unwrap(), expected as i32 as f64, "{case}");
                    solver.set_text("preset", preset).unwrap();
                    let mut x = [0.3, 5.0];
                    solver.start(&x).unwrap();
                    let status = solver.solve().unwrap();
                    solver.solution(&mut x).unwrap();
                    assert!(x.iter().all(|x| (x - 2.0).abs() < 1e-3), "{case}: {x:?}");
                    assert!(
                        status == Status::Converged || preset == "paper",
                        "{case}: {}",
                        solver.message()
                    );
                }
                (Err(error), None) => {
                    assert_eq!(error.kind(), ErrorKind::Unsupported, "{case}");
                    let text = error.to_string();
                    let names_another =
                        text.matches("NSO_").count() >= 2 || text.contains("in the prox");
                    assert!(names_another, "{case}: {text}");
                }
                (outcome, _) => panic!("{case}: wrongly refused or accepted: {:?}", outcome.err()),
            }
        }
    }
}

#[test]
fn least_squares() {
    let forms: [&[Request]; 5] = [
        &[Residual],
        &[Residual, Jacobian],
        &[Smoothing],
        &[Smoothing, SmoothingJacobian],
        &[Residual, Smoothing],
    ];
    for given in forms {
        let able = [SmoothingFilter, DirectSearch, ProxLinear];
        check_row(Kind::LeastSquares, given, &able[..2 + usize::from(given.contains(&Residual))]);
    }
}

#[test]
fn complementarity() {
    for given in [&[Residual][..], &[Residual, Jacobian]] {
        check_row(Kind::Complementarity, given, &[FischerBurmeister, SmoothingFilter]);
    }
}

#[test]
fn sums_and_maxima() {
    for kind in [Kind::SumAbs, Kind::MaxAbs, Kind::Max] {
        check_row(kind, &[Residual], &[DirectSearch, ProxLinear]);
        check_row(
            kind,
            &[Residual, Jacobian],
            &[ProxLinear, DirectSearch, SubgradientTrustRegion, ScaledCg],
        );
    }
}

#[test]
fn minimize() {
    for given in
        [&[Objective][..], &[Smoothing], &[Smoothing, SmoothingJacobian], &[Objective, Smoothing]]
    {
        check_row(Kind::Minimize, given, &[DirectSearch]);
    }
    check_row(Kind::Minimize, &[Subgradient], &[SubgradientTrustRegion, ScaledCg]);
    check_row(Kind::Minimize, &[Prox], &[ScaledCg]);
    check_row(Kind::Minimize, &[Prox, Subgradient], &[ScaledCg, SubgradientTrustRegion]);
}

#[test]
fn a_subgradient_goes_to_the_scaled_cg_once_a_dense_metric_is_too_large() {
    for (n, expected) in [(5000, SubgradientTrustRegion), (5001, ScaledCg)] {
        let solver = Solver::new(problem(Kind::Minimize, n, &[Subgradient], false), Auto).unwrap();
        assert_eq!(solver.get("algorithm").unwrap(), expected as i32 as f64);
    }
}

#[test]
fn the_options_of_the_first_release_s_choice_still_lead_to_it() {
    let cases = [(1001, false, "lambda_max", ScaledCg), (2, true, "first_step", DirectSearch)];
    for (n, is_bounded, option, earlier) in cases {
        for (name, value) in [(option, "0.5"), ("preset", "paper")] {
            let stated = problem(Kind::Minimize, n, &[Objective, Subgradient], is_bounded);
            let mut solver = Solver::new(stated, Auto).unwrap();
            solver.set_number("max_evaluations", 50.0).unwrap();
            assert_eq!(solver.get("algorithm").unwrap(), SubgradientTrustRegion as i32 as f64);
            solver.get(option).unwrap();
            solver.set_text(name, value).unwrap();
            assert_eq!(solver.get("algorithm").unwrap(), earlier as i32 as f64);
            assert_eq!(solver.get("max_evaluations").unwrap(), 50.0);
        }
    }
}

#[test]
fn an_automatic_solver_moves_to_the_method_that_has_the_option() {
    let new = |method| Solver::new(problem(Kind::SumAbs, 2, &[Residual, Jacobian], true), method);
    let algorithm = |solver: &Solver| solver.get("algorithm").unwrap() as i32;
    let finish = |mut solver: Solver| {
        let mut x = [0.3, 5.0];
        solver.start(&x).unwrap();
        solver.solve().unwrap();
        solver.solution(&mut x).unwrap();
        assert!(x.iter().all(|x| (x - 2.0).abs() < 1e-3), "{x:?}");
        (x, solver.get("evaluations").unwrap(), solver.get("mu").unwrap())
    };
    for (name, value) in [("first_step", "0.5"), ("preset", "paper")] {
        let [mut moved, mut direct] = [Auto, DirectSearch].map(|method| new(method).unwrap());
        moved.start(&[1.0, 1.0]).unwrap();
        moved.step().unwrap();
        assert_eq!(moved.get("first_step").unwrap(), 0.2);
        for solver in [&mut moved, &mut direct] {
            solver.set_number("max_evaluations", 900.0).unwrap();
            assert!(solver.set_number("no_such_option", 1.0).is_err());
        }
        assert_eq!(algorithm(&moved), ProxLinear as i32);
        moved.set_text(name, value).unwrap();
        direct.set_text(name, value).unwrap();
        assert_eq!(algorithm(&moved), DirectSearch as i32);
        assert_eq!(moved.get("max_evaluations").unwrap(), 900.0);
        assert_eq!(finish(moved), finish(direct));
    }
    let error = new(ProxLinear).unwrap().set_number("first_step", 0.5).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Option);
    let error = new(Auto).unwrap().set_number("first_step", -1.0).unwrap_err();
    assert!(error.to_string().contains("it must be in"), "{error}");
}

#[test]
fn bounds_set_later_are_refused_too() {
    let mut solver = Solver::new(problem(Kind::Minimize, 1, &[Prox], false), Auto).unwrap();
    assert_eq!(solver.set_bounds(Some(&[0.0]), None).unwrap_err().kind(), ErrorKind::Unsupported);
    solver.set_bounds(Some(&[f64::NEG_INFINITY]), None).unwrap();
}
