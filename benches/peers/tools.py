"""Each simulator's passes over the points."""

from datetime import timedelta

import lox_space as lox
from case import ALTITUDE_KM, DAYS, ELEVATION_DEG, INCLINATION, PLANES, POINTS, RADIUS_KM, START, Fleet, Look
from shapely import Point
from tatc.analysis import collect_observations
from tatc.schemas import GeneralPerturbationsOrbit, Instrument, Satellite
from tatc.utils import compute_field_of_regard


def lox_passes(orbits: list[lox.SGP4] | list[lox.J2], start: lox.Time, frame: str) -> list[list[Look]]:
    """With its default step of 60 s."""
    places = [lox.EllipsoidLocation(frame, lon * lox.deg, lat * lox.deg, 0 * lox.km) for lat, lon in POINTS]
    stations = [lox.GroundStation(str(at), place, ELEVATION_DEG * lox.deg) for at, place in enumerate(places)]
    names = [f"sat-{at}" for at in range(len(orbits))]
    craft = [lox.Spacecraft(name, orbits[at]) for at, name in enumerate(names)]
    scenario = lox.Scenario(start, start + lox.TimeDelta(DAYS * 86400.0), craft, stations)
    results = lox.VisibilityAnalysis(scenario).compute()
    intervals = [[it for name in names for it in results.intervals(str(at), name)] for at in range(len(POINTS))]
    return [[(float(it.start() - start), float(it.end() - start)) for it in found] for found in intervals]


def by_lox(fleet: Fleet, frame: str = "IAU_EARTH") -> list[list[Look]]:
    """From element sets, by default in the quickest of its Earth-fixed frames."""
    start = lox.UTC(START.year, START.month, START.day).to_scale("TAI")
    return lox_passes([lox.SGP4(lines) for lines in fleet], start, frame)


def by_lox_on_circles() -> list[list[Look]]:
    """From the study's own mean elements, under its secular J2 propagator."""
    # It drifts the node about the pole of 2000, which is the Earth's own only then.
    start = lox.UTC(2000, 1, 1).to_scale("TAI")
    states = [
        lox.Keplerian(
            start,
            semi_major_axis=RADIUS_KM * lox.km,
            eccentricity=0.0,
            inclination=INCLINATION * lox.rad,
            longitude_of_ascending_node=node_deg * lox.deg,
            true_anomaly=phase_deg * lox.deg,
        ).to_cartesian()
        for node_deg, phase_deg in PLANES
    ]
    return lox_passes([lox.J2(state) for state in states], start, "IAU_EARTH")


def by_tatc(fleet: Fleet) -> list[list[Look]]:
    """Its instrument is a cone, sized by its own function for the elevation."""
    imager = Instrument(name="imager", field_of_regard=compute_field_of_regard(ALTITUDE_KM * 1e3, ELEVATION_DEG))
    orbits = [GeneralPerturbationsOrbit.from_tle(lines[1:]) for lines in fleet]
    satellites = [Satellite(name=str(at), orbit=orbit, instruments=[imager]) for at, orbit in enumerate(orbits)]
    points = [Point(lon, lat) for lat, lon in POINTS]
    table = collect_observations(points, satellites, START, START + timedelta(days=DAYS))
    looks: dict[tuple[int, int], list[Look]] = {point: [] for point in POINTS}
    for row in table.itertuples():
        look = ((row.start - START).total_seconds(), (row.end - START).total_seconds())
        looks[round(row.geometry.y), round(row.geometry.x)].append(look)
    return list(looks.values())
