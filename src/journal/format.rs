//! Version 1 of the journal's text, which `docs/journal.md` specifies. Every release must read it.

use std::fmt::Write;

use crate::message::Number;
use crate::problem::{Layout, Request, Statement};

pub(super) const MAGIC: &str = "# nonsmooth journal ";
pub(super) const VERSION: &str = "1";
/// The fields before x: the request, the objective, the check and the parameter.
const LEADING_FIELDS: &str = "request,objective,check,parameter";
/// The name of each request in the file, in the order of [`Request::ALL`].
const REQUESTS: [&str; Request::COUNT] = [
    "",
    "residual",
    "jacobian",
    "smoothing",
    "smoothing_jacobian",
    "objective",
    "subgradient",
    "prox",
];
/// Only this many columns of x and of the values are named in the header, to keep it short.
const NAMED_COLUMNS: usize = 1000;

/// The 64-bit FNV-1a hash (Fowler, Noll and Vo) of words, each taken from its lowest byte up.
pub(super) fn hash(words: impl IntoIterator<Item = u64>) -> u64 {
    let bytes = words.into_iter().flat_map(u64::to_le_bytes);
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

/// A request and its numbers, as words. Every NaN is the same word, and so are both zeros.
pub(super) fn words<'a>(
    request: Request,
    numbers: impl Iterator<Item = &'a f64>,
) -> impl Iterator<Item = u64> {
    const NAN: u64 = 0x7ff8_0000_0000_0000;
    let bits = |number: &f64| if number.is_nan() { NAN } else { (number + 0.0).to_bits() };
    std::iter::once(request as u64).chain(numbers.map(bits))
}

/// The line that tells one problem's journal from another's.
pub(super) fn signature(statement: &Statement) -> String {
    let jacobian = match (&statement.sparsity, statement.layout) {
        _ if !statement.has_jacobian() => "none".to_owned(),
        (Some(sparsity), _) => {
            let indices = sparsity.listed().flat_map(|(i, j)| [i as u64, j as u64]);
            format!("sparse-{:016x}", hash(indices))
        }
        (None, Layout::ColumnMajor) => "column-major".to_owned(),
        (None, Layout::RowMajor) => "row-major".to_owned(),
    };
    let Statement { kind, n, objective_rows: m, .. } = *statement;
    let (kind, constraints) = (kind.name(), statement.constraints.count);
    format!("# kind={kind} n={n} m={m} constraints={constraints} jacobian={jacobian}")
}

/// The three lines that begin a journal.
pub(super) fn header(statement: &Statement) -> [String; 3] {
    let requests = Request::ALL.into_iter().filter(|&request| statement.has(request));
    let longest = requests.map(|request| answer_fields(statement, request)).max().unwrap_or(0);
    let mut columns = LEADING_FIELDS.to_owned();
    for (name, count) in [("x", statement.n), ("value", longest)] {
        // Writing to a string cannot fail.
        (0..count.min(NAMED_COLUMNS)).for_each(|k| _ = write!(columns, ",{name}{k}"));
    }
    [format!("{MAGIC}{VERSION}"), signature(statement), columns]
}

pub(super) fn names_columns(line: &str) -> bool {
    fields(line).take(4).eq(LEADING_FIELDS.split(','))
}

fn answer_fields(statement: &Statement, request: Request) -> usize {
    statement.answer_length(request).saturating_add(usize::from(request.has_f()))
}

/// A line's fields, without the blanks, quotes and empty cells that a spreadsheet adds.
pub(super) fn fields(line: &str) -> impl Iterator<Item = &str> {
    let is_padding = |c: char| c.is_whitespace() || c == '"' || c == '\u{feff}';
    line.trim_end_matches(|c| c == ',' || is_padding(c))
        .split(',')
        .map(move |f| f.trim_matches(is_padding))
}

/// Appends one evaluation. `numbers` are the parameter, x, and then the answer if it is defined.
pub(super) fn write_line(line: &mut String, request: Request, objective: f64, numbers: &[f64]) {
    let (name, check) = (REQUESTS[request as usize], hash(words(request, numbers.iter())));
    // Writing to a string cannot fail. A number is written in the fewest digits that give its bits.
    let _ = write!(line, "{name},{},h{check:016x}", Number(objective));
    numbers.iter().for_each(|&number| _ = write!(line, ",{}", Number(number)));
    line.push('\n');
}

/// Reads such a line onto the end of `numbers`, or says what is wrong with it.
pub(super) fn read_line(
    line: &str,
    statement: &Statement,
    numbers: &mut Vec<f64>,
) -> Result<Request, String> {
    let (mut fields, start) = (fields(line), numbers.len());
    let name = fields.next().unwrap_or("");
    let Some(request) = (1..Request::COUNT).find(|&k| REQUESTS[k].eq_ignore_ascii_case(name))
    else {
        return Err(format!("it begins with \"{}\", which is no request", excerpt(name)));
    };
    let (request, check) = (Request::ALL[request], fields.nth(1).unwrap_or(""));
    for field in fields {
        numbers.push(field.parse().map_err(|_| format!("\"{}\" is not a number", excerpt(field)))?);
    }
    let (count, least) = (numbers.len() - start, 1 + statement.n);
    let whole = least.saturating_add(answer_fields(statement, request));
    if count != least && count != whole {
        return Err(format!("it has {count} numbers, where this problem's {name} has {whole}"));
    }
    let stated = check.strip_prefix(['h', 'H']).and_then(|hex| u64::from_str_radix(hex, 16).ok());
    if stated != Some(hash(words(request, numbers[start..].iter()))) {
        return Err(
            "its numbers no longer match its check, as when a spreadsheet has rounded them".into(),
        );
    }
    Ok(request)
}

/// Enough of a text to recognise it in a message.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 100;
    text.chars().take(LONGEST).map(|c| if c.is_control() { '?' } else { c }).collect()
}
