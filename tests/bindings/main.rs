//! The C++, Fortran, MATLAB, Julia and Python layers, each built and run by its own toolchain.

mod cpp;
mod fortran;
mod julia;
mod matlab;
mod python;
#[path = "../support/mod.rs"]
mod support;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use support::{build_c, code_samples, library_folder, project, scratch, stated_output, succeed};

/// MATLAB, Julia and Python have a driver for each paper, named after its first author.
const AUTHORS: [&str; 5] = ["chen", "wang", "garmanjani", "woldu", "akbari"];

/// C++ and Fortran have an example of each method.
const METHODS: [&str; 5] = [
    "smoothing_filter",
    "fischer_burmeister",
    "direct_search",
    "scaled_cg",
    "subgradient_trust_region",
];

/// Whether this program can be run.
fn is_available(program: &str) -> bool {
    let version = Command::new(program).arg("--version").output();
    is_required(program, version.is_ok_and(|it| it.status.success()))
}

/// Passes `found` on. What is missing fails CI, and elsewhere is said where the harness cannot hide it.
fn is_required(what: &str, found: bool) -> bool {
    assert!(found || !std::env::var("CI").is_ok_and(|it| it == "true"), "CI needs `{what}`");
    if !found {
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        let line = format!("\n*** SKIPPED {test}: `{what}` is not installed ***\n");
        std::io::stderr().write_all(line.as_bytes()).unwrap();
    }
    found
}

fn shared_library() -> PathBuf {
    library_folder().join(format!("{DLL_PREFIX}nonsmooth{DLL_SUFFIX}"))
}

/// A command that finds the library under test by its own search path, and not by cargo's.
fn command(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command.env_remove("LD_LIBRARY_PATH");
    command
}

/// The last line that each sample of a page prints. `run` gets a file that holds the sample.
fn last_lines(
    text: &str,
    (language, ending): (&str, &str),
    run: &mut impl FnMut(&Path) -> String,
) -> Vec<String> {
    let last_line = |sample: &str| {
        // In a new folder, since Octave takes a file's name for a function's, and samples keep journals.
        let folder = scratch("sample");
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        let file = folder.join("sample").with_extension(ending);
        fs::write(&file, sample).unwrap();
        run(&file).lines().last().unwrap_or_default().to_owned()
    };
    code_samples(text, language).map(last_line).collect()
}

/// Runs every sample in a language: those on its page of the manual, which must end in these lines,
/// and those in the guides and the README, which must end as their page says.
fn assert_samples_print(
    language: &str,
    ending: &str,
    expected: &[&str],
    mut run: impl FnMut(&Path) -> String,
) {
    let text = fs::read_to_string(project(&format!("docs/languages/{language}.md"))).unwrap();
    assert_eq!(last_lines(&text, (language, ending), &mut run), expected);
    let guides = fs::read_dir(project("docs/guides")).unwrap().map(|entry| entry.unwrap().path());
    for page in guides.chain([project("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        for line in last_lines(&text, (language, ending), &mut run) {
            assert_eq!(Some(line.as_str()), stated_output(&text), "{}", page.display());
        }
    }
}

/// Gives this twin of answers.c the cases, and compares each number with C's.
fn assert_answers_match_c(twin: &mut Command) {
    const CASES: &str = "tests/bindings/cases.txt";
    fn answers(program: &mut Command) -> Vec<Vec<f64>> {
        let printed = succeed(program.stdin(File::open(project(CASES)).unwrap()));
        let numbers = |line: &str| line.split_whitespace().map(|it| it.parse().unwrap()).collect();
        printed.lines().map(numbers).collect()
    }
    static C: LazyLock<Vec<Vec<f64>>> =
        LazyLock::new(|| answers(&mut build_c("tests/bindings/answers.c", &[])));

    let (cases, twin) = (fs::read_to_string(project(CASES)).unwrap(), answers(twin));
    assert_eq!((C.len(), twin.len()), (cases.lines().count() - 1, C.len()));
    for ((case, c), twin) in cases.lines().skip(1).zip(C.iter()).zip(&twin) {
        assert_eq!(c, twin, "{case}");
    }
}
