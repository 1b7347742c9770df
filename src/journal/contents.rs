//! The evaluations that a journal held when it was opened, and finding one of them.

use std::collections::HashMap;
use std::io::{BufRead, Read};
use std::ops::Range;

use super::format::{self, MAGIC, VERSION};
use crate::problem::{Request, Statement};

/// A file's first lines are read only this far, so that a huge stranger is refused at once.
const LONGEST_HEADER_LINE: u64 = 1 << 16;

struct Entry {
    request: Request,
    /// Where its parameter, its x and its answer stand.
    numbers: Range<usize>,
    /// The next entry whose request and point have the same hash.
    next: Option<usize>,
}

#[derive(Default)]
pub(super) struct Contents {
    entries: Vec<Entry>,
    numbers: Vec<f64>,
    /// For each such hash: the entry to replay next, and the last one.
    index: HashMap<u64, (usize, usize)>,
    /// The bytes up to the end of the last whole entry or header. Zero if the header is not whole.
    pub sound_length: u64,
    /// True if those bytes do not end in a line break.
    pub lacks_newline: bool,
}

fn key(request: Request, parameter: f64, x: &[f64]) -> u64 {
    format::hash(format::words(request, std::iter::once(&parameter).chain(x)))
}

impl Contents {
    /// An `Err` completes "the journal ... ".
    pub fn read(mut file: impl BufRead, statement: &Statement) -> Result<Self, String> {
        let (mut contents, header) = (Self::default(), format::header(statement));
        let (mut bytes, mut length, mut header_lines) = (Vec::new(), 0, 0);
        for number in 1.. {
            bytes.clear();
            let most = if header_lines < header.len() { LONGEST_HEADER_LINE } else { u64::MAX };
            let read = read_line(file.by_ref().take(most), &mut bytes);
            match read.map_err(|error| format!("cannot be read: {error}"))? {
                0 => break,
                count => length += count as u64,
            }
            let (line, is_ended) =
                (String::from_utf8_lossy(&bytes), bytes.last().is_some_and(is_break));
            let first_field = format::fields(&line).next().unwrap_or("");
            if format::fields(&line).all(str::is_empty) {
                continue;
            } else if let Some(wanted) = header.get(header_lines) {
                let text = line.trim_start_matches('\u{feff}').trim_end();
                if !is_ended && wanted.starts_with(text) {
                    break;
                }
                check_header(header_lines, &line, first_field, wanted)?;
                header_lines += 1;
            } else if let Err(fault) = contents.add(&line, statement) {
                // A kill can tear only the last line, and a torn line has no line break.
                if is_ended {
                    return Err(format!(
                        "cannot be read at line {number}: {fault}; restore the file as it was \
                         written, or delete that line"
                    ));
                }
                break;
            }
            if header_lines == header.len() {
                (contents.sound_length, contents.lacks_newline) = (length, !is_ended);
            }
        }
        Ok(contents)
    }

    fn add(&mut self, line: &str, statement: &Statement) -> Result<(), String> {
        let (start, new) = (self.numbers.len(), self.entries.len());
        let request = format::read_line(line, statement, &mut self.numbers)?;
        let key = key(request, self.numbers[start], &self.numbers[start + 1..][..statement.n]);
        self.entries.push(Entry { request, numbers: start..self.numbers.len(), next: None });
        let (_, last) = self.index.entry(key).or_insert((new, new));
        if *last != new {
            self.entries[std::mem::replace(last, new)].next = Some(new);
        }
        Ok(())
    }

    /// The answer to this request, which is empty if the function was undefined. A noisy function
    /// may have given several: they come in turn, and the last one stays.
    pub fn replay(&mut self, request: Request, parameter: f64, x: &[f64]) -> Option<&[f64]> {
        if self.entries.is_empty() {
            return None;
        }
        let (next, _) = self.index.get_mut(&key(request, parameter, x))?;
        let entry = &self.entries[*next];
        let (asked, answer) = self.numbers[entry.numbers.clone()].split_at(1 + x.len());
        if entry.request != request || asked[0] != parameter || asked[1..] != *x {
            return None;
        }
        *next = entry.next.unwrap_or(*next);
        Some(answer)
    }

    /// Each point whose exact rows are known, with those rows.
    pub fn exact_points(&self, n: usize) -> impl Iterator<Item = (&[f64], &[f64])> {
        self.entries.iter().filter_map(move |entry| {
            let (asked, answer) = self.numbers[entry.numbers.clone()].split_at(1 + n);
            let values = answer.get(usize::from(entry.request.has_f())..)?;
            entry.request.exact_point(asked[0], &asked[1..], answer.first()?, values)
        })
    }
}

fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Reads a line with its break, which is LF, CR LF, or the lone CR of a Macintosh spreadsheet.
fn read_line(mut file: impl BufRead, line: &mut Vec<u8>) -> std::io::Result<usize> {
    loop {
        let buffer = file.fill_buf()?;
        let count = match line.last() {
            Some(b'\n') => 0,
            Some(b'\r') => usize::from(buffer.first() == Some(&b'\n')),
            _ => buffer.iter().position(is_break).map_or(buffer.len(), |end| end + 1),
        };
        if count == 0 {
            return Ok(line.len());
        }
        line.extend_from_slice(&buffer[..count]);
        file.consume(count);
    }
}

/// Checks the header's line of this position against the one `wanted`.
fn check_header(
    position: usize,
    line: &str,
    first_field: &str,
    wanted: &str,
) -> Result<(), String> {
    const REMEDY: &str = "give this problem a path of its own";
    let found = format::excerpt(line.trim_end());
    match (position, first_field.strip_prefix(MAGIC)) {
        (0 | 1, _) if first_field == wanted => Ok(()),
        (2, _) if format::names_columns(line) => Ok(()),
        (0, Some(version)) if version.chars().all(|c| c.is_ascii_digit()) => Err(format!(
            "has version {}, and this release reads version {VERSION}; use a later release",
            format::excerpt(version)
        )),
        (0, None) => Err(format!(
            "is some other file: it begins with \"{found}\", not with \"{wanted}\" in UTF-8; {REMEDY}"
        )),
        (1, _) if first_field.starts_with("# kind=") => Err(format!(
            "is another problem's: it has \"{found}\", and this one \"{wanted}\"; {REMEDY}"
        )),
        _ => Err(format!(
            "has been changed: its header has \"{found}\", as when a spreadsheet has saved it with \
             another separator than the comma; restore the file as it was written"
        )),
    }
}
