//! The solver: choice of method, start, step, solve, and ask and tell.
//!
//! Ask and tell is the primitive. `step` and `solve` answer the same requests from the problem's
//! closures, so all three give the same iterates, bit for bit.

mod choice;
mod engine;
mod observer;

use std::ops::{ControlFlow, Deref};
use std::sync::{Arc, Mutex};

use engine::Engine;
pub use observer::Observer;

use crate::evaluator::{Mailbox, Record, lock};
use crate::methods::Algorithm;
use crate::options::Options;
use crate::problem::{Functions, Problem, Reply, Request, Statement, check_length};
use crate::status::{Error, ErrorKind, Status};

/// What [`Solver::ask`] found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Asked {
    /// The run wants this request answered, with this mu or lambda.
    Request(Request, f64),
    /// The run is over.
    Ended(Status),
}

/// What a paused run is waiting for.
#[derive(Clone, Copy, PartialEq)]
enum Waiting {
    /// It has just started, or its progress has been reported.
    Resumption,
    /// It has a request that nobody has asked for yet.
    Question,
    /// Its request has been handed out.
    Answer(Request),
}

type Monitor<'a> = Box<dyn FnMut(&Observer) -> ControlFlow<()> + Send + 'a>;

/// One method on one problem. It is read through the methods of [`Observer`].
pub struct Solver<'a> {
    statement: Statement,
    functions: Functions<'a>,
    monitor: Option<Monitor<'a>>,
    observer: Observer,
    engine: Engine,
    waiting: Waiting,
}

impl<'a> Solver<'a> {
    /// Fails if the algorithm cannot take the problem, and then names one that can.
    pub fn new(problem: Problem<'a>, algorithm: Algorithm) -> Result<Self, Error> {
        let Problem { statement, functions } = problem;
        let (algorithm, descriptor) = choice::choose(&statement, algorithm)?;
        let record = Arc::new(Record::new(descriptor.figures));
        let engine = Engine::new(descriptor, Arc::clone(&record));
        let options = Arc::new(Mutex::new(Arc::new(Options::new(descriptor.options))));
        let observer = Observer { algorithm, record, options };
        Ok(Self {
            statement,
            functions,
            monitor: None,
            observer,
            engine,
            waiting: Waiting::Resumption,
        })
    }

    /// Sets an option, from the next start on.
    pub fn set_number(&mut self, name: &str, value: f64) -> Result<(), Error> {
        Arc::make_mut(&mut lock(&self.observer.options)).set_number(name, value)
    }

    /// Sets `preset`, or any other option from its text, from the next start on.
    pub fn set_text(&mut self, name: &str, value: &str) -> Result<(), Error> {
        Arc::make_mut(&mut lock(&self.observer.options)).set_text(name, value)
    }

    /// New bounds, as in [`Problem::set_bounds`], from the next start on.
    pub fn set_bounds(
        &mut self,
        lower: Option<&[f64]>,
        upper: Option<&[f64]>,
    ) -> Result<(), Error> {
        let mut changed = self.statement.clone();
        changed.set_bounds(lower, upper)?;
        choice::confirm(&changed, self.engine.descriptor)?;
        self.statement = changed;
        Ok(())
    }

    /// `monitor` is called after each iteration, and stops the run by breaking.
    pub fn set_monitor(&mut self, monitor: impl FnMut(&Observer) -> ControlFlow<()> + Send + 'a) {
        self.monitor = Some(Box::new(monitor));
    }

    /// A view that can be cloned, to read or cancel the run from elsewhere.
    pub fn observer(&self) -> &Observer {
        &self.observer
    }

    /// Begins a run at `x0`, moved into the bounds. It calls none of the problem's functions.
    ///
    /// Starting again repeats a fresh solver's run exactly, but reuses the workspace and the
    /// analysis of a sparse pattern.
    pub fn start(&mut self, x0: &[f64]) -> Result<(), Error> {
        check_length("x0", x0.len(), "n", self.statement.n)?;
        if let Some(j) = x0.iter().position(|x| !x.is_finite()) {
            return Err(Error::argument(format!(
                "x0[{j}] is {} (counting from 0); start every variable at a finite number",
                x0[j]
            )));
        }
        let options = Arc::clone(&lock(&self.observer.options));
        self.engine.start(&self.statement, options, x0)?;
        self.waiting = Waiting::Resumption;
        Ok(())
    }

