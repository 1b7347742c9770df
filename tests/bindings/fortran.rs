//! `bindings/fortran`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::support::{link_flags, project, scratch, succeed};
use crate::{METHODS, assert_answers_match_c, assert_samples_print, command, is_available};

/// gfortran in a new folder, where it puts its modules and objects.
fn gfortran() -> (Command, PathBuf) {
    let folder = scratch("fortran");
    fs::create_dir_all(&folder).unwrap();
    let mut command = Command::new("gfortran");
    command.current_dir(&folder).args(["-std=f2018", "-O1", "-fcheck=all,no-array-temps"]);
    command.args(["-Wall", "-Wextra", "-Wpedantic", "-Wtrampolines", "-Werror"]);
    (command, folder)
}

fn build(source: &Path, flags: &[&str]) -> Command {
    static MODULES: LazyLock<PathBuf> = LazyLock::new(|| {
        let (mut build, folder) = gfortran();
        let sources = ["bindings/fortran/nonsmooth_c.f90", "bindings/fortran/nonsmooth.f90"];
        succeed(build.arg("-c").args(sources.map(project)));
        folder
    });
    let (mut build, folder) = gfortran();
    // An interface dictates arguments that are not used. The other warning is wrong about arrays
    // that an assignment allocates.
    build.args(["-Wno-unused-dummy-argument", "-Wno-maybe-uninitialized", "-Wno-uninitialized"]);
    build.args(flags).arg("-I").arg(&*MODULES).arg(source).arg(MODULES.join("nonsmooth.o"));
    succeed(build.args(link_flags()).args(["-o", "program"]));
    command(folder.join("program"))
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
        // The later samples use the first one's module.
        let mut module = None;
        assert_samples_print("fortran", "f90", &["T 2.000 1.000"; 2], |file| {
            let sample = fs::read_to_string(file).unwrap();
            let (before, program) = sample.split_at(sample.find("program").unwrap());
            fs::write(file, module.get_or_insert(before.to_owned()).clone() + program).unwrap();
            succeed(&mut build(file, &[]))
        });
    }
}
