//! Searches along one line from the site, for a function that may have kinks, jumps and edges.

use super::site::{SIGNIFICANT, Sample, Site, Vector};
use crate::status::Interrupt;

/// A rise has reached a level if it lies between these multiples of it.
const RISE: (f64, f64) = (0.25, 2.0);
/// A fall of this many levels is a way down.
pub(super) const FALL: f64 = 1.5;
/// One trial changes the length by a factor within this of 1.
const MOST_CHANGE: f64 = 1e3;
/// A rise grows with a power of the length in this range: a kink, to a quartic valley.
const POWERS: (f64, f64) = (1.0, 4.0);
/// A function that passes the whole range of rises within this fraction of the length has a jump.
const JUMP_WIDTH: f64 = 1e-6;
const MOST_TRIALS: usize = 50;
/// A way down is followed in steps that grow by this factor, and its bottom is then narrowed down
/// by this many golden sections.
const STRIDE: f64 = 4.0;
const SECTIONS: usize = 6;
const GOLDEN: f64 = 0.381_966;
/// A curved valley is first left this many units behind, and its floor is found to this share of a unit.
const FIRST_STRIDE: f64 = 200.0;
const FLOOR_ACCURACY: f64 = 0.2;

/// Where a line leaves the level of the site.
pub(super) enum Reach {
    /// f falls, and has been followed down.
    Fell,
    /// f has risen by about the level, at this multiple of the direction.
    Rose(f64, Sample),
    /// f stays level up to this multiple, where it meets the obstacle.
    Level(f64, Obstacle),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Obstacle {
    Bound,
    /// The longest step that is worth taking.
    Horizon,
    Undefined,
    Jump,
}

impl Site<'_> {
    /// Finds where f first differs from the site's by about `level`, up to the multiple `longest`.
    /// With `takes_first`, a first trial that has not risen too far counts as such a point.
    pub(super) async fn reach(
        &mut self,
        direction: &Vector,
        level: f64,
        longest: f64,
        takes_first: bool,
    ) -> Result<Reach, Interrupt> {
        let (room, horizon) = (self.room(direction), longest.min(self.horizon(direction)));
        let limit = room.min(horizon);
        let mut obstacle = if room <= horizon { Obstacle::Bound } else { Obstacle::Horizon };
        let (mut short, mut long, mut t) = (0.0_f64, f64::INFINITY, limit.min(1.0));
        let mut last_rise: Option<(f64, f64)> = None;
        for trial in 0..MOST_TRIALS {
            let step = t * direction;
            let noise = SIGNIFICANT * self.noise_at(&step);
            // A step that rounding swallows needs no call.
            let is_lost = &self.x + &step == self.x;
            let sample = if is_lost { None } else { self.sample(step).await? };
            let rise = sample
                .as_ref()
                .map_or(if is_lost { 0.0 } else { f64::INFINITY }, |it| it.f - self.f);
            match sample {
                Some(sample) if rise < -(FALL * level).max(noise) => {
                    self.follow(direction, t, sample.f).await?;
                    return Ok(Reach::Fell);
                }
                Some(sample)
                    if rise <= RISE.1 * level
                        && (rise >= RISE.0 * level || takes_first && trial == 0) =>
                {
                    return Ok(Reach::Rose(t, sample));
                }
                _ if rise <= level => short = t,
                Some(_) => (long, obstacle) = (t, Obstacle::Jump),
                None => (long, obstacle) = (t, Obstacle::Undefined),
            }
            if short >= limit && rise < -noise && obstacle == Obstacle::Horizon && t > 1.0 {
                // A fall that outruns the rounding of its step goes on doing so.
                self.follow(direction, t, self.f + rise).await?;
                if self.gain() > FALL * level {
                    return Ok(Reach::Fell);
                }
            }
            if short >= limit
                || long - short <= JUMP_WIDTH * short
                || is_lost && long < MOST_CHANGE * short
            {
                break;
            }
            let mut factor = if rise > level { 1.0 / MOST_CHANGE.sqrt() } else { MOST_CHANGE };
            if rise.is_finite() && rise > noise {
                let power = last_rise.map_or(POWERS.0, |(other, its_rise)| {
                    (rise / its_rise).ln() / (t / other).ln()
                });
                factor = (level / rise).powf(1.0 / power.max(POWERS.0).min(POWERS.1));
                last_rise = Some((t, rise));
            } else if rise < -noise {
                factor = (2.0 * FALL * level / -rise).max(2.0);
            }
            t = limit.min(t * factor.clamp(1.0 / MOST_CHANGE, MOST_CHANGE));
            // Once the level is bracketed, every other trial bisects, whatever the rises suggest.
            if short > 0.0
                && long.is_finite()
                && (trial % 2 == 1 && trial > 2 || !(short < t && t < long))
            {
                t = short.sqrt() * long.sqrt();
            }
        }
        Ok(Reach::Level(short, obstacle))
    }

