//! Losses, maxima and constraints: the prox-linear method, and the direct search on the same problems.

mod constraints;
mod fits;
mod subject;
#[path = "../support/mod.rs"]
mod support;

#[test]
fn the_driver_checks_its_answers() {
    support::run_c("examples-c/quantiles.c", &[]);
}
