//! The C interface, as a C program sees it.

mod support;

use std::fs;
use std::process::Command;

use support::{compiler, library_folder, link_flags, project, run_c, scratch, succeed};

#[test]
fn mistakes_get_clear_errors() {
    run_c("tests/c/interface/bad_input.c", &[]);
}

#[test]
fn runs_can_be_driven_watched_and_stopped() {
    run_c("tests/c/interface/driving.c", &[]);
}

#[test]
fn batches_keep_the_budget_whoever_evaluates_them() {
    run_c("tests/c/interface/batches.c", &[]);
}

/// Debian's names for MPICH's tools.
#[test]
fn the_mpi_example_spreads_its_batches_over_the_ranks() {
    let Ok(flags) = Command::new("pkg-config").args(["--cflags", "--libs", "mpich"]).output()
    else {
        return assert!(std::env::var_os("CI").is_none(), "pkg-config is missing");
    };
    if !flags.status.success() {
        return assert!(std::env::var_os("CI").is_none(), "MPICH is missing");
    }
    let (flags, program) = (String::from_utf8(flags.stdout).unwrap(), scratch("ranks"));
    let mut build = compiler(false);
    build.arg(project("examples-c/mpi/ranks.c")).args(flags.split_whitespace());
    succeed(build.args(link_flags()).arg("-o").arg(&program));
    let mut run = Command::new("mpirun.mpich");
    run.args(["-hosts", "localhost", "-n", "3"]).arg(program).env_remove("LD_LIBRARY_PATH");
    assert_eq!(succeed(&mut run).matches("evaluated").count(), 3);
}

#[test]
fn the_derivative_check_is_right() {
    let least_squares = ["least_squares", "classics", "kinked", "design", "nist"];
    let complementarity = ["complementarity", "complementarity_classics", "applications"];
    run_c("tests/c/interface/derivative_check.c", &[&least_squares[..], &complementarity].concat());
}

#[test]
fn the_header_is_clean_c99_and_cpp() {
    for (is_cpp, name) in [(false, "alone.c"), (true, "alone.cpp")] {
        let source = scratch(name);
        fs::write(&source, "#include <nonsmooth.h>\n#include <nonsmooth.h>\n").unwrap();
        succeed(compiler(is_cpp).arg("-fsyntax-only").arg(source));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_shared_library_is_versioned_and_exports_only_the_header() {
    let library = library_folder().join("libnonsmooth.so");
    let dynamic = succeed(Command::new("readelf").arg("-d").arg(&library));
    assert!(dynamic.contains("[libnonsmooth.so.0]") && dynamic.contains("NODELETE"));

    let header = fs::read_to_string(project("include/nonsmooth.h")).unwrap();
    let symbols = succeed(Command::new("nm").args(["-D", "--defined-only", "-j"]).arg(&library));
    assert!(symbols.lines().any(|symbol| symbol == "nso_solver_solve"));
    for symbol in symbols.lines() {
        assert!(symbol.starts_with("nso_") && header.contains(&format!("{symbol}(")), "{symbol}");
    }
}
