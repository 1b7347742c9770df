//! The smoothing blocks. They are plain arithmetic, which cannot panic, so they need no guard.

use super::floating_point::in_library;
use crate::smoothing;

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
