//! This program against the release's, on the same studies in the same run.
//!
//! With the argument `build`, the two are instead built from nothing.

mod first_build;
mod jobs;
#[path = "../support/mod.rs"]
mod support;
mod sweeps;

use support::Outcome;
use support::baseline::released_program;

fn main() -> Outcome {
    if std::env::args().any(|argument| argument == "build") {
        return first_build::print();
    }
    let Some(release) = released_program()? else {
        return Ok(());
    };
    jobs::print(&release)?;
    println!();
    sweeps::print(&release)
}
