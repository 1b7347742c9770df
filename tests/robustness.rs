//! Misuse, limits and leaks, as a C program meets them. These tests lean on Linux and glibc.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod support;

use std::io::Write;
use std::process::Command;

use support::{build_c, compiler, library_folder, project, run_c, scratch, succeed};

/// Fails under CI. Elsewhere it writes past the test harness, which would hide a passing test's words.
fn skip(what: &str, needs: &str) {
    assert!(std::env::var("CI").as_deref() != Ok("true"), "{what} needs {needs}");
    let notice = format!("\n*** SKIPPED: {what}, which needs {needs} ***\n");
    std::io::stderr().write_all(notice.as_bytes()).unwrap();
}

/// Runs a program under valgrind, which must find no error and no lost memory.
fn memcheck(program: &Command) {
    if Command::new("valgrind").arg("--version").output().is_err() {
        return skip(&format!("the memory check of {:?}", program.get_program()), "valgrind");
    }
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--quiet", "--error-exitcode=99", "--leak-check=full", "--log-fd=1"]);
    valgrind.arg(program.get_program()).args(program.get_args());
    succeed(valgrind.env_remove("LD_LIBRARY_PATH"));
}

fn build(name: &str) -> Command {
    build_c(&format!("tests/c/robustness/{name}.c"), &[])
}

#[test]
fn random_calls_never_crash_hang_or_reach_an_internal_error() {
    succeed(&mut build("random_calls"));
}

#[test]
fn random_calls_are_clean_under_valgrind() {
    memcheck(build("random_calls").args(["--first", "1e6", "--count", "40"]));
}

#[test]
fn the_quick_c_tests_are_clean_under_valgrind() {
    for name in [
        "interface/bad_input",
        "interface/driving",
        "pitfalls/bounds",
        "robustness/option_text",
        "../compatibility/program",
    ] {
        memcheck(&build_c(&format!("tests/c/{name}.c"), &[]));
    }
}

#[test]
fn loading_solving_in_a_thread_and_unloading_is_clean() {
    let program = scratch("reload");
    let source = project("tests/c/robustness/reload.c");
    succeed(compiler(false).arg(source).args(["-ldl", "-lm", "-pthread", "-o"]).arg(&program));
    let mut run = Command::new(program);
    succeed(run.arg(library_folder().join("libnonsmooth.so")));
    memcheck(&run);
}

#[test]
fn option_text_means_what_people_meant_in_any_locale() {
    let mut program = build("option_text");
    succeed(&mut program);
    let folder = scratch("locales");
    std::fs::create_dir_all(&folder).unwrap();
    let mut define = Command::new("localedef");
    define.args(["-i", "de_DE", "-f", "ISO-8859-1"]).arg(folder.join("de_DE"));
    if !define.output().is_ok_and(|output| output.status.success()) {
        return skip("the run with a decimal comma", "localedef and Debian's locales package");
    }
    succeed(program.env("LOCPATH", folder).arg("de_DE"));
}

#[test]
fn a_limit_on_memory_gives_an_error_and_never_an_abort() {
    run_c("tests/c/robustness/address_limit.c", &[]);
}

#[test]
fn a_cancel_and_the_clock_take_effect_at_once() {
    run_c("tests/c/robustness/interruptions.c", &[]);
}

#[test]
fn iterations_allocate_nothing() {
    run_c("tests/c/robustness/allocations.c", &[]);
}

#[test]
fn every_method_runs_under_floating_point_traps_and_leaves_the_modes_and_flags() {
    succeed(&mut build("traps"));
}

#[test]
fn a_threaded_solver_works_after_a_fork() {
    succeed(&mut build("fork"));
}
