"""The fields of the race: those of Barnett (2021), and three that a starshade's designer needs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import rules
from rules import Array, Rule
from scipy.interpolate import CubicSpline
from scipy.io import loadmat


@dataclass
class Case:
    name: str
    shape: list[str]
    nodes: Callable[[], Rule]
    edge: Callable[[], Rule]
    lambda_z: list[float]
    targets: tuple[int, float] | Callable[[], Array]
    """A grid's side and half-width, or scattered points."""
    tolerance: float
    rounds: int = 5

    def points(self) -> Array:
        if callable(self.targets):
            return self.targets().ravel()
        side, half_width = self.targets
        axis: Array = (np.arange(side) - side // 2) * 2 * half_width / side
        return np.add.outer(1j * axis, axis).ravel()


def square(count: int, half_width: float, seed: int = 1) -> Array:
    return np.random.default_rng(seed).uniform(-half_width, half_width, 2 * count).view(complex)


def rings() -> Array:
    return np.outer(np.linspace(0, 15, 200), np.exp(2j * np.pi * np.arange(300) / 300))


def pupils() -> Array:
    area, angle = np.random.default_rng(1).random((2, 3149))
    axis = 0.15 * (np.arange(16) - 7.5)
    return np.add.outer(27 * np.sqrt(area) * np.exp(2j * np.pi * angle / 24), np.add.outer(1j * axis, axis))


def hypergaussian(r: Array) -> Array:
    return np.exp(-((r / 12.5 - 1) ** 6))


def hypergaussian_slope(r: Array) -> Array:
    return -0.48 * (r / 12.5 - 1) ** 5 * hypergaussian(r)


def kite_area(along: int, radial: int) -> Rule:
    return rules.dilated(rules.kite_edge(along), radial)


def field_cases(ni2: str | None) -> Iterator[Case]:
    kites = [("kite13", 0.1, 320, 80, 1000), ("kite128", 0.01, 2400, 560, 1000), ("huge", 0.001, 24000, 5600, 3162)]
    for name, lambda_z, along, radial, side in kites:
        nodes, edge = partial(kite_area, along, radial), partial(rules.kite_edge, 2 * along)
        for digits, kind in product((6,) if name == "huge" else (6, 12), ("grid", "points")):
            kite = partial(Case, f"{name}-{kind}-{digits}", ["kite"], nodes, edge, [lambda_z])
            targets = (side, 1.5) if kind == "grid" else partial(square, side**2, 1.5)
            yield kite(targets, 10.0**-digits, 1 if name == "huge" else 5)

    nodes = partial(rules.starshade_area, hypergaussian, (12.5, 31), 16, 60, 30)
    edge = partial(rules.starshade_edge, hypergaussian, hypergaussian_slope, np.linspace(12.5, 31, 33), 16, 20)
    yield Case("hg-grid-8", ["hypergaussian"], nodes, edge, [40], (1000, 35), 1e-8)
    if ni2 is None:
        return

    design = loadmat(ni2, squeeze_me=True)
    radii = design["r"][design["r"] >= 5]
    spline = CubicSpline(radii, design["Profile"][-len(radii) :])
    nodes = partial(rules.starshade_area, spline, (5, 13), 16, 400, 40)
    edge = partial(rules.starshade_edge, spline, spline.derivative(), np.r_[5, radii, 13], 16, 3)
    shape, distance = [ni2, "--petals", "16"], design["Z"]
    yield Case("ni2-grid-8", shape, nodes, edge, [18.6], (1000, 15), 1e-8)
    yield Case("ni2-sweep-8", shape, nodes, edge, list(distance * np.linspace(400e-9, 600e-9, 50)), rings, 1e-8, 2)
    yield Case("ni2-pupils-8", shape, nodes, edge, list(distance * np.linspace(425e-9, 555e-9, 14)), pupils, 1e-8, 2)
    vertices = (design["xVals"] + 1j * design["yVals"])[:-1]
    nodes = partial(rules.dilated, rules.polygon_edge(vertices, 1), 50)
    yield Case("ni2-outline-8", [ni2], nodes, partial(rules.polygon_edge, vertices, 4), [18.6], (1000, 15), 1e-8, 2)
