//! Lemke's (1965) method for a linear complementarity problem with any bounds, on a dense tableau.
//!
//! The problem is F(x) = M x + q on a box. The method follows the solutions of
//! F(x) + t d sign(x - c), from a large t, where the centre c is the solution, to t = 0. With c on
//! the lower bounds, d is Lemke's covering vector. Any other c is the arbitrary start of Talman and
//! Van der Heyden (1983), which needs no first basis, so free variables and a singular M are no
//! special cases. For a monotone M the path ends at a solution, or on a ray that proves there is none.
//!
//! Each variable is on one side s of its centre, and has the slack y = F + t d s. The rule against
//! cycling is Charnes's (1952): q is perturbed, so that no ratios tie, and restored at the end.

use super::random::Random;
use super::vector::{axpy, norm_inf};

/// The perturbation of q, against the first t: far above rounding, and far below the data.
const PERTURBATION: f64 = 1e-10;
/// The perturbation can make dependent equations inconsistent, so this fraction of the first t
/// counts as zero.
const NEGLIGIBLE_T: f64 = 1e-8;
/// An entry below this fraction of its column's largest is taken for rounding, and is no pivot.
const LEAST_PIVOT: f64 = 1e-11;

#[derive(Clone, Copy, PartialEq)]
enum Unknown {
    X(usize),
    Slack(usize),
    T,
}

/// One variable of the problem. The caller sets the public fields.
#[derive(Clone, Copy, Default)]
pub(crate) struct Variable {
    pub lower: f64,
    pub upper: f64,
    pub centre: f64,
    /// d, which is positive.
    pub covering: f64,
    pub q: f64,
    /// 1 or -1.
    side: f64,
    /// Its value while it is not basic: an end of `interval`.
    rest: f64,
}

impl Variable {
    fn interval(&self) -> (f64, f64) {
        if self.side > 0.0 { (self.centre, self.upper) } else { (self.lower, self.centre) }
    }

    /// At rest, the sign that its slack must keep, and the way that it can move.
    fn inward(&self) -> f64 {
        if self.rest == self.interval().0 { 1.0 } else { -1.0 }
    }

