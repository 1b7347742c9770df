//! Seeded properties of every method, preset and kind. `PROPERTY_ROUNDS=20` tries twenty times as
//! many problems.

mod planted;
mod subject;

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use nonsmooth::{Algorithm, ErrorKind, Kind, Status};
use planted::{Pairing, Planted, planted};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use subject::{Fault, Outcome, Subject, Way};

/// Far more than any default needs here. The printed methods may spend it.
const AMPLE: f64 = 5000.0;
/// Only a hang lasts this long.
const PATIENCE: Duration = Duration::from_secs(300);

/// Tries a property on `cases` problems of up to `largest` variables, for each pairing.
fn for_all(cases: u32, largest: usize, property: fn(Planted)) {
    let rounds = std::env::var("PROPERTY_ROUNDS").map_or(1, |text| text.parse().unwrap());
    let mut failures = Vec::new();
    for (seed, pairing) in Pairing::all().into_iter().enumerate() {
        let config = Config {
            cases: cases * rounds,
            rng_seed: RngSeed::Fixed(seed as u64),
            max_shrink_iters: 0,
            failure_persistence: None,
            ..Config::default()
        };
        let (finished, wait) = channel();
        thread::spawn(move || {
            let result = TestRunner::new(config).run(&planted(pairing, largest), |problem| {
                property(problem);
                Ok(())
            });
            finished.send(result.map_err(|failure| format!("{failure:?}"))).unwrap();
        });
        match wait.recv_timeout(rounds * PATIENCE) {
            Err(RecvTimeoutError::Timeout) => panic!("{pairing:?} hangs"),
            result => failures.extend(result.unwrap().err()),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// How far from the answer a solution may be. The slopes are near 1, so this is the square root of
/// each test's accuracy in a smooth objective.
fn allowed_error(problem: &Planted) -> f64 {
    let Pairing { algorithm, is_paper, kind, .. } = problem.pairing;
    match (kind, is_paper) {
        (Kind::Complementarity, false) => 1e-7,
        (Kind::Complementarity, true) => 1e-5,
        (_, true) if algorithm == Algorithm::DirectSearch => 1e-2,
        (_, true) => 1e-3,
        (_, false) => 1e-4,
    }
}

/// The direct search's test promises six digits of a sum of squares, and so three of x.
fn claimed_error(problem: &Planted) -> f64 {
    let Pairing { algorithm, kind, .. } = problem.pairing;
    let has_half_the_digits = algorithm == Algorithm::DirectSearch && kind == Kind::LeastSquares;
    allowed_error(problem).max(if has_half_the_digits { 1e-3 } else { 0.0 })
}

fn assert_honest(problem: &Planted, outcome: &Outcome, case: &str) {
    let (error, is_success) = (problem.error(&outcome.x), outcome.status == Ok(Status::Converged));
    assert!(
        !is_success || error <= claimed_error(problem),
        "{case}: off by {error:e}: {outcome:?}"
    );
    let is_false = matches!(outcome.status, Ok(Status::Unbounded | Status::Infeasible));
    assert!(!is_false, "{case}: {outcome:?}");
}

/// `default` must find the answer. `paper` may fall short, but must then not claim success.
fn assert_solved(problem: &Planted, outcome: &Outcome, case: &str) {
    assert_honest(problem, outcome, case);
    let error = problem.error(&outcome.x);
    let is_found = error <= allowed_error(problem);
    assert!(is_found || problem.pairing.is_paper, "{case}: missed by {error:e}: {outcome:?}");
}

#[test]
fn the_answer_is_found_and_no_success_is_false() {
    for_all(100, 8, |problem| {
        let outcome = Subject::new(&problem, AMPLE).solve();
        assert_solved(&problem, &outcome, "as planted");
        assert!(outcome.status.is_ok(), "{outcome:?}");
    });
}

#[test]
fn the_answer_survives_a_permutation_a_factor_and_a_constant() {
    for_all(12, 5, |plain| {
        let mut permuted = plain.clone();
        permuted.places.reverse();
        permuted.places.rotate_left(plain.n() / 3);
        let mut changes = vec![
            ("permuted", permuted),
            ("times 1e-6", Planted { factor: 1e-6, ..plain.clone() }),
            ("times 1e6", Planted { factor: 1e6, ..plain.clone() }),
        ];
        if matches!(plain.pairing.kind, Kind::Max | Kind::Minimize) {
            changes.push(("plus 1e6", Planted { constant: 1e6, ..plain.clone() }));
            changes.push(("less 1e3", Planted { constant: -1e3, ..plain.clone() }));
        }
        for (change, problem) in changes {
            let mut subject = Subject::new(&problem, AMPLE);
            // Complementarity's tolerance bounds F itself, so it is in F's units.
            if problem.pairing.kind == Kind::Complementarity && problem.factor < 1.0 {
                let tolerance = problem.factor * subject.solver.get("tolerance").unwrap();
                subject.solver.set_number("tolerance", tolerance).unwrap();
            }
            assert_solved(&problem, &subject.solve(), change);
        }
    });
}

#[test]
fn a_fault_at_any_call_leaves_the_best_point_and_a_sound_solver() {
    use Fault::{Cancel, Enormous, Infinity, NotANumber, Stop, Undefined};
    /// The cost grows with the square of a run's length.
    const BUDGET: f64 = 100.0;
    for_all(3, 3, |problem| {
        let mut subject = Subject::new(&problem, BUDGET);
        let clean = subject.solve();
        for at in 1..=clean.calls {
            for fault in [NotANumber, Infinity, Enormous, Undefined, Stop, Cancel] {
                let outcome = subject.run(Way::Solve, Some((at, fault)));
                let case = format!("{fault:?} at call {at}");
                assert_honest(&problem, &outcome, &case);
                let is_stopped = outcome.status == Ok(Status::Stopped);
                match fault {
                    Stop => assert!(is_stopped, "{case}: {outcome:?}"),
                    // A cancel in the last call finds the run over.
                    Cancel => assert!(is_stopped || outcome == clean, "{case}: {outcome:?}"),
                    _ => assert!(!is_stopped, "{case}: {outcome:?}"),
                }
            }
            assert_eq!(subject.solve(), clean, "after the faults at call {at}");
        }
    });
}

#[test]
fn one_undefined_call_anywhere_in_a_whole_run_does_not_lose_the_answer() {
    const PLACES: usize = 12;
    for_all(15, 4, |problem| {
        let mut subject = Subject::new(&problem, AMPLE);
        let clean = subject.solve();
        let places = if problem.pairing.is_paper { 2 } else { PLACES };
        for at in (1..=clean.calls).rev().step_by(clean.calls.div_ceil(places)) {
            let fault = [Fault::Undefined, Fault::Enormous][at % 2];
            let outcome = subject.run(Way::Solve, Some((at, fault)));
            // The first calls are at the start: exact values, smoothed values and a derivative.
            if outcome.status == Err(ErrorKind::Undefined) && at <= 3 {
                continue;
            }
            assert_solved(&problem, &outcome, &format!("{fault:?} at call {at}"));
        }
    });
}

#[test]
fn solve_step_and_ask_and_tell_give_the_same_bits_alone_and_in_eight_threads() {
    const WAYS: [Way; 3] = [Way::Solve, Way::Step, Way::AskAndTell];
    for_all(4, 6, |problem| {
        let run = |way: Way| Subject::new(&problem, 400.0).run(way, None);
        let alone = run(Way::Solve);
        assert_eq!([run(Way::Step), run(Way::AskAndTell)], [alone.clone(), alone.clone()]);
        let gate = std::sync::Barrier::new(8);
        thread::scope(|scope| {
            for way in WAYS.into_iter().cycle().take(8) {
                let (gate, run, alone) = (&gate, &run, &alone);
                scope.spawn(move || {
                    gate.wait();
                    assert_eq!(&run(way), alone);
                });
            }
        });
    });
}

#[test]
fn a_used_solver_repeats_a_fresh_one() {
    for_all(15, 6, |problem| {
        let fresh = Subject::new(&problem, 600.0).solve();
        let mut subject = Subject::new(&problem, 600.0);
        let start = subject.start.clone();
        for (steps, preset) in [(3, None), (1000, None), (7, Some(!problem.pairing.is_paper))] {
            let choose = |subject: &mut Subject, is_paper: bool| {
                subject
                    .solver
                    .set_text("preset", if is_paper { "paper" } else { "default" })
                    .unwrap();
            };
            // The other preset of this method may leave the bounds.
            if let Some(other) = preset.filter(|_| {
                problem.pairing.algorithm != Algorithm::FischerBurmeister
                    && !problem.pairing.is_constrained
            }) {
                choose(&mut subject, other);
            }
            let elsewhere: Vec<f64> = start.iter().map(|x| 9.0 - 20.0 * x).collect();
            subject.solver.start(&elsewhere).unwrap();
            (0..steps).for_each(|_| _ = subject.solver.step().unwrap());
            choose(&mut subject, problem.pairing.is_paper);
            assert_eq!(subject.solve(), fresh, "after {steps} steps from elsewhere");
        }
    });
}

#[test]
fn the_derivative_check_passes_true_derivatives_and_changes_nothing() {
    for_all(20, 6, |problem| {
        if !problem.pairing.has_derivative() {
            return;
        }
        let mut subject = Subject::new(&problem, 1e5);
        subject.solver.set_number("max_iterations", 30.0).unwrap();
        let plain = subject.solve();
        subject.solver.set_number("check_derivatives", 1.0).unwrap();
        let checked = subject.solve();
        assert_eq!((checked.status, &checked.x), (plain.status, &plain.x), "{}", checked.message);
    });
}

/// Each option's name, and the values at and just inside both ends of its range.
fn extremes(description: &str) -> Vec<(String, f64)> {
    let mut all = Vec::new();
    for line in description.lines().filter(|line| !line.starts_with("preset")) {
        let (name, rest) = line.split_once(" = ").unwrap();
        let range = rest.split_once(" (").unwrap().1.split_once("): ").unwrap().0;
        let words = range.split([' ', '(', ')', '[', ']', ',']);
        let ends: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
        let values = [ends[0], ends[0].next_up(), ends[1].next_down(), ends[1]];
        all.extend(values.map(|value| (name.to_owned(), value)));
    }
    all
}

#[test]
fn no_option_at_an_end_of_its_range_hangs_or_panics() {
    for_all(5, 3, |problem| {
        let description = Subject::new(&problem, AMPLE).solver.describe();
        let mut runs = 0;
        for (name, value) in extremes(&description) {
            let mut subject = Subject::new(&problem, 300.0);
            // These would print, leave the bounds as `paper` does, or lift this test's own budget.
            let is_skipped = name == "verbosity"
                || (name == "inside" && value == 0.0)
                || (name == "max_evaluations" && value > 1.0);
            let accepted = subject.solver.set_number(&name, value);
            if let Err(error) = accepted.and_then(|()| subject.solver.start(&subject.start)) {
                assert_eq!(error.kind(), ErrorKind::Option, "{name} = {value:e}: {error}");
            } else if !is_skipped {
                let outcome = subject.solve();
                if !matches!(name.as_str(), "tolerance" | "target" | "feasibility_tolerance") {
                    assert_honest(&problem, &outcome, &format!("{name} = {value:e}"));
                }
                runs += 1;
            }
        }
        assert!(runs >= 30, "only {runs} runs");
    });
}
