"""What some tests need beyond Python. Each skips, with its reason, where that is missing."""

import shutil
import subprocess
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
DATA = CHECKOUT.parent / "shared" / "data"


def public_file(name):
    if not (DATA / name).exists():
        pytest.skip(f"the public data file ../shared/data/{name} is missing")
    return DATA / name


def maryland_files():
    return [public_file(f"nbi/MD{year}.txt") for year in ("07", "17", "22")]


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(
        f"{names[0]} is not installed"
    )


def run_r(script):
    """The output of an R script that uses the msm package."""
    command = [program("Rscript"), "-e"]
    if subprocess.run([*command, "library(msm)"], capture_output=True).returncode:
        pytest.skip("R's msm package is not installed")
    script = f"library(msm); {script}"
    return subprocess.run([*command, script], capture_output=True, text=True, check=True).stdout
