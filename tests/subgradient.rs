//! The two subgradient methods, through the C interface.

mod support;

use support::{build_c, run_c, scratch, succeed};

const LARGE_SCALE: &[&str] = &["large_scale", "hilbert"];

fn run_test(name: &str, problems: &[&str]) {
    run_c(&format!("tests/c/subgradient/{name}.c"), problems);
}

/// Runs a paper's driver at a small size, and checks that its CSV file has `rows` full rows.
fn run_driver(name: &str, rows: usize) {
    let csv = scratch("table.csv");
    let mut driver = build_c(&format!("examples-c/{name}.c"), LARGE_SCALE);
    succeed(driver.args(["--n", "10", "--csv"]).arg(&csv));
    let text = std::fs::read_to_string(csv).unwrap();
    let widths: Vec<usize> = text.lines().map(|line| line.split(',').count()).collect();
    assert_eq!(widths, vec![widths[0]; rows + 1]);
}

#[test]
fn the_test_problems_have_true_subgradients() {
    run_test("problems", &["large_scale", "hilbert", "planted"]);
}

#[test]
fn the_trust_region_solves_the_twenty_problems() {
    run_test("trust_region_targets", LARGE_SCALE);
}

#[test]
fn the_trust_region_solves_them_with_a_thousand_unknowns() {
    run_test("trust_region_thousand", LARGE_SCALE);
}

#[test]
fn the_scaled_cg_solves_the_ten_problems() {
    run_test("scaled_cg_targets", LARGE_SCALE);
}

#[test]
#[cfg(target_os = "linux")]
fn a_million_unknowns_fit_in_linear_memory() {
    run_test("memory", LARGE_SCALE);
}

#[test]
fn answers_survive_changes_of_origin_and_unit() {
    run_test("invariance", &["large_scale", "hilbert", "planted"]);
}

#[test]
fn a_dual_gives_its_bound_and_the_primal_solution() {
    run_test("duals", &[]);
}

#[test]
fn an_exact_prox_needs_few_calls() {
    run_test("prox", &[]);
}

#[test]
fn hard_functions_end_honestly() {
    run_test("endings", &[]);
}

#[test]
fn composite_kinds_are_taken_and_the_rest_refused() {
    run_test("pairings", &[]);
}

#[test]
fn the_short_examples_check_their_answers() {
    run_c("examples-c/lagrangian_dual.c", &[]);
    run_c("examples-c/prox.c", &[]);
}

#[test]
fn the_drivers_write_their_tables() {
    run_driver("akbari", 20 * 3);
    run_driver("woldu", 10 * 2);
}
