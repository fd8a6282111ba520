"""Whole commands that ask little of a large problem, or much of an intricate one."""

from collections.abc import Iterator
from dataclasses import dataclass, field

SOLAR = "disc:radius=0.71 --occulter --wavelength 550nm --distance 144.3"
BEAM = "--beam-waist 0.5mm --wavelength 633nm"
WIDE_ANGLE = "--wavelength 500nm --model angular-spectrum"
BLADE = "x,y\n0,-0.01\n0.02,-0.01\n0.02,0.01\n0,0.01\n"
FAR_SOURCES = "x (arcsec),y (arcsec)\n0,0\n60,0\n0,60\n"
TRIALS = "tolerance shade.toml --trials 1000 --telescope 2.4m --wavelength 450nm,500nm,550nm"
SHIFT = """
[[perturbation]]
kind = "petal-shift"
petal = "each"
radial = { sigma = "0.2mm" }
tangential = { sigma = "0.2mm" }
"""
RIPPLE = """
[[perturbation]]
kind = "edge-ripple"
petal = "each"
amplitude = { sigma = "0.05mm" }
cycles = 3
"""


@dataclass
class Command:
    name: str
    words: str
    files: dict[str, str] = field(default_factory=dict)
    """The text of each file that it reads."""


def slit(name: str, angle: str) -> Command:
    scene = f'[[part]]\nshape = "rectangle:width=0.1mm,height=50mm"\nrotate = "{angle}"\n'
    return Command(name, "field slit.toml --wavelength 500nm --distance 0.1", {"slit.toml": scene})


def commands(ni2: str | None) -> Iterator[Command]:
    yield Command("solar-pupil", f"field {SOLAR} --grid 256 --half-width 25mm")
    yield Command("solar-edge", f"field {SOLAR} --grid 256 --half-width 5mm --center 0.71,0")
    yield Command("disc-spot", "field disc --occulter --lambda-z 1e-6 --grid 100 --half-width 3e-6")
    yield Command("disc-edge", "field disc --lambda-z 1e-6 --center 1,0 --half-width 3mm --grid 100")
    yield Command("kite-edge", "field kite --lambda-z 1e-5 --center 1,0 --half-width 0.02 --grid 512")
    yield Command("square-cut", "field rectangle --lambda-z 1e-6 --center 0.5,0 --half-width 5mm --grid 1000x1")
    plate = "zone-plate:zones=5000,radius=50mm --wavelength 500nm --distance 1m"
    yield Command("zone-plate", f"field {plate} --grid 256 --half-width 30um --max-memory 200MB")

    yield Command("beam-stop", f"field disc:radius=12.7mm {BEAM} --distance 1mm --grid 1")
    window = "--center 0,0 --half-width 2mm --grid 200"
    yield Command("beam-blade", f"field blade.csv --occulter {BEAM} --distance 2cm {window}", {"blade.csv": BLADE})
    yield slit("slit-upright", "0deg")
    yield slit("slit-slanted", "45deg")
    shade = "hypergaussian --wavelength 500nm --distance 80000km"
    yield Command("far-pupils", f"pupils {shade} --tilts far.csv --grid 32 --pitch 7.5cm", {"far.csv": FAR_SOURCES})

    yield Command("wide-cut", f"field disc:radius=5mm {WIDE_ANGLE} --distance 1cm --grid 100x1")
    yield Command("wide-near", f"field disc:radius=5um {WIDE_ANGLE} --distance 10nm --grid 200")
    yield Command("wide-pieces", f"field disc:radius=1mm {WIDE_ANGLE} --distance 2mm --max-memory 2GB")

    yield Command("trials-hg", f"{TRIALS} --distance 80000km", {"shade.toml": f'shape = "hypergaussian"\n{SHIFT}'})
    if ni2 is not None:
        yield Command("trials-ni2", TRIALS, {"shade.toml": f"shape = '{ni2}'\npetals = 24\n{SHIFT}{RIPPLE}"})
