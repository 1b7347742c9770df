//! From the text of the C header, and the table of counters, to the text of every generated file.

mod cpp;
mod fortran;
mod interface;
mod julia;
mod matlab;
mod python;
mod vocabulary;
mod words;

const NOTICE: &str = "Generated from src/ by `cargo run -p nonsmooth-generator`. Do not edit.";
const CONVENTIONS: &str = "The conventions at the top of nonsmooth.h hold here too.";

/// The source that lists the figures which every method has.
pub const RECORD: &str = include_str!("../../../../src/evaluator/record.rs");

/// Each generated file's path in the checkout, and its text.
/// Fails, naming the declaration, on anything that one of the languages cannot express.
pub fn files(header: &str, record: &str) -> Result<Vec<(&'static str, String)>, String> {
    let items = interface::parse(header)?;
    let vocabulary = vocabulary::Vocabulary::new(&items, record)?;
    Ok(vec![
        ("include/nonsmooth.h", header.to_owned()),
        ("include/nonsmooth/names.hpp", cpp::names(&vocabulary)),
        ("bindings/fortran/nonsmooth_c.f90", fortran::module(&items)?),
        ("bindings/fortran/parts/names.inc", fortran::names(&vocabulary)),
        ("bindings/fortran/parts/counters.inc", fortran::counters(&vocabulary)),
        ("bindings/julia/src/c_api.jl", julia::module(&items)),
        ("bindings/julia/src/names.jl", julia::names(&vocabulary)),
        ("bindings/matlab/+nonsmooth/+internal/names.m", matlab::names(&vocabulary)),
        ("bindings/matlab/gateway/names.h", matlab::gateway(&vocabulary)),
        ("bindings/python/nonsmooth/_raw.py", python::raw(&items)),
        ("bindings/python/nonsmooth/_names.py", python::names(&vocabulary)),
    ])
}

/// Fills lines of at most `width` columns with these words, each line after `indent`.
fn fill<'a>(words: impl IntoIterator<Item = &'a str>, indent: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= width => *line += &format!(" {word}"),
            _ => lines.push(format!("{indent}{word}")),
        }
    }
    lines
}
