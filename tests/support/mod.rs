//! Compiles C programs against the library under test, and runs them.

// Each test binary uses its own part of this.
#![allow(dead_code)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::atomic::{AtomicUsize, Ordering};

/// A path inside the checkout.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Where cargo has put `libnonsmooth`: beside this test.
pub fn library_folder() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().to_owned()
}

/// A path for a file that a test makes. No two calls give the same one.
pub fn scratch(name: &str) -> PathBuf {
    static TAKEN: AtomicUsize = AtomicUsize::new(0);
    let test = std::thread::current().name().unwrap_or("main").replace("::", "-");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(env!("CARGO_CRATE_NAME")).join(test);
    fs::create_dir_all(&folder).unwrap();
    folder.join(format!("{}-{name}", TAKEN.fetch_add(1, Ordering::Relaxed)))
}

/// The code blocks of a Markdown text, each with the language that it names.
pub fn code_blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// The code of the blocks in this language.
pub fn code_samples<'a>(text: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    code_blocks(text).filter(move |(named, _)| *named == language).map(|(_, code)| code)
}

/// The last line that a guide says its samples print.
pub fn stated_output(text: &str) -> Option<&str> {
    code_samples(text, "text").next()?.lines().last()
}

/// The C99 or C++17 compiler, with warnings as errors and the project's include paths.
pub fn compiler(cpp: bool) -> Command {
    let target = env!("NONSMOOTH_TARGET");
    let mut build = cc::Build::new();
    build.cargo_metadata(false).target(target).host(target).opt_level(2).debug(false).cpp(cpp);
    build.includes([".", "include", "examples-c", "tests/c"].map(project));
    let mut command = build.get_compiler().to_command();
    command.args([if cpp { "-std=c++17" } else { "-std=c99" }, "-Wall", "-Wextra", "-Wpedantic"]);
    command.arg("-Werror");
    command.arg(format!("-DNIST_DIRECTORY={:?}", project("problems/nist")));
    command
}

/// The flags that link a program to the library under test.
pub fn link_flags() -> Vec<String> {
    let folder = library_folder();
    let folder = folder.display();
    let libraries = ["-lnonsmooth", "-lm", "-pthread"].map(String::from);
    [format!("-L{folder}"), format!("-Wl,-rpath,{folder}")].into_iter().chain(libraries).collect()
}

/// Builds a C program from its main file and these files of `problems`, named without
/// `.c`. Everything in `examples-c/support` is linked too.
pub fn build_c(main: &str, problems: &[&str]) -> Command {
    let program = scratch(&project(main).file_stem().unwrap().to_string_lossy());
    let support = fs::read_dir(project("examples-c/support")).unwrap().map(|f| f.unwrap().path());
    let mut command = compiler(false);
    command.arg(project(main));
    command.args(problems.iter().map(|name| project(&format!("problems/{name}.c"))));
    command.args(support.filter(|path| path.extension().is_some_and(|ending| ending == "c")));
    succeed(command.args(link_flags()).arg("-o").arg(&program));
    let mut run = Command::new(program);
    // Cargo's search path could lead to an older build of the library.
    run.env_remove("LD_LIBRARY_PATH");
    run
}

/// Builds and runs a C test or example, which must succeed. Returns what it printed.
pub fn run_c(main: &str, problems: &[&str]) -> String {
    succeed(&mut build_c(main, problems))
}

/// Runs a command, which must succeed. Returns its standard output, which `--nocapture` shows.
pub fn succeed(command: &mut Command) -> String {
    // Not the command's own debug form, which can list the whole environment.
    let line = format!("{:?} {:?}", command.get_program(), command.get_args().collect::<Vec<_>>());
    let Output { status, stdout, stderr } =
        command.output().unwrap_or_else(|error| panic!("cannot run {line}: {error}"));
    let (stdout, stderr) = (String::from_utf8_lossy(&stdout), String::from_utf8_lossy(&stderr));
    assert!(status.success(), "{line} ended with {status}\n{stdout}\n{stderr}");
    print!("{stdout}");
    stdout.into_owned()
}
