//! The smoothing trust-region method of Wang, Ma and Li (2011), for complementarity problems.
//!
//! It drives Phi_mu to zero, where each component is the generalised Fischer-Burmeister function
//! |(a, b, mu)|_p - a - b. "The merit" is |Phi_mu|, and the paper's theta is half its square. Step
//! and equation numbers are the paper's. The `default` preset switches on six options: `inside`
//! (search.rs), `scaling`, `newton`, `central_path`, `fast_mu` (smoothing.rs) and `escape`
//! (recovery.rs).

mod central_path;
mod excursion;
mod monotone;
mod newton;
mod newton_system;
mod recovery;
mod row_weights;
mod scaling;
mod search;
mod settings;
mod smoothing;
mod stride;
mod system;
mod trust_region;

use crate::verdict::{Proposal, Test};
use std::sync::Arc;

use central_path::Pairs;
use newton::History;
use newton_system::NewtonSystem;
use recovery::Progress;
use row_weights::RowWeights;
use scaling::Equilibration;
use settings::Settings;
use stride::Stride;
use system::{Frame, Point, System};
use trust_region::Subproblem;

use super::{Descriptor, Method};
use crate::evaluator::Evaluator;
use crate::numerics::damped::DampedLeastSquares;
use crate::numerics::matrix::Matrix;
use crate::numerics::memory::{OutOfMemory, bytes_of};
use crate::numerics::vector::scale;
use crate::options::Options;
use crate::problem::{Bounds, Kind, Statement};
use crate::status::{Error, Interrupt};

/// A step shorter than this calls the watchdog, if the merit has halved since its last try.
const SHORT_STEP: f64 = 0.3;
const WATCHDOG_INTERVAL: f64 = 0.5;
/// If F is undefined at a start on a bound, as a logarithm is, the start moves inward by each of
/// these fractions of the variable's size in turn.
const INWARD_MOVES: [f64; 3] = [1e-2, 1e-6, 0.5];
/// Between two real gains, no value of F may outgrow the largest term by more than this factor.
const GREATEST_GROWTH: f64 = 30.0;
/// The current Jacobian, the trial point's, the home point's, the system's, and a sparse one's mirror.
const JACOBIANS: f64 = 5.0;
/// An upper bound on the vectors, beside the central path's and two sets of row weights.
const VECTORS: f64 = 40.0;

pub(super) static DESCRIPTOR: Descriptor = Descriptor {
    name: "NSO_FISCHER_BURMEISTER",
    options: settings::ALL,
    figures: &["mu", "radius", "trust_steps", "escapes", "sparse_analyses"],
    accepts: |statement| match statement.kind {
        Kind::Complementarity => Ok(()),
        _ => Err("it takes complementarity only".to_owned()),
    },
    takes_losses: false,
    takes_constraints: false,
    check_options: settings::check,
    stays_inside: settings::stays_inside,
    workspace_bytes: |statement, _| {
        JACOBIANS * statement.jacobian_bytes()
            + DampedLeastSquares::bytes(statement.n, statement.n, statement.sparsity.is_some())
            + bytes_of((VECTORS + Pairs::VECTORS + 2.0 * RowWeights::VECTORS) * statement.n as f64)
    },
    uses_kernels: true,
    memory_remedy: "if the Jacobian is sparse, set its sparsity; otherwise use fewer variables",
    build: |statement, _| Ok(Box::new(Workspace::new(statement))),
};

fn out_of_memory(request: OutOfMemory) -> Interrupt {
    let remedy = "use a sparser model, or fewer variables";
    Error::memory("the sparse factorisation, with its fill-in,", request, remedy).into()
}

struct Workspace {
    at: Point,
    jacobian: Matrix,
    trial: Point,
    next_jacobian: Matrix,
    /// Where an excursion set out.
    home: Point,
    home_jacobian: Matrix,
    frame: Frame,
    system: System,
    /// In the scaled variables.
    step: Vec<f64>,
    equilibration: Equilibration,
    newton: NewtonSystem,
    subproblem: Subproblem,
    pairs: Pairs,
    row_weights: RowWeights,
}

