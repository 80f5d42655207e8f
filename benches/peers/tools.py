"""Each simulator's passes over the points, from the same three-line element sets."""

from datetime import timedelta
from typing import Any

import lox_space as lox
import numpy as np
from case import ALTITUDE_KM, DAYS, ELEVATION_DEG, LATITUDES, POINTS, START, Look
from sgp4.api import Satrec, jday
from sgp4.propagation import gstime
from shapely import Point
from tatc.analysis import collect_observations
from tatc.schemas import GeneralPerturbationsOrbit, Instrument, Satellite
from tatc.utils import compute_field_of_regard

Fleet = list[list[str]]
Path = tuple[Any, Any]
"""Arrays of x + iy and of z, Earth-fixed, in km."""
REFERENCE_DAYS = 90
SECONDS = np.arange(0, REFERENCE_DAYS * 86400, 10.0)
SPIN = 7.2921159e-5


def by_lox(fleet: Fleet, frame: str = "IAU_EARTH") -> list[list[Look]]:
    """With its default step of 60 s, and by default the quickest of its Earth-fixed frames."""
    start = lox.UTC(START.year, START.month, START.day).to_scale("TAI")
    places = [lox.EllipsoidLocation(frame, lon * lox.deg, lat * lox.deg, 0 * lox.km) for lat, lon in POINTS]
    stations = [lox.GroundStation(str(at), place, ELEVATION_DEG * lox.deg) for at, place in enumerate(places)]
    craft = [lox.Spacecraft(lines[0], lox.SGP4(lines)) for lines in fleet]
    scenario = lox.Scenario(start, start + lox.TimeDelta(DAYS * 86400.0), craft, stations)
    results = lox.VisibilityAnalysis(scenario).compute()
    intervals = [[it for lines in fleet for it in results.intervals(str(at), lines[0])] for at in range(len(POINTS))]
    return [[(float(it.start() - start), float(it.end() - start)) for it in found] for found in intervals]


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


def sgp4_paths(fleet: Fleet) -> list[Path]:
    """Where SGP4 puts the satellites."""
    day, fraction = jday(START.year, START.month, START.day, 0, 0, 0)
    turned = np.exp(-1j * (gstime(day + fraction) + SPIN * SECONDS))
    days, fractions = np.full_like(SECONDS, day), fraction + SECONDS / 86400
    positions = [Satrec.twoline2rv(*lines[1:]).sgp4_array(days, fractions)[1] for lines in fleet]
    return [((xyz[:, 0] + 1j * xyz[:, 1]) * turned, xyz[:, 2]) for xyz in positions]


def circular_paths() -> list[Path]:
    """The study's satellites on circles, at the secular J2 rates."""
    radius, drift = 6378.137 + ALTITUDE_KM, 2 * np.pi / (365.2421897 * 86400)
    motion, oblateness = np.sqrt(398600.4418 / radius**3), 1.5 * 1.08262668e-3 * (6378.137 / radius) ** 2
    cos_i = -drift / (oblateness * motion)
    paths = []
    for plane in range(4):
        phase = np.radians(83 * plane) + motion * (1 + oblateness * (4 * cos_i**2 - 1)) * SECONDS
        node = np.exp(1j * (np.radians(48 * plane) + (drift - SPIN) * SECONDS))
        paths.append(
            (
                radius * (np.cos(phase) + 1j * cos_i * np.sin(phase)) * node,
                radius * np.sqrt(1 - cos_i**2) * np.sin(phase),
            )
        )
    return paths


def reference(paths: list[Path]) -> list[tuple[float, list[Look]]]:
    """Every 10 s for REFERENCE_DAYS, past 180 points on each latitude. It uses none of the tools compared."""
    places: list[tuple[float, list[Look]]] = []
    for latitude in LATITUDES:
        sin, cos = np.sin(np.radians(latitude)), np.cos(np.radians(latitude))
        normal_km = 6378.137 / np.sqrt(1 - 0.00669438 * sin**2)
        # Only instants when a satellite is near this latitude can matter.
        nears = [np.flatnonzero(np.abs(np.arctan2(z, np.abs(xy)) - np.radians(latitude)) < 0.26) for xy, z in paths]
        nearby = [
            (near, xy[near], z[near] - normal_km * 0.99330562 * sin) for near, (xy, z) in zip(nears, paths, strict=True)
        ]
        for east in np.exp(-1j * np.radians(np.arange(0, 360, 2))):
            is_seen = np.zeros(len(SECONDS) + 1, dtype=bool)
            for near, xy, up in nearby:
                out = xy * east - normal_km * cos
                is_seen[near] |= out.real * cos + up * sin > np.sin(np.radians(ELEVATION_DEG)) * np.hypot(
                    np.abs(out), up
                )
            edges = 10.0 * np.flatnonzero(np.diff(is_seen, prepend=False)) - 5
            places.append((latitude, list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))))
    return places
