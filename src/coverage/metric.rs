//! The figures of merit that a distribution of gaps has.

use crate::text::trimmed;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Metric {
    Failure {
        hours: f64,
    },
    MaxGap,
    ConfidenceGap {
        share: f64,
    },
    GapPercentile {
        share: f64,
    },
    MeanGap,
    MeanResponse,
    LooksPerDay,
    Covered,
    /// A stand-in for the longest gap that has slopes where that has cliffs: (Σ tᵖ·t·g)^(1/p), p = 2^`squarings`.
    /// Only searches use it.
    SoftMaxGap {
        squarings: u32,
    },
}

impl Metric {
    /// The name in CSV and JSON.
    pub fn column(self) -> String {
        match self {
            Self::Failure { hours } => format!("failure_{}h", trimmed(hours, 6)),
            Self::MaxGap => "max_gap_h".into(),
            Self::ConfidenceGap { share } => format!("confidence_gap_{}_h", trimmed(share * 100.0, 6)),
            Self::GapPercentile { share } => format!("gap_percentile_{}_h", trimmed(share * 100.0, 6)),
            Self::MeanGap => "mean_gap_h".into(),
            Self::MeanResponse => "mean_response_h".into(),
            Self::LooksPerDay => "looks_per_day".into(),
            Self::Covered => "covered".into(),
            Self::SoftMaxGap { .. } => "soft_max_gap_h".into(),
        }
    }

    /// The name as a study spells it.
    pub fn spelling(self) -> String {
        match self {
            Self::Failure { hours } if hours < 1.0 => format!("failure({} min)", trimmed(hours * 60.0, 9)),
            Self::Failure { hours } => format!("failure({} h)", trimmed(hours, 12)),
            Self::ConfidenceGap { share } => format!("confidence_gap({} %)", trimmed(share * 100.0, 9)),
            Self::GapPercentile { share } => format!("gap_percentile({} %)", trimmed(share * 100.0, 9)),
            _ => self.column().trim_end_matches("_h").into(),
        }
    }

    pub fn more_is_better(self) -> bool {
        matches!(self, Self::LooksPerDay | Self::Covered)
    }

    pub fn worse(self, a: f64, b: f64) -> f64 {
        if self.more_is_better() { a.min(b) } else { a.max(b) }
    }

    /// Whether the gaps must be kept, and not only summed.
    pub fn is_quantile(self) -> bool {
        matches!(self, Self::ConfidenceGap { .. } | Self::GapPercentile { .. })
    }
}
