"""Writes passes.csv from fleet.tle with Skyfield. The element sets are made up."""

from pathlib import Path

from skyfield.api import EarthSatellite, load, wgs84

HERE = Path(__file__).parent
TARGETS = [("Quito", -0.21, -78.5), ("Suva", -18.13, 178.44), ("Longyearbyen", 78.22, 15.63)]
RISE, SET = 0, 2


def main() -> None:
    """Lists whole passes above 20°, by target and then by time."""
    scale = load.timescale()
    lines = (HERE / "fleet.tle").read_text().splitlines()
    fleet = [EarthSatellite(lines[at + 1], lines[at + 2], lines[at], scale) for at in range(0, len(lines), 3)]
    rows = ["target,satellite,start,end"]
    for name, latitude, longitude in TARGETS:
        passes: list[tuple[str, str, str]] = []
        for satellite in fleet:
            place = wgs84.latlon(latitude, longitude)
            times, events = satellite.find_events(place, scale.utc(2027, 3, 1), scale.utc(2027, 3, 3), 20.0)
            start = None
            for time, event in zip(times, events, strict=True):
                if event == RISE:
                    start = time.utc_iso(places=1)
                elif event == SET and start:
                    passes.append((start, time.utc_iso(places=1), satellite.name))
        rows += [f"{name},{satellite},{start},{end}" for start, end, satellite in sorted(passes)]
    (HERE / "passes.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
