"""Quadrature rules in NumPy, for the race: the peers' areal nodes, and an edge integral that checks the error.

Points and line elements are complex numbers.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import roots_legendre

Array = NDArray[Any]
Rule = tuple[Array, Array]
Profile = Callable[[Array], Array]


def gauss(order: int, breaks: Array) -> Rule:
    """Gauss nodes and weights on each interval between the breaks."""
    nodes, weights = roots_legendre(order)
    half = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def concatenate(*rules: Rule) -> Rule:
    return np.concatenate([rule[0] for rule in rules]), np.concatenate([rule[1] for rule in rules])


def around(petal: Rule, count: int) -> Rule:
    """A petal's nodes in each position. Line elements turn with them, and areas do not."""
    turns = np.exp(2j * np.pi * np.arange(count) / count)[:, None]
    weights = turns * petal[1] if np.iscomplexobj(petal[1]) else np.tile(petal[1], count)
    return (turns * petal[0]).ravel(), weights.ravel()


def kite_edge(count: int) -> Rule:
    t = np.linspace(0, 2 * np.pi, count, endpoint=False)
    velocity = -np.sin(t) / 2 - np.sin(2 * t) + 1j * np.cos(t)
    return (np.cos(t) + np.cos(2 * t)) / 2 + 1j * np.sin(t), velocity * 2 * np.pi / count


def polygon_edge(vertices: Array, order: int) -> Rule:
    t, weights = gauss(order, np.array([0.0, 1.0]))
    sides = (np.roll(vertices, -1) - vertices)[:, None]
    return (vertices[:, None] + sides * t).ravel(), (sides * weights).ravel()


def starshade_edge(profile: Profile, slope: Profile, breaks: Array, petals: int, order: int) -> Rule:
    (r, dr), half = gauss(order, breaks), np.pi / petals
    upper = r * np.exp(1j * half * profile(r))
    outward = upper * (1 / r + 1j * half * slope(r)) * dr
    root, tip = half * profile(breaks[[0, -1]])
    parts = [(upper.conj(), outward.conj()), (upper, -outward)]
    for radius, ends in ((breaks[-1], [-tip, tip]), (breaks[0], [root, 2 * half - root])):
        angle, turn = gauss(24, np.array(ends))
        parts.append((radius * np.exp(1j * angle), 1j * radius * np.exp(1j * angle) * turn))
    return around(concatenate(*parts), petals)


def dilated(edge: Rule, radial: int) -> Rule:
    scale, weights = gauss(radial, np.array([0.0, 1.0]))
    return np.outer(edge[0], scale).ravel(), np.outer((edge[0].conj() * edge[1]).imag, scale * weights).ravel()


def starshade_area(profile: Profile, radii: tuple[float, float], petals: int, radial: int, across: int) -> Rule:
    (r, dr), (t, dt) = gauss(radial, np.array(radii)), gauss(across, np.array([-1, 1]) * np.pi / petals)
    petal = (r * np.exp(1j * np.outer(t, profile(r)))).ravel(), np.outer(dt, r * dr * profile(r)).ravel()
    count = 3 * petals * across // 10
    rim = radii[0] * np.exp(2j * np.pi * np.arange(count) / count)
    return concatenate(dilated((rim, 2j * np.pi * rim / count), radial), around(petal, petals))


def edge_field(edge: Rule, lambda_z: float, target: complex) -> complex:
    """An aperture's field, by the non-singular line integral."""
    r = edge[0] - target
    turns = (r.real**2 + r.imag**2) / (2 * lambda_z)
    return complex(np.sum((r.conj() * edge[1]).imag * np.sinc(turns) * np.exp(1j * np.pi * turns)) / (2j * lambda_z))
