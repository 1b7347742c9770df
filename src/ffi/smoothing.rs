//! The smoothing blocks. They are plain arithmetic, which cannot panic, so they need no guard.

use libc::c_char;

use super::constants::nso_status;
use super::floating_point::in_library;
use super::guard::guard;
use super::pointers::{array, output, size, text};
use crate::{Error, smoothing};

/// Stores a derivative. `place` must be NULL or writable.
unsafe fn store(place: *mut f64, derivative: f64) {
    if !place.is_null() {
        // SAFETY: passed on from the caller.
        unsafe { place.write_unaligned(derivative) };
    }
}

/// Returns the value and stores the derivative. `dt` must be NULL or writable.
unsafe fn of_one(block: impl FnOnce() -> (f64, f64), dt: *mut f64) -> f64 {
    let (value, slope) = in_library(block);
    // SAFETY: passed on from the caller.
    unsafe { store(dt, slope) };
    value
}

/// Returns the value and stores both derivatives. Each pointer must be NULL or writable.
unsafe fn of_two(block: impl FnOnce() -> (f64, f64, f64), da: *mut f64, db: *mut f64) -> f64 {
    let (value, first, second) = in_library(block);
    // SAFETY: passed on from the caller.
    unsafe {
        store(da, first);
        store(db, second);
    }
    value
}

/// |t|, smoothed on |t| < mu, and at most mu / 2 too high.
///
/// Like every block for writing a smoothing callback, it is continuously differentiable for mu > 0,
/// and is the exact function, with a subgradient, at mu = 0. Derivative pointers may be NULL.
/// A NaN argument or a negative mu gives NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_smooth_abs(t: f64, mu: f64, dt: *mut f64) -> f64 {
    // SAFETY: the caller's pointer is NULL or writable.
    unsafe { of_one(|| smoothing::abs(t, mu), dt) }
}

/// max(t, 0), which is (t + mu)^2 / (4 mu) on |t| < mu, and at most mu / 4 too high.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_smooth_plus(t: f64, mu: f64, dt: *mut f64) -> f64 {
    // SAFETY: the caller's pointer is NULL or writable.
    unsafe { of_one(|| smoothing::plus(t, mu), dt) }
}

/// max(a, b), smoothed on |a - b| < mu, and at most mu / 4 too high.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_smooth_max(
    a: f64,
    b: f64,
    mu: f64,
    da: *mut f64,
    db: *mut f64,
) -> f64 {
    // SAFETY: the caller's pointers are NULL or writable.
    unsafe { of_two(|| smoothing::max(a, b, mu), da, db) }
}

/// min(a, b), smoothed on |a - b| < mu, and at most mu / 4 too low.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_smooth_min(
    a: f64,
    b: f64,
    mu: f64,
    da: *mut f64,
    db: *mut f64,
) -> f64 {
    // SAFETY: the caller's pointers are NULL or writable.
    unsafe { of_two(|| smoothing::min(a, b, mu), da, db) }
}

/// t clipped to [lower, upper], as t - plus(t - upper) + plus(lower - t). It holds however narrow
/// the interval is beside mu, and either bound may be infinite. Crossed bounds give NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_smooth_mid(
    lower: f64,
    t: f64,
    upper: f64,
    mu: f64,
    dt: *mut f64,
) -> f64 {
    // SAFETY: the caller's pointer is NULL or writable.
    unsafe { of_one(|| smoothing::mid(lower, t, upper, mu), dt) }
}

/// The p-norm of (a, b, mu), less a and b, for a finite p > 1. At mu = 0 it vanishes exactly when
/// a >= 0, b >= 0 and a b = 0. It neither overflows for a large p nor cancels for a large a or b.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_smooth_fischer_burmeister(
    a: f64,
    b: f64,
    p: f64,
    mu: f64,
    da: *mut f64,
    db: *mut f64,
) -> f64 {
    // SAFETY: the caller's pointers are NULL or writable.
    unsafe { of_two(|| smoothing::fischer_burmeister(a, b, p, mu), da, db) }
}

/// A block's name, its counts of arguments and of results, and itself.
type Block = (&'static str, usize, usize, fn([f64; 4]) -> [f64; 3]);

const BLOCKS: [Block; 6] = [
    ("abs", 2, 2, |[t, mu, ..]| padded(smoothing::abs(t, mu))),
    ("plus", 2, 2, |[t, mu, ..]| padded(smoothing::plus(t, mu))),
    ("max", 3, 3, |[a, b, mu, _]| smoothing::max(a, b, mu).into()),
    ("min", 3, 3, |[a, b, mu, _]| smoothing::min(a, b, mu).into()),
    ("mid", 4, 2, |[lower, t, upper, mu]| padded(smoothing::mid(lower, t, upper, mu))),
    ("fischer_burmeister", 4, 3, |[a, b, p, mu]| smoothing::fischer_burmeister(a, b, p, mu).into()),
];

fn padded((value, slope): (f64, f64)) -> [f64; 3] {
    [value, slope, 0.0]
}

/// For wrappers: the block of this name, such as "abs", on whole arrays. `arguments` holds an array
/// for each argument, one after another, and `results` gets the values and then each derivative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nso_smooth_each(
    name: *const c_char,
    arguments_len: i64,
    arguments: *const f64,
    results_len: i64,
    results: *mut f64,
) -> nso_status {
    // SAFETY: the name is NULL or a C string, and each array is NULL or has its stated length.
    guard(|| unsafe {
        let (name, length) = (text("name", name)?, size("arguments_len", arguments_len, 0)?);
        let Some(&(_, inputs, outputs, block)) = BLOCKS.iter().find(|block| block.0 == name) else {
            let known = BLOCKS.map(|block| block.0).join(", ");
            return Err(Error::argument(format!("name is \"{name}\"; pass one of {known}")));
        };
        let count = length / inputs;
        if length != count * inputs {
            let fault = format!("arguments_len is {length}; pass {inputs} arrays of one length");
            return Err(Error::argument(fault));
        } else if count == 0 {
            return Ok(());
        }
        let wanted = ("the count of values and derivatives", count.saturating_mul(outputs));
        let results = output("results", results_len, wanted, results)?;
        let arguments = array("arguments", length, arguments)?;
        for k in 0..count {
            let found = block([0, 1, 2, 3].map(|a| arguments[a.min(inputs - 1) * count + k]));
            (0..outputs).for_each(|r| results[r * count + k] = found[r]);
        }
        Ok(())
    })
}
