"""Checks that Arago reads what NumPy, SciPy, h5py and ezdxf write, and that they and Astropy read what Arago writes.

It also puts each kind of FITS file through fitsverify, which must be on the path.

Usage: python tests/interop.py ARAGO_BINARY
"""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import chdir
from functools import cache, partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import h5py
import numpy as np
from astropy.io import fits
from astropy.utils.exceptions import AstropyWarning
from astropy.wcs import WCS
from ezdxf import units
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.filemanagement import new, readfile
from numpy.testing import assert_allclose, assert_array_equal, assert_equal
from numpy.typing import NDArray
from scipy.io import loadmat, savemat
from scipy.special import fresnel

Array = NDArray[Any]
Check = tuple[str, Callable[[], None]]
Writer = Callable[[str, Array], object]

# An L with no symmetry, so that swapped or mirrored coordinates change its field. It is these two rectangles.
OUTLINE = np.array([[0.0, 0], [3, 0], [3, 1], [1, 1], [1, 2], [0, 2]])
RECTANGLES = [((0, 3), (0, 1)), ((0, 1), (1, 2))]
AREA = 4.0
TARGETS = np.array([[0.0, 0], [2, 1], [-1, 3], [1, -2], [2, 1]])
LAMBDA_Z = 0.7
TOLERANCE = 1e-9

# A(r) = 1 - 3t² + 2t³ with t = r - 1. A spline reproduces a cubic, and single precision holds these samples.
STEPS = np.linspace(0, 1, 9)
PROFILE = np.column_stack([1 + STEPS, 1 - 3 * STEPS**2 + 2 * STEPS**3])
PROFILE_AREA = np.pi * (1 + 2 * (1 / 2 + 3 / 20))

AWKWARD_NAME = "=1+1,'a' \"b\";\n<c>&]]> µ🌑\\.txt" if os.name == "posix" else "=1+1,'a';&]] µ🌑.txt"
SCENE = """
shape = "hypergaussian"
[[perturbation]]
kind = "petal-shift"
petal = "each"
radial = { sigma = "1mm" }
"""
# The settings of a result hold its scene, and this one makes them too long for one string of CFITSIO's.
PARTS = "".join(f'[[part]]\nshape = "disc:radius=1um"\ncenter = ["{3 * k}um", "0.000um"]\n' for k in range(600))


def arago(*arguments: str) -> dict[str, Any]:
    """Runs the program, and returns its report."""
    run = subprocess.run([sys.argv[1], *arguments, "--json"], capture_output=True, timeout=60, check=False)
    assert run.returncode == 0, f"exit status {run.returncode}: {run.stderr.decode(errors='replace')}"
    report: dict[str, Any] = json.loads(run.stdout)
    return report


def exact_field(x: Array, y: Array, lambda_z: float) -> Array:
    """The field behind OUTLINE, from Fresnel's integrals."""

    def strip(edges: tuple[int, int], at: Array) -> Array:
        (s0, c0), (s1, c1) = (fresnel((edge - at) * np.sqrt(2 / lambda_z)) for edge in edges)
        return np.asarray(c1 - c0 + 1j * (s1 - s0))

    return np.asarray(sum(strip(across, x) * strip(up, y) for across, up in RECTANGLES) / 2j)


# Files that others write


def save_hdf5(path: str, table: Array, libver: str = "earliest", **storage: Any) -> None:
    with h5py.File(path, "w", libver=libver) as file:
        file.create_dataset("table", data=table, **storage)


def save_hdf5_group(path: str, table: Array) -> None:
    with h5py.File(path, "w") as file:
        file["draft"] = 2 * table
        file["design/final"] = table


def save_mat73(path: str, table: Array) -> None:
    """As MATLAB's save -v7.3 lays it out: HDF5 behind a header, with the dimensions reversed."""
    with h5py.File(path, "w", userblock_size=512) as file:
        file.create_dataset("table", data=table.T, compression="gzip").attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as start:
        start.write(b"MATLAB 7.3 MAT-file, HDF5 schema 1.00 .".ljust(116) + bytes(8) + b"\x00\x02IM")


def save_npy(path: str, table: Array, dtype: str, order: str) -> None:
    np.save(path, (np.asfortranarray if order == "F" else np.ascontiguousarray)(table, dtype))


def npy_writers(*dtypes: str) -> dict[str, Writer]:
    return {
        f"{endian}-{dtype}-{order}.npy": partial(save_npy, dtype=sign + dtype, order=order)
        for dtype in dtypes
        for endian, sign in [("little", "<"), ("big", ">")]
        for order in "CF"
    }


