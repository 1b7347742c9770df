//! A solver on a planted problem, with every call watched and, if asked, one of them spoiled.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex};

use nonsmooth::Request::{
    Jacobian, Objective, Progress, Prox, Residual, Smoothing, SmoothingJacobian, Subgradient,
};
use nonsmooth::{Asked, ErrorKind, Layout, Observer, Problem, Reply, Request, Solver, Status};

use crate::planted::{Planted, Storage};

/// The default of the option `feasibility_tolerance`.
const FEASIBLE: f64 = 1e-8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    NotANumber,
    Infinity,
    /// Finite, but as if the function had a wall there.
    Enormous,
    Undefined,
    Stop,
    Cancel,
}

#[derive(Clone, Copy, Debug)]
pub enum Way {
    Solve,
    Step,
    AskAndTell,
}

/// What a run did. Two that are equal made the same calls, to the last bit.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub status: Result<Status, ErrorKind>,
    pub x: Vec<f64>,
    pub objective: f64,
    /// Jacobians included.
    pub calls: usize,
    pub fingerprint: u64,
    pub message: String,
}

struct Witness {
    problem: Planted,
    bounds: [Vec<f64>; 2],
    observer: Option<Observer>,
    /// The call to spoil, counted from 1.
    fault: Option<(usize, Fault)>,
    calls: usize,
    hasher: DefaultHasher,
    /// The least exact objective that the solver has been told, at a feasible point.
    least: f64,
}

impl Witness {
    fn answer(
        &mut self,
        request: Request,
        x: &[f64],
        mu: f64,
        f: &mut f64,
        out: &mut [f64],
    ) -> Reply {
        self.watch(request, x, mu);
        match request {
            Residual | Smoothing => self.problem.values(x, mu, out),
            Jacobian | SmoothingJacobian | Subgradient => self.problem.slopes(x, mu, out),
            Prox => self.problem.prox(x, mu, out),
            _ => {}
        }
        let is_jacobian = matches!(request, Jacobian | SmoothingJacobian);
        let is_exact = !is_jacobian && (mu == 0.0 || request == Prox);
        let objective = self.problem.objective(if request == Prox { out } else { x });
        let has_f = matches!(request, Objective | Subgradient | Prox);
        *f = if has_f { objective } else { 0.0 };
        // Faults take turns among the outputs.
        let place = self.calls % (out.len() + usize::from(has_f)).max(1);
        let mut spoil = |value: f64| *out.get_mut(place).unwrap_or(&mut *f) = value;
        match self.fault.filter(|&(at, _)| at == self.calls).map(|(_, fault)| fault) {
            Some(Fault::NotANumber) => spoil(f64::NAN),
            Some(Fault::Infinity) => spoil([f64::INFINITY, f64::NEG_INFINITY][self.calls % 2]),
            Some(Fault::Enormous) if has_f && self.calls > 1 => *f = 1e300,
            Some(Fault::Undefined | Fault::Enormous) => return Reply::Undefined,
            Some(Fault::Stop) => return Reply::Stop,
            fault => {
                if fault == Some(Fault::Cancel) {
                    self.observer.as_ref().unwrap().cancel();
                }
                if is_exact && self.problem.violation(x) <= FEASIBLE {
                    self.least = self.least.min(objective);
                }
            }
        }
        Reply::Done
    }

    fn watch(&mut self, request: Request, x: &[f64], parameter: f64) {
        assert!(x.iter().all(|x| x.is_finite()), "a call at {x:?}");
        assert!(parameter.is_finite() && parameter >= 0.0, "a call with parameter {parameter}");
        self.assert_inside(x);
        if let Some((at, Fault::Stop | Fault::Cancel)) = self.fault {
            assert!(self.calls < at, "a call after the stop at call {at}");
        }
        self.calls += 1;
        (request as u8, parameter.to_bits()).hash(&mut self.hasher);
        x.iter().for_each(|x| x.to_bits().hash(&mut self.hasher));
    }

    fn assert_inside(&self, x: &[f64]) {
        let [lower, upper] = &self.bounds;
        let is_inside = (0..x.len()).all(|j| lower[j] <= x[j] && x[j] <= upper[j]);
        assert!(is_inside || self.problem.pairing.may_leave_bounds(), "{x:?} is out of bounds");
    }
}

pub struct Subject {
    pub solver: Solver<'static>,
    pub start: Vec<f64>,
    witness: Arc<Mutex<Witness>>,
}

impl Subject {
    pub fn new(planted: &Planted, max_evaluations: f64) -> Self {
        let witness = Arc::new(Mutex::new(Witness {
            problem: planted.clone(),
            bounds: planted.bounds(),
            observer: None,
            fault: None,
            calls: 0,
            hasher: DefaultHasher::new(),
            least: f64::INFINITY,
        }));
        let mut solver = Solver::new(state(planted, &witness), planted.pairing.algorithm).unwrap();
        solver
            .set_text("preset", if planted.pairing.is_paper { "paper" } else { "default" })
            .unwrap();
        solver.set_number("max_evaluations", max_evaluations).unwrap();
        witness.lock().unwrap().observer = Some(solver.observer().clone());
        Self { solver, start: planted.arranged(|it| it.start), witness }
    }

    pub fn solve(&mut self) -> Outcome {
        self.run(Way::Solve, None)
    }

