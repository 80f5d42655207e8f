//! The distribution of gaps that both evaluators give.

/// Gaps are summed this many at a time.
pub const LANES: usize = 8;

/// Gap lengths with their frequencies. An entry whose two values are zero is padding.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub hours: Vec<f64>,
    pub per_hour: Vec<f64>,
}

impl Batch {
    #[inline(always)]
    pub fn push(&mut self, hours: f64, per_hour: f64) {
        self.hours.push(hours);
        self.per_hour.push(per_hour);
    }

    #[inline(always)]
    pub fn push_lanes(&mut self, hours: [f64; LANES], per_hour: [f64; LANES]) {
        self.hours.extend_from_slice(&hours);
        self.per_hour.extend_from_slice(&per_hour);
    }

    pub fn truncate(&mut self, length: usize) {
        self.hours.truncate(length);
        self.per_hour.truncate(length);
    }

    pub fn pad(&mut self) {
        let length = self.hours.len().next_multiple_of(LANES);
        self.hours.resize(length, 0.0);
        self.per_hour.resize(length, 0.0);
    }

    pub fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        self.hours.iter().copied().zip(self.per_hour.iter().copied()).filter(|&(_, per_hour)| per_hour > 0.0)
    }
}

/// What an evaluator found at some places, each already weighted by its share of the area.
#[derive(Clone, Debug, Default)]
pub struct Gaps {
    /// From the end of a look to the start of the k-th next one.
    pub whole: Batch,
    /// The same to the look before that; empty when one look is enough.
    pub shorter: Batch,
    /// The share of the area that is never seen.
    pub unseen: f64,
    /// Some gap outlasted the horizon.
    pub beyond_horizon: bool,
    /// Frequency that stands for no look: a gap cut by an end of the period is half a gap.
    pub uncounted: f64,
    /// Frequency that a daylight clock adds by leaving out the night.
    pub night: f64,
}

impl Gaps {
    pub fn clear(&mut self) {
        self.whole.truncate(0);
        self.shorter.truncate(0);
        (self.unseen, self.beyond_horizon, self.uncounted, self.night) = (0.0, false, 0.0, 0.0);
    }
}
