//! The journal: resuming, its frozen sample, and files that have been torn, saved again or damaged.

mod support;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use support::{build_c, scratch, succeed};

/// Every release must read this file, so it never changes.
const VERSION_1: &str = include_str!("c/journal/version-1.csv");

struct Sample {
    program: PathBuf,
    journal: PathBuf,
}

#[derive(Debug, PartialEq)]
struct Run {
    calls: usize,
    replayed: usize,
    x: [f64; 2],
}

impl Sample {
    fn new() -> Self {
        let program = build_c("tests/c/journal/sample.c", &[]).get_program().into();
        Self { program, journal: scratch("journal.csv") }
    }

    /// Solves with a journal that holds these bytes. A refusal must name the file, and leave it be.
    fn solve(&self, bytes: impl AsRef<[u8]>, budget: usize) -> Result<Run, String> {
        fs::write(&self.journal, &bytes).unwrap();
        let mut command = Command::new(&self.program);
        command.env_remove("LD_LIBRARY_PATH").arg(&self.journal).arg(budget.to_string());
        let printed = succeed(&mut command);
        if printed.starts_with("NSO_ERROR_FILE") {
            assert!(printed.contains(self.journal.to_str().unwrap()), "{printed}");
            assert_eq!(fs::read(&self.journal).unwrap(), bytes.as_ref());
            return Err(printed);
        }
        let numbers: Vec<f64> = printed.split_whitespace().map(|it| it.parse().unwrap()).collect();
        let (calls, replayed) = (numbers[0] as usize, numbers[1] as usize);
        Ok(Run { calls, replayed, x: [numbers[2], numbers[3]] })
    }

    /// A whole run from an empty file, and the journal that it leaves.
    fn record(&self) -> (Run, String) {
        let run = self.solve("", 200).unwrap();
        assert!((9.0 * run.x[0] - 1.0).abs() + (run.x[1] - 3.0).abs() < 1e-8);
        (run, self.text())
    }

    fn text(&self) -> String {
        fs::read_to_string(&self.journal).unwrap()
    }
}

#[cfg(unix)]
#[test]
fn every_method_resumes_after_a_kill_and_bad_files_do_no_harm() {
    succeed(build_c("tests/c/journal/resume.c", &[]).arg(scratch("journal.csv")));
}

/// With a budget of one, the answer can only come from the file, whatever path the method now takes.
#[test]
fn the_frozen_sample_of_version_1_is_read_whole() {
    let sample = Sample::new();
    let last: Vec<_> = VERSION_1.lines().last().unwrap().split(',').collect();
    let x = [last[4].parse().unwrap(), last[5].parse().unwrap()];
    assert_eq!(sample.solve(VERSION_1, 1), Ok(Run { calls: 0, replayed: 1, x }));
    assert_eq!(sample.text(), VERSION_1);
}

#[test]
fn the_checks_are_those_that_the_manual_specifies() {
    for line in VERSION_1.lines().chain(Sample::new().record().1.lines().skip(3)).skip(3) {
        let fields: Vec<_> = line.split(',').collect();
        let numbers = fields[3..].iter().map(|it| it.parse::<f64>().unwrap().to_bits());
        let bytes = std::iter::once(1).chain(numbers).flat_map(u64::to_le_bytes);
        let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(1_099_511_628_211);
        assert_eq!(fields[2], format!("h{:016x}", bytes.fold(14_695_981_039_346_656_037, step)));
    }
}

#[test]
fn undefined_points_are_remembered() {
    let sample = Sample::new();
    let (whole, text) = sample.record();
    assert!(text.contains("\nresidual,NaN,"), "{text}");
    assert_eq!(sample.solve(&text, 200), Ok(Run { calls: 0, replayed: whole.calls, x: whole.x }));
}

#[test]
fn a_file_torn_at_any_byte_is_completed() {
    let sample = Sample::new();
    let (whole, text) = sample.record();
    for length in (0..350).chain(text.len() - 150..text.len()) {
        let run = sample.solve(&text[..length], 200).unwrap();
        let kept = text[..=length].matches('\n').count().saturating_sub(3);
        assert_eq!(run, Run { calls: whole.calls - kept, replayed: kept, x: whole.x });
        assert_eq!(sample.text(), text);
    }
}

#[test]
fn a_file_that_was_saved_again_is_read_or_refused_with_the_cause() {
    let sample = Sample::new();
    let (whole, text) = sample.record();
    let quoted = |line: &str| format!("\"{}\"\n", line.replace(',', "\",\""));
    for variant in [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        format!("\u{feff}{text}"),
        format!("\n{}", text.replace('\n', "\n\n")),
        text.replace('\n', ",,,\n"),
        text.lines().map(quoted).collect(),
        text.trim_end().to_owned(),
    ] {
        let replay = Run { calls: 0, replayed: whole.calls, x: whole.x };
        assert_eq!(sample.solve(&variant, 200), Ok(replay), "{variant}");
    }
    let round = |field: &str| field.parse().map_or(field.to_owned(), |it: f64| format!("{it:.9e}"));
    let rounded = |line: &str| line.split(',').map(round).collect::<Vec<_>>().join(",") + "\n";
    for (variant, cause) in [
        (text.lines().map(rounded).collect(), "rounded"),
        (text.replace(',', ";"), "separator"),
        (text.replace("journal 1", "journal 2"), "later release"),
        (text.replace("n=2", "n=3"), "another problem's"),
        ("time,value\n1,2\n".to_owned(), "some other file"),
        ("A note with no line break".to_owned(), "some other file"),
    ] {
        let refusal = sample.solve(&variant, 200).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_damaged_file_is_never_misread() {
    let sample = Sample::new();
    let (whole, text) = sample.record();
    let bytes = prop_oneof![any::<u8>(), prop::sample::select(b"0123456789,.-e\n\r\"".to_vec())];
    let edits = prop::collection::vec((any::<Index>(), 0..3usize, bytes), 1..3);
    let config = Config { rng_seed: RngSeed::Fixed(1), ..Config::with_cases(400) };
    let outcome = TestRunner::new(config).run(&edits, |edits| {
        let mut damaged = text.clone().into_bytes();
        for (place, removed, byte) in edits {
            let start = place.index(damaged.len() - removed);
            damaged.splice(start..start + removed, [byte]);
        }
        prop_assert!(sample.solve(damaged, 200).map_or(true, |run| run.x == whole.x));
        Ok(())
    });
    outcome.unwrap();
}
