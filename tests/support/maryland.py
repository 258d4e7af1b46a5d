"""Maryland's pairs as the reference figures take them: adjacent files, read without the product."""

import csv

import numpy as np
import pandas as pd

from models_engine.markov import Pairs
from tests.support.needs import maryland_files

RATINGS = ["DECK_COND_058", "SUPERSTRUCTURE_COND_059", "SUBSTRUCTURE_COND_060", "CULVERT_COND_062"]


def _bridges(path):
    rows = pd.read_csv(path, dtype=str, quoting=csv.QUOTE_NONE).query("RECORD_TYPE_005A == '1'")
    rows.index = rows["STRUCTURE_NUMBER_008"].str.strip()
    rows = rows[~rows.index.duplicated(keep=False)]
    dates = ["DATE_OF_INSPECT_090", "YEAR_BUILT_027", "YEAR_RECONSTRUCTED_106"]
    numbers = rows[RATINGS + dates].apply(pd.to_numeric, errors="coerce")
    month, year = divmod(numbers[dates[0]], 100)
    return (9 - numbers[RATINGS].clip(lower=3)).assign(
        seen=year + np.where(year > 50, 1900, 2000) + (month - 0.5) / 12,
        built=numbers[dates[1]],
        renewed=numbers[dates[1:]].fillna(0).max(axis=1),
    )


def adjacent_pairs(rating):
    """The pairs of one rating, and the years since each bridge was built or rebuilt."""
    files = list(map(_bridges, maryland_files()))
    joined = pd.concat(files[n].join(files[n + 1].add_suffix("_2"), how="inner") for n in (0, 1))
    joined["years"] = (joined["seen_2"] - joined["seen"]).round(2)
    joined = joined[(joined["years"] > 0.2) & (joined["built"] > 0)].dropna(
        subset=[rating, f"{rating}_2"]
    )
    pairs = Pairs(
        component=pd.factorize(joined.index)[0],
        start_year=joined["seen"].to_numpy(),
        end_year=(joined["seen"] + joined["years"]).to_numpy(),
        start_state=joined[rating].to_numpy(int),
        end_state=joined[f"{rating}_2"].to_numpy(int),
        spans_works=(joined["renewed_2"] > joined["renewed"]).to_numpy(),
    )
    return pairs, (joined["seen"] - joined["renewed"]).to_numpy()