    /// Makes one run, and checks what every run promises, however it ends.
    pub fn run(&mut self, way: Way, fault: Option<(usize, Fault)>) -> Outcome {
        {
            let witness = &mut *self.witness.lock().unwrap();
            (witness.fault, witness.calls, witness.least) = (fault, 0, f64::INFINITY);
            witness.hasher = DefaultHasher::new();
        }
        self.solver.start(&self.start).unwrap();
        let status = self.drive(way).map_err(|error| error.kind());
        let mut x = self.start.clone();
        let objective = self.solver.solution(&mut x).unwrap();
        let (witness, message) = (self.witness.lock().unwrap(), self.solver.message());
        let (calls, fingerprint) = (witness.calls, witness.hasher.finish());
        let outcome = Outcome { status, x, objective, calls, fingerprint, message };
        self.assert_sound(&witness, &outcome);
        outcome
    }

    fn assert_sound(&self, witness: &Witness, outcome: &Outcome) {
        let case = format!("with fault {:?}: {outcome:?}", witness.fault);
        let figure = |name| self.solver.get(name).unwrap();
        assert_eq!(figure("evaluations") + figure("jacobians"), outcome.calls as f64, "{case}");
        assert!(figure("evaluations") <= figure("max_evaluations"), "{case}");
        assert!(
            !matches!(outcome.status, Ok(Status::Running) | Err(ErrorKind::Internal)),
            "{case}"
        );
        witness.assert_inside(&outcome.x);
        let is_feasible = witness.problem.violation(&outcome.x) <= figure("feasibility_tolerance");
        assert!(is_feasible || outcome.status != Ok(Status::Converged), "{case}");
        // The points of the derivative check are no candidates.
        if witness.least.is_finite()
            && figure("check_derivatives") == 0.0
            && (figure("feasibility_tolerance") == FEASIBLE
                || !witness.problem.pairing.is_constrained)
        {
            let is_reported = |f: f64| (f - outcome.objective).abs() <= 1e-14 * f.abs();
            // Nor are those of the statistics, which are taken about the point that is reported.
            let is_best = is_reported(witness.least) || figure("statistics") == 1.0;
            assert!(is_best, "the best was {}, {case}", witness.least);
            assert!(is_reported(witness.problem.objective(&outcome.x)), "a false objective {case}");
        }
    }

    fn drive(&mut self, way: Way) -> Result<Status, nonsmooth::Error> {
        loop {
            let status = match way {
                Way::Solve => self.solver.solve()?,
                Way::Step => self.solver.step()?,
                Way::AskAndTell => self.ask_and_tell()?,
            };
            if status != Status::Running {
                return Ok(status);
            }
        }
    }

    fn ask_and_tell(&mut self) -> Result<Status, nonsmooth::Error> {
        let mut x = self.start.clone();
        match self.solver.ask(&mut x)? {
            Asked::Ended(status) => return Ok(status),
            Asked::Request(Progress, _) => {}
            Asked::Request(request, parameter) => {
                let mut witness = self.witness.lock().unwrap();
                let (mut f, mut values) =
                    (0.0, vec![0.0; answer_length(&witness.problem, request)]);
                witness.answer(request, &x, parameter, &mut f, &mut values);
                self.solver.tell(f, &values)?;
            }
        }
        Ok(Status::Running)
    }
}

fn answer_length(planted: &Planted, request: Request) -> usize {
    match request {
        Residual | Smoothing => planted.m(),
        Subgradient | Prox => planted.n(),
        Objective => 0,
        _ if planted.storage == Storage::Sparse => planted.sparsity().len(),
        _ => planted.m() * planted.n(),
    }
}

fn state(planted: &Planted, witness: &Arc<Mutex<Witness>>) -> Problem<'static> {
    let mut problem =
        Problem::new(planted.pairing.kind, planted.n(), planted.objective_rows()).unwrap();
    if planted.pairing.is_constrained {
        let [lower, upper] = planted.limits();
        problem.set_constraints(lower.len(), Some(&lower), Some(&upper)).unwrap();
    }
    for i in 0..planted.objective_rows() {
        planted.loss(i).inspect(|&loss| problem.set_loss(i..i + 1, loss).unwrap());
    }
    for &request in planted.pairing.given {
        let witness = Arc::clone(witness);
        let call = move |x: &[f64], parameter: f64, f: &mut f64, out: &mut [f64]| {
            witness.lock().unwrap().answer(request, x, parameter, f, out)
        };
        let outcome = match request {
            Residual => problem.set_residual(move |x, out| call(x, 0.0, &mut 0.0, out)),
            Jacobian => problem.set_jacobian(move |x, out| call(x, 0.0, &mut 0.0, out)),
            Smoothing => problem.set_smoothing(move |x, mu, out| call(x, mu, &mut 0.0, out)),
            SmoothingJacobian => {
                problem.set_smoothing_jacobian(move |x, mu, out| call(x, mu, &mut 0.0, out))
            }
            Objective => problem.set_objective(move |x, f| call(x, 0.0, f, &mut [])),
            Subgradient => problem.set_subgradient(move |x, f, g| call(x, 0.0, f, g)),
            _ => problem.set_prox(call),
        };
        outcome.unwrap();
    }
    let [lower, upper] = planted.bounds();
    problem.set_bounds(Some(&lower), Some(&upper)).unwrap();
    match planted.storage {
        Storage::ByColumns => {}
        Storage::ByRows => problem.set_layout(Layout::RowMajor),
        Storage::Sparse => problem.set_sparsity(&planted.sparsity()).unwrap(),
    }
    if planted.is_scaled {
        problem.set_scale(&planted.arranged(|it| it.scale)).unwrap();
    }
    problem
}
