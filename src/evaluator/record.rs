//! All that a caller can read about a run, at any moment and from any thread.

use std::fmt::Write;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::status::{Ending, Number};

/// A figure that the run writes and anyone reads. It changes too often to be worth a lock.
#[derive(Default)]
pub(crate) struct Gauge(AtomicU64);

impl Gauge {
    pub fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Ordering::Relaxed))
    }

    pub(super) fn set(&self, value: f64) {
        self.0.store(value.to_bits(), Ordering::Relaxed);
    }

    /// Only the run writes, so this need not be one atomic step.
    pub(super) fn add(&self, count: usize) {
        self.set(self.get() + count as f64);
    }
}

#[derive(Default)]
pub(crate) struct Record {
    cancelled: AtomicBool,
    /// A copy of the findings' objective.
    pub(super) objective: Gauge,
    /// NaN until the method has measured it.
    pub(super) stationarity: Gauge,
    pub(super) iterations: Gauge,
    pub(super) evaluations: Gauge,
    pub(super) jacobians: Gauge,
    pub(super) factorizations: Gauge,
    /// The algorithm's own figures, by name.
    pub(super) own: Vec<(&'static str, Gauge)>,
    findings: Mutex<Findings>,
}

/// What must be read whole.
#[derive(Default)]
pub(crate) struct Findings {
    /// `None` before the first start.
    pub started: Option<Instant>,
    /// How the run ended, and after how many seconds.
    pub ended: Option<(Ending, f64)>,
    /// The start, until a point has been evaluated exactly.
    pub best_x: Vec<f64>,
    pub best_values: Vec<f64>,
    /// Infinite until a point has been evaluated exactly.
    pub objective: f64,
    pub iterate: Vec<f64>,
}

impl Findings {
    pub fn seconds(&self) -> f64 {
        match (&self.ended, self.started) {
            (Some((_, seconds)), _) => *seconds,
            (None, started) => started.map_or(0.0, |started| started.elapsed().as_secs_f64()),
        }
    }
}

impl Record {
    pub fn new(own_figures: &[&'static str]) -> Self {
        let own = own_figures.iter().map(|&name| (name, Gauge::default())).collect();
        let record = Self { own, ..Self::default() };
        record.reset_gauges();
        record
    }

    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        lock(&self.findings)
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub fn set_cancelled(&self, cancelled: bool) {
        self.cancelled.store(cancelled, Ordering::Relaxed);
    }

    /// Forgets the last run, and keeps its buffers.
    pub(super) fn begin(&self, x0: &[f64], m: usize) {
        let findings = &mut *self.findings();
        for point in [&mut findings.best_x, &mut findings.iterate] {
            point.clear();
            point.extend_from_slice(x0);
        }
        findings.best_values.clear();
        findings.best_values.resize(m, f64::NAN);
        findings.objective = f64::INFINITY;
        (findings.started, findings.ended) = (Some(Instant::now()), None);
        self.reset_gauges();
    }

    /// Keeps a new best point.
    pub(super) fn improve(&self, x: &[f64], values: &[f64], objective: f64) {
        let mut findings = self.findings();
        findings.best_x.copy_from_slice(x);
        findings.best_values.copy_from_slice(values);
        findings.objective = objective;
        self.objective.set(objective);
    }

    /// Each figure but `seconds`, by name.
    pub fn gauges(&self) -> impl Iterator<Item = (&'static str, &Gauge)> {
        let common = [
            ("objective", &self.objective),
            ("stationarity", &self.stationarity),
            ("iterations", &self.iterations),
            ("evaluations", &self.evaluations),
            ("jacobians", &self.jacobians),
            ("factorizations", &self.factorizations),
        ];
        common.into_iter().chain(self.own.iter().map(|(name, gauge)| (*name, gauge)))
    }

    /// Progress while running, and then why the run ended.
    pub fn message(&self) -> String {
        let findings = self.findings();
        match &findings.ended {
            Some((ending, _)) => ending.message.clone(),
            None if findings.started.is_none() => "not started".to_owned(),
            None => self.progress(),
        }
    }

    fn reset_gauges(&self) {
        let counts = [&self.iterations, &self.evaluations, &self.jacobians, &self.factorizations];
        let own = self.own.iter().map(|(_, gauge)| gauge);
        counts.into_iter().chain(own).for_each(|gauge| gauge.set(0.0));
        self.objective.set(f64::INFINITY);
        self.stationarity.set(f64::NAN);
    }

    fn progress(&self) -> String {
        let mut line = format!(
            "iteration {}: objective {:.10}, stationarity {:.3}, evaluations {}",
            self.iterations.get(),
            Number(self.objective.get()),
            Number(self.stationarity.get()),
            self.evaluations.get(),
        );
        for (name, gauge) in &self.own {
            // Writing to a string cannot fail.
            let _ = write!(line, ", {name} {:.6}", Number(gauge.get()));
        }
        line
    }
}

/// Locks even after a panic in a caller's closure: the data are plain numbers, valid at all times.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
