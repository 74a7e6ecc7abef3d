//! The signs that the slopes of a cell's clearances may be said to share.

/// For each axis, whether all fall along it, and whether all rise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Trend([[bool; 2]; 2]);

impl Trend {
    pub(super) const NONE: Trend = Trend([[false; 2]; 2]);

    /// What holds of no clearances at all, along some axes.
    pub(super) fn along(axes: [bool; 2]) -> Trend {
        Trend(axes.map(|is_meant| [is_meant; 2]))
    }

    /// From the sign along each axis, where that is known.
    pub(super) fn of(sign: impl Fn(usize) -> Option<bool>) -> Trend {
        Trend([0, 1].map(sign).map(|sign| [sign == Some(false), sign == Some(true)]))
    }

    pub(super) fn and(self, other: Trend) -> Trend {
        Trend([0, 1].map(|axis| [0, 1].map(|sign| self.0[axis][sign] && other.0[axis][sign])))
    }

    pub(super) fn or(self, other: Trend) -> Trend {
        Trend([0, 1].map(|axis| [0, 1].map(|sign| self.0[axis][sign] || other.0[axis][sign])))
    }

    pub(super) fn without(self, other: Trend) -> Trend {
        self.and(Trend(other.0.map(|signs| signs.map(|holds| !holds))))
    }

    pub(super) fn is_alive(self, axis: usize) -> bool {
        self.0[axis] != [false; 2]
    }

    /// True where all rise, false where all fall.
    pub(super) fn signs(self) -> [Option<bool>; 2] {
        self.0.map(|[falls, rises]| (falls != rises).then_some(rises))
    }
}
