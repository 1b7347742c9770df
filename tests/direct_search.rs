//! The smoothing direct search, through the C interface.

mod support;

use support::{build_c, run_c, scratch, succeed};

const MORE_WILD: &[&str] = &["more_wild", "more_wild_runs"];

#[test]
fn more_wild_problems_are_solved_and_no_success_is_false() {
    run_c("tests/c/direct_search/more_wild.c", MORE_WILD);
}

#[test]
fn minimax_classics_survive_units_noise_bounds_and_undefined_regions() {
    run_c("tests/c/direct_search/minimax.c", &["minimax"]);
}

#[test]
fn edges_ridges_and_noise_are_followed_and_spare_workers_save_rounds() {
    run_c("tests/c/direct_search/black_boxes.c", &[]);
}

#[test]
fn l1_fits_of_the_nist_data_need_no_scales() {
    run_c("tests/c/direct_search/nist.c", &["nist"]);
}

#[test]
fn the_example_fits_through_outliers() {
    run_c("examples-c/outliers.c", &[]);
}

#[test]
fn the_driver_writes_the_three_figures() {
    let path = scratch("figures.csv");
    succeed(build_c("examples-c/more_wild.c", MORE_WILD).arg("--csv").arg(&path));
    let csv = std::fs::read_to_string(path).unwrap();
    let rows = |start: &str| csv.lines().filter(|line| line.starts_with(start)).count();
    assert_eq!(rows("1,paper,"), 53);
    for curve in ["paper,paper,", "paper,paper without smoothing,", "default,default,"] {
        assert!(rows(&format!("2,{curve}")) > 1 && rows(&format!("3,{curve}")) > 0, "{curve}");
    }
}

#[test]
fn what_is_stated_is_used_or_refused() {
    run_c("tests/c/direct_search/statements.c", &[]);
}

#[test]
fn planted_answers_are_found_and_extreme_inputs_end_cleanly() {
    run_c("tests/c/direct_search/planted.c", &[]);
}