impl Workspace {
    fn new(statement: &Statement) -> Self {
        let n = statement.n;
        let [at, trial, home] = [(); 3].map(|()| Point::new(n));
        let [jacobian, next_jacobian, home_jacobian] = [(); 3].map(|()| statement.new_jacobian());
        Self {
            at,
            jacobian,
            trial,
            next_jacobian,
            home,
            home_jacobian,
            frame: Frame::new(n),
            system: System::new(n),
            step: vec![0.0; n],
            equilibration: Equilibration::new(n),
            newton: NewtonSystem::new(statement.new_jacobian()),
            subproblem: Subproblem::new(n),
            pairs: Pairs::new(n),
            row_weights: RowWeights::new(n),
        }
    }
}

impl Method for Workspace {
    fn run<'a>(
        &'a mut self,
        evaluator: &'a mut Evaluator,
        options: &'a Options,
        x0: &'a [f64],
    ) -> super::Run<'a> {
        let settings = Settings::new(options);
        let run = Run {
            work: self,
            bounds: Arc::clone(&evaluator.statement().bounds),
            evaluator,
            mu: 0.0,
            radius: 0.0,
            mark: 0.0,
            first_mark: 0.0,
            since_mark: 0,
            watchdog_mark: f64::INFINITY,
            may_try_path: settings.central_path,
            history: History::default(),
            stride: Stride::PLAIN,
            progress: Progress::default(),
            trust_steps: 0,
            escapes: 0,
            analyses: 0,
            settings,
        };
        Box::pin(run.solve(x0))
    }
}

struct Run<'a> {
    work: &'a mut Workspace,
    evaluator: &'a mut Evaluator,
    bounds: Arc<Bounds>,
    settings: Settings,
    mu: f64,
    radius: f64,
    /// The paper's beta: the unsmoothed merit at the last real gain.
    mark: f64,
    /// The mark when the present problem, true or perturbed, was begun.
    first_mark: f64,
    since_mark: usize,
    watchdog_mark: f64,
    may_try_path: bool,
    history: History,
    stride: Stride,
    progress: Progress,
    trust_steps: usize,
    escapes: usize,
    analyses: usize,
}

