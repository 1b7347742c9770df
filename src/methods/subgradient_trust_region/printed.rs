//! Algorithm 2.1 (Ntrust), and with the line search of section 3, Ltrust.

use std::convert::Infallible;

use super::Figures;
use super::descent::Descent;
use super::options::{
    self, BACKTRACK, C1, C2, C3, C4, DELTA, LINE_SEARCH, MAX_RADIUS, THETA_DELTA, THETA_RADIUS,
};
use super::steihaug::Steihaug;
use crate::evaluator::Evaluator;
use crate::methods::Exit;
use crate::methods::cutting_planes::{FRESH_BUNDLE, Oracle, Points, StallLimit, Trial};
use crate::methods::{Method, Run, until_exit};
use crate::numerics::bundle::Bundle;
use crate::numerics::quasi_newton::BfgsHessian;
use crate::numerics::vector::{dot, norm, zip_into};
use crate::options::Options;

/// Step 2 stops on a short v at any radius, which says little about a nonconvex function. We also
/// ask that the radius be at most this fraction of the distance that the run has come.
const FINAL_RADIUS: f64 = 1e-4;

pub(super) struct Printed {
    points: Points,
    model: Model,
}

struct Model {
    bundle: Bundle,
    hessian: BfgsHessian,
    steihaug: Steihaug,
    v: Vec<f64>,
    step: Vec<f64>,
}

impl Printed {
    pub fn new(n: usize, capacity: usize) -> Self {
        let model = Model {
            bundle: Bundle::new(n, capacity),
            hessian: BfgsHessian::new(n),
            steihaug: Steihaug::new(n),
            v: vec![0.0; n],
            step: vec![0.0; n],
        };
        Self { points: Points::new(n), model }
    }

    pub fn floats(n: f64, capacity: f64) -> f64 {
        (Points::VECTORS + Steihaug::VECTORS + 4.0 + n) * n + Bundle::floats(n, capacity)
    }
}

impl Method for Printed {
    fn run<'a>(
        &'a mut self,
        evaluator: &'a mut Evaluator,
        options: &'a Options,
        x0: &'a [f64],
    ) -> Run<'a> {
        until_exit(async move {
            let oracle = Oracle::start(evaluator, options, x0, &mut self.points).await?;
            let search = Search {
                figures: Figures::new(options::initial_radius(options, &oracle)),
                oracle,
                model: &mut self.model,
                delta: options.number(&DELTA),
                constants: Constants::new(options),
            };
            search.run().await
        })
    }
}

/// Step 0, by the names of the options.
#[derive(Clone, Copy)]
struct Constants {
    c1: f64,
    c2: f64,
    c3: f64,
    c4: f64,
    max_radius: f64,
    theta_radius: f64,
    theta_delta: f64,
    backtrack: f64,
    line_search: bool,
}

impl Constants {
    fn new(options: &Options) -> Self {
        Self {
            c1: options.number(&C1),
            c2: options.number(&C2),
            c3: options.number(&C3),
            c4: options.number(&C4),
            max_radius: options.number(&MAX_RADIUS),
            theta_radius: options.number(&THETA_RADIUS),
            theta_delta: options.number(&THETA_DELTA),
            backtrack: options.number(&BACKTRACK),
            line_search: options.is_on(&LINE_SEARCH),
        }
    }
}

struct Search<'a> {
    oracle: Oracle<'a>,
    model: &'a mut Model,
    figures: Figures,
    delta: f64,
    constants: Constants,
}

