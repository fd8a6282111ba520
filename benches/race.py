#!/usr/bin/env python3
"""Races Arago against FINUFFT and ducc0, and prints Markdown tables.

    pip install numpy scipy finufft ducc0
    cargo build --release --bins --example timing
    benches/race.py fields [--ni2 NI2.mat] [CASE ...]    # a CASE is the start of a name
    benches/race.py nufft [CASE ...]

Each contender runs in a new process, by turns, and its best round counts. In `fields` the peers are timed
on their NUFFT calls alone, with the nodes of Barnett (2021), and their error is not checked. Arago is timed
from the shape to the field, and must keep the tolerance. In `nufft` all are timed with their planning.
"""

import argparse
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

import ducc0
import finufft
import numpy as np
import rules
from rules import Array, Rule
from scipy.interpolate import CubicSpline
from scipy.io import loadmat

RELEASE = Path(__file__).resolve().parent.parent / "target" / "release"
CORES = len(os.sched_getaffinity(0))
PEERS = ("ducc0", "finufft")
Call = Callable[[], object]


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


def pairs(points: Array) -> Array:
    return np.ascontiguousarray(points).view(float).reshape(-1, 2)


def peer_call(peer: str, kind: int, x: Array, values: Array, other: Array | int, eps: float, threads: int) -> Call:
    """A transform with a negative sign, ready to run. `other` is the side of the modes, or the frequencies."""
    if peer == "ducc0":
        options = {"forward": True, "epsilon": eps, "nthreads": threads}
        if not isinstance(other, int):
            nu2nu = ducc0.nufft.experimental.nu2nu
            return partial(nu2nu, points_in=values, coord_in=pairs(x), coord_out=pairs(other), **options)
        if kind == 2:
            return partial(ducc0.nufft.u2nu, grid=values.reshape(other, other), coord=pairs(x), **options)
        out = np.empty((other, other), complex)
        return partial(ducc0.nufft.nu2u, points=values, coord=pairs(x), out=out, **options)
    transform = partial(getattr(finufft, f"nufft2d{kind}"), x.real.copy(), x.imag.copy())
    if not isinstance(other, int):
        return partial(transform, values, other.real.copy(), other.imag.copy(), isign=-1, eps=eps, nthreads=threads)
    arguments = (values.reshape(other, other),) if kind == 2 else (values, (other, other))
    return partial(transform, *arguments, isign=-1, eps=eps, nthreads=threads)


def seconds_in_child(calls: Callable[[], Iterator[Call]]) -> float:
    """The time that the calls take in a new process, without their preparation."""
    context = multiprocessing.get_context("fork")
    total = context.Value("d", 0.0)

    def work() -> None:
        for call in calls():
            start = time.perf_counter()
            call()
            total.value += time.perf_counter() - start

    child = context.Process(target=work)
    child.start()
    child.join()
    if child.exitcode != 0:
        sys.exit("a peer failed")
    return float(total.value)


def best_times(contenders: list[Callable[[], float]], rounds: int) -> list[float]:
    return list(np.min([[run() for run in contenders] for _ in range(rounds)], axis=0))


def row(name: str, times: list[float], error: float, tolerance: float) -> float:
    """Prints a row for the peers' times and then Arago's. The lead is zero if the tolerance is missed."""
    lead = min(times[:-1]) / times[-1] if error <= tolerance else 0.0
    cells = [name, *(f"{1e3 * seconds:.1f}" for seconds in times), f"{error:.0e}", f"{lead:.2f}×" if lead else "MISS"]
    print("|", " | ".join(cells), "|", flush=True)
    return lead