WRITERS: dict[str, Writer] = {
    "savetxt.txt": np.savetxt,
    "savetxt.csv": partial(np.savetxt, delimiter=",", header="made by NumPy"),
    **npy_writers("f8", "f4"),
    "rows.npy": lambda path, table: np.save(path, table.T.copy()),
    "savez.npz": np.savez,
    "compressed.npz": lambda path, table: np.savez_compressed(path, table=table.T),
    "savemat.mat": lambda path, table: savemat(path, {"table": table}),
    "compressed.mat": lambda path, table: savemat(path, {"table": table.T, "note": "text"}, do_compression=True),
    "v73.mat": save_mat73,
    "plain.h5": save_hdf5,
    "latest.hdf5": partial(save_hdf5, libver="latest", dtype=">f4"),
    "gzip.h5": partial(save_hdf5, chunks=(4, 1), compression="gzip", shuffle=True),
}
INTEGER_WRITERS: dict[str, Writer] = {
    **npy_writers("i8", "i2"),
    "integers.mat": lambda path, table: savemat(path, {"table": table.astype(np.int32)}),
    "integers.h5": partial(save_hdf5, dtype="i4"),
}


def check_field_at_targets(outline: str, targets: str, *flags: str) -> None:
    light = f"--lambda-z {LAMBDA_Z} --tol {TOLERANCE} -o found.npz".split()
    arago("field", outline, "--points", targets, *light, *flags)
    with np.load("found.npz") as found:
        assert_array_equal(np.column_stack([found["x"], found["y"]]), TARGETS)
        assert_allclose(found["field"][0], exact_field(TARGETS[:, 0], TARGETS[:, 1], LAMBDA_Z), rtol=0, atol=TOLERANCE)


def check_outline(path: str, write: Writer, *flags: str) -> None:
    write(path, OUTLINE)
    check_field_at_targets(path, "targets.txt", *flags)


def check_targets(path: str, write: Writer) -> None:
    write(path, TARGETS)
    check_field_at_targets("outline.txt", path)


def check_profile(path: str, write: Writer, *flags: str) -> None:
    write(path, PROFILE)
    assert_allclose(arago("shape", path, "--petals", "8", *flags)["area"], PROFILE_AREA, rtol=1e-12)


def save_polyline(path: str, table: Array) -> None:
    drawing = new(units=units.MM)
    drawing.modelspace().add_lwpolyline((1000 * table).tolist(), close=True)
    drawing.saveas(path)


def check_washer() -> None:
    inner, outer = 0.4, 1.0
    drawing = new(units=units.M)
    for radius, start, end in [(outer, 20, 135), (inner, 0, 180), (outer, 250, 20), (inner, 180, 0), (outer, 135, 250)]:
        drawing.modelspace().add_arc((0, 0), radius, start, end)
    drawing.saveas("washer.dxf")
    assert_allclose(arago("shape", "washer.dxf")["area"], np.pi * (outer**2 - inner**2), rtol=1e-10)

    arago("field", "washer.dxf", "--lambda-z=0.07,0.3", "--grid=3", "--pitch=0.1", "--tol=1e-11", "-o", "washer.npz")
    with np.load("washer.npz") as found:
        on_axis = np.exp(1j * np.pi * inner**2 / found["lambda_z"]) - np.exp(1j * np.pi * outer**2 / found["lambda_z"])
        assert_allclose(found["field"][:, 1, 1], on_axis, rtol=0, atol=1e-10)


def input_checks() -> Iterator[Check]:
    for name, write in (WRITERS | INTEGER_WRITERS).items():
        yield f"outline from {name}", partial(check_outline, name, write)
        yield f"targets from {name}", partial(check_targets, name, write)
    for name, write in WRITERS.items():
        yield f"profile from {name}", partial(check_profile, name, write)
    for role, check in [("outline", check_outline), ("profile", check_profile)]:
        yield f"{role} from a group", partial(check, "group.h5", save_hdf5_group, "--dataset", "design/final")
    yield "outline from a polyline", partial(check_outline, "polyline.dxf", save_polyline)
    yield "washer from arcs", check_washer


# Files that Arago writes

BENCH = f"outline.txt --distance 1000km --tol {TOLERANCE} --wavelength"
STUDY = "tolerance scene.toml --distance 80000km --wavelength 500nm,600nm --telescope 2.4m --trials 3"
# Each run's command, its main array, and the coordinates along each dimension of that.
LIGHT = "lambda_z wavelength"
RUNS = {
    "grid": (f"field {BENCH} 500nm:700nm:3 --grid 37x4 --pitch 0.1 --center 1,0.5", "field", [LIGHT, "y", "x"]),
    "points": (f"field {BENCH} 400nm,500nm,900nm --points targets.txt", "field", [LIGHT, "x y"]),
    "sweep": (f"sweep {BENCH} 500nm,600nm --radius 2 --radii 5 --angles 8", "intensity", [LIGHT, "radius"]),
    "pupils": (
        f"pupils {BENCH} 500nm,600nm --tilts tilts.txt --grid 4x3 --pitch 0.1",
        "field",
        [LIGHT, "tilt_x tilt_y", "y", "x"],
    ),
    "image": (f"image {BENCH} 500nm --telescope 0.5 --pixels 6 --pixel-scale 50mas", "contrast", [LIGHT, "y", "x"]),
    "long-settings": (
        "sweep parts.toml --distance 1m --wavelength 500nm --radius 1mm --radii 2 --angles 2",
        "intensity",
        [LIGHT, "radius"],
    ),
    "tolerance": (f"{STUDY} --budget", "intensity", ["trial", f"{LIGHT} nominal"]),
    "empty-shard": (f"{STUDY} --shard 3/4", "intensity", ["trial", f"{LIGHT} nominal"]),
}


