"""Prints each tool's CPU time and its error in F and in the longest gap."""

import csv
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from case import DAYS, ELEVATION_DEG, POINTS, START, STUDY, Look, metrics
from reference import REFERENCE_DAYS, circular_paths, reference, sgp4_paths
from tools import by_lox, by_lox_on_circles, by_tatc

SWEPT_DESIGNS = 100_001


def revisit(folder: Path, *arguments: str) -> tuple[str, float]:
    """The command's output, and the CPU seconds of its whole process."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [str(Path(sys.argv[1]).resolve()), *arguments, "--quiet", "--threads", "1"]
    output = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    return output, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def timed(tool: Callable[[], list[list[Look]]]) -> tuple[list[list[Look]], float]:
    """The better of two runs, so that imports and compilation do not count."""
    runs = []
    for _ in range(2):
        began = time.process_time()
        runs.append((tool(), time.process_time() - began))
    return min(runs, key=lambda run: run[1])


def by_timeline(folder: Path) -> tuple[list[list[Look]], float]:
    """`revisit passes` on the exported elements."""
    targets = [{"name": f"p{at}", "lat": lat, "lon": lon} for at, (lat, lon) in enumerate(POINTS)]
    study = {
        "constellation": {"file": "fleet.tle"},
        "period": {"start": START.isoformat(), "duration": f"{DAYS} d"},
        "coverage": {"points": {"min_elevation": ELEVATION_DEG, "timing": "access", "targets": targets}},
    }
    (folder / "points.yaml").write_text(json.dumps(study))
    output, seconds = min((revisit(folder, "passes", "points.yaml") for _ in range(2)), key=lambda run: run[1])
    looks: list[list[Look]] = [[] for _ in POINTS]
    for row in csv.DictReader(output.splitlines()):
        start, end = ((datetime.fromisoformat(row[key]) - START).total_seconds() for key in ("start", "end"))
        looks[int(row["target"][1:])].append((start, end))
    return looks, seconds


def missing(wanted: list[list[Look]], found: list[list[Look]]) -> int:
    """The passes of one tool that none of the other's overlaps."""
    pairs = ((look, others) for looks, others in zip(wanted, found, strict=True) for look in looks)
    return sum(not any(start <= look[1] and end >= look[0] for start, end in others) for look, others in pairs)


def main() -> None:
    """Runs the comparison in a temporary folder."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.yaml").write_text(STUDY)
        vector = json.loads(revisit(folder, "run", "study.yaml", "--out", "one", "--json")[0])["front"][0]["metrics"]
        revisit(folder, "export", "one", "--epoch", START.isoformat(), "--out", "fleet.tle")
        lines = (folder / "fleet.tle").read_text().splitlines()
        # A new altitude for each design, so that no traces are reused.
        altitudes = "orbit.altitude={from: 827, to: 837, step: 0.0001}"
        _, swept_s = revisit(folder, "run", "study.yaml", "--set", altitudes, "--set", "search.keep=front")
        timeline = by_timeline(folder)
    fleet = [lines[at : at + 3] for at in range(0, len(lines), 3)]
    simulated = {
        ("lox-space", "circular"): timed(by_lox_on_circles),
        ("lox-space", "SGP4"): timed(lambda: by_lox(fleet)),
        ("TAT-C", "SGP4"): timed(lambda: by_tatc(fleet)),
        ("revisit, timeline", "SGP4"): timeline,
    }
    results = {
        row: (metrics([(at[0], it) for at, it in zip(POINTS, looks, strict=True)], DAYS), cpu)
        for row, (looks, cpu) in simulated.items()
    }
    fastest_s = min(cpu for (name, _), (_, cpu) in results.items() if not name.startswith("revisit"))
    flown = sgp4_paths(fleet)
    truths = {
        "circular": metrics(reference(circular_paths()), REFERENCE_DAYS),
        "SGP4": metrics(reference(flown), REFERENCE_DAYS),
    }
    height_km = ((abs(flown[0][0]) ** 2 + flown[0][1] ** 2) ** 0.5).mean() - 6378.137
    print(f"F and longest gap of the references: {truths}. SGP4's mean height is {height_km:.1f} km.\n")
    print("| Orbits | Tool | CPU, ms | Times less than the fastest peer | Error in F | Error in the longest gap, s |")
    print("|---|---|---|---|---|---|")
    for orbits, (true_failure, true_gap) in truths.items():
        results["revisit, vector model", orbits] = (vector["failure_3h"], vector["max_gap_h"]), swept_s / SWEPT_DESIGNS
        for name in (name for name, flies in results if flies == orbits):
            (failure, gap), cpu = results[name, orbits]
            speed, errors = fastest_s / cpu, f"{failure - true_failure:+.5f} | {3600 * (gap - true_gap):+.1f}"
            print(f"| {orbits} | {name} | {1e3 * cpu:.4g} | {speed:,.{2 if speed < 10 else 0}f} | {errors} |")
    # Its quickest frame is too rough to judge grazing passes by.
    theirs, ours = by_lox(fleet, "PEF"), timeline[0]
    print(f"\nOf lox-space's {sum(map(len, theirs))} passes the timeline evaluator lacks {missing(theirs, ours)}.")
    print(f"Of the timeline evaluator's {sum(map(len, ours))} lox-space lacks {missing(ours, theirs)}.")


if __name__ == "__main__":
    main()
