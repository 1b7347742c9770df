//! The cores that a solver's linear algebra may use.

use std::sync::{Arc, Mutex};

use faer::Par;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::kernel_buffer;

/// Below this many operations, waking other threads costs more than they save.
const LEAST_PARALLEL_WORK: f64 = 4e6;

/// A solver's own pool, so that the library leaves no global state. The default is no pool.
#[derive(Clone, Default)]
pub(crate) struct Threads {
    pool: Option<Arc<ThreadPool>>,
    /// The process in which the pool's threads live. A forked child has none of them.
    process: u32,
}

impl Threads {
    /// Up to `wanted` threads: no more than the machine has, and one if the system gives no more.
    pub fn new(wanted: usize) -> Self {
        if wanted <= 1 {
            return Self::default();
        }
        let count = wanted.min(std::thread::available_parallelism().map_or(1, usize::from));
        let pool = (count > 1).then(|| ThreadPoolBuilder::new().num_threads(count).build().ok());
        let has_buffers = |pool: &ThreadPool| {
            let turn = Mutex::new(());
            pool.broadcast(|_| turn.lock().is_ok_and(|_turn| kernel_buffer::take().is_ok()))
        };
        let pool = pool.flatten().filter(|pool| !has_buffers(pool).contains(&false));
        Self { pool: pool.map(Arc::new), process: std::process::id() }
    }

    /// Runs a kernel of about `operations` floating-point operations.
    pub fn run<T: Send>(&self, operations: f64, kernel: impl FnOnce(Par) -> T + Send) -> T {
        match &self.pool {
            Some(pool) if operations >= LEAST_PARALLEL_WORK && !self.is_forked() => {
                pool.install(|| kernel(Par::rayon(pool.current_num_threads())))
            }
            _ => kernel(Par::Seq),
        }
    }

    fn is_forked(&self) -> bool {
        self.process != std::process::id()
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        // Ending a pool takes locks, which threads that the fork left behind may hold for ever.
        if self.pool.is_some() && self.is_forked() {
            std::mem::forget(self.pool.take());
        }
    }
}
