//! Reading option names and values as people type them.

use crate::status::Error;

/// A number, in Fortran's notation too, or a word for on or off. No locale is consulted.
pub(super) fn parse_value(name: &str, text: &str) -> Result<f64, Error> {
    let word = text.trim().to_ascii_lowercase();
    match word.as_str() {
        "true" | ".true." | "on" | "yes" => return Ok(1.0),
        "false" | ".false." | "off" | "no" => return Ok(0.0),
        _ => {}
    }
    word.replace('d', "e").parse().map_err(|_| {
        let remedy = if word.contains(',') {
            "a comma is ambiguous, so use a point for decimals and no separator for thousands"
        } else {
            "write one such as 100, 0.5, 1e-8 or inf, or else on or off"
        };
        Error::option(format!("option `{name}` is \"{text}\", which is not a number; {remedy}"))
    })
}

/// Pieces of the names that other solvers give to our options, as in `ftol` and `MaxFunEvals`.
const STEMS: [(&str, &str); 8] = [
    ("tol", "tolerance"),
    ("iter", "max_iterations"),
    ("eval", "max_evaluations"),
    ("fev", "max_evaluations"),
    ("time", "max_seconds"),
    ("disp", "verbosity"),
    ("verb", "verbosity"),
    ("trace", "verbosity"),
];

/// "; the nearest is `known name`", or nothing if none is near.
pub(crate) fn suggestion<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    /// Longer than any known name, so the rest cannot help and would only cost time.
    const COMPARED_CHARACTERS: usize = 64;
    /// A slip of the fingers changes at most about one letter in this many.
    const LETTERS_A_SLIP: usize = 3;
    let name: String = name.trim().to_ascii_lowercase().chars().take(COMPARED_CHARACTERS).collect();
    let mut known: Vec<_> = known.map(|other| (edit_distance(&name, other), other)).collect();
    known.sort_by_key(|&(edits, _)| edits);
    let is_slip = |edits: usize| edits <= name.len().div_ceil(LETTERS_A_SLIP);
    let is_meant =
        |other: &str| STEMS.iter().any(|&(stem, ours)| ours == other && name.contains(stem));
    let nearest = (known.iter().find(|(edits, _)| is_slip(*edits)))
        .or_else(|| known.iter().find(|(_, other)| is_meant(other)))
        .or_else(|| {
            known.iter().find(|(_, other)| name.len() >= LETTERS_A_SLIP && other.contains(&name))
        });
    nearest.map_or(String::new(), |(_, other)| format!("; the nearest is `{other}`"))
}

fn edit_distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, a) in a.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, b) in b.bytes().enumerate() {
            let best = (diagonal + usize::from(a != b)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_near_name_is_suggested() {
        let known =
            ["tolerance", "target", "max_iterations", "max_evaluations", "seed", "first_mu"];
        for (name, wanted) in [
            ("tolerence", "tolerance"),
            ("ftol", "tolerance"),
            ("TolX", "tolerance"),
            ("maxiters", "max_iterations"),
            ("max_nfev", "max_evaluations"),
            ("sede", "seed"),
            ("first", "first_mu"),
        ] {
            assert_eq!(suggestion(name, known.into_iter()), format!("; the nearest is `{wanted}`"));
        }
        assert_eq!(suggestion("colour", known.into_iter()), "");
    }
}
