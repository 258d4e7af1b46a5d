"""Runs inside the product: the generated files from which a release's two networks are loaded."""

from pathlib import Path

import numpy as np

from tests.support import nbi
from tests.support.tables import text_file

IQOA = ["1", "2", "2E", "3", "3U"]
BRIDGES = 20


def _register():
    header = (
        "id,centre,road,family,deck area,traffic,year built,altitude,latitude,longitude,"
        "over navigable water,navigable width (ft),truck share (%),detour (km)"
    )
    rows = [
        f"B{n:02},{'North' if n < 10 else 'South'},A{n % 3 + 1},{'Steel' if n % 2 else 'Arch'},"
        f"{100 + 15 * n},{5000 + 900 * n},{1990 + n % 12},{200 + 20 * n},{45 + n / 50},"
        f"{5 + n / 40},{'yes,400' if n < 2 else 'no,'},12,{3 + n % 7}"
        for n in range(BRIDGES)
    ]
    return "register.csv", [header, *rows]


def _surveys():
    """Grades that fall at random: overall, and of three components of the first eight bridges."""
    random = np.random.default_rng(1)
    states = random.integers(0, 2, (BRIDGES, 4))
    for year in (2012, 2016, 2020, 2024):
        rows = []
        for n, (overall, deck, joints, edge) in enumerate(states):
            parts = f"{IQOA[deck]},{min(joints + 1, 4)},{min(edge + 1, 4)}" if n < 8 else ",,"
            rows.append(f"B{n:02},{year}-06-{n + 1:02},{IQOA[overall]},{parts}")
        yield f"survey-{year}.csv", ["id,date,IQOA,deck (iqoa),joints,corniche", *rows]
        states = np.minimum(states + random.poisson(0.3, states.shape), 4)


def _cores():
    header = "id;composant;date de prélèvement;de (mm);à (mm);chlorures (% béton)"
    rows = [
        f"B{n:02};corniche;2020-06-15;{10 * depth};{10 * depth + 10};{content * (1 + n / 3):.3f}"
        for n in range(3)
        for depth, content in enumerate([0.16, 0.09, 0.04, 0.015])
    ]
    return "cores.csv", [header, *rows]


def saved_by_network():
    """Write the files, and return their paths under the name of their network."""
    roads = [text_file(*lines, name=name) for name, lines in (_register(), *_surveys(), _cores())]
    files = {"Réseau": roads, "State": nbi.state_files(bridges=12)}
    return {name: list(map(str, nbi.saved(sources, Path()))) for name, sources in files.items()}
