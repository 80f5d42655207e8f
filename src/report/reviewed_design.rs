//! A design of the front, with what a second look at it has found.

use super::bounds::DesignBounds;
use super::portrait::DesignPortrait;
use crate::search::{OutputId, Scores, Solution};
use crate::study::review::{Margin, Propagated, StrayedGap, VariableMargin, WalkerRival};

pub struct ReviewedDesign {
    pub solution: Solution,
    pub bounds: Option<DesignBounds>,
    /// Whether its longest gaps were checked between the latitudes, by the run or by the report.
    pub is_audited: bool,
    /// If a gap between the latitudes breaks a requirement, the scores with that gap in them.
    pub breach: Option<Scores>,
    pub margins: Vec<Margin>,
    /// Those of a free pattern, which has no shifts.
    pub satellite_margins: Vec<Margin>,
    pub variable_margins: Vec<VariableMargin>,
    /// The scores at a tenth of the latitude step.
    pub fine: Option<Scores>,
    pub propagated: Option<Propagated>,
    pub strayed: Option<StrayedGap>,
    pub walker: Option<WalkerRival>,
    pub lower_bound: Option<f64>,
    /// The scores with every satellite exactly in place, if the study has a tolerance.
    pub ideal: Option<Scores>,
    /// What the page draws of it. Every design that has had a second look has one.
    pub(super) portrait: Option<DesignPortrait>,
    /// Places never seen, the worst loss, and the like.
    pub notes: Vec<String>,
    /// Those of the notes that say that a score is easily misread.
    pub misreadings: Vec<String>,
}

impl ReviewedDesign {
    /// A design that has had no second look.
    pub fn bare(solution: Solution) -> Self {
        Self {
            solution,
            bounds: None,
            is_audited: false,
            breach: None,
            margins: Vec::new(),
            satellite_margins: Vec::new(),
            variable_margins: Vec::new(),
            fine: None,
            propagated: None,
            strayed: None,
            walker: None,
            lower_bound: None,
            ideal: None,
            portrait: None,
            notes: Vec::new(),
            misreadings: Vec::new(),
        }
    }

    /// Its bounds, if anything is proved of its group.
    pub fn proved_bounds(&self) -> Option<DesignBounds> {
        self.bounds.filter(|bounds| bounds.at_least.is_some())
    }

    /// A proved bound is on the gap at every latitude, so beside one a design shows that gap too.
    pub fn plotted_value(&self, output: OutputId) -> Option<f64> {
        match self.proved_bounds() {
            Some(bounds) if bounds.metric == output => bounds.at_most,
            _ => self.scores().get(output),
        }
    }

    /// The margins of its shifts, and of its freely placed satellites.
    pub fn angle_margins(&self) -> impl Iterator<Item = &Margin> {
        self.margins.iter().chain(&self.satellite_margins)
    }

    pub fn margin_of(&self, shift: OutputId) -> Option<&Margin> {
        self.margins.iter().find(|margin| margin.column == shift)
    }

    pub fn scores(&self) -> &Scores {
        &self.solution.scores
    }
}