impl Search<'_> {
    async fn run(mut self) -> Result<Infallible, Exit> {
        self.model.hessian.reset();
        self.figures.publish(self.oracle.evaluator);
        loop {
            if self.find_descent().await? {
                if let Some(trial) = self.trust_region_step().await? {
                    self.accept(trial)?;
                }
            } else {
                self.figures.radius *= self.constants.theta_radius;
                self.delta *= self.constants.theta_delta;
                self.oracle.evaluator.checkpoint()?;
            }
            self.figures.publish(self.oracle.evaluator);
            self.oracle.end_iteration(StallLimit::Long).await?;
            self.oracle.probe_for_unboundedness().await?;
        }
    }

    /// Steps 1 and 2. False if `v` is short. Its length is measured against the subgradients seen:
    /// by the printed, absolute test, a tiny f would pass at once.
    async fn find_descent(&mut self) -> Result<bool, Exit> {
        let Model { bundle, v, .. } = &mut *self.model;
        let (radius, certificate) = (self.figures.radius, self.oracle.progress.certificate);
        let enough_to_certify = 0.5 * certificate.threshold() / certificate.gap(0.0, 1.0);
        let short = (self.delta * certificate.steepest()).max(enough_to_certify);
        let descent = Descent { radius, short, c1: self.constants.c1 };
        let error = descent.find(&mut self.oracle, bundle, v).await?;
        if self.oracle.certifies(error, norm(v)) && radius <= FINAL_RADIUS * certificate.reach() {
            return Err(self.oracle.claim(FRESH_BUNDLE));
        }
        Ok(norm(v) > short)
    }

    /// Steps 3 to 5. Returns the trial to accept, at the end of `step`.
    async fn trust_region_step(&mut self) -> Result<Option<Trial>, Exit> {
        let Constants { c1, c2, c3, c4, max_radius, theta_radius, line_search, .. } =
            self.constants;
        let Model { hessian, steihaug, v, step, .. } = &mut *self.model;
        let radius = self.figures.radius;
        let solution = steihaug.solve(self.oracle.evaluator, hessian, (v, radius), step)?;
        self.figures.subproblems += 1;
        if self.oracle.has_bounds() {
            // The paper has none. A variable that one holds has no entry in v, and stays.
            step.iter_mut().zip(&*v).filter(|(_, v)| **v == 0.0).for_each(|(step, _)| *step = 0.0);
            self.oracle.clip(step);
        }
        let trial = self.oracle.try_step(1.0, step, norm(step)).await?;
        let Some(trial) = trial.filter(|trial| trial.change <= c1 * dot(v, step)) else {
            let found = if line_search { self.backtrack().await? } else { None };
            self.figures.radius = theta_radius * radius;
            return Ok(found);
        };
        let ratio = trial.change / solution.model_change; // (2.4)
        if !(ratio > c2) {
            self.figures.radius = theta_radius * radius;
            return Ok(None);
        }
        if ratio > c3 && solution.on_boundary {
            self.figures.radius = max_radius.min(c4 * radius);
        }
        Ok(Some(trial))
    }

    /// Algorithm 3.1, along `-v`. As printed it can return a length that it never tested.
    async fn backtrack(&mut self) -> Result<Option<Trial>, Exit> {
        let Model { v, step, .. } = &mut *self.model;
        let (radius, v_norm) = (self.figures.radius, norm(v));
        self.figures.line_searches += 1;
        let mut alpha = radius.max(1.0);
        loop {
            zip_into(step, v, v, |v, _| -alpha / v_norm * v);
            self.oracle.clip(step);
            let trial = self.oracle.try_step(1.0, step, alpha).await?;
            let found = trial.filter(|trial| trial.change <= -self.constants.c1 * alpha * v_norm);
            if found.is_some() || alpha <= radius {
                return Ok(found);
            }
            alpha = radius.max(self.constants.backtrack * alpha);
        }
    }

    /// Step 6.
    fn accept(&mut self, trial: Trial) -> Result<(), Exit> {
        let Model { hessian, v: y, step, .. } = &mut *self.model;
        zip_into(y, self.oracle.trial_g(), self.oracle.g(), |new, old| new - old);
        if self.oracle.has_bounds() {
            y.iter_mut().zip(&*step).filter(|(_, step)| **step == 0.0).for_each(|(y, _)| *y = 0.0);
        }
        hessian.update(step, y);
        self.oracle.accept(trial.f)
    }
}
