//! `bindings/julia`. CI runs these twice: with the oldest Julia that the package takes, and a new one.

use std::path::PathBuf;
use std::process::Command;

use crate::support::{project, succeed};
use crate::{
    AUTHORS, assert_answers_match_c, assert_samples_print, command, is_available, shared_library,
};

fn julia(script: PathBuf) -> Command {
    let mut julia = command("julia");
    julia.env("NONSMOOTH_LIBRARY", shared_library()).args(["--startup-file=no", "--threads=2"]);
    julia.arg(format!("--project={}", project("bindings/julia").display())).arg(script);
    julia
}

#[test]
fn answers_match_c() {
    if is_available("julia") {
        assert_answers_match_c(&mut julia(project("tests/bindings/answers.jl")));
    }
}

#[test]
fn the_package_s_own_tests_pass() {
    if is_available("julia") {
        succeed(&mut julia(project("bindings/julia/test/runtests.jl")));
    }
}

#[test]
fn the_drivers_rerun_the_five_papers() {
    if is_available("julia") {
        for author in AUTHORS {
            succeed(&mut julia(project(&format!("bindings/julia/examples/{author}.jl"))));
        }
    }
}

#[test]
fn the_manual_s_samples_run() {
    if is_available("julia") {
        let last_lines = ["true [2.0, 1.0]"; 2];
        assert_samples_print("julia", "jl", &last_lines, |file| {
            succeed(julia(file.into()).current_dir(file.parent().unwrap()))
        });
    }
}