    /// Goes on from a multiple `t` at which the function has fallen to `f`, to the line's bottom.
    pub(super) async fn follow(
        &mut self,
        direction: &Vector,
        t: f64,
        f: f64,
    ) -> Result<(), Interrupt> {
        let limit = self.room(direction).min(self.horizon(direction));
        let (mut bracket, mut sections) = (Bracket { before: 0.0, t, f, beyond: f64::INFINITY }, 0);
        while bracket.t < limit && sections < SECTIONS {
            sections += usize::from(bracket.beyond.is_finite());
            let next = bracket.next().min(limit);
            let step = next * direction;
            let noise = SIGNIFICANT * (self.noise_at(&step) - self.noise);
            let f = self.sample(step).await?.map_or(f64::INFINITY, |sample| sample.f);
            bracket.narrow(next, f, noise);
        }
        Ok(())
    }

    /// Takes ever longer steps `along` a valley, each followed by a search `across` it, for as long
    /// as they end lower. Both directions raise f by `level`. True if it finds a way down.
    pub(super) async fn follow_valley(
        &mut self,
        along: &Vector,
        across: &Vector,
        level: f64,
    ) -> Result<bool, Interrupt> {
        let (mut t, mut offset, mut lowest) = (FIRST_STRIDE, 0.0, self.f - FALL * level);
        while t <= self.room(along).min(self.horizon(along)) && self.noise_at(&(t * along)) < level
        {
            // The floor curves away from the line with the square of the distance.
            let origin = t * along + offset * across;
            let (shift, f) = self.floor(&origin, across, level).await?;
            if !(f < lowest) {
                break;
            }
            (t, offset, lowest) = (STRIDE * t, STRIDE * STRIDE * (offset + shift), f);
        }
        Ok(t > FIRST_STRIDE)
    }

    /// The multiple of `across`, from the end of a step, at which f is least, and f there.
    async fn floor(
        &mut self,
        origin: &Vector,
        across: &Vector,
        level: f64,
    ) -> Result<(f64, f64), Interrupt> {
        let Some(first) = self.sample(origin.clone()).await? else {
            return Ok((0.0, f64::INFINITY));
        };
        // A convex wall is at least as steep as near the site, so the floor is no further than this.
        let width = STRIDE * (first.f - self.f).abs() / level + FIRST_STRIDE;
        let mut bracket = Bracket { before: -width, t: 0.0, f: first.f, beyond: width };
        for _ in 0..2 * MOST_TRIALS {
            if bracket.beyond - bracket.before <= FLOOR_ACCURACY {
                break;
            }
            let next = bracket.next();
            let sample = self.sample(origin + next * across).await?;
            bracket.narrow(next, sample.map_or(f64::INFINITY, |sample| sample.f), 0.0);
        }
        Ok((bracket.t, bracket.f))
    }
}

/// The lowest point of a line so far, and the nearest higher one on each side.
struct Bracket {
    before: f64,
    t: f64,
    f: f64,
    beyond: f64,
}

impl Bracket {
    /// A longer stride while nothing has risen, and then the golden section of the longer side.
    fn next(&self) -> f64 {
        match (self.t - self.before, self.beyond - self.t) {
            (_, f64::INFINITY) => STRIDE * self.t,
            (back, on) if on > back => self.t + GOLDEN * on,
            (back, _) => self.t - GOLDEN * back,
        }
    }

    fn narrow(&mut self, t: f64, f: f64, noise: f64) {
        if f < self.f - noise {
            *(if t > self.t { &mut self.before } else { &mut self.beyond }) = self.t;
            (self.t, self.f) = (t, f);
        } else {
            *(if t > self.t { &mut self.beyond } else { &mut self.before }) = t;
        }
    }
}
