//! Turns errors and panics into statuses, and keeps the thread's last error.

use std::cell::RefCell;
use std::ffi::CString;
use std::panic::{AssertUnwindSafe, catch_unwind};

use libc::c_char;

use super::constants::{NSO_OK, nso_status};
use super::floating_point::in_library;
use super::wording::Wording;
use crate::{Error, ErrorKind, Status};

thread_local! {
    static LAST_ERROR: RefCell<Option<LastError>> = const { RefCell::new(None) };
}

struct LastError {
    error: Error,
    /// The texts that have been lent: in C's words, and in a wrapper's.
    plain: CString,
    worded: CString,
}

/// Runs the body of an export that reports how a run stands.
pub(super) fn guard_run(body: impl FnOnce() -> Result<Status, Error>) -> nso_status {
    attempt(body).map_or_else(|status| status, |status| status as nso_status)
}

/// Runs the body of an export that succeeds or fails.
pub(super) fn guard(body: impl FnOnce() -> Result<(), Error>) -> nso_status {
    attempt(body).map_or_else(|status| status, |()| NSO_OK)
}

/// The body's value, or its status once the reason has been stored.
pub(super) fn attempt<T>(body: impl FnOnce() -> Result<T, Error>) -> Result<T, nso_status> {
    in_library(|| catch(body))
}

fn catch<T>(body: impl FnOnce() -> Result<T, Error>) -> Result<T, nso_status> {
    // After a panic a solver holds no half-updated run: its engine has dropped it.
    let result = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
        let message = format!("a fault in the library ({text}); please report it");
        Err(Error::new(ErrorKind::Internal, message))
    });
    result.map_err(|error| {
        let (status, plain) = (error.kind() as nso_status, c_string(error.to_string()));
        let worded = CString::default();
        // This fails only while the thread is exiting, when nobody can read the message.
        let _ = LAST_ERROR.try_with(|last| last.replace(Some(LastError { error, plain, worded })));
        status
    })
}

pub(super) fn last_error() -> *const c_char {
    let stored = LAST_ERROR.try_with(|last| last.borrow().as_ref().map(|it| it.plain.as_ptr()));
    stored.ok().flatten().unwrap_or(c"".as_ptr())
}

pub(super) fn reword_last_error(wording: &Wording) -> *const c_char {
    let stored = LAST_ERROR.try_with(|last| {
        last.borrow_mut().as_mut().map(|it| {
            it.worded = c_string(wording.apply(it.error.marked().to_owned()));
            it.worded.as_ptr()
        })
    });
    stored.ok().flatten().unwrap_or(c"".as_ptr())
}

/// No message holds a NUL, since the caller's words arrive as C strings.
pub(super) fn c_string(text: String) -> CString {
    CString::new(text).unwrap_or_default()
}
