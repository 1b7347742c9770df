//! A problem as plain data, and one way to solve it.

use std::sync::Arc;

use nonsmooth::{Algorithm, Kind, Loss, Problem, Solver, Status};

pub const INFINITY: f64 = f64::INFINITY;

/// Each row's value and gradient at x.
pub type Rows = Arc<dyn Fn(&[f64]) -> Vec<(f64, Vec<f64>)> + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Given {
    Dense,
    Sparse,
    /// No Jacobian, for the prox-linear method.
    Differences,
    /// No Jacobian, for the automatic choice.
    Values,
}

impl Given {
    pub fn asked(self) -> Algorithm {
        if self == Self::Differences { Algorithm::ProxLinear } else { Algorithm::Auto }
    }
}

pub const EVERY_FORM: [Given; 4] = [Given::Dense, Given::Sparse, Given::Differences, Given::Values];

#[derive(Clone)]
pub struct Subject {
    pub kind: Kind,
    pub rows: Rows,
    pub start: Vec<f64>,
    /// One for each of the objective's rows, or none.
    pub losses: Vec<Loss>,
    pub limits: Vec<(f64, f64)>,
    pub bounds: Option<(f64, f64)>,
    pub options: Vec<(&'static str, f64)>,
}

#[derive(Debug, PartialEq)]
pub struct Answer {
    pub status: Status,
    pub x: Vec<f64>,
    pub multipliers: Vec<f64>,
    pub evaluations: f64,
    pub jacobians: f64,
    pub message: String,
}

impl Subject {
    pub fn new(
        kind: Kind,
        start: &[f64],
        rows: impl Fn(&[f64]) -> Vec<(f64, Vec<f64>)> + Send + Sync + 'static,
    ) -> Self {
        let (rows, start) = (Arc::new(rows), start.to_vec());
        Self { kind, rows, start, losses: vec![], limits: vec![], bounds: None, options: vec![] }
    }

    pub fn within(self, limits: &[(f64, f64)]) -> Self {
        Self { limits: limits.to_vec(), ..self }
    }

    pub fn values(&self, x: &[f64]) -> Vec<f64> {
        (self.rows)(x).into_iter().map(|row| row.0).collect()
    }

    pub fn violation(&self, x: &[f64]) -> f64 {
        let pairs = self.values(x).into_iter().rev().zip(self.limits.iter().rev());
        pairs.fold(0.0, |worst, (c, (lower, upper))| worst.max(lower - c).max(c - upper))
    }

    /// The pattern holds the entries that are not zero at the start, or at a point beside it.
    fn entries(&self) -> Vec<(usize, usize)> {
        let beside: Vec<f64> = self.start.iter().map(|x| 1.1 * x + 0.37).collect();
        let (here, there) = ((self.rows)(&self.start), (self.rows)(&beside));
        let all = (0..here.len()).flat_map(|i| (0..beside.len()).map(move |j| (i, j)));
        all.filter(|&(i, j)| here[i].1[j] != 0.0 || there[i].1[j] != 0.0).collect()
    }

    pub fn problem(&self, given: Given) -> Problem<'_> {
        let (n, rows) = (self.start.len(), self.values(&self.start).len());
        let mut problem = Problem::new(self.kind, n, rows - self.limits.len()).unwrap();
        let (lower, upper): (Vec<f64>, Vec<f64>) = self.limits.iter().copied().unzip();
        problem.set_constraints(lower.len(), Some(&lower), Some(&upper)).unwrap();
        for (i, &loss) in self.losses.iter().enumerate() {
            problem.set_loss(i..i + 1, loss).unwrap();
        }
        let (low, high) = self.bounds.unwrap_or((-INFINITY, INFINITY));
        problem.set_bounds(Some(&vec![low; n]), Some(&vec![high; n])).unwrap();
        let residual = move |x: &[f64], out: &mut [f64]| {
            assert!(x.iter().all(|x| (low..=high).contains(x)), "{x:?} is out of bounds");
            out.copy_from_slice(&self.values(x));
        };
        problem.set_residual(residual).unwrap();
        let entries = match given {
            Given::Sparse => self.entries(),
            Given::Dense => (0..n).flat_map(|j| (0..rows).map(move |i| (i, j))).collect(),
            _ => return problem,
        };
        if given == Given::Sparse {
            problem.set_sparsity(&entries).unwrap();
        }
        let jacobian = move |x: &[f64], out: &mut [f64]| {
            let rows = (self.rows)(x);
            out.iter_mut().zip(&entries).for_each(|(out, &(i, j))| *out = rows[i].1[j]);
        };
        problem.set_jacobian(jacobian).unwrap();
        problem
    }

    pub fn solver(&self, given: Given) -> Solver<'_> {
        let chosen =
            if given == Given::Values { Algorithm::DirectSearch } else { Algorithm::ProxLinear };
        let mut solver = Solver::new(self.problem(given), given.asked()).unwrap();
        assert_eq!(solver.get("algorithm").unwrap(), chosen as i32 as f64);
        self.options.iter().for_each(|&(name, value)| solver.set_number(name, value).unwrap());
        solver
    }

    /// No success may violate a constraint, by this file's own arithmetic.
    pub fn run(&self, solver: &mut Solver) -> Answer {
        let (mut x, mut multipliers) = (self.start.clone(), vec![0.0; self.limits.len()]);
        solver.start(&x).unwrap();
        let status = solver.solve().unwrap();
        solver.solution(&mut x).unwrap();
        solver.multipliers(&mut multipliers).unwrap();
        assert!(status != Status::Converged || self.violation(&x) <= 1e-8, "{x:?}");
        let [evaluations, jacobians] =
            ["evaluations", "jacobians"].map(|it| solver.get(it).unwrap());
        Answer { status, x, multipliers, evaluations, jacobians, message: solver.message() }
    }

    pub fn solve(&self, given: Given) -> Answer {
        self.run(&mut self.solver(given))
    }
}

impl Answer {
    pub fn is_at(&self, x: &[f64], tolerance: f64) -> bool {
        self.x.iter().zip(x).all(|(found, x)| (found - x).abs() <= tolerance)
    }

    pub fn succeeded_at(&self, x: &[f64], tolerance: f64) -> bool {
        self.status == Status::Converged && self.is_at(x, tolerance)
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A linear congruential generator, with Knuth's constants.
pub struct Random(pub u64);

impl Random {
    /// Uniform in [-1, 1).
    pub fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }

    pub fn vector(&mut self, length: usize) -> Vec<f64> {
        (0..length).map(|_| self.next()).collect()
    }
}
