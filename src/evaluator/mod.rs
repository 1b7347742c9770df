//! The one gate between a method and the caller's functions.
//!
//! The evaluator keeps points inside the bounds, enforces the limits, counts, remembers the best
//! point, converts Jacobians, and supplies missing ones by differences. To a method, NaN, infinity
//! and "undefined" are one case, `None` or `false`, and the end of the run is an `Err` for `?`.

mod check;
mod derivatives;
mod differences;
mod limits;
mod mailbox;
mod record;
mod unsolved;

use std::io::Write;
use std::sync::Arc;

pub(crate) use mailbox::{Custody, Mailbox};
pub(crate) use record::{Findings, Record, lock};

use crate::numerics::memory::bytes_of;
use crate::numerics::threads::Threads;
use crate::numerics::vector::all_finite;
use crate::options::{Options, common};
use crate::problem::{Bounds, Kind, Layout, Reply, Request, Statement};
use crate::status::{Ending, Number, Status};

/// Why values are wanted.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Search,
    /// No limit but the budget applies.
    Closing,
    /// Likewise, and the point is no candidate for the best.
    Check,
}

pub(crate) struct Evaluator {
    statement: Statement,
    mailbox: Custody,
    record: Arc<Record>,
    /// Where the caller's functions may be called: the bounds, but for one `paper` preset.
    domain: Arc<Bounds>,
    limits: limits::Limits,
    verbosity: usize,
    threads: (usize, Threads),
    iterations: usize,
    evaluations: usize,
    best_objective: f64,
    /// The evaluations before the method began, or `None` while the derivative check is running.
    spent_on_checking: Option<usize>,
    differences: differences::Differences,
    chain_rule: Option<derivatives::ChainRule>,
}

impl Evaluator {
    pub fn new(statement: &Statement, record: Arc<Record>) -> Self {
        Self {
            statement: statement.clone(),
            mailbox: Custody::holding(),
            record,
            domain: Arc::clone(&statement.bounds),
            limits: limits::Limits::default(),
            verbosity: 0,
            threads: (1, Threads::default()),
            iterations: 0,
            evaluations: 0,
            best_objective: f64::INFINITY,
            spent_on_checking: Some(0),
            differences: differences::Differences::default(),
            chain_rule: None,
        }
    }

    /// The memory that the evaluator, the mailbox and the record may come to hold.
    pub fn workspace_bytes(statement: &Statement, options: &Options) -> f64 {
        let (n, m) = (statement.n as f64, statement.m as f64);
        let is_reordered = statement.sparsity.is_some() || statement.layout == Layout::RowMajor;
        let is_checked = options.is_on(&common::CHECK_DERIVATIVES);
        let jacobians = u8::from(is_reordered) + u8::from(is_checked);
        let jacobians = if statement.has_jacobian() { f64::from(jacobians) } else { 0.0 };
        let is_residual = statement.kind != Kind::Minimize;
        let takes_differences = is_checked || is_residual && !statement.has_jacobian();
        let differences = if takes_differences { differences::bytes(statement) } else { 0.0 };
        bytes_of(5.0 * n + 3.0 * m) + jacobians * statement.jacobian_bytes() + differences
    }

    /// Readies a new run, and moves `x0` into the domain.
    pub fn begin(&mut self, bounds: &Arc<Bounds>, options: &Options, inside: bool, x0: &mut [f64]) {
        self.statement.bounds = Arc::clone(bounds);
        self.domain = if inside { Arc::clone(bounds) } else { Arc::new(Bounds::NONE) };
        self.domain.clip_all(x0);
        self.limits = limits::Limits::new(options);
        self.verbosity = options.count(&common::VERBOSITY);
        let threads = options.count(&common::THREADS);
        if threads != self.threads.0 {
            self.threads = (threads, Threads::new(threads));
        }
        (self.iterations, self.evaluations, self.spent_on_checking) = (0, 0, Some(0));
        self.best_objective = f64::INFINITY;
        self.differences.forget_run();
        self.record.begin(x0, self.statement.m);
    }

    /// Writes the run's ending into the record.
    pub fn finish(&self, ending: Ending) {
        self.log(1, || ending.message.clone());
        let mut findings = self.record.findings();
        findings.ended = Some((ending, findings.seconds()));
    }

