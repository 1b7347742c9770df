//! The small vocabularies in which a problem is stated.

/// What is to be solved. F has n inputs and m outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Minimise 0.5 |F(x)|², where F may have kinks.
    LeastSquares = 1,
    /// Find x where mid(x - upper, F(x), x - lower) = 0. Here m = n, and the bounds are 0 and
    /// infinity until set.
    Complementarity = 2,
    /// Minimise the sum of the |F_i(x)|.
    SumAbs = 3,
    /// Minimise the largest |F_i(x)|.
    MaxAbs = 4,
    /// Minimise the largest F_i(x).
    Max = 5,
    /// Minimise a locally Lipschitz f(x). Here m = 1.
    Minimize = 6,
}

impl Kind {
    pub(crate) const ALL: [Self; 6] = [
        Self::LeastSquares,
        Self::Complementarity,
        Self::SumAbs,
        Self::MaxAbs,
        Self::Max,
        Self::Minimize,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::LeastSquares => "least-squares",
            Self::Complementarity => "complementarity",
            Self::SumAbs => "sum-abs",
            Self::MaxAbs => "max-abs",
            Self::Max => "max",
            Self::Minimize => "minimize",
        }
    }

    pub(super) fn takes(self, request: Request) -> bool {
        match request {
            Request::Progress => false,
            Request::Residual | Request::Jacobian => self != Self::Minimize,
            Request::Smoothing | Request::SmoothingJacobian => {
                matches!(self, Self::LeastSquares | Self::Minimize)
            }
            Request::Objective | Request::Subgradient | Request::Prox => self == Self::Minimize,
        }
    }

    pub(super) fn functions(self) -> &'static str {
        match self {
            Self::LeastSquares => "a residual or a smoothing",
            Self::Minimize => "an objective, a smoothing, a subgradient or a prox",
            Self::Complementarity | Self::SumAbs | Self::MaxAbs | Self::Max => "a residual",
        }
    }
}

/// The order of a dense Jacobian's entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Entry (i, j) is at `i + m * j`.
    ColumnMajor,
    /// Entry (i, j) is at `n * i + j`.
    RowMajor,
}

/// What a run wants from its caller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// Nothing: an iteration has ended.
    #[default]
    Progress = 0,
    /// The m values of F.
    Residual = 1,
    /// The m n entries of the Jacobian, or one value for each entry of the sparsity.
    Jacobian = 2,
    /// The m values of the smoothing. The parameter is mu.
    Smoothing = 3,
    /// The smoothing's Jacobian. The parameter is mu.
    SmoothingJacobian = 4,
    /// f alone.
    Objective = 5,
    /// f and the n entries of a subgradient.
    Subgradient = 6,
    /// The n entries of the proximal point, and f there. The parameter is lambda.
    Prox = 7,
}

impl Request {
    pub(crate) const COUNT: usize = 8;
    pub(crate) const ALL: [Self; Self::COUNT] = [
        Self::Progress,
        Self::Residual,
        Self::Jacobian,
        Self::Smoothing,
        Self::SmoothingJacobian,
        Self::Objective,
        Self::Subgradient,
        Self::Prox,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Progress => "progress report",
            Self::Residual => "residual",
            Self::Jacobian => "Jacobian",
            Self::Smoothing => "smoothing",
            Self::SmoothingJacobian => "smoothing's Jacobian",
            Self::Objective => "objective",
            Self::Subgradient => "subgradient",
            Self::Prox => "prox",
        }
    }

    /// True if its answer has an f, beside any values.
    pub(crate) fn has_f(self) -> bool {
        matches!(self, Self::Objective | Self::Subgradient | Self::Prox)
    }

    /// What its values hold until they are written: zeros in a derivative, and otherwise NaN.
    pub(crate) fn blank(self) -> f64 {
        if self.is_jacobian() || self == Self::Subgradient { 0.0 } else { f64::NAN }
    }

    /// This mu or lambda, or 0 if the request takes none.
    pub(crate) fn parameter(self, value: f64) -> f64 {
        if matches!(self, Self::Smoothing | Self::SmoothingJacobian | Self::Prox) {
            value
        } else {
            0.0
        }
    }

    /// The point whose exact rows an answer at x reveals, and those rows.
    #[inline]
    pub(crate) fn exact_point<'a>(
        self,
        parameter: f64,
        x: &'a [f64],
        f: &'a f64,
        values: &'a [f64],
    ) -> Option<(&'a [f64], &'a [f64])> {
        match self {
            Self::Residual => Some((x, values)),
            Self::Smoothing => (parameter == 0.0).then_some((x, values)),
            Self::Objective | Self::Subgradient => Some((x, std::slice::from_ref(f))),
            Self::Prox => Some((values, std::slice::from_ref(f))),
            Self::Progress | Self::Jacobian | Self::SmoothingJacobian => None,
        }
    }

    pub(crate) fn is_jacobian(self) -> bool {
        matches!(self, Self::Jacobian | Self::SmoothingJacobian)
    }
}

/// What a function says of its own call. A closure that returns `()` means [`Reply::Done`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// The outputs are written. A NaN or an infinity among them still means "undefined".
    Done,
    /// The function is undefined here, so the solver steps back.
    Undefined,
    /// End the run with [`Status::Stopped`](crate::Status::Stopped).
    Stop,
}

impl From<()> for Reply {
    fn from((): ()) -> Self {
        Self::Done
    }
}