@cache
def results(run: str) -> tuple[dict[str, Array], Any]:
    """Writes a run in every format, and returns the arrays and settings of its .npz."""
    command = RUNS[run][0].split()
    shape = AWKWARD_NAME if command[1] == "outline.txt" else command[1]
    arago(command[0], shape, *command[2:], *(f"-o{run}.{end}" for end in ["npz", "csv", "fits", "mat", "h5"]))
    with np.load(f"{run}.npz") as file:
        arrays = dict(file)
    assert_equal(arrays.pop("format_version").item(), 1)
    return arrays, json.loads(arrays.pop("settings").item())


def check_npz(run: str) -> None:
    (arrays, settings), (command, main, dimensions) = results(run), RUNS[run]
    assert_equal(settings["command"], command.split()[0])
    for length, names in zip(arrays[main].shape, dimensions, strict=True):
        assert_equal({arrays[name].shape for name in names.split()}, {(length,)})
    if settings["command"] == "field":
        x, y = arrays["x"], arrays["y"][:, None] if run == "grid" else arrays["y"]
        exact = [exact_field(x, y, lambda_z) for lambda_z in arrays["lambda_z"]]
        assert_allclose(arrays["field"], exact, rtol=0, atol=TOLERANCE)
        assert "=1+1,'a'" in settings["shape"], settings["shape"]


def check_csv(run: str) -> None:
    (arrays, settings), (_, main, dimensions) = results(run), RUNS[run]
    lines = Path(f"{run}.csv").read_text(encoding="utf-8").splitlines()
    assert_equal(lines[0], "# format_version: 1")
    assert_equal(json.loads(lines[1].removeprefix("# settings: ")), settings)
    rows = list(csv.reader(lines))
    assert_equal(len(rows), 3 + arrays[main].size)
    assert not any(cell.startswith(("=", "+", "@")) for cell in rows[1]), rows[1]

    table = np.genfromtxt(f"{run}.csv", delimiter=",", skip_header=2, names=True, encoding="utf-8")
    assert_array_equal(table["real"] + 1j * table["imag"] if main == "field" else table[main], arrays[main].ravel())
    for indices, names in zip(np.indices(arrays[main].shape), dimensions, strict=True):
        for name in names.split():
            assert_array_equal(table[name], arrays[name][indices.ravel()], name)


def check_mat(run: str) -> None:
    arrays, settings = results(run)
    found = {name: array for name, array in loadmat(f"{run}.mat").items() if not name.startswith("__")}
    assert_equal(found.pop("format_version").item(), 1)
    assert_equal(json.loads(found.pop("settings").item()), settings)
    assert_equal(set(found), set(arrays))
    for name, array in arrays.items():
        assert_array_equal(found[name], np.atleast_2d(array), name, strict=True)


def check_hdf5(run: str) -> None:
    arrays, settings = results(run)
    with h5py.File(f"{run}.h5") as file:
        assert_equal(set(file), {*arrays, "settings", "format_version"})
        assert_array_equal(file["format_version"][()], np.int64(1), strict=True)
        assert_equal(json.loads(file["settings"][()]), settings)
        assert_equal(file["wavelength"].attrs["units"], "m")
        for name, array in arrays.items():
            assert_array_equal(file[name][()], array, name, strict=True)


def check_fits(run: str) -> None:
    arrays, settings = results(run)
    images = {name.upper(): array for name, array in arrays.items() if name != "field"}
    if "field" in arrays:
        images |= {"REAL": arrays["field"].real, "IMAG": arrays["field"].imag}
    with fits.open(f"{run}.fits", memmap=False) as file:
        file.verify("exception")
        assert_equal({unit.name for unit in file}, {*images, "PRIMARY", "SETTINGS"})
        assert_equal(file[0].header["FMTVERS"], 1)
        assert_equal(json.loads(file["SETTINGS"].data["JSON"][0]), settings)
        for name, image in images.items():
            assert_array_equal(file[name].data.astype(image.dtype, casting="equiv"), image, name, strict=True)