def race_field(case: Case, folder: Path) -> float:
    (nodes, weights), points = case.nodes(), case.points()

    def calls(peer: str) -> Iterator[Call]:
        for lambda_z in case.lambda_z:
            strengths, scale = weights * np.exp(1j * np.pi * np.abs(nodes) ** 2 / lambda_z), 2 * np.pi / lambda_z
            if callable(case.targets):
                yield peer_call(peer, 3, nodes, strengths, scale * points, case.tolerance, CORES)
            else:
                side, half_width = case.targets
                yield peer_call(peer, 1, nodes * scale * 2 * half_width / side, strengths, side, case.tolerance, CORES)

    command = [str(RELEASE / "arago"), "field", *case.shape, "--aperture", "--json", "--tol", str(case.tolerance)]
    command += ["--lambda-z", ",".join(str(value) for value in case.lambda_z)]
    if callable(case.targets):
        np.save(folder / "targets.npy", pairs(points))
        command += ["--points", str(folder / "targets.npy")]
    else:
        command += ["--grid", str(case.targets[0]), "--half-width", str(case.targets[1])]

    def arago(*more: str) -> float:
        seconds = json.loads(subprocess.run([*command, *more], check=True, capture_output=True).stdout)["seconds"]
        return float(seconds["rule"] + seconds["propagate"])

    times = best_times([*(partial(seconds_in_child, partial(calls, peer)) for peer in PEERS), arago], case.rounds)
    arago("-o", str(folder / "u.npz"))
    fields, edge = np.load(folder / "u.npz")["field"].reshape(-1, len(points)), case.edge()
    sample = [0, -1, *np.random.default_rng(2).integers(len(points), size=min(1000, 10**7 // len(edge[0])))]
    errors = [fields[k, j] - rules.edge_field(edge, case.lambda_z[k], points[j]) for k in (0, -1) for j in sample]
    return row(case.name, times, np.abs(errors).max(), case.tolerance)


def race_nufft(name: str, kind: int, cloud: str, eps: float, threads: int, folder: Path) -> float:
    """A million points and 1000² modes. The error is in the relative 2-norm of a sample, as the peers define it."""
    count, side = 10**6, 1000
    normal = np.random.default_rng(1).normal(size=2 * count).view(complex)
    x, values = square(count, np.pi) if cloud == "uniform" else 0.2 * normal + 1, square(count, 1, seed=2)
    x = x if kind < 3 else x * np.pi / np.abs(pairs(x)).max()
    axis = np.arange(side) - side // 2
    modes = square(count, side / 2, seed=3) if kind == 3 else np.add.outer(axis, 1j * axis).ravel()
    for file, array in (("points", x), ("input", values), ("frequencies", modes)):
        array.tofile(folder / file)

    def calls(peer: str) -> Iterator[Call]:
        yield peer_call(peer, kind, x, values, modes if kind == 3 else side, eps, threads)

    def arago() -> float:
        command = [str(RELEASE / "examples" / "timing"), str(kind), str(eps), str(side), str(folder)]
        return float(subprocess.check_output(command, env=os.environ | {"RAYON_NUM_THREADS": str(threads)}))

    times = best_times([*(partial(seconds_in_child, partial(calls, peer)) for peer in PEERS), arago], 3)
    sources, targets = (modes, x) if kind == 2 else (x, modes)
    sample = np.random.default_rng(4).integers(count, size=6)
    exact = np.array([np.sum(values * np.exp(-1j * (sources * targets[j].conjugate()).real)) for j in sample])
    error = np.linalg.norm(np.fromfile(folder / "output", complex)[sample] - exact) / np.linalg.norm(exact)
    return row(name, times, float(error), eps)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("race", choices=["fields", "nufft"])
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--ni2", metavar="FILE", help="SISTER's NI2.mat, which adds its four cases")
    args = parser.parse_intermixed_args()

    races: dict[str, Callable[[Path], float]] = {}
    if args.race == "fields":
        races = {case.name: partial(race_field, case) for case in field_cases(args.ni2)}
    else:
        for kind, cloud, digits, threads in product((1, 2, 3), ("uniform", "clustered"), (6, 12), (1, 2)):
            name = f"type{kind}-{cloud}-{digits}-threads{threads}"
            races[name] = partial(race_nufft, name, kind, cloud, 10.0**-digits, threads)
    chosen = [race for name, race in races.items() if name.startswith(tuple(args.cases) or "")]
    if not chosen:
        sys.exit(f"the cases are {', '.join(races)}")

    print("| Case | ducc0 (ms) | FINUFFT (ms) | Arago (ms) | Error | Lead |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        leads = [race(Path(folder)) for race in chosen]
    print(f"\nLeast lead {min(leads):.2f}×, geometric mean {np.prod(leads) ** (1 / len(leads)):.2f}×.")
    sys.exit(0 if min(leads) > 0 else "a tolerance was missed")


if __name__ == "__main__":
    main()
