//! The manual: its C samples run, its links lead somewhere, and its options page is current.

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use nonsmooth::{Algorithm, Kind, Problem, Request, Solver};
use support::{code_blocks, code_samples, project, run_c, scratch, stated_output};

fn pages_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let pages = paths.flat_map(|path| if path.is_dir() { pages_under(&path) } else { vec![path] });
    pages.filter(|path| path.extension().is_some_and(|ending| ending == "md")).collect()
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = pages_under(&project("docs")).into_iter().chain([project("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

/// Each piece of `text` that stands between these two marks.
fn between<'a>(text: &'a str, opening: &'a str, closing: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(opening).skip(1).map(move |rest| rest.split(closing).next().unwrap())
}

#[test]
fn every_c_sample_runs() {
    let mut count = 0;
    for (path, text) in pages() {
        for sample in code_samples(&text, "c") {
            let source = scratch("sample.c");
            fs::write(&source, sample).unwrap();
            let printed = run_c(source.to_str().unwrap(), &[]);
            if path.parent().unwrap().ends_with("guides") {
                assert_eq!(printed.lines().last(), stated_output(&text), "{}", path.display());
            }
            count += 1;
        }
    }
    assert!(count >= 3);
}

/// C runs above, and the other languages in tests/bindings. `sh` is for commands to type.
#[test]
fn no_sample_stands_where_no_test_looks() {
    const WRAPPED: [&str; 5] = ["python", "cpp", "fortran", "matlab", "julia"];
    for (path, text) in pages() {
        let (folder, page) = (path.parent().unwrap(), path.file_stem().unwrap().to_str().unwrap());
        for (language, _) in code_blocks(&text) {
            let is_run = folder.ends_with("languages") && language == page
                || (folder.ends_with("guides") || page == "README") && WRAPPED.contains(&language);
            assert!(is_run || ["c", "sh", "text"].contains(&language), "{language} in {page}");
        }
    }
}

#[test]
fn the_page_on_c_shows_the_first_example() {
    let [page, example] = ["docs/c-interface.md", "examples-c/first.c"]
        .map(|path| fs::read_to_string(project(path)).unwrap());
    assert!(page.contains(&example));
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, text) in pages() {
        let prose: String = text.split("```").step_by(2).collect();
        for link in between(&prose, "](", ")").filter(|link| !link.starts_with("http")) {
            let file = link.split('#').next().unwrap();
            assert!(path.parent().unwrap().join(file).exists(), "{}: {link}", path.display());
        }
    }
}

/// The rows of one method's table, from its own description under each preset.
fn option_rows(algorithm: Algorithm, kind: Kind, request: Request) -> Vec<String> {
    let mut problem = Problem::new(kind, 1, 1).unwrap();
    problem.declare(request).unwrap();
    let mut solver = Solver::new(problem, algorithm).unwrap();
    let [default, paper] = ["default", "paper"].map(|preset| {
        solver.set_text("preset", preset).unwrap();
        solver.describe()
    });
    let row = |(default, paper): (&str, &str)| {
        let [value, paper_value] =
            [default, paper].map(|line| between(line, " = ", " ").next().unwrap());
        let (name, rest) = default.split_once(" = ").unwrap();
        let (range, meaning) = rest.split_once(" (").unwrap().1.split_once("): ").unwrap();
        format!(
            "| `{name}` | {value} | {paper_value} | {range} | {} |\n",
            meaning.replace('|', "\\|")
        )
    };
    default.lines().zip(paper.lines()).skip(1).map(row).collect()
}

fn options_page() -> String {
    const HEAD: &str =
        "| Option | `default` | `paper` | Range | Meaning |\n|---|---|---|---|---|\n";
    let methods = [
        ("Smoothing filter", Algorithm::SmoothingFilter, Kind::LeastSquares, Request::Residual),
        (
            "Fischer-Burmeister",
            Algorithm::FischerBurmeister,
            Kind::Complementarity,
            Request::Residual,
        ),
        ("Direct search", Algorithm::DirectSearch, Kind::Minimize, Request::Objective),
        (
            "Subgradient trust region",
            Algorithm::SubgradientTrustRegion,
            Kind::Minimize,
            Request::Subgradient,
        ),
        ("Scaled conjugate gradient", Algorithm::ScaledCg, Kind::Minimize, Request::Prox),
        ("Prox-linear", Algorithm::ProxLinear, Kind::SumAbs, Request::Residual),
    ];
    let tables = methods
        .map(|(title, algorithm, kind, request)| (title, option_rows(algorithm, kind, request)));
    let is_common = |row: &&String| tables.iter().all(|(_, rows)| rows.contains(row));
    let mut page = format!(
        "# Options\n\n\
         <!-- Generated from the methods' tables: UPDATE_MANUAL=1 cargo test --test manual -->\n\n\
         Set an option by name, as a number or as text. It takes effect at the next start. Names and\n\
         text ignore case and blanks, and `1d-8`, `inf`, `on` and `off` are understood.\n\n\
         The option `preset` is the text `default`, the tuned method, or `paper`, the method as printed.\n\
         It picks a column below. Options set by name win over it, in any order.\n\n\
         ## The same in every method\n\n{HEAD}"
    );
    page.extend(tables[0].1.iter().filter(is_common).cloned());
    for (title, rows) in &tables {
        page += &format!("\n## {title}\n\n{HEAD}");
        page.extend(rows.iter().filter(|row| !is_common(row)).cloned());
    }
    page
}

#[test]
fn the_options_page_is_current() {
    let (path, page) = (project("docs/options.md"), options_page());
    if std::env::var_os("UPDATE_MANUAL").is_some() {
        fs::write(&path, &page).unwrap();
    }
    let is_current = fs::read_to_string(path).unwrap() == page;
    assert!(is_current, "run UPDATE_MANUAL=1 cargo test --test manual");
}
