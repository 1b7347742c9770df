//! The declaration of one option.

use std::fmt;

use crate::message::Number;

/// The values that an option takes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Range {
    /// low < value < high.
    Open(f64, f64),
    /// low <= value <= high.
    Closed(f64, f64),
    /// low < value <= high.
    Above(f64, f64),
    /// A whole number with low <= value <= high. An infinite `high` also admits infinity.
    Whole(f64, f64),
    /// 0 or 1.
    Switch,
}

impl Range {
    pub const POSITIVE: Self = Self::Open(0.0, f64::INFINITY);
    pub const FRACTION: Self = Self::Open(0.0, 1.0);
    /// A factor that a loop applies until something is small. Nearer to 1, it would never get there.
    pub const SHRINKING: Self = Self::Above(0.0, 0.99);

    pub(super) fn admits(self, value: f64) -> bool {
        match self {
            Self::Open(low, high) => low < value && value < high,
            Self::Closed(low, high) => low <= value && value <= high,
            Self::Above(low, high) => low < value && value <= high,
            Self::Whole(low, high) => low <= value && value <= high && value == value.floor(),
            Self::Switch => value == 0.0 || value == 1.0,
        }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Open(low, high) => write!(out, "in ({}, {})", Number(low), Number(high)),
            Self::Closed(low, f64::MAX) => write!(out, "in [{}, inf)", Number(low)),
            Self::Closed(low, high) => write!(out, "in [{}, {}]", Number(low), Number(high)),
            Self::Above(low, high) => write!(out, "in ({}, {}]", Number(low), Number(high)),
            Self::Whole(low, high) => {
                write!(out, "a whole number from {} to {}", Number(low), Number(high))
            }
            Self::Switch => write!(out, "0 or 1"),
        }
    }
}

/// One numeric option. Validation, `describe` and the manual all come from this.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spec {
    pub name: &'static str,
    /// A second name that works too. No name ever goes, so a renamed option keeps its older one here.
    pub alias: Option<&'static str>,
    pub range: Range,
    /// The value in the `default` preset.
    pub default: f64,
    /// The value in the `paper` preset.
    pub paper: f64,
    /// One line, without a full stop.
    pub meaning: &'static str,
    /// True if a change of value needs a new workspace.
    pub sizes_workspace: bool,
    /// True if every algorithm has it, so that a method's table may restate it.
    pub is_common: bool,
}

impl Spec {
    /// An option with the same value in both presets.
    pub const fn new(name: &'static str, range: Range, value: f64, meaning: &'static str) -> Self {
        Self {
            name,
            alias: None,
            range,
            default: value,
            paper: value,
            meaning,
            sizes_workspace: false,
            is_common: false,
        }
    }

    /// As `new`, for an option of every algorithm.
    pub(super) const fn common(
        name: &'static str,
        range: Range,
        value: f64,
        meaning: &'static str,
    ) -> Self {
        Self { is_common: true, ..Self::new(name, range, value, meaning) }
    }

    /// A change that `default` makes to the paper's method: on there, and off in `paper`.
    pub const fn improvement(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, Range::Switch, 1.0, meaning).presets(1.0, 0.0)
    }

    pub const fn presets(self, default: f64, paper: f64) -> Self {
        Self { default, paper, ..self }
    }

    pub const fn meaning(self, meaning: &'static str) -> Self {
        Self { meaning, ..self }
    }

    pub const fn also_called(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }

    pub(super) fn is_called(&self, name: &str) -> bool {
        std::iter::once(self.name).chain(self.alias).any(|own| own.eq_ignore_ascii_case(name))
    }

    pub const fn sizing_workspace(self) -> Self {
        Self { sizes_workspace: true, ..self }
    }
}
