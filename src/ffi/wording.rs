//! Writes a message in the words of a wrapper's language.

use std::ffi::CStr;

use libc::c_char;

use crate::message::{in_round_brackets, render};

pub(super) struct Wording<'a> {
    index_base: usize,
    /// Lines of "phrase=replacement".
    words: &'a str,
}

impl Wording<'_> {
    /// `words` must be NULL, or a C string that outlives the result. One that is not UTF-8 is ignored.
    pub unsafe fn new(index_base: i32, words: *const c_char) -> Self {
        // SAFETY: passed on from the caller.
        let words = (!words.is_null()).then(|| unsafe { CStr::from_ptr(words) });
        let words = words.and_then(|words| words.to_str().ok()).unwrap_or("");
        Self { index_base: usize::from(index_base == 1), words }
    }

    pub fn apply(&self, mut text: String) -> String {
        for (phrase, replacement) in self.words.lines().filter_map(|line| line.split_once('=')) {
            if (phrase, replacement) == ("[]", "()") {
                text = in_round_brackets(&text);
            } else if !phrase.is_empty() && text.contains(phrase) {
                text = text.replace(phrase, replacement);
            }
        }
        // Only a message with marks has a character beyond ASCII, bar a path or a user's own text.
        if text.is_ascii() { text } else { render(&text, self.index_base) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::message::{COUNTED, Index};

    #[test]
    fn indices_brackets_and_phrases_change_and_ranges_do_not() {
        let marked = format!("lower[{}]{COUNTED} is not in [0, 1]; use NSO_AUTO", Index(1));
        let wording =
            Wording { index_base: 1, words: "[]=()\nlower(=lb(\nNSO_AUTO='auto'\n=x\nstray" };
        assert_eq!(wording.apply(marked), "lb(2) is not in [0, 1]; use 'auto'");
    }
}
