"""Writes the test files in this folder with NumPy and SciPy. Each holds the same triangle, or a small design."""

from pathlib import Path

import numpy as np
from scipy.io import savemat

folder = Path(__file__).parent
triangle = np.array([[0, 0], [1.5, 0], [0, 2]])

np.save(folder / "plain.npy", triangle)
np.save(folder / "fortran.npy", np.asfortranarray(triangle))
np.save(folder / "rows-big-endian.npy", np.ascontiguousarray(triangle.T).astype(">f4"))
np.save(folder / "millimetres.npy", (1000 * triangle).astype(np.int16))
np.save(folder / "complex.npy", triangle.astype(complex))

savemat(folder / "matrix.mat", {"note": "text", "loci": triangle, "options": {"a": 1}})
savemat(folder / "ambiguous.mat", {"first": triangle, "second": triangle})
design = {
    "xVals": [0, 1.5, 0, 0],
    "yVals": [0, 0, 2.0, 0],
    "r": [1.5, 2.5, 3.5, 4.5, 5.5],
    "Profile": [1, 0.9, 0.5, 0.1, 0],
    "occulterDiameter": np.uint8(10),
    "petalLength": np.uint8(3),
    "Z": 4e7,
}
savemat(folder / "design.mat", design, do_compression=True)

results = {
    "cube": np.asfortranarray(np.arange(24.0).reshape(2, 3, 4)),
    "trial": np.array([-1, 2**62 + 1], ">i8"),
    "narrow": np.array([-7], np.int32),
    "field": np.array([1 - 2j]),
    "none": np.zeros((0, 3)),
    "settings": np.array('{"shape": "µ"}', ">U20"),
}
np.savez(folder / "resaved.npz", **results, format_version=1)
np.savez_compressed(folder / "compressed.npz", **results, format_version=1)
np.savez(folder / "newer.npz", format_version=2)
np.savez(folder / "foreign.npz", triangle)
