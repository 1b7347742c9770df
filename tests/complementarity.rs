//! The Fischer-Burmeister method, and its drivers.

mod support;

use support::run_c;

const PROBLEMS: &[&str] =
    &["complementarity", "complementarity_classics", "applications", "sparse_models"];

#[test]
fn the_published_problems_and_the_applications_are_solved() {
    run_c("tests/c/complementarity/targets.c", PROBLEMS);
}

#[test]
fn awkward_problems_are_solved_or_end_honestly() {
    run_c("tests/c/complementarity/awkward.c", PROBLEMS);
}

#[test]
fn the_central_path_holds_under_each_option_and_fault() {
    run_c("tests/c/complementarity/central_path.c", PROBLEMS);
}

#[test]
fn hard_families_are_solved_failures_are_explained_and_time_steps_are_cheap() {
    let problems = [PROBLEMS, &["hard_families", "time_stepping"]].concat();
    run_c("tests/c/complementarity/families.c", &problems);
}

#[test]
fn the_drivers_pass_their_own_checks() {
    assert_eq!(run_c("examples-c/wang.c", PROBLEMS).matches("Wang, Table").count(), 6);
    assert!(run_c("examples-c/obstacle.c", &[]).starts_with("NSO_OK"));
    assert!(run_c("examples-c/american_put.c", &[]).starts_with("NSO_OK"));
}
