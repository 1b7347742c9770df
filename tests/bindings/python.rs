//! `bindings/python`, run by the checkout's `.venv`, which is made on the first run.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use crate::support::{project, scratch, succeed};
use crate::{
    AUTHORS, assert_answers_match_c, assert_samples_print, command, is_available, shared_library,
};

fn python() -> Command {
    static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
        let program =
            project(if cfg!(windows) { ".venv/Scripts/python" } else { ".venv/bin/python" });
        let imports = "import distributed, matplotlib, mpi4py, pandas, pytest, scipy";
        if !command(&program).args(["-c", imports]).output().is_ok_and(|it| it.status.success()) {
            succeed(command("python3").args(["-m", "venv"]).arg(project(".venv")));
            let list = project("bindings/python/tests/requirements.txt");
            succeed(command(&program).args(["-m", "pip", "install", "--quiet", "-r"]).arg(list));
        }
        program
    });
    let mut python = command(&*PROGRAM);
    python.env("NONSMOOTH_LIBRARY", shared_library()).env("PYTHONPATH", project("bindings/python"));
    python.env("MPLBACKEND", "agg");
    python
}

#[test]
fn answers_match_c() {
    if is_available("python3") {
        assert_answers_match_c(python().arg(project("tests/bindings/answers.py")));
    }
}

#[test]
fn the_package_s_own_tests_pass() {
    if is_available("python3") {
        succeed(python().args(["-m", "pytest", "--quiet"]).current_dir(project("")));
    }
}

#[test]
fn the_drivers_rerun_the_five_papers() {
    if is_available("python3") {
        for author in AUTHORS {
            succeed(python().arg(project(&format!("bindings/python/examples/{author}.py"))));
        }
    }
}

#[test]
#[cfg(unix)]
fn an_outside_program_is_fitted_and_its_run_replays() {
    if is_available("python3") {
        let journal = scratch("journal.csv");
        let _ = std::fs::remove_file(&journal);
        let script = project("bindings/python/examples/outside_program.py");
        let [first, again] = [(); 2].map(|()| succeed(python().arg(&script).arg(&journal)));
        assert!(
            first.contains("and 0 evaluations from") && !again.contains("and 0 evaluations from")
        );
    }
}

#[test]
fn the_manual_s_samples_run() {
    if is_available("python3") {
        let last_lines = ["True [5.  0.7]", "True [2. 1.]"];
        assert_samples_print("python", "py", &last_lines, |file| {
            succeed(python().arg(file).current_dir(file.parent().unwrap()))
        });
    }
}
