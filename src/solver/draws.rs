//! The starting points of the option `starts`.

use crate::numerics::random::Random;
use crate::problem::Statement;

/// An unbounded variable is drawn within this many powers of ten of its size. Each point takes one of
/// these spans, so that some stay near the caller's guess and some go far.
const DECADES: [f64; 4] = [1.0, 2.0, 2.0, 3.0];
/// The share of draws that take the sign opposite to the guess's, where the bounds allow it.
const OTHER_SIGN: f64 = 0.25;
/// The share of draws between two bounds that are even in the logarithm, if the bounds span powers of
/// ten. The others are even in the variable.
const LOGARITHMIC: f64 = 0.5;
/// The share of variations that keep within a power of ten of the value that the variable has reached.
const RESCALED: f64 = 0.3;

pub(super) struct Draws {
    random: Random,
    /// The caller's start.
    guess: Vec<f64>,
}

impl Draws {
    pub fn new(seed: u64, guess: &[f64]) -> Self {
        Self { random: Random::new(seed), guess: guess.to_vec() }
    }

    /// Draws every variable.
    pub fn fresh(&mut self, statement: &Statement, x: &mut [f64]) {
        let decades = DECADES[self.random.index(DECADES.len())];
        (0..x.len()).for_each(|j| x[j] = self.variable(statement, j, decades));
    }

    /// Draws one variable of x again, and each other with a chance of 1 in n.
    pub fn vary(&mut self, statement: &Statement, x: &mut [f64]) {
        let (decades, chosen) =
            (DECADES[self.random.index(DECADES.len())], self.random.index(x.len()));
        for j in 0..x.len() {
            if j == chosen || self.random.index(x.len()) == 0 {
                x[j] = if self.random.uniform(0.0, 1.0) < RESCALED && x[j] != 0.0 {
                    let factor = 10f64.powf(self.random.uniform(-1.0, 1.0));
                    statement.bounds.clip(j, (factor * x[j]).clamp(f64::MIN, f64::MAX))
                } else {
                    self.variable(statement, j, decades)
                };
            }
        }
    }

    fn variable(&mut self, statement: &Statement, j: usize, decades: f64) -> f64 {
        let (lower, upper) = (statement.bounds.lower(j), statement.bounds.upper(j));
        let (guess, random) = (self.guess[j], &mut self.random);
        if (upper - lower).is_finite() {
            let (near, far) = (lower.abs().min(upper.abs()), lower.abs().max(upper.abs()));
            let x = if random.uniform(0.0, 1.0) < LOGARITHMIC && lower * upper >= 0.0 {
                let least = if near > 0.0 { near } else { far / 10f64.powf(decades) };
                (least * (far / least).powf(random.uniform(0.0, 1.0))).copysign(lower + upper)
            } else {
                random.uniform(lower, upper)
            };
            return statement.bounds.clip(j, if x.is_finite() { x } else { guess });
        }
        let length = statement.size(j, guess) * 10f64.powf(random.uniform(-decades, decades));
        let other_sign = if guess == 0.0 { 0.5 } else { OTHER_SIGN };
        let step = if random.uniform(0.0, 1.0) < other_sign { -length } else { length };
        // A scale is the size of a change, and without one the guess is taken for a magnitude.
        let x = if statement.scale.is_some() { guess + step } else { step * 1f64.copysign(guess) };
        let x = match x {
            _ if x < lower => lower + length,
            _ if x > upper => upper - length,
            _ => x,
        };
        statement.bounds.clip(j, if x.is_finite() { x } else { guess })
    }
}
