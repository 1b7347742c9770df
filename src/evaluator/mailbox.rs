//! One request at a time, handed back and forth between a paused method and its solver.
//!
//! The mailbox is moved, not shared, since a lock costs as much as a small evaluation. A future
//! takes no arguments when it is polled, so the mailbox passes through a slot of the thread's. The
//! slot is full only for that instant, in which no code of the caller's runs.

use std::cell::Cell;
use std::future::poll_fn;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use crate::problem::{Reply, Request};

/// One request and its answer. The buffers are reused.
#[derive(Default)]
pub(crate) struct Mailbox {
    pub request: Request,
    pub x: Vec<f64>,
    /// mu or lambda.
    pub parameter: f64,
    pub f: f64,
    pub values: Vec<f64>,
    /// `None` on resuming means that nobody evaluated: the run was cancelled or abandoned.
    pub reply: Option<Reply>,
}

thread_local! {
    // With no destructor, it also serves a solve that runs while its thread or process exits.
    static IN_TRANSIT: Cell<ManuallyDrop<Option<Box<Mailbox>>>> =
        const { Cell::new(ManuallyDrop::new(None)) };
}

/// The mailbox, as one side sees it. That side may use it only while it has control.
#[derive(Default)]
pub(crate) struct Custody(Option<Box<Mailbox>>);

impl Custody {
    /// The side that has the mailbox first.
    pub(super) fn holding() -> Self {
        Self(Some(Box::default()))
    }

    /// The method's side: hands control to the solver, until the mailbox holds the answer.
    pub(super) async fn pause(&mut self) {
        poll_fn(|_| {
            self.pass();
            if self.0.is_some() { Poll::Ready(()) } else { Poll::Pending }
        })
        .await;
    }

    /// The solver's side: gives the method a reply, and runs it to its next request or its end.
    pub fn resume<T>(
        &mut self,
        run: Pin<&mut (dyn Future<Output = T> + Send)>,
        reply: Option<Reply>,
    ) -> Poll<T> {
        if let Some(mailbox) = &mut self.0 {
            mailbox.reply = reply;
            self.pass();
        }
        let outcome = run.poll(&mut Context::from_waker(Waker::noop()));
        self.pass();
        outcome
    }

    /// Puts the mailbox in the slot, or takes it out.
    #[inline]
    fn pass(&mut self) {
        self.0 = ManuallyDrop::into_inner(IN_TRANSIT.replace(ManuallyDrop::new(self.0.take())));
    }
}

impl Deref for Custody {
    type Target = Mailbox;

    #[inline]
    fn deref(&self) -> &Mailbox {
        self.0.as_ref().expect("the side in control has the mailbox")
    }
}

impl DerefMut for Custody {
    #[inline]
    fn deref_mut(&mut self) -> &mut Mailbox {
        self.0.as_mut().expect("the side in control has the mailbox")
    }
}
