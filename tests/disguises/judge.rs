//! Judges an answer in the twin's own variables, with no code of the library's.

use super::draw::Draw;
use super::fit::Fit;

/// An answer is solved, and a success is true, within this fraction of the objective.
pub const ACCURACY: f64 = 1e-3;
/// A path moves each variable by at most this much at a time, so that it crosses no hill.
const LONGEST_STEP: f64 = 3e-3;

type Exact<'a> = &'a dyn Fn(&[f64]) -> f64;

/// True if a path that only descends leads from z to below `goal`.
pub fn descends(fit: &Fit, z: &[f64], goal: f64) -> bool {
    descends_on(&|z| fit.exact(z), &fit.twin.answer, z, goal)
}

/// The same for any function, with its known answer.
pub fn descends_on(exact: Exact, answer: &[f64], z: &[f64], goal: f64) -> bool {
    along_the_line(exact, answer, z, goal) || by_random_steps(exact, z, goal)
}

/// The straight line to the known answer, which settles every convex problem.
fn along_the_line(exact: Exact, answer: &[f64], z: &[f64], goal: f64) -> bool {
    let at =
        |t: f64| exact(&z.iter().zip(answer).map(|(z, to)| z + t * (to - z)).collect::<Vec<_>>());
    let values = (0..=400).map(|k| at((f64::from(k) / 400.0).powi(2)));
    let mut last = f64::INFINITY;
    values.take_while(|&f| f <= std::mem::replace(&mut last, f) * (1.0 + 1e-12)).any(|f| f < goal)
}

/// Short random steps with a memory of the last successes, which follow a ridge.
fn by_random_steps(exact: Exact, z: &[f64], goal: f64) -> bool {
    let (mut z, mut draw) = (z.to_vec(), Draw::new(1));
    let (mut f, mut drift) = (exact(&z), vec![0.0; z.len()]);
    for _ in 0..20_000 {
        let (length, push) = (LONGEST_STEP * draw.decades(-6.0, 0.0), draw.between(0.0, 3.0));
        let step: Vec<_> = drift
            .iter()
            .map(|d| {
                (push * d + length * draw.between(-1.0, 1.0)).clamp(-LONGEST_STEP, LONGEST_STEP)
            })
            .collect();
        let trial: Vec<_> = z.iter().zip(&step).map(|(z, step)| z + step).collect();
        if exact(&trial) < f {
            drift
                .iter_mut()
                .zip(&step)
                .for_each(|(drift, step)| *drift = 0.7 * *drift + 0.3 * step);
            (f, z) = (exact(&trial), trial);
        }
    }
    f < goal
}
