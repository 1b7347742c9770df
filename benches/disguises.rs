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
    let (first, count) = (numbers.next().unwrap_or(2_000_000), numbers.next().unwrap_or(10_000));
    println!(
        "## Verdicts\n\n\
         {count} small fits with known answers, from seeds {first} on, which were not tuned on. Each has\n\
         one form of input and one disguise of real data: raw units, a large offset, a tiny start, a\n\
         heavy row, rounded values and so on. A run has solved its problem within 1e-3 of f. A success is\n\
         false if a judge that shares no code with the library finds a path down by more than that, and\n\
         a stall at the answer is a false alarm. Evaluations are geometric means.\n"
    );
    trial::survey(first..first + count);
}
