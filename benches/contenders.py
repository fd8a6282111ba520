"""How the peers and Arago are called and timed. Each runs in a new process."""

import json
import multiprocessing
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import ducc0
import finufft
import numpy as np
from rules import Array

ROOT = Path(__file__).resolve().parent.parent
RELEASE = ROOT / "target" / "release"
CORES = len(os.sched_getaffinity(0))
PEERS = ("ducc0", "finufft")
Call = Callable[[], object]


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
        sys.exit("a timed call failed")
    return float(total.value)


def run(words: list[str], folder: Path | None = None, **variables: str) -> str:
    """What `arago` prints, run in `folder` with these environment variables."""
    command = [str(RELEASE / "arago"), *words]
    done = subprocess.run(command, cwd=folder, env=os.environ | variables, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr or done.stdout)
    return done.stdout


def process_seconds(words: list[str], folder: Path) -> float:
    start = time.perf_counter()
    run(words, folder)
    return time.perf_counter() - start


def report(arguments: list[str], **variables: str) -> Any:
    """The JSON report of `arago field`, run with these environment variables."""
    return json.loads(run(["field", *arguments, "--json"], None, **variables))


def arago_seconds(arguments: list[str], stages: tuple[str, ...] = ("rule", "propagate"), **variables: str) -> float:
    seconds = report(arguments, **variables)["seconds"]
    return float(sum(seconds[stage] for stage in stages))


def best_times(contenders: list[Callable[[], float]], runs: int, rounds: int) -> Array:
    """Each contender's best round in each run, as `[contender, run]`. They take turns, and so share the noise."""
    times = [[[contender() for contender in contenders] for _ in range(rounds)] for _ in range(runs)]
    return np.array(times).min(axis=1).T
