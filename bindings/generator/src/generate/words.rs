//! The `words` of `nso_last_error_worded`: what each language's user types where a message speaks C.

use super::vocabulary::Vocabulary;

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Python,
    Julia,
    Matlab,
    Fortran,
}

/// A phrase of the library's messages, and what stands for it in each `Language`, in that order.
/// `SAME` keeps it.
const PHRASES: [(&str, [&str; 4]); 12] = [
    ("[]", [SAME, SAME, "()", "()"]),
    (
        "set its sparsity",
        ["give jac_sparsity", "give jac_prototype", "give JacobPattern", "give rows and columns"],
    ),
    (
        "with a sparsity",
        ["with jac_sparsity", "with jac_prototype", "with JacobPattern", "with rows and columns"],
    ),
    (
        "to the sparsity",
        ["to jac_sparsity", "to jac_prototype", "to JacobPattern", "to rows and columns"],
    ),
    (", or the layout", [", or its transposition"; 4]),
    (", or the order of the triplets", ["", "", "", ", or the order of rows and columns"]),
    ("if your indices count from 0, pass index_base 0", [SAME, SAME, SAME, "count from 1"]),
    (" for index_base 1", [SAME, SAME, SAME, ""]),
    (
        "describing the solver",
        ["nonsmooth.describe()", "Nonsmooth.describe", "nonsmooth.describe", "solver%describe()"],
    ),
    ("set or declare", ["give", "give", "give", "give or declare"]),
    ("lower(", [SAME, SAME, "lb(", SAME]),
    ("upper(", [SAME, SAME, "ub(", SAME]),
];
const SAME: &str = "\0";

/// Each line of a language's table, as `phrase=replacement`.
pub fn table(vocabulary: &Vocabulary, language: Language) -> Vec<String> {
    let constants =
        vocabulary.family("Algorithm").chain(vocabulary.family("Loss")).filter_map(|name| {
            let typed = match language {
                Language::Python | Language::Matlab => format!("'{}'", name.word),
                Language::Julia => format!(":{}", name.word),
                Language::Fortran => return None,
            };
            Some(format!("{}={typed}", name.constant))
        });
    let phrases = PHRASES.iter().map(|(phrase, words)| (phrase, words[language as usize]));
    let phrases = phrases.filter(|(_, words)| *words != SAME);
    phrases.map(|(phrase, words)| format!("{phrase}={words}")).chain(constants).collect()
}
