//! The C interface: the only place with unsafe code. Its documentation becomes the header's.
//!
//! Each export catches panics, turns its pointers into references, and calls the safe API.
//! Every `unsafe fn` here has one safety condition, stated once at the top of the header: a
//! pointer is NULL, or is valid for the length passed with it and not used elsewhere meanwhile.

#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]

mod callbacks;
mod constants;
/// cbindgen:ignore
mod floating_point;
mod guard;
mod pointers;
mod wording;

// The header lists the functions in this order.
mod library;

mod problem;

mod solver;

mod exchange;

mod reading;

mod smoothing;

mod wrapping;