    /// The problem, with this run's bounds.
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    pub fn threads(&self) -> &Threads {
        &self.threads.1
    }

    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The evaluations that the method has made.
    pub fn evaluations(&self) -> usize {
        self.spent_on_checking.map_or(0, |spent| self.evaluations - spent)
    }

    /// The least exact objective so far.
    pub fn best_objective(&self) -> f64 {
        self.best_objective
    }

    /// Lends the best point and its values.
    pub fn with_best<T>(&self, read: impl FnOnce(&[f64], &[f64]) -> T) -> T {
        let findings = self.record.findings();
        read(&findings.best_x, &findings.best_values)
    }

    /// Publishes the quantity that the method's convergence test bounds.
    pub fn set_stationarity(&self, stationarity: f64) {
        self.record.stationarity.set(stationarity);
    }

    pub fn stationarity(&self) -> f64 {
        self.record.stationarity.get()
    }

    /// Publishes figures that the method's descriptor lists. They are zero until then.
    #[inline]
    pub fn set_figures(&self, figures: &[(&str, f64)]) {
        for &(name, value) in figures {
            let slot = self.record.own.iter().find(|(listed, _)| *listed == name);
            debug_assert!(slot.is_some(), "the descriptor does not list the figure {name}");
            if let Some((_, gauge)) = slot {
                gauge.set(value);
            }
        }
    }

    pub fn count_factorizations(&self, count: usize) {
        self.record.factorizations.add(count);
    }

    /// The m values at x: the smoothing's if `mu > 0` and there is one, else the exact ones.
    /// For a minimize problem the one value is f. Returns the kind's objective of these values.
    pub fn values(
        &mut self,
        x: &[f64],
        mu: f64,
        out: &mut [f64],
    ) -> impl Future<Output = Evaluation> {
        self.evaluate(x, mu, out, Purpose::Search)
    }

    /// Like `values`, but past the iteration and time limits: for the one exact evaluation that a
    /// method working on a smoothing owes its last iterate.
    pub async fn closing_values(&mut self, x: &[f64], mu: f64, out: &mut [f64]) -> Evaluation {
        self.evaluate(x, mu, out, Purpose::Closing).await
    }

    /// The proximal point `p` of x. Returns f(p).
    pub async fn prox(&mut self, x: &[f64], lambda: f64, p: &mut [f64]) -> Evaluation {
        self.checkpoint()?;
        let f = self.scalar_and_vector(Request::Prox, x, lambda, p).await?;
        if let Some(f) = f {
            self.offer(Some(p), &[f], f)?;
        }
        Ok(f)
    }

    /// Ends an iteration at `x`. The monitor runs here, and `step` returns here.
    pub async fn end_iteration(&mut self, x: &[f64]) -> Result<(), Ending> {
        if self.iterations >= self.limits.iterations() {
            self.checkpoint()?;
        }
        self.iterations += 1;
        self.record.iterations.add(1);
        self.record.findings().iterate.copy_from_slice(x);
        self.log(2, || self.record.message());
        self.mailbox.request = Request::Progress;
        self.mailbox.pause().await;
        match self.mailbox.reply.take() {
            None => Err(limits::cancelled()),
            Some(Reply::Stop) => Err(Ending::new(Status::Stopped, "stopped by the monitor")),
            Some(_) => Ok(()),
        }
    }

    /// The commonest request, so it awaits nothing but the mailbox: each level is polled twice.
    async fn evaluate(
        &mut self,
        x: &[f64],
        mu: f64,
        out: &mut [f64],
        purpose: Purpose,
    ) -> Evaluation {
        if purpose == Purpose::Search {
            self.checkpoint()?;
        }
        let has = |request: &Request| self.statement.has(*request);
        let is_exact = mu == 0.0 || !has(&Request::Smoothing);
        let exact = [Request::Residual, Request::Objective].into_iter().find(has);
        let request = exact.filter(|_| is_exact).unwrap_or(Request::Smoothing);
        if !self.post(request, x, mu)? {
            return Ok(None);
        }
        self.mailbox.pause().await;
        if !self.collect(request)? {
            return Ok(None);
        }
        let mailbox = &*self.mailbox;
        match request {
            Request::Objective => out[0] = mailbox.f,
            _ => out.copy_from_slice(&mailbox.values),
        }
        let objective = self.statement.objective(&mailbox.x, out);
        if is_exact && purpose != Purpose::Check && objective.is_finite() {
            self.offer(None, out, objective)?;
        }
        Ok(objective.is_finite().then_some(objective))
    }

