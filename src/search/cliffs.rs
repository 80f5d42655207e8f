//! What a problem tells of an output whose best points lie beside cliffs.

use super::bounds::Closeness;
use super::scores::OutputId;
use super::space::AxisId;

/// A cliff is a rise of this share, as is the edge of a margin.
pub const CLIFF_RISE: f64 = 0.02;

/// The cliffs of one output, around one point and those of its group.
pub struct Cliffs {
    /// Points this near the best are as good as it, so the safest of them is wanted.
    pub within: Closeness,
    pub errors: SmallErrors,
    /// The axes that small errors leave alone. The output may have cliffs along these too.
    pub other_axes: Vec<AxisId>,
}

/// Whether the problem knows what an output becomes when a point is carried out with small errors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SmallErrors {
    /// The output itself is the worst case under them.
    Scored,
    /// An evaluator answers a [`StrayQuery`].
    Known,
    Unknown,
}

/// The question what an output is at worst under small errors.
#[derive(Clone, Copy)]
pub struct StrayQuery {
    pub output: OutputId,
    /// The errors are this many times the problem's usual ones.
    pub scale: f64,
    /// A value under this is given as this, which can save most of the work.
    pub floor: f64,
    /// Work may stop once the output is sure to be above this.
    pub ceiling: f64,
}
