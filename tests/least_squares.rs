//! The smoothing filter, and its drivers.

mod support;

use std::fs;

use support::{build_c, run_c, scratch, succeed};

const PROBLEMS: &[&str] = &["least_squares", "classics", "kinked", "design", "nist"];

#[test]
fn the_published_problems_are_solved() {
    run_c("tests/c/least_squares/targets.c", PROBLEMS);
}

#[test]
fn awkward_shapes_keep_to_their_memory() {
    run_c("tests/c/least_squares/shapes.c", PROBLEMS);
}

#[test]
fn standard_errors_are_the_certified_ones() {
    run_c("tests/c/least_squares/statistics.c", PROBLEMS);
}

#[test]
fn distant_roots_hidden_minima_and_spare_workers() {
    run_c("tests/c/least_squares/searching.c", PROBLEMS);
}

#[test]
fn the_first_example_finds_its_root() {
    assert_eq!(run_c("examples-c/first.c", &[]), "NSO_OK: x = 2, y = 1\n");
}

#[test]
fn the_variational_inequality_is_integrated() {
    assert_eq!(run_c("examples-c/dvi.c", &[]).matches("passed").count(), 3);
}

#[test]
fn a_written_design_integrates_a_polynomial() {
    let path = scratch("design.csv");
    let arguments = ["--t", "6", "--points", "26", "--epsilon", "0.05", "--csv"];
    succeed(build_c("examples-c/designs.c", PROBLEMS).args(arguments).arg(&path));
    let term = |line: &str| {
        let numbers: Vec<f64> = line.split(',').map(|field| field.parse().unwrap()).collect();
        numbers[5] * (numbers[2] * numbers[3] * numbers[4]).powi(2)
    };
    let integral: f64 = fs::read_to_string(path).unwrap().lines().skip(1).map(term).sum();
    assert!((integral - 4.0 * std::f64::consts::PI / 105.0).abs() < 1e-10);
}

#[test]
fn too_few_points_are_no_success() {
    let mut driver = build_c("examples-c/designs.c", PROBLEMS);
    let output = driver.args(["--t", "6", "--points", "12"]).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stdout).contains("FAILED"));
}

/// An icosahedron is a design of degree 4 with 12 points, and no rule of that degree has fewer than 9.
#[test]
fn looser_weights_never_need_more_points() {
    let path = scratch("fewest.csv");
    succeed(build_c("examples-c/chen.c", PROBLEMS).args(["--t", "4", "--csv"]).arg(&path));
    let rows = fs::read_to_string(path).unwrap();
    for preset in [",paper,", ",default,"] {
        let points = |row: &str| row.split(',').nth(4).unwrap().parse().unwrap();
        let fewest: Vec<u32> =
            rows.lines().filter(|row| row.contains(preset)).map(points).collect();
        assert!(fewest.len() == 12 && fewest.is_sorted_by(|a, b| a >= b), "{fewest:?}");
        assert!(fewest[0] <= 12 && (9..fewest[0]).contains(&fewest[11]), "{fewest:?}");
    }
}