    /// A subgradient or a prox, leaving the best point alone.
    async fn scalar_and_vector(
        &mut self,
        request: Request,
        x: &[f64],
        parameter: f64,
        out: &mut [f64],
    ) -> Evaluation {
        if !self.exchange(request, x, parameter).await? {
            return Ok(None);
        }
        let mailbox = &*self.mailbox;
        out.copy_from_slice(&mailbox.values);
        Ok(Some(mailbox.f))
    }

    /// Posts a request and waits. True if the mailbox then holds a finite answer.
    async fn exchange(
        &mut self,
        request: Request,
        x: &[f64],
        parameter: f64,
    ) -> Result<bool, Ending> {
        if !self.post(request, x, parameter)? {
            return Ok(false);
        }
        self.mailbox.pause().await;
        self.collect(request)
    }

    /// False, with nothing posted, if the point is not finite.
    fn post(&mut self, request: Request, x: &[f64], parameter: f64) -> Result<bool, Ending> {
        use Request::{Objective, Prox, Smoothing, SmoothingJacobian, Subgradient};
        self.check_cancel()?;
        if !request.is_jacobian() && self.evaluations_left() == 0 {
            return Err(self.budget_spent());
        }
        if !(all_finite(x) && parameter.is_finite()) {
            return Ok(false);
        }
        let mailbox = &mut *self.mailbox;
        mailbox.request = request;
        let has_parameter = matches!(request, Smoothing | SmoothingJacobian | Prox);
        mailbox.parameter = if has_parameter { parameter } else { 0.0 };
        mailbox.x.clear();
        mailbox.x.extend_from_slice(x);
        self.domain.clip_all(&mut mailbox.x);
        // NaN exposes an output that was never written. Zeros spare a sparse derivative's author.
        mailbox.f = if matches!(request, Objective | Subgradient | Prox) { f64::NAN } else { 0.0 };
        let blank = if request.is_jacobian() || request == Subgradient { 0.0 } else { f64::NAN };
        mailbox.values.clear();
        mailbox.values.resize(self.statement.answer_length(request), blank);
        Ok(true)
    }

    fn collect(&mut self, request: Request) -> Result<bool, Ending> {
        let reply = self.mailbox.reply.take().ok_or_else(limits::cancelled)?;
        if request.is_jacobian() {
            self.record.jacobians.add(1);
        } else {
            self.evaluations += 1;
            self.record.evaluations.add(1);
        }
        if reply == Reply::Stop {
            let text = format!("stopped by the {} function", request.name());
            return Err(Ending::new(Status::Stopped, text));
        }
        let mailbox = &*self.mailbox;
        let defined = reply == Reply::Done && mailbox.f.is_finite() && all_finite(&mailbox.values);
        self.log(3, || {
            let (name, parameter) = (request.name(), Number(mailbox.parameter));
            let verdict = if defined { "defined" } else { "undefined" };
            format!("  {name}, parameter {parameter:.3}: {verdict}")
        });
        Ok(defined)
    }

    /// Keeps an exactly evaluated point if it is the best. `None` is the point last asked about.
    fn offer(&mut self, x: Option<&[f64]>, values: &[f64], objective: f64) -> Result<(), Ending> {
        if objective >= self.best_objective {
            return Ok(());
        }
        self.best_objective = objective;
        self.record.improve(x.unwrap_or(&self.mailbox.x), values, objective);
        self.limits.check_target(objective)
    }

    fn log(&self, level: usize, line: impl FnOnce() -> String) {
        if self.verbosity >= level {
            // A closed standard error is no reason to end a solve.
            let _ = writeln!(std::io::stderr(), "nonsmooth: {}", line());
        }
    }
}

/// An objective, `None` where the function is undefined, or the end of the run.
pub(crate) type Evaluation = Result<Option<f64>, Ending>;
