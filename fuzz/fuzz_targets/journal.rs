//! Reads the fuzzer's bytes as a journal. From the top of the checkout:
//!
//!     mkdir -p fuzz/corpus/journal && cp tests/c/journal/version-1.csv fuzz/corpus/journal
//!     cargo fuzz run --sanitizer none journal -- -max_total_time=600 -timeout=20

#![no_main]

use std::ffi::{CString, c_char};

// Only the C code calls the library, so nothing else would link it.
use nonsmooth as _;

unsafe extern "C" {
    fn journal_is_never_misread(path: *const c_char) -> bool;
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = std::env::temp_dir().join(format!("nonsmooth-fuzz-{}.csv", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    let text = CString::new(path.to_str().unwrap()).unwrap();
    // SAFETY: the path ends in a zero byte, and the function keeps no pointer to it.
    assert!(unsafe { journal_is_never_misread(text.as_ptr()) });
    std::fs::remove_file(path).unwrap();
});
