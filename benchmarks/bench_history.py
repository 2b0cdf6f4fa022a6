"""What a history adds to ``endurance``, against pyLife; and how that grows with its length."""

import sys
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from benchmarks import bench_loads
from benchmarks.harness import CannotRunError, Result, Timing, longer, python, race

_STUDY = """format = 1
part = { shape = "hourglass", outer_diameter = 20, waist_diameter = 10, radius = 5, length = 60 }
material = { group = "steel", tensile_strength = 900, slope = 5, knee_cycles = 1e6 }
models.effective_stress = { modulus = 25, strength = 400, reference_size = 502.65 }
"""
# Reads the same table, counts it, and sums the damage at one point.
_PYLIFE = """
import sys
import pandas as pd
import pylife.strength.fatigue
import pylife.stress.rainflow as rainflow

values = pd.read_csv(sys.argv[1]).iloc[:, 1].to_numpy()
recorder = rainflow.FourPointDetector(recorder=rainflow.FullRecorder()).process(values).recorder
line = pd.Series({"SD": 9.0, "ND": 1e6, "k_1": 5.0, "k_2": 9.0})
print(line.fatigue.damage(recorder.collective.load_collective).sum())
"""


def run() -> Iterator[Result]:
    if sys.platform != "linux" or not find_spec("pylife"):
        raise CannotRunError("needs Linux and pyLife")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (plain := folder / "plain.toml").write_text(_STUDY)
        short, long = (_study(folder, count) for count in (10**6, 10**7))

        def endurance(study: Path) -> None:
            python("-m", "wlfem.study", "endurance", str(study))

        whole = race(lambda: endurance(short), lambda: endurance(plain), repeats=5)
        table = str(short.with_suffix(".csv"))
        theirs = race(lambda: None, lambda: python("-c", _PYLIFE, table), repeats=5).baseline
        yield longer("added by 10⁶ samples", Timing(whole.ours - whole.baseline, theirs), at_most=1)
        timing = race(lambda: endurance(long), lambda: endurance(short), repeats=2)
        yield longer("10⁷ samples against 10⁶", timing, at_most=12)
        megabytes = bench_loads.endurance(folder, long.read_text().removeprefix("format = 1\n"))
        yield Result("memory at 10⁷", timing, f"{megabytes:.0f} MB", "≤ 1000 MB", megabytes <= 1000)


def _study(folder: Path, count: int) -> Path:
    """Coloured noise, with a turning point at every second sample."""
    force = 3 * lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=count))
    with (table := folder / f"{count}.csv").open("w") as file:
        file.write("time [s],force [kN]\n")
        for start in range(0, count, 10**5):
            rows = enumerate(force[start : start + 10**5].tolist(), start)
            file.writelines(f"{i / 1000:.3f},{value:.4f}\n" for i, value in rows)
    (study := table.with_suffix(".toml")).write_text(f'{_STUDY}load.history = "{table.name}"\n')
    return study
