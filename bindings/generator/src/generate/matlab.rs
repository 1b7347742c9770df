//! The MATLAB package's tables, and its gateway's.

use super::NOTICE;
use super::vocabulary::Vocabulary;
use super::words::{self, Language};

pub fn names(vocabulary: &Vocabulary) -> String {
    let mut tables = String::new();
    for family in &vocabulary.families {
        for name in &family.names {
            tables += &format!("        known.{}.{} = {};\n", family.plural, name.word, name.value);
        }
    }
    format!(
        "function table = names()
    % {NOTICE}
    % The library's constants by family, such as table.algorithms.direct_search.
    persistent known
    if isempty(known)
{tables}    end
    table = known;
end
"
    )
}

pub fn gateway(vocabulary: &Vocabulary) -> String {
    let counters: String =
        vocabulary.counters.iter().map(|counter| format!("    \"{}\",\n", counter.name)).collect();
    let algorithms: String = (vocabulary.family("Algorithm"))
        .map(|name| format!("    [{}] = \"{}\",\n", name.constant, name.word))
        .collect();
    let words = words::table(vocabulary, Language::Matlab);
    let words: String = words.iter().map(|line| format!("\n    \"{line}\\n\"")).collect();
    format!(
        "/* {NOTICE} */
/* clang-format off */
#ifndef NAMES_H
#define NAMES_H

#include <nonsmooth.h>

/* The figures that every method has. */
static const char *const COUNTERS[] = {{
{counters}}};

static const char *const ALGORITHMS[] = {{
{algorithms}}};

/* What a MATLAB user types where a message speaks C. */
static const char WORDS[] ={words};

#endif
"
    )
}
