//! `bindings/matlab`, run by Octave.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use crate::support::{library_folder, project, scratch, succeed};
use crate::{AUTHORS, assert_answers_match_c, assert_samples_print, command, is_available};

fn has_octave() -> bool {
    is_available("octave") && is_available("mkoctfile")
}

fn without_gateway() -> Command {
    let mut octave = command("octave");
    octave.args(["--no-window-system", "--norc", "--quiet", "--no-history"]);
    for folder in ["bindings/matlab", "bindings/matlab/examples", "tests/bindings"] {
        octave.arg("--path").arg(project(folder));
    }
    octave
}

fn octave() -> Command {
    static GATEWAY: LazyLock<PathBuf> = LazyLock::new(|| {
        let folder = scratch("the gateway");
        fs::create_dir_all(&folder).unwrap();
        let build = format!("build_nonsmooth({:?}, {folder:?})", library_folder());
        let strict = "-std=c99 -O2 -Wall -Wextra -Werror";
        succeed(without_gateway().env("CFLAGS", strict).args(["--eval", &build]));
        folder
    });
    let mut octave = without_gateway();
    // It is searched first, so a gateway that the user has built is not the one tested.
    octave.current_dir(&*GATEWAY);
    octave
}

#[test]
fn answers_match_c() {
    if has_octave() {
        let run = format!("answers({:?})", project("tests/bindings/cases.txt"));
        assert_answers_match_c(octave().args(["--eval", &run]));
    }
}

#[test]
fn errors_handles_and_stepping_behave_and_nothing_leaks() {
    if has_octave() {
        succeed(octave().args(["--eval", "interface()"]));
    }
}

#[test]
fn scripts_for_matlab_s_own_solvers_need_only_the_name_changed() {
    if has_octave() {
        succeed(octave().args(["--eval", "habits()"]));
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_stops_a_solve_and_leaves_the_session_usable() {
    if !has_octave() {
        return;
    }
    // Past the start, the function interrupts its own process, as the terminal would.
    let typed = "\
        function r = f(x), r = x - 1; if x != 0, kill(getpid(), SIG().INT); pause(20); end, end
        nonsmooth.leastsquares(@f, 0); disp(['not ', 'stopped'])
        solver = nonsmooth.Solver('leastsquares', @f, 0); solver.solve(); disp(['not ', 'stopped'])
        [~, best] = solver.result(); solver.start(0); clear solver
        printf('live %d, best %g, ', nonsmooth_mex('count'), best); \
        printf('then %g\\n', nonsmooth.leastsquares(@(x) x - 2, 0))
        exit\n";
    let keys = scratch("keys.txt");
    fs::write(&keys, typed).unwrap();
    let mut session = octave();
    session.args(["--interactive", "--no-line-editing"]).stdin(File::open(keys).unwrap());
    let printed = succeed(&mut session);
    assert!(printed.contains("live 0, best 0.5, then 2") && !printed.contains("not stopped"));
}

#[test]
fn the_drivers_rerun_the_five_papers() {
    if has_octave() {
        succeed(octave().args(["--eval", &AUTHORS.join("; ")]));
    }
}

#[test]
fn the_manual_s_samples_run() {
    if has_octave() {
        let last_lines = ["exitflag 1: x = 2, y = 1"; 2];
        assert_samples_print("matlab", "m", &last_lines, |file| {
            let _ = fs::remove_file(octave().get_current_dir().unwrap().join("calibration.csv"));
            succeed(octave().arg(file))
        });
    }
}
