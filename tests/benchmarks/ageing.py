"""Times the likelihood fit beside R's msm, on generated pairs, and times the chloride front."""

import tempfile
from dataclasses import replace

import numpy as np
import pandas as pd

from models_engine import markov
from models_engine.chloride import Ingress
from models_engine.markov.published import maryland_deck_generator
from tests.benchmarks.timing import timed
from tests.support.maryland import RATINGS, adjacent_pairs
from tests.support.needs import run_r

ALLOWED = markov.one_grade_down(7)


def msm(pairs, covariates):
    """Seconds and −2 log L, standard errors included, from msm's own crude starting values."""
    table = pd.DataFrame(
        {
            "id": np.repeat(np.arange(len(pairs)), 2),
            "t": np.column_stack([np.zeros(len(pairs)), pairs.interval_years]).ravel(),
            "state": np.column_stack([pairs.start_state, pairs.end_state]).ravel() + 1,
            "age": np.repeat((pairs.covariates["age"] - 40) / 25, 2),
        }
    )
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        table.to_csv(file.name, index=False)
        script = (
            f"d <- read.csv('{file.name}'); q <- matrix(0, 7, 7); q[cbind(1:6, 2:7)] <- 0.1;"
            f"s <- system.time(m <- msm(state ~ t, id, d, qmatrix=q, gen.inits=TRUE, {covariates}"
            "control=list(fnscale=nrow(d)/2)));"
            "cat(s[['elapsed']], format(m$minus2loglik, digits=10))"
        )
        return map(float, run_r(script).split())


def beside_msm():
    pairs, age = adjacent_pairs(RATINGS[0])
    pairs = replace(pairs, covariates={"age": age}).pure_deterioration()
    for name, terms, covariates, target in (
        ("plain", [], "", 10),
        ("age", [markov.Term("age", True)], "covariates=~age,", 50),
    ):
        label = f"{len(pairs):,} pairs of decks, {name}"
        fit, seconds = timed(label, markov.fit_chain, pairs, ALLOWED, terms=terms)
        peer_seconds, peer = msm(pairs, covariates)
        print(f"  -2 log L {fit.minus_two_log_likelihood:.3f}; msm {peer:.3f}")
        print(f"  msm: {peer_seconds:.2f} s, {peer_seconds / seconds:.0f} times (target: {target})")


def main(scale):
    random, count = np.random.default_rng(0), 100_000 * scale
    start, years = random.integers(6, size=count), random.integers(200, 4000, count) / 365.25
    rows = markov.transition_matrices(maryland_deck_generator(), years)[np.arange(count), start]
    end = (rows.cumsum(axis=1) > random.random((count, 1))).argmax(axis=1)
    pairs = markov.Pairs(
        np.arange(count), np.zeros(count), years, start, end, np.zeros(count, bool)
    )
    timed(f"{count:,} pairs (limit for a million: 60 s, 2 GB)", markov.fit_chain, pairs, ALLOWED)
    faces = Ingress(random.uniform(1, 25, count), random.uniform(0.8e-12, 2e-12, count))
    label = f"Fronts of {count:,} faces (limit: {scale} s)"
    timed(label, faces.front_mm, random.uniform(1, 60, count), 0.06)
    if scale == 1:
        beside_msm()
