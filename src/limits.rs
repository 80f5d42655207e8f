//! Sizes beyond which input is refused at once. docs/study.md lists them for users.

pub const STUDY_BYTES: u64 = 4 << 20;
pub const DATA_FILE_BYTES: u64 = 64 << 20;
pub const NESTING: usize = 16;
pub const COVERAGES: usize = 64;
pub const METRICS: usize = 128;
pub const SATELLITES: u32 = 100_000;
pub const FREE_SATELLITES: u32 = 200;
pub const LATITUDES: usize = 20_000;
pub const POINTS: usize = 200_000;
pub const DESIGNS: f64 = 1e13;
/// Splits into planes, repeat orbits, and the combinations of them in one search.
pub const CHOICES: usize = 200_000;
pub const LOOKS: u32 = 100;
pub const LOSS_CASES: f64 = 100_000.0;
pub const REPEAT_DAYS: u32 = 1_000;
pub const PERIOD_DAYS: f64 = 3_660.0;
/// Passes that the timeline evaluator may have to hold for one design.
pub const PASSES: f64 = 5e7;
pub const LOWEST_ALTITUDE_KM: f64 = 100.0;
pub const HIGHEST_ALTITUDE_KM: f64 = 100_000.0;
pub const SHARDS: u32 = 100_000;
pub const THREADS: usize = 4_096;
