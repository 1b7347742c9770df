//! Disguised problems from seeds that were never tuned on: `disguises [FIRST COUNT]`.

#[path = "../tests/disguises/composite.rs"]
mod composite;
#[path = "../tests/disguises/draw.rs"]
mod draw;
#[path = "../tests/disguises/fit.rs"]
mod fit;
#[path = "../tests/disguises/judge.rs"]
mod judge;
#[path = "../tests/disguises/trial.rs"]
mod trial;
#[path = "../tests/disguises/twin.rs"]
mod twin;

fn main() {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse().ok());
    let (first, count) = (numbers.next().unwrap_or(1_000_000), numbers.next().unwrap_or(10_000));
    trial::survey(first..first + count);
}
