//! `include/nonsmooth.hpp`.

use std::path::Path;
use std::process::Command;

use crate::support::{compiler, link_flags, project, scratch, succeed};
use crate::{
    METHODS, assert_answers_match_c, assert_samples_print, command, is_available, is_required,
};

fn build(source: &Path, flags: &[&str]) -> Command {
    let program = scratch("program");
    let mut build = compiler(true);
    build.args(["-O0", "-Wshadow"]).args(flags).arg(source);
    succeed(build.args(link_flags()).arg("-o").arg(&program));
    command(program)
}

#[test]
fn answers_match_c() {
    if is_available("c++") {
        assert_answers_match_c(&mut build(&project("tests/bindings/answers.cpp"), &[]));
    }
}

#[test]
fn errors_handles_and_stepping_behave_and_nothing_leaks() {
    if is_available("c++") {
        let source = project("tests/bindings/interface.cpp");
        succeed(&mut build(&source, &["-fsanitize=address,undefined", "-fno-sanitize-recover"]));
    }
}

#[test]
fn containers_batches_and_the_journal_behave() {
    if is_available("c++") {
        let journal = scratch("journal.csv");
        let _ = std::fs::remove_file(&journal);
        succeed(build(&project("tests/bindings/additions.cpp"), &[]).arg(journal));
    }
}

#[test]
fn eigen_s_types_are_taken() {
    const EIGEN: &str = "/usr/include/eigen3";
    if is_available("c++") && is_required(EIGEN, Path::new(EIGEN).exists()) {
        succeed(&mut build(&project("tests/bindings/eigen.cpp"), &["-isystem", EIGEN]));
    }
}

#[test]
fn the_examples_find_their_answers() {
    if is_available("c++") {
        for method in METHODS {
            succeed(&mut build(&project(&format!("bindings/cpp/examples/{method}.cpp")), &[]));
        }
    }
}

#[test]
fn the_manual_s_samples_run() {
    if is_available("c++") {
        let last_lines = ["NSO_OK: x = 2, y = 1", "NSO_STOPPED"];
        assert_samples_print("cpp", "cpp", &last_lines, |file| succeed(&mut build(file, &[])));
    }
}
