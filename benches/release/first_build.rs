//! A newcomer's first wait: both source trees, each built into an empty folder.

use std::path::Path;
use std::time::Instant;

use crate::support::Outcome;
use crate::support::baseline::{REPOSITORY, build, cargo, released_source};
use crate::support::table::{print_header, print_row};

/// Downloads are left out of the time.
fn build_seconds(source: &Path) -> Outcome<f64> {
    cargo(source, &["fetch", "--locked"])?;
    let target = tempfile::tempdir()?;
    let start = Instant::now();
    build(source, target.path())?;
    Ok(start.elapsed().as_secs_f64())
}

pub fn print() -> Outcome {
    let Some(released) = released_source()? else {
        return Ok(());
    };
    let released_s = build_seconds(&released)?;
    let current_s = build_seconds(Path::new(REPOSITORY))?;
    print_header(&["Job", "Release, s", "Current, s", "Times as long"]);
    print_row(&[
        "A first `cargo build --release`".to_owned(),
        format!("{released_s:.0}"),
        format!("{current_s:.0}"),
        format!("{:.2}", current_s / released_s),
    ]);
    Ok(())
}
