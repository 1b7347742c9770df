//! The search step for a function whose noise hides its slopes: the simplex of Nelder and Mead (1965).
//!
//! It only compares values, at points that are far apart, so neither noise nor kinks mislead it as
//! they do differences.

use super::probes::SIGNIFICANT;
use super::search::Search;
use crate::numerics::vector::{axpy, zip_into};
use crate::status::Interrupt;

/// A simplex is given up after this many steps, for each vertex, with no gain beyond the noise.
const PATIENCE: usize = 10;

#[derive(Default)]
pub(super) struct SimplexSearch {
    /// n + 1 points, and f at each.
    vertices: Vec<f64>,
    values: Vec<f64>,
    /// The vertices, lowest first.
    order: Vec<usize>,
    /// The centroid of all but the highest.
    centroid: Vec<f64>,
    /// The value at the last gain that counted, and the steps since.
    level: f64,
    idle_steps: usize,
}

impl SimplexSearch {
    /// Builds a simplex on the iterate, with edges of this size along the axes.
    pub async fn begin(&mut self, search: &mut Search<'_>, size: f64) -> Result<(), Interrupt> {
        self.vertices.clone_from(&search.at.x);
        self.values.clear();
        self.values.push(search.at.f);
        self.centroid.resize(search.n(), 0.0);
        for j in 0..search.n() {
            search.announce_axes(j, |search, k| size * search.scale[k]);
            search.try_either_way(j, size * search.scale[j]).await?;
            search.keep_if_lowest();
            self.vertices.extend_from_slice(&search.trial.x);
            self.values.push(search.trial.f);
        }
        search.accept_lowest();
        self.order.clear();
        self.order.extend(0..=search.n());
        (self.level, self.idle_steps) = (search.at.f, 0);
        Ok(())
    }

    /// Replaces the highest vertex, or shrinks the simplex. False if it has nothing more to give.
    pub async fn step(&mut self, search: &mut Search<'_>, noise: f64) -> Result<bool, Interrupt> {
        let (n, values) = (search.n(), &self.values);
        self.order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]).then(a.cmp(&b)));
        let [least, second, most] = [0, n - 1, n].map(|k| values[self.order[k]]);
        if least < self.level - noise {
            (self.level, self.idle_steps) = (least, 0);
        }
        self.idle_steps += 1;
        if most - least <= SIGNIFICANT * noise || self.idle_steps > PATIENCE * (n + 1) {
            return Ok(false);
        }
        self.centroid.fill(0.0);
        for &k in &self.order[..n] {
            axpy(1.0 / n as f64, &self.vertices[k * n..][..n], &mut self.centroid);
        }
        // The coefficients of Gao and Han (2012), which are the classical ones for n = 2.
        let order = (n as f64).max(2.0);
        let (expansion, contraction) = (1.0 + 2.0 / order, 0.75 - 0.5 / order);
        for t in [1.0, -contraction, contraction, expansion] {
            self.aim(search, t);
            search.announce_trial();
        }
        let reflected = self.try_point(search, 1.0).await?;
        if reflected < least {
            self.try_point(search, expansion).await?;
        } else if reflected >= second {
            let t = if reflected < most { contraction } else { -contraction };
            if !(self.try_point(search, t).await? < reflected.min(most)) {
                search.accept_lowest();
                self.shrink(search, 1.0 - 1.0 / order).await?;
                return Ok(true);
            }
        }
        self.vertices[self.order[n] * n..][..n].copy_from_slice(&search.lowest.x);
        self.values[self.order[n]] = search.lowest.f;
        search.accept_lowest();
        Ok(true)
    }

    /// Sets the trial to the centroid, plus t times the way to it from the highest vertex.
    fn aim(&self, search: &mut Search<'_>, t: f64) {
        let n = self.centroid.len();
        let highest = &self.vertices[self.order[n] * n..][..n];
        zip_into(&mut search.trial.x, &self.centroid, highest, |c, x| c + t * (c - x));
    }

    async fn try_point(&self, search: &mut Search<'_>, t: f64) -> Result<f64, Interrupt> {
        self.aim(search, t);
        search.evaluate().await?;
        search.keep_if_lowest();
        Ok(search.trial.f)
    }

    async fn shrink(&mut self, search: &mut Search<'_>, factor: f64) -> Result<(), Interrupt> {
        let (n, lowest) = (search.n(), self.order[0]);
        self.centroid.copy_from_slice(&self.vertices[lowest * n..][..n]);
        for vertex in self.vertices.chunks_exact_mut(n) {
            vertex.iter_mut().zip(&self.centroid).for_each(|(x, c)| *x = c + factor * (*x - c));
        }
        for (done, &k) in self.order[1..].iter().enumerate() {
            for &later in self.order[1 + done..].iter().take(search.batch_from(done)) {
                search.trial.x.copy_from_slice(&self.vertices[later * n..][..n]);
                search.announce_trial();
            }
            search.trial.x.copy_from_slice(&self.vertices[k * n..][..n]);
            search.evaluate().await?;
            search.keep_if_lowest();
            self.values[k] = search.trial.f;
        }
        search.accept_lowest();
        Ok(())
    }
}