def check_fitsverify(run: str) -> None:
    _, settings = results(run)
    assert_equal(len(json.dumps(settings, separators=(",", ":"))) >= 28_800, run == "long-settings")
    # Its exit status counts the warnings too.
    verdict = subprocess.run(["fitsverify", f"{run}.fits"], capture_output=True, text=True, timeout=60, check=False)
    assert verdict.returncode == 0, verdict.stdout + verdict.stderr


def check_world_coordinates(run: str, extension: str, axes: list[tuple[str, str]]) -> None:
    arrays, _ = results(run)
    world = WCS(fits.getheader(f"{run}.fits", extension))
    pixels = np.indices(world.array_shape)[::-1]
    places = world.pixel_to_world_values(*pixels)
    for (name, unit), pixel, place, found_unit in zip(axes, pixels, places, world.wcs.cunit, strict=True):
        expected = pixel if name == "index" else arrays[name][pixel]
        assert_allclose(place, expected, rtol=0, atol=4e-15 * np.abs(expected).max(), err_msg=name)
        assert_equal(str(found_unit), unit)


def check_dxf() -> None:
    arago("shape", AWKWARD_NAME, "-o", "shape.dxf")
    drawing = readfile("shape.dxf")
    audit = drawing.audit()
    assert not audit.has_errors and not audit.has_fixes, audit.errors + audit.fixes
    # ezdxf would make up for a missing style as it reads, but with a handle above all that the file has.
    normal = drawing.plotstyles["Normal"]
    assert_equal(drawing.layers.get("0").dxf.plotstyle_handle, normal.dxf.handle)
    assert f"ACDBPLACEHOLDER\n5\n{normal.dxf.handle}\n" in Path("shape.dxf").read_text(encoding="ascii")
    (polyline,) = drawing.modelspace()
    assert isinstance(polyline, LWPolyline) and polyline.closed and drawing.units == units.M
    vertices = np.array(list(polyline.vertices()))
    assert_array_equal(np.roll(vertices, -np.abs(vertices).sum(axis=1).argmin(), axis=0), OUTLINE)
    assert_allclose(arago("shape", "shape.dxf")["area"], AREA, rtol=1e-14)


def check_svg() -> None:
    arago("shape", AWKWARD_NAME, "-o", "shape.svg")
    picture = ElementTree.parse("shape.svg").getroot()
    assert_equal([element.tag.partition("}")[2] for element in picture.iter()], ["svg", "title", "desc", "path"])
    assert_equal(picture[0].text, AWKWARD_NAME.replace("\n", " "))


def output_checks() -> Iterator[Check]:
    for run in RUNS:
        for check in [check_npz, check_csv, check_fits, check_fitsverify, check_mat, check_hdf5]:
            yield f"{run} as {check.__name__.removeprefix('check_')}", partial(check, run)
    wavelength, index = ("wavelength", "m"), ("index", "")
    for run, extension, axes in [
        ("grid", "REAL", [("x", "m"), ("y", "m"), wavelength]),
        ("grid", "IMAG", [("x", "m"), ("y", "m"), wavelength]),
        ("points", "REAL", [index, index]),
        ("sweep", "INTENSITY", [("radius", "m"), wavelength]),
        ("pupils", "REAL", [("x", "m"), ("y", "m"), index, wavelength]),
        ("image", "CONTRAST", [("x", "rad"), ("y", "rad"), wavelength]),
        ("tolerance", "INTENSITY", [wavelength, ("trial", "")]),
    ]:
        yield f"world coordinates of {run}, {extension}", partial(check_world_coordinates, run, extension, axes)
    yield "outline as dxf", check_dxf
    yield "outline as svg", check_svg


def main() -> int:
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_file():
        sys.exit(__doc__)
    if not shutil.which("fitsverify"):
        sys.exit("error: fitsverify is not on the path; install it from conda-forge or your system's packages")
    sys.argv[1] = str(Path(sys.argv[1]).resolve())
    # A reader that has to repair a file says so with one of these.
    warnings.simplefilter("error", AstropyWarning)
    warnings.filterwarnings("error", module="scipy.io")

    checks, failed = [*input_checks(), *output_checks()], 0
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        tables = {"outline.txt": OUTLINE, AWKWARD_NAME: OUTLINE, "targets.txt": TARGETS, "tilts.txt": 1e-7 * TARGETS}
        for path, table in tables.items():
            np.savetxt(path, table)
        Path("scene.toml").write_text(SCENE, encoding="utf-8")
        Path("parts.toml").write_text(PARTS, encoding="utf-8")
        for name, check in checks:
            try:
                check()
            except Exception as error:  # noqa: BLE001 - each library has its own errors, and the other checks go on
                failed += 1
                print(f"FAILED {name}: {type(error).__name__}: {str(error).strip()}")
    print(f"{len(checks) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
