"""Runs the main job once on the lowest declared version of each dependency."""

import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import xlsxwriter

from tests.support.needs import CHECKOUT
from tests.support.product import Product

GRADES = ["1", "2", "2E", "3", "3U"]


def install(folder):
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    lowest = [re.sub(r">=([\d.]+).*", r"==\1", declared) for declared in project["dependencies"]]
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "bin/python", "install", "--quiet"]
    subprocess.run([*pip, "--no-compile", *lowest, CHECKOUT], check=True)


def write_inspections(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "deck area", "date", "IQOA"])
        for row in range(120):
            number, visit = divmod(row, 3)
            grade = GRADES[(number % 7 + visit) // 2]
            sheet.write_row(row + 1, 0, [f"B{number}", 400, f"{2018 + 3 * visit}-05-01", grade])


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        install(folder / "lowest")
        write_inspections(folder / "inspections.xlsx")
        product = Product(folder, programs=folder / "lowest/bin")
        assert product.json("load", "inspections.xlsx", "--network", "n")["structures"] == 40
        asked = "--budget", "300000", "--objective", "risk", "--futures", "100"
        assert product.json("plan", "--network", "n", *asked)["optimised"]["projects"]
        product.succeed("check")


if __name__ == "__main__":
    main()