impl Run<'_> {
    /// Algorithm 3.1.
    async fn solve(mut self, x0: &[f64]) -> Result<Proposal, Interrupt> {
        self.begin(x0).await?;
        while !self.is_solved() {
            self.since_mark += 1;
            self.linearise();
            let before = self.work.system.merit();
            let mut t = if self.settings.newton { self.newton_step().await? } else { 0.0 };
            if t == 0.0 {
                t = self.trust_region_step().await?; // Steps 1 to 5
            }
            if !(self.is_solved() || self.is_escaping()) && self.take_shortcut(t).await? {
                t = 1.0;
            }
            if !self.is_solved() {
                self.update_mu(before, t); // Step 6
                if let Some(proposal) = self.recover(t).await? {
                    self.end_iteration().await?;
                    return Ok(proposal);
                }
            }
            self.end_iteration().await?;
        }
        self.publish();
        let (value, threshold) = (self.evaluator.best_objective(), self.settings.tolerance);
        Ok(Proposal::Proved(Test { measure: "the natural residual", value, threshold }))
    }

    /// After a step of length `t`, tries a quicker way if the run is crawling. True if that paid.
    async fn take_shortcut(&mut self, t: f64) -> Result<bool, Interrupt> {
        let is_short = t < SHORT_STEP;
        if self.needs_central_path(is_short) {
            return self.follow_central_path().await;
        }
        let is_due = is_short && self.mark < WATCHDOG_INTERVAL * self.watchdog_mark;
        Ok(self.settings.newton && is_due && self.watchdog().await?)
    }

    /// Step 0.
    async fn begin(&mut self, x0: &[f64]) -> Result<(), Interrupt> {
        self.work.newton.begin();
        self.work.frame.exponent = self.settings.exponent;
        for inward in std::iter::once(0.0).chain(INWARD_MOVES) {
            if self.place_start(x0, inward) && self.begin_at_trial().await? {
                self.progress = Progress::new(self.evaluator.best_objective());
                self.publish();
                return Ok(());
            }
        }
        let has_values = self.evaluator.best_objective().is_finite();
        Err(self.evaluator.undefined_at_start(if has_values {
            "the Jacobian"
        } else {
            "the residual"
        }))
    }

    /// Puts the trial point at x0, with variables on a bound moved inward by this fraction of their
    /// size. False if that is no new point.
    fn place_start(&mut self, x0: &[f64], inward: f64) -> bool {
        let (scale, start) = (self.evaluator.statement().scale.as_deref(), &mut self.work.trial.x);
        for (j, (x, &given)) in start.iter_mut().zip(x0).enumerate() {
            let (lower, upper) = (self.bounds.lower(j), self.bounds.upper(j));
            let size = scale.map_or(given.abs().max(1.0), |scale| scale[j]).min(upper - lower);
            *x = match given {
                _ if lower == upper => lower,
                _ if given == lower => lower + inward * size,
                _ if given == upper => upper - inward * size,
                _ => given,
            };
        }
        inward == 0.0 || self.settings.inside && start != x0
    }

    /// Begins on the true problem at the trial point's x. False if that is undefined.
    async fn begin_at_trial(&mut self) -> Result<bool, Interrupt> {
        let trial = &mut self.work.trial;
        trial.z.copy_from_slice(&trial.x);
        if !(self.evaluate_trial().await? && self.accept_trial().await?) {
            return Ok(false);
        }
        if !self.is_solved() {
            (self.work.frame.shift, self.radius) = (0.0, self.settings.initial_radius);
            self.rescale(1.0);
            self.centre_problem(0.0);
        }
        Ok(true)
    }

    /// Step 0 for F + shift (z - centre), centred here. A zero shift is the true problem.
    fn centre_problem(&mut self, shift: f64) {
        self.work.frame.shift = shift;
        self.work.frame.centre.copy_from_slice(&self.work.at.z);
        self.first_mark = self.exact_merit();
        self.set_mark(self.first_mark);
        self.stride = Stride::PLAIN;
        (self.mu, self.history) = (self.mu_for(self.mark), History::default());
    }

    /// New scales. Their free common factor is chosen to give the unsmoothed merit this value, so
    /// that the mark, mu and the radius keep their meaning.
    fn rescale(&mut self, merit: f64) {
        let Workspace { at, jacobian, frame, equilibration, .. } = &mut *self.work;
        frame.row_factors.fill(1.0);
        frame.largest_value = f64::INFINITY;
        match &self.evaluator.statement().scale {
            Some(scale) => frame.units.copy_from_slice(scale),
            None => frame.units.fill(1.0),
        }
        if !self.settings.scaling {
            return;
        }
        equilibration.balance(&self.bounds, jacobian, at, frame);
        // On a fine grid, x moves far for a small F.
        scale((at.x.len() as f64).powf(0.25), &mut frame.units);
        let factor = frame.merit(&self.bounds, at, 0.0) / merit;
        if factor > 0.0 && factor.is_finite() {
            scale(1.0 / factor, &mut frame.row_factors);
            scale(factor, &mut frame.units);
        }
        frame.largest_value = GREATEST_GROWTH * equilibration.largest_term(frame).max(merit);
    }

    fn set_mark(&mut self, merit: f64) {
        (self.mark, self.since_mark) = (merit, 0);
    }

    fn linearise(&mut self) {
        let work = &mut *self.work;
        work.frame.linearise(&self.bounds, &work.at, self.mu, &mut work.system);
    }

    /// |Phi| at the current point.
    fn exact_merit(&self) -> f64 {
        self.work.frame.merit(&self.bounds, &self.work.at, 0.0)
    }

    /// The only test of success: the natural residual of the caller's own F, at the best point.
    fn is_solved(&self) -> bool {
        self.evaluator.best_objective() <= self.settings.tolerance
    }

    async fn end_iteration(&mut self) -> Result<(), Interrupt> {
        self.publish();
        self.evaluator.end_iteration(&self.work.at.x).await
    }

    fn publish(&self) {
        self.evaluator.set_stationarity(self.evaluator.best_objective());
        self.evaluator.set_figures(&[
            ("mu", self.mu),
            ("radius", self.radius),
            ("trust_steps", self.trust_steps as f64),
            ("escapes", self.escapes as f64),
            ("sparse_analyses", self.analyses as f64),
        ]);
    }
}
