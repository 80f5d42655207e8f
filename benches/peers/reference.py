"""A long, fine simulation that uses none of the tools compared."""

from typing import Any

import numpy as np
from case import DRIFT, ELEVATION_DEG, INCLINATION, LATITUDES, PHASE_RATE, PLANES, RADIUS_KM, START, Fleet, Look
from numpy.typing import NDArray
from sgp4.api import Satrec, jday
from sgp4.propagation import gstime

Path = tuple[NDArray[Any], NDArray[Any]]
"""Arrays of x + iy and of z, Earth-fixed, in km."""
REFERENCE_DAYS = 90
STEP_S = 10.0
SECONDS = np.arange(0, REFERENCE_DAYS * 86400, STEP_S)
SPIN = 7.2921159e-5


def sgp4_paths(fleet: Fleet) -> list[Path]:
    """Where SGP4 puts the satellites."""
    day, fraction = jday(START.year, START.month, START.day, 0, 0, 0)
    turned = np.exp(-1j * (gstime(day + fraction) + SPIN * SECONDS))
    days, fractions = np.full_like(SECONDS, day), fraction + SECONDS / 86400
    positions = [Satrec.twoline2rv(*lines[1:]).sgp4_array(days, fractions)[1] for lines in fleet]
    return [((xyz[:, 0] + 1j * xyz[:, 1]) * turned, xyz[:, 2]) for xyz in positions]


def circular_paths() -> list[Path]:
    """The study's satellites on circles, at the secular J2 rates."""
    paths = []
    for node_deg, phase_deg in PLANES:
        phase = np.radians(phase_deg) + PHASE_RATE * SECONDS
        node = np.exp(1j * (np.radians(node_deg) + (DRIFT - SPIN) * SECONDS))
        across = RADIUS_KM * (np.cos(phase) + 1j * np.cos(INCLINATION) * np.sin(phase))
        paths.append((across * node, RADIUS_KM * np.sin(INCLINATION) * np.sin(phase)))
    return paths


def looks_in(seconds: NDArray[Any], margin: NDArray[Any]) -> list[Look]:
    """Where a sampled margin is positive. Parabolas place each end, and find the passes shorter than a step."""
    before, here, after = margin[:-2], margin[1:-1], margin[2:]
    slope, bend = (after - before) / 2, (after + before) / 2 - here

    def zero(at: NDArray[Any], side: int) -> NDArray[Any]:
        root = np.sqrt(np.maximum(slope[at] ** 2 - 4 * bend[at] * here[at], 0))
        return seconds[1:-1][at] + STEP_S * (-slope[at] - side * root) / (2 * bend[at])

    rises, sets = np.flatnonzero((before <= 0) & (here > 0)), np.flatnonzero((here > 0) & (after <= 0))
    peaks = np.flatnonzero((before < here) & (here >= after) & (here <= 0))
    peaks = peaks[(slope[peaks] ** 2 > 4 * bend[peaks] * here[peaks]) & (here[peaks] > -0.01)]
    starts = [0.0] * int(margin[0] > 0 and margin[1] > 0) + zero(rises, -1).tolist()
    ends = zero(sets, 1).tolist() + [float(seconds[-1])] * int(margin[-1] > 0 and margin[-2] > 0)
    return [*zip(starts, ends, strict=True), *zip(zero(peaks, -1).tolist(), zero(peaks, 1).tolist(), strict=True)]


def reference(paths: list[Path]) -> list[tuple[float, list[Look]]]:
    """The looks at 180 points on each latitude."""
    places: list[tuple[float, list[Look]]] = []
    for latitude in LATITUDES:
        sin, cos = np.sin(np.radians(latitude)), np.cos(np.radians(latitude))
        normal_km = 6378.137 / np.sqrt(1 - 0.00669438 * sin**2)
        # Only instants when a satellite is near this latitude can matter.
        nears = [np.flatnonzero(np.abs(np.arctan2(z, np.abs(xy)) - np.radians(latitude)) < 0.28) for xy, z in paths]
        nearby = [
            (SECONDS[near], xy[near], z[near] - normal_km * 0.99330562 * sin)
            for near, (xy, z) in zip(nears, paths, strict=True)
        ]
        for east in np.exp(-1j * np.radians(np.arange(0, 360, 2))):
            looks: list[Look] = []
            for seconds, xy, up in nearby:
                out = xy * east - normal_km * cos
                sine = (out.real * cos + up * sin) / np.hypot(np.abs(out), up)
                looks += looks_in(seconds, sine - np.sin(np.radians(ELEVATION_DEG)))
            places.append((latitude, looks))
    return places
