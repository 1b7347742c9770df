//! What the function can resolve: its noise, or the height of its rounding staircase.

use super::site::{Site, Vector};
use crate::numerics::noise::{self, Changes, POINTS, Parabolas};
use crate::numerics::vector::norm_inf;
use crate::status::Interrupt;

/// The first length, relative to each variable's size, shows rounding and crosses few kinks. Beyond
/// the last, few functions are a parabola.
const LENGTHS: (f64, f64) = (1e-11, 0.1);
/// The line grows by this factor while no value moves at all.
const GROWTH_WHEN_FROZEN: f64 = 100.0;
/// The second line is this many times as long as the first. It overrules the first if it shows less
/// noise by the second factor, which two estimates of one noise seldom differ by.
const BEYOND_KINKS: f64 = 1e4;
const DISAGREEMENT: f64 = 3.0;
/// The standard deviation of a rounding error, in stairs: 1 / sqrt(12).
pub(super) const STAIR_DEVIATION: f64 = 0.289;

impl Site<'_> {
    /// Sets the noise, to at least the relative error that the caller has `stated`. Noise in f up to
    /// `harmless` needs no second look.
    pub(super) async fn measure_noise(
        &mut self,
        stated: f64,
        harmless: f64,
    ) -> Result<(), Interrupt> {
        let mut least = stated.max(f64::EPSILON) * self.values.abs();
        // F cannot be had between one x and the next, so their difference is a staircase too.
        let mut step = self.scatter(self.n());
        step.zip_apply(&self.x, |d, x| *d = if *d > 0.0 { x.next_up() } else { x.next_down() } - x);
        self.turn_inward(&mut step);
        if let Some(next) = self.sample(step).await? {
            least = least.sup(&(STAIR_DEVIATION * (next.values - &self.values).abs()));
        }
        let (noise, length) = self.row_noise_from(LENGTHS.0.max(stated)).await?;
        self.set_noise(noise.sup(&least));
        // A kink on the line looks like noise, and a longer line starts beyond it.
        if self.noise > harmless && BEYOND_KINKS * BEYOND_KINKS * length < 1.0 / LENGTHS.1 {
            let (again, _) = self.row_noise_from(BEYOND_KINKS * length).await?;
            self.set_noise(noise.inf(&(DISAGREEMENT * again)).sup(&least));
        }
        Ok(())
    }

    /// Each row's noise on the first line, from this length on, that shows it. Also that line's length.
    async fn row_noise_from(&mut self, first_length: f64) -> Result<(Vector, f64), Interrupt> {
        let scatter = self.scatter(self.n());
        let (mut length, mut sign) = (first_length, 1.0);
        let own = self.objective().own_rows(self.values.as_slice());
        // No stair is higher than a change that has been seen. On a flat face, where only rounding
        // moves f, the line grows until it crosses kinks, which would pass for noise.
        let mut highest = Vector::from_element(self.values.len(), f64::INFINITY);
        loop {
            // A variable that merely lies near zero goes on growing, until it counts as of size 1.
            let longest = |j: usize| LENGTHS.1 * self.size(j).max(1.0);
            let entry = |j: usize| sign * scatter[j] * (length * self.size(j)).min(longest(j));
            let is_longest = (0..self.n()).all(|j| length * self.size(j) >= longest(j))
                || length > LENGTHS.1 / f64::EPSILON;
            let mut step = Vector::from_fn(self.n(), |j, _| entry(j));
            self.turn_inward(&mut step);
            match self.table(&step).await? {
                Table::Undefined if sign > 0.0 => sign = -1.0,
                Table::Frozen if !is_longest => length *= GROWTH_WHEN_FROZEN,
                Table::Undefined | Table::Frozen | Table::Flat => {
                    return Ok((Vector::zeros(self.values.len()), length));
                }
                Table::Values(table)
                    if (is_stepped(&table) || is_stepped(&table[..own])) && !is_longest =>
                {
                    for (stair, changes) in highest.iter_mut().zip(&table) {
                        let change = norm_inf(changes);
                        *stair = if change > 0.0 { stair.min(change) } else { *stair };
                    }
                    length *= noise::GROWTH;
                }
                Table::Values(table) => {
                    let fit = Parabolas::new();
                    return Ok((
                        Vector::from_fn(table.len(), |i, _| fit.deviation(&table[i])).inf(&highest),
                        length,
                    ));
                }
            }
        }
    }

    /// Sets each row's noise, and what they add up to in f.
    pub(super) fn set_noise(&mut self, row_noise: Vector) {
        let weights = self.weights(&self.values);
        let shift = row_noise.zip_map(&weights, f64::copysign);
        let shifted = self.objective().exact((&self.values + &shift).as_slice());
        // Beside a kink, or where f vanishes, the noise has an effect that the slopes do not show.
        let unforeseen = (shifted - self.f - weights.dot(&shift)).abs();
        self.noise = weights.component_mul(&row_noise).norm() + unforeseen;
        self.row_noise = row_noise;
    }

    async fn table(&mut self, step: &Vector) -> Result<Table, Interrupt> {
        let mut table = vec![Changes::default(); self.values.len()];
        POINTS.iter().for_each(|&t| _ = self.announce(&(t * step)));
        for (k, &t) in POINTS.iter().enumerate().rev() {
            let Some(sample) = self.sample(t * step).await? else { return Ok(Table::Undefined) };
            if sample.subgradient.as_ref().is_some_and(|g| g.iter().all(|&slope| slope == 0.0)) {
                return Ok(Table::Flat);
            }
            let own = self.objective().own_rows(self.values.as_slice());
            if t == 1.0 && sample.values.rows(0, own) == self.values.rows(0, own) {
                return Ok(Table::Frozen);
            }
            table
                .iter_mut()
                .enumerate()
                .for_each(|(i, row)| row[k] = sample.values[i] - self.values[i]);
        }
        Ok(Table::Values(table))
    }
}

enum Table {
    Undefined,
    /// Nothing has changed at the far end.
    Frozen,
    /// The subgradient there is zero, so the line lies on a face and not on a stair.
    Flat,
    /// The changes in each of F's rows.
    Values(Vec<Changes>),
}

/// True if most of the rows that move at all move in steps.
fn is_stepped(table: &[Changes]) -> bool {
    let moving = table.iter().filter(|changes| changes.iter().any(|&change| change != 0.0));
    2 * moving.clone().filter(|changes| noise::is_stepped(changes)).count() > moving.count()
}
