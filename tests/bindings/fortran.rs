//! `bindings/fortran`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::support::{link_flags, project, scratch, succeed};
use crate::{METHODS, assert_answers_match_c, assert_samples_print, command, is_available};

/// The ways in which the module is compiled. The first is a debug build, with every check and trap.
const STRICT: &str = "gfortran -std=f2018 -O1 -fcheck=all,no-array-temps -Wall -Wextra -Wpedantic \
                      -Wtrampolines -Werror -ffpe-trap=invalid,zero,overflow";
const WIDE_INTEGERS: &str = "gfortran -std=f2018 -fdefault-integer-8";
/// Debian's name for flang.
const FLANG: &str = "flang-new-19 -pedantic";

/// A compiler in a new folder, where it puts its modules and objects.
fn compiler(line: &str) -> (Command, PathBuf) {
    let folder = scratch("fortran");
    // An earlier run may have left another compiler's modules there.
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.current_dir(&folder).args(words);
    (command, folder)
}

fn modules(line: &str) -> PathBuf {
    let (mut build, folder) = compiler(line);
    let sources = ["bindings/fortran/nonsmooth_c.f90", "bindings/fortran/nonsmooth.f90"];
    succeed(build.arg("-c").args(sources.map(project)));
    folder
}

fn link(line: &str, modules: &Path, source: &Path, flags: &[&str]) -> Command {
    let (mut build, folder) = compiler(line);
    build.args(flags).arg("-I").arg(modules).arg(source).arg(modules.join("nonsmooth.o"));
    succeed(build.args(link_flags()).args(["-o", "program"]));
    let mut program = command(folder.join("program"));
    program.current_dir(folder);
    program
}

fn build(source: &Path, flags: &[&str]) -> Command {
    static MODULES: LazyLock<PathBuf> = LazyLock::new(|| modules(STRICT));
    // An interface dictates arguments that are not used. The other warning is wrong about arrays
    // that an assignment allocates.
    let quiet = ["-Wno-unused-dummy-argument", "-Wno-maybe-uninitialized", "-Wno-uninitialized"];
    link(STRICT, &MODULES, source, &[&quiet, flags].concat())
}

#[test]
fn models_bounds_batches_and_the_journal_behave() {
    if is_available("gfortran") {
        succeed(&mut build(&project("tests/bindings/additions.f90"), &["-fsanitize=address"]));
    }
}

#[test]
fn flang_and_wide_integers_serve_too() {
    for line in [WIDE_INTEGERS, FLANG] {
        if is_available(line.split(' ').next().unwrap()) {
            let modules = modules(line);
            let build = |name| link(line, &modules, &project("tests/bindings").join(name), &[]);
            assert_answers_match_c(&mut build("answers.f90"));
            succeed(&mut build("interface.f90"));
            succeed(&mut build("additions.f90"));
        }
    }
}

#[test]
fn answers_match_c() {
    if is_available("gfortran") {
        // gfortran's check forgets that a null procedure pointer is an absent argument.
        let flags = ["-fcheck=no-pointer"];
        assert_answers_match_c(&mut build(&project("tests/bindings/answers.f90"), &flags));
    }
}

#[test]
fn errors_handles_and_stepping_behave_and_nothing_leaks() {
    if !is_available("gfortran") {
        return;
    }
    let mut program = build(&project("tests/bindings/interface.f90"), &["-fsanitize=address"]);
    let printed = succeed(&mut program);
    assert!(printed.starts_with("before\niteration 1") && printed.lines().count() == 5);

    for (way, code, words) in [("user", 42, "42"), ("misuse", 1, "fast"), ("copy", 1, "copied")] {
        let mut run = command(program.get_program());
        let output = run.arg(way).env("ASAN_OPTIONS", "detect_leaks=0").output().unwrap();
        assert_eq!(output.status.code(), Some(code), "{way}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{way}");
    }
}

#[test]
fn the_examples_find_their_answers() {
    if is_available("gfortran") {
        for method in METHODS {
            succeed(&mut build(&project(&format!("bindings/fortran/examples/{method}.f90")), &[]));
        }
    }
}

#[test]
fn the_manual_s_samples_run() {
    if is_available("gfortran") {
        // A sample with no module uses the first one's.
        let mut module = None;
        assert_samples_print("fortran", "f90", &["T 2.000 1.000"; 2], |file| {
            let sample = fs::read_to_string(file).unwrap();
            let (before, program) = sample.split_at(sample.find("program").unwrap());
            let first: &String = module.get_or_insert(before.to_owned());
            fs::write(file, [if before.is_empty() { first } else { before }, program].concat())
                .unwrap();
            succeed(&mut build(file, &[]))
        });
    }
}