    fn may_cross(&self) -> bool {
        self.rest == self.centre && self.lower < self.centre && self.centre < self.upper
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome {
    /// `answer` holds the solution.
    Solved,
    /// The path leaves for infinity, and `answer` holds its direction.
    Ray,
    Unfinished,
}

/// What ends a move along an edge.
#[derive(Clone, Copy)]
struct Block {
    length: f64,
    /// The row of the unknown that blocks, or n for the entering one.
    row: usize,
    /// A slack has reached zero for the other side of the centre.
    crosses: bool,
}

pub(crate) struct Lemke {
    pub variables: Vec<Variable>,
    pub answer: Vec<f64>,
    /// The rates of the basic unknowns, by columns: one for each nonbasic unknown, and a last one
    /// for the perturbation. A last row serves the entering unknown.
    tableau: Vec<f64>,
    /// The unknown of each row, and its value.
    basic: Vec<Unknown>,
    values: Vec<f64>,
    nonbasic: Vec<Unknown>,
    /// The entering column, times the way that it moves.
    rates: Vec<f64>,
    entering: usize,
    direction: f64,
    t_row: usize,
    first_t: f64,
}

impl Lemke {
    /// The numbers that `new` allocates.
    pub fn size(n: usize) -> f64 {
        (n as f64 + 1.0) * (n as f64 + 16.0)
    }

    pub fn new(n: usize) -> Self {
        Self {
            variables: vec![Variable::default(); n],
            answer: vec![0.0; n],
            tableau: vec![0.0; (n + 1) * (n + 2)],
            basic: vec![Unknown::T; n + 1],
            values: vec![0.0; n + 1],
            nonbasic: vec![Unknown::T; n + 1],
            rates: vec![0.0; n + 1],
            entering: 0,
            direction: 0.0,
            t_row: 0,
            first_t: 0.0,
        }
    }

    /// Sets out F at the centre. `write_column(j, out)` writes column j of M over zeros.
    pub fn load(&mut self, mut write_column: impl FnMut(usize, &mut [f64])) {
        let Self { variables, tableau, basic, values, nonbasic, .. } = self;
        let n = variables.len();
        tableau.fill(0.0);
        values.iter_mut().zip(&*variables).for_each(|(value, v)| *value = v.q);
        for ((j, v), column) in variables.iter_mut().enumerate().zip(tableau.chunks_mut(n + 1)) {
            debug_assert!(v.lower <= v.centre && v.centre <= v.upper && v.covering > 0.0);
            write_column(j, &mut column[..n]);
            axpy(v.centre, &column[..n], &mut values[..n]);
            (v.side, v.rest) = (if v.centre < v.upper { 1.0 } else { -1.0 }, v.centre);
            (basic[j], nonbasic[j]) = (Unknown::Slack(j), Unknown::X(j));
        }
    }

    /// After `load`, begins on the ray of large t.
    pub fn begin_on_ray(&mut self, random: &mut Random) {
        let Self { variables, tableau, values, .. } = self;
        let n = variables.len();
        let needs = variables.iter().zip(&*values).map(|(v, &f)| {
            let can_move = if f < 0.0 { v.centre < v.upper } else { v.centre > v.lower };
            if can_move { f.abs() / v.covering } else { 0.0 }
        });
        let t = 2.0 * needs.fold(0.0, f64::max);
        let (t_column, perturbation) = tableau[n * (n + 1)..].split_at_mut(n + 1);
        for (i, v) in variables.iter().enumerate() {
            t_column[i] = v.side * v.covering;
            perturbation[i] = PERTURBATION * t * t_column[i] * random.uniform(0.0, 1.0);
            values[i] += t * t_column[i] + perturbation[i];
        }
        self.lower_t_from(t);
    }

    /// After `load`, begins instead at the basis of the variables whose centres are off their
    /// bounds. The path is that of F + t r from t = 1, with r such that the centre solves it, as in
    /// Dirkse and Ferris (1995). False if the basis is singular.
    ///
    /// A path from the ray ends only at a basis with a positive determinant, and a matrix game may
    /// have no such solution. From one large strategy of each player, this path always ends at one,
    /// as Lemke and Howson's (1964) does.
    pub fn begin_at_basis(&mut self, random: &mut Random) -> bool {
        let n = self.variables.len();
        let size = PERTURBATION * norm_inf(&self.values[..n]);
        let is_inside = |v: &Variable| v.lower < v.rest && v.rest < v.upper;
        let (t_column, perturbation) = self.tableau[n * (n + 1)..].split_at_mut(n + 1);
        for (i, (v, f)) in self.variables.iter_mut().zip(&mut self.values).enumerate() {
            (v.side, v.centre) = (1.0, v.lower);
            if is_inside(v) {
                t_column[i] = -*f;
            } else {
                t_column[i] = if v.inward() * *f < 0.0 { -(1.0 + v.covering) * *f } else { 0.0 };
                perturbation[i] = v.inward() * size * random.uniform(0.0, 1.0);
            }
            *f += t_column[i] + perturbation[i];
        }
        for j in 0..n {
            if !is_inside(&self.variables[j]) {
                continue;
            }
            let column = &self.tableau[j * (n + 1)..][..n];
            let may_leave =
                |&i: &usize| self.basic[i] == Unknown::Slack(i) && is_inside(&self.variables[i]);
            let row = (0..n)
                .filter(may_leave)
                .max_by(|&a, &b| column[a].abs().total_cmp(&column[b].abs()));
            let Some(row) = row.filter(|&row| column[row].abs() > LEAST_PIVOT * norm_inf(column))
            else {
                return false;
            };
            (self.entering, self.basic[n], self.values[n]) =
                (j, Unknown::X(j), self.variables[j].rest);
            self.pivot(row);
        }
        self.lower_t_from(1.0);
        true
    }

    fn lower_t_from(&mut self, t: f64) {
        let n = self.variables.len();
        self.nonbasic[n] = Unknown::T;
        (self.entering, self.direction, self.t_row, self.first_t) = (n, -1.0, n, t);
    }

    /// Moves along one edge of the path, and pivots.
    pub fn advance(&mut self) -> Outcome {
        let (n, k) = (self.variables.len(), self.entering);
        // The last row is the entering unknown itself.
        self.tableau.iter_mut().skip(n).step_by(n + 1).for_each(|entry| *entry = 0.0);
        self.tableau[k * (n + 1) + n] = 1.0;
        self.basic[n] = self.nonbasic[k];
        self.values[n] = match self.basic[n] {
            Unknown::X(j) => self.variables[j].rest,
            Unknown::Slack(_) => 0.0,
            Unknown::T => self.first_t,
        };
        let column = &self.tableau[k * (n + 1)..][..n + 1];
        self.rates.iter_mut().zip(column).for_each(|(rate, entry)| *rate = self.direction * entry);

        let Some(Block { length, row, crosses }) = self.ratio_test() else {
            self.read_answer(false);
            return Outcome::Ray;
        };
        axpy(length, &self.rates, &mut self.values);
        let leaving = self.basic[row];
        if leaving == Unknown::T || self.values[self.t_row] <= NEGLIGIBLE_T * self.first_t {
            if leaving == Unknown::T {
                self.restore_q();
            }
            self.read_answer(true);
            return Outcome::Solved;
        }
        let complement = match leaving {
            Unknown::X(j) => {
                let v = &mut self.variables[j];
                v.rest = if self.rates[row] < 0.0 { v.interval().0 } else { v.interval().1 };
                self.direction = v.inward();
                Unknown::Slack(j)
            }
            Unknown::Slack(j) => {
                if crosses {
                    self.cross_centre(j, row);
                }
                self.direction = self.variables[j].inward();
                Unknown::X(j)
            }
            Unknown::T => unreachable!("the path has ended"),
        };
        self.pivot(row);
        let column = self.nonbasic.iter().position(|&unknown| unknown == complement);
        self.entering = column.expect("one of each pair is basic, until it leaves");
        Outcome::Unfinished
    }

    fn ratio_test(&self) -> Option<Block> {
        let least = LEAST_PIVOT * norm_inf(&self.rates);
        let (t, t_rate) = (self.values[self.t_row], self.rates[self.t_row]);
        let mut nearest: Option<Block> = None;
        for (row, (&value, &rate)) in self.values.iter().zip(&self.rates).enumerate() {
            // A quantity that must stay positive, and its rate.
            let mut keep = |room: f64, rate: f64, crosses: bool| {
                if rate < -least {
                    let length = room.max(0.0) / -rate;
                    if length < nearest.map_or(f64::INFINITY, |block| block.length) {
                        nearest = Some(Block { length, row, crosses });
                    }
                }
            };
            match self.basic[row] {
                Unknown::T => keep(value, rate, false),
                Unknown::X(j) => {
                    let (low, high) = self.variables[j].interval();
                    keep(value - low, rate, false);
                    keep(high - value, -rate, false);
                }
                Unknown::Slack(j) => {
                    let v = &self.variables[j];
                    if v.lower < v.upper {
                        keep(v.inward() * value, v.inward() * rate, false);
                    }
                    if v.may_cross() {
                        let width = 2.0 * v.covering;
                        keep(width * t - v.side * value, width * t_rate - v.side * rate, true);
                    }
                }
            }
        }
        nearest
    }

    /// Makes this row the slack for the other side of variable j's centre.
    fn cross_centre(&mut self, j: usize, row: usize) {
        let v = &mut self.variables[j];
        v.side = -v.side;
        for column in self.tableau.chunks_exact_mut(self.values.len()) {
            column[row] += 2.0 * v.side * v.covering * column[self.t_row];
        }
    }

    /// Exchanges this row's unknown for the entering one.
    fn pivot(&mut self, row: usize) {
        let (n, k) = (self.variables.len(), self.entering);
        self.rates.copy_from_slice(&self.tableau[k * (n + 1)..][..n + 1]);
        let inverse = 1.0 / self.rates[row];
        for (j, column) in self.tableau.chunks_exact_mut(n + 1).enumerate() {
            let factor = if j == k { inverse } else { -column[row] * inverse };
            if j == k {
                column.fill(0.0);
            }
            if factor != 0.0 {
                axpy(factor, &self.rates, column);
            }
            column[row] = factor;
        }
        self.nonbasic[k] = self.basic[row];
        (self.basic[row], self.values[row]) = (self.basic[n], self.values[n]);
        if self.basic[row] == Unknown::T {
            self.t_row = row;
        }
    }

    /// Takes the perturbation away, while the entering unknown holds t at zero.
    fn restore_q(&mut self) {
        let perturbation = &self.tableau[self.tableau.len() - self.values.len()..];
        axpy(-1.0, perturbation, &mut self.values);
        axpy(perturbation[self.t_row] / self.rates[self.t_row], &self.rates, &mut self.values);
    }

    /// The point, or else the direction of the edge.
    fn read_answer(&mut self, is_point: bool) {
        for (x, v) in self.answer.iter_mut().zip(&self.variables) {
            *x = if is_point { v.rest } else { 0.0 };
        }
        for (row, &unknown) in self.basic.iter().enumerate() {
            if let Unknown::X(j) = unknown {
                let Variable { lower, upper, .. } = self.variables[j];
                self.answer[j] =
                    if is_point { self.values[row].clamp(lower, upper) } else { self.rates[row] };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::matrix::Matrix;

    /// A singular monotone problem in small integers, so that ties abound, with bounds of every
    /// kind. With `has_solution`, a degenerate solution is planted.
    fn monotone(random: &mut Random, has_solution: bool) -> (Matrix, Lemke) {
        let mut integer = |most: f64| random.uniform(-most - 0.5, most + 0.5).round();
        let n = (7.0 + integer(6.0)) as usize;
        let gram: Vec<f64> = (0..n).map(|_| integer(1.0)).collect();
        let skew: Vec<f64> = (0..n * n).map(|_| integer(1.0) * integer(1.0)).collect();
        let (mut matrix, mut lemke) = (Matrix::zeros(n, n, None), Lemke::new(n));
        for j in 0..n {
            matrix.update_column(j, |i, slot, _| gram[i] * gram[j] + skew[slot] - skew[j + n * i]);
        }
        let (mut x, mut product) = (vec![0.0; n], vec![0.0; n]);
        for (v, x) in lemke.variables.iter_mut().zip(&mut x) {
            v.lower = if integer(1.0) < 0.0 { f64::NEG_INFINITY } else { 0.0 };
            v.upper = if integer(1.0) < 0.0 { 1.0 + integer(1.0) } else { f64::INFINITY };
            (v.centre, v.covering) = (integer(3.0).clamp(v.lower, v.upper), 1.0);
            *x = integer(3.0).clamp(v.lower, v.upper);
            let sign = f64::from(*x == v.lower) - f64::from(*x == v.upper);
            v.q = if has_solution { sign * integer(1.0).abs() } else { integer(3.0) };
        }
        matrix.multiply(&x, &mut product);
        lemke.variables.iter_mut().zip(product).for_each(|(v, product)| v.q -= product);
        (matrix, lemke)
    }

    #[test]
    fn a_degenerate_monotone_problem_ends_in_a_solution_or_a_proof_of_none() {
        let mut rays = 0;
        for seed in 0..4000 {
            let (mut random, has_solution) = (Random::new(seed), seed % 2 == 0);
            let (matrix, mut lemke) = monotone(&mut random, has_solution);
            lemke.load(|j, out| out.copy_from_slice(matrix.column(j)));
            lemke.begin_on_ray(&mut random);
            let outcome = (0..500).map(|_| lemke.advance()).find(|&end| end != Outcome::Unfinished);
            let (u, mut product) = (&lemke.answer, vec![0.0; matrix.rows()]);
            if outcome == Some(Outcome::Solved) {
                matrix.multiply(u, &mut product);
                for ((v, x), product) in lemke.variables.iter().zip(u).zip(product) {
                    let residual = (product + v.q).clamp(x - v.upper, x - v.lower);
                    assert!(residual.abs() < 1e-5, "seed {seed}: {residual}");
                }
                continue;
            }
            // Farkas: u'F is negative on the whole box, where a solution would make it at least 0.
            assert!(outcome.is_some() && !has_solution, "seed {seed}");
            matrix.multiply_transposed(u, &mut product);
            let terms = lemke.variables.iter().zip(u).zip(product).map(|((v, u), slope)| {
                let corner = if slope > 0.0 { v.upper } else { v.lower };
                u * v.q + if slope.abs() < 1e-9 { 0.0 } else { slope * corner }
            });
            assert!(terms.sum::<f64>() < -1e-9, "seed {seed}");
            rays += 1;
        }
        assert!(rays > 50);
    }

    #[test]
    fn a_game_is_solved_from_one_strategy_of_each_player() {
        const N: usize = 24;
        for seed in 0..200 {
            let (mut random, mut lemke) = (Random::new(seed), Lemke::new(N));
            let mut game = Matrix::zeros(N, N, None);
            for (j, v) in lemke.variables.iter_mut().enumerate() {
                let mut cost = |i: usize| ((i + j) % 2) as f64 * random.uniform(1.0, 5.0).round();
                game.update_column(j, |i, _, _| cost(i));
                (v.upper, v.q, v.covering) = (f64::INFINITY, -1.0, 1.0);
                v.centre = if j < 2 { 10.0 } else { 0.0 };
            }
            lemke.load(|j, out| out.copy_from_slice(game.column(j)));
            assert!(lemke.begin_at_basis(&mut random));
            assert!((0..2000).any(|_| lemke.advance() != Outcome::Unfinished), "seed {seed}");
            let mut costs = [0.0; N];
            game.multiply(&lemke.answer, &mut costs);
            let is_met = |(x, cost): (&f64, f64)| x.min(cost - 1.0).abs() < 1e-6;
            assert!(lemke.answer.iter().zip(costs).all(is_met), "seed {seed}");
        }
    }
}
