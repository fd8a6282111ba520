"""The least time that a field could take on this machine, from three rates that owe nothing to Arago."""

import mmap
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import ducc0
import numpy as np
from cases import Case
from contenders import CORES, Call, seconds_in_child

WRITTEN_BYTES = 1 << 26
FFT_LINES, FFT_LENGTH, FFT_REPEATS = 256, 1152, 20
MATRIX_SIDE = 1500
# A sine and a cosine, and the product with them.
CHIRP_MULTIPLY_ADDS = 24


def first_write() -> Iterator[Call]:
    memory = mmap.mmap(-1, WRITTEN_BYTES, flags=mmap.MAP_PRIVATE)
    memory.madvise(mmap.MADV_HUGEPAGE)
    shares = np.array_split(np.frombuffer(memory, np.uint8)[:: mmap.PAGESIZE], CORES)
    with ThreadPoolExecutor(CORES) as pool:
        yield lambda: list(pool.map(lambda share: share.fill(1), shares))


def ffts() -> Iterator[Call]:
    lines = np.ones((FFT_LINES, FFT_LENGTH), complex)
    yield from [partial(ducc0.fft.c2c, lines, axes=(1,), out=lines, nthreads=CORES)] * FFT_REPEATS


def matrix_product() -> Iterator[Call]:
    left, right, out = np.ones((3, MATRIX_SIDE, MATRIX_SIDE))
    yield partial(np.matmul, left, right, out=out)


@dataclass
class Rates:
    """Seconds on all cores for a byte of fresh memory, a unit of an FFT's n·log₂n, and a multiply-add."""

    byte: float
    fft: float
    multiply_add: float

    @staticmethod
    def measure() -> "Rates":
        fft_units = FFT_REPEATS * FFT_LINES * FFT_LENGTH * np.log2(FFT_LENGTH)
        work = [(first_write, WRITTEN_BYTES), (ffts, fft_units), (matrix_product, MATRIX_SIDE**3)]
        return Rates(*(min(seconds_in_child(calls) for _ in range(15)) / units for calls, units in work))

    def floor(self, case: Case, targets: int, nodes: int) -> float:
        """Writing the field, transforming the rule's `nodes` once, and a kernel and a chirp at scattered targets."""
        side, width = np.sqrt(nodes), 1 - np.log10(case.tolerance)
        if callable(case.targets):
            rows, multiply_adds = side, 2 * width**2 + width * (width + 3) + CHIRP_MULTIPLY_ADDS
        else:
            rows, multiply_adds = min(side, case.targets[0]), 0
        transform = self.fft * (side + rows) * side * np.log2(side)
        return float(len(case.lambda_z) * (transform + targets * (16 * self.byte + multiply_adds * self.multiply_add)))
