//! Turns the caller's pointers and numbers into references and enums, or into errors.
//!
//! Each unsafe function needs its pointer to be NULL, or valid for its length and for `'a`.

use std::borrow::Cow;
use std::ffi::CStr;
use std::slice;

use libc::c_char;

use crate::Error;
use crate::problem::check_length;

#[inline]
pub(super) fn check_pointer<T>(name: &str, pointer: *const T) -> Result<(), Error> {
    if !pointer.is_null() && pointer.is_aligned() {
        Ok(())
    } else {
        Err(bad_pointer(name, pointer.is_null()))
    }
}

#[cold]
fn bad_pointer(name: &str, is_null: bool) -> Error {
    let fault = if is_null { "NULL" } else { "misaligned" };
    Error::argument(format!("{name} is {fault}; pass a valid pointer"))
}

pub(super) unsafe fn reference<'a, T>(name: &str, pointer: *const T) -> Result<&'a T, Error> {
    check_pointer(name, pointer)?;
    // SAFETY: it is aligned and not NULL, and the caller vouches for the rest.
    Ok(unsafe { &*pointer })
}

pub(super) unsafe fn mutable<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T, Error> {
    check_pointer(name, pointer)?;
    // SAFETY: it is aligned and not NULL, and the caller vouches for the rest.
    Ok(unsafe { &mut *pointer })
}

/// An empty array may be NULL.
pub(super) unsafe fn array<'a, T>(
    name: &str,
    length: usize,
    data: *const T,
) -> Result<&'a [T], Error> {
    if length == 0 {
        return Ok(&[]);
    }
    check_pointer(name, data)?;
    // SAFETY: it is aligned and not NULL, and the caller vouches for its length.
    Ok(unsafe { slice::from_raw_parts(data, length) })
}

/// An array of one value a variable. Its stated length is checked before it is touched.
pub(super) unsafe fn point<'a>(
    name: &str,
    stated: i64,
    n: usize,
    data: *const f64,
) -> Result<&'a [f64], Error> {
    check_length(name, stated, "n", n)?;
    // SAFETY: passed on from the caller.
    unsafe { array(name, n, data) }
}

/// An array to fill, whose stated length must be the problem's `size`, called `size_name`.
#[inline]
pub(super) unsafe fn output<'a>(
    name: &str,
    stated: i64,
    (size_name, size): (&str, usize),
    data: *mut f64,
) -> Result<&'a mut [f64], Error> {
    check_length(name, stated, size_name, size)?;
    if size == 0 {
        return Ok(&mut []);
    }
    check_pointer(name, data)?;
    // SAFETY: it is aligned and not NULL, and the caller vouches for its length.
    Ok(unsafe { slice::from_raw_parts_mut(data, size) })
}

/// The lower and upper bounds, either of which may be absent.
pub(super) unsafe fn sides<'a>(
    (size_name, size): (&str, usize),
    stated: i64,
    lower: *const f64,
    upper: *const f64,
) -> Result<[Option<&'a [f64]>; 2], Error> {
    check_length("lower and upper", stated, size_name, size)?;
    let side = |name, data: *const f64| {
        // SAFETY: passed on from the caller.
        (!data.is_null()).then(|| unsafe { array(name, size, data) }).transpose()
    };
    Ok([side("lower", lower)?, side("upper", upper)?])
}

pub(super) unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<Cow<'a, str>, Error> {
    check_pointer(name, pointer)?;
    // SAFETY: it is not NULL, and the caller vouches that it ends in a NUL.
    Ok(unsafe { CStr::from_ptr(pointer) }.to_string_lossy())
}

pub(super) fn size(name: &str, value: i64, least: usize) -> Result<usize, Error> {
    let size = usize::try_from(value).ok().filter(|&size| size >= least);
    size.ok_or_else(|| Error::argument(format!("{name} is {value}; it must be at least {least}")))
}

/// The choice whose C constant is `value`. `constants` names them all, for the message.
pub(super) fn choice<T: Copy>(
    name: &str,
    value: i32,
    choices: &[T],
    number: impl Fn(T) -> i32,
    constants: &str,
) -> Result<T, Error> {
    let found = choices.iter().copied().find(|&choice| number(choice) == value);
    found.ok_or_else(|| Error::argument(format!("{name} is {value}; pass {constants}")))
}
