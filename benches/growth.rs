//! Time and memory for one design, from 100 to 10,000 satellites.

mod support;

use revisit::{Study, measure::kernel};
use support::{Outcome, race, yaml};

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

fn main() -> Outcome {
    let (square, single) = ([(10, 10), (25, 40), (100, 100)], [(100, 1), (1000, 1), (10_000, 1)]);
    println!("| Structure | Timing | 100 satellites | 1,000 | 10,000 |\n|---|---|---|---|---|");
    for timing in ["crossing", "closest", "access"] {
        for (name, splits) in [("10×10, 25×40, 100×100", square), ("planes of 1", single)] {
            print!("| {name} | `{timing}` |");
            for (planes, per_plane) in splits {
                let (study, before) = (Study::from_yaml(&yaml(planes, per_plane, timing))?, HEAP.current_usage());
                HEAP.reset_peak_usage();
                // A thread of its own starts with no buffers.
                let timed =
                    std::thread::scope(|scope| scope.spawn(|| race(4, [kernel(&study, false).ok()?]).ok()).join());
                let [time_us] = timed.ok().flatten().ok_or("a design could not be scored")?;
                print!(" {:.2} ms, {:.1} MB |", time_us / 1e3, (HEAP.peak_usage() - before) as f64 / 1e6);
            }
            println!();
        }
    }
    Ok(())
}