    /// One iteration. Returns [`Status::Running`], or how the run ended.
    pub fn step(&mut self) -> Result<Status, Error> {
        loop {
            match self.next_request()? {
                Asked::Ended(status) => return Ok(status),
                Asked::Request(Request::Progress, _) => return Ok(Status::Running),
                Asked::Request(request, _) => {
                    let reply = self.call_function(request)?;
                    self.resume(Some(reply));
                }
            }
        }
    }

    /// Steps until the run ends.
    pub fn solve(&mut self) -> Result<Status, Error> {
        loop {
            match self.step()? {
                Status::Running => {}
                status => return Ok(status),
            }
        }
    }

    /// The next request, with its point copied into `x`: the same one again until it is told.
    /// [`Request::Progress`] needs no answer, and its point is the current iterate.
    #[inline]
    pub fn ask(&mut self, x: &mut [f64]) -> Result<Asked, Error> {
        check_length("x", x.len(), "n", self.statement.n)?;
        let asked = self.next_request()?;
        match asked {
            Asked::Request(Request::Progress, _) => self.observer.iterate(x)?,
            Asked::Request(request, _) => {
                x.copy_from_slice(&self.engine.mailbox.x);
                self.waiting = Waiting::Answer(request);
            }
            Asked::Ended(_) => {}
        }
        Ok(asked)
    }

    /// Answers the last request. Pass 0 for an `f` that the request lacks. A NaN or an infinity
    /// anywhere means that the function is undefined there.
    #[inline]
    pub fn tell(&mut self, f: f64, values: &[f64]) -> Result<(), Error> {
        self.check_answer_length(values.len())?;
        self.engine.mailbox.f = f;
        self.engine.mailbox.values.copy_from_slice(values);
        self.resume(Some(Reply::Done));
        Ok(())
    }

    pub(crate) fn statement(&self) -> &Statement {
        &self.statement
    }

    pub(crate) fn clear_monitor(&mut self) {
        self.monitor = None;
    }

    /// Refuses an answer when none is awaited, or one of the wrong length.
    #[inline]
    pub(crate) fn check_answer_length(
        &self,
        length: impl TryInto<usize> + std::fmt::Display + Copy,
    ) -> Result<(), Error> {
        let (true, Waiting::Answer(request)) = (self.engine.is_paused(), self.waiting) else {
            return Err(Error::state(
                "no request is waiting for an answer; ask first, and tell nothing for progress",
            ));
        };
        let expected = self.statement.answer_length(request);
        if length.try_into().is_ok_and(|length| length == expected) {
            return Ok(());
        }
        Err(Error::argument(format!(
            "the length of values is {length}, but the request is for the {}; tell {expected} values",
            request.name()
        )))
    }

    /// Brings the run to a request that has not been dealt with, or to its end.
    #[inline(always)]
    fn next_request(&mut self) -> Result<Asked, Error> {
        if self.waiting == Waiting::Resumption {
            self.resume(Some(Reply::Done));
        }
        if self.engine.is_paused() {
            let Mailbox { request, parameter, .. } = *self.engine.mailbox;
            if request == Request::Progress {
                if self.monitor.as_mut().is_none_or(|monitor| monitor(&self.observer).is_continue())
                {
                    self.waiting = Waiting::Resumption;
                    return Ok(Asked::Request(request, 0.0));
                }
                self.resume(Some(Reply::Stop));
            } else if !self.observer.record.is_cancelled() {
                return Ok(Asked::Request(request, parameter));
            }
            self.engine.withdraw();
        }
        self.outcome().map(Asked::Ended)
    }

    fn resume(&mut self, reply: Option<Reply>) {
        self.waiting = Waiting::Question;
        self.engine.resume(reply);
    }

    fn call_function(&mut self, request: Request) -> Result<Reply, Error> {
        let Some(function) = &mut self.functions[request as usize] else {
            return Err(Error::state(format!(
                "the {} was declared but has no callback; drive this run by ask and tell",
                request.name()
            )));
        };
        let Mailbox { x, parameter, f, values, .. } = &mut *self.engine.mailbox;
        Ok(function(x, *parameter, f, values))
    }

    fn outcome(&self) -> Result<Status, Error> {
        let findings = self.observer.record.findings();
        match &findings.ended {
            Some((ending, _)) => ending.result(),
            None if findings.started.is_none() => Err(observer::not_started()),
            None => Err(Error::new(
                ErrorKind::Internal,
                "a fault in the library ended this run; read its best point, or start again",
            )),
        }
    }
}

impl Deref for Solver<'_> {
    type Target = Observer;

    fn deref(&self) -> &Observer {
        &self.observer
    }
}
