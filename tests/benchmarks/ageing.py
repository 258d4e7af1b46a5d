"""Times the likelihood fit beside R's msm, a million pairs, and the chloride front."""

import resource
import tempfile
import time
from dataclasses import replace

import numpy as np
import pandas as pd

from models_engine import markov
from models_engine.chloride import Ingress
from models_engine.markov.published import maryland_deck_generator
from tests.benchmarks.main_job import timed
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
            "control=list(fnscale=7000))); cat(s[['elapsed']], format(m$minus2loglik, digits=10))"
        )
        return map(float, run_r(script).split())


def beside_msm():
    pairs, age = adjacent_pairs(RATINGS[0])
    pairs = replace(pairs, covariates={"age": age}).pure_deterioration()
    for label, terms, covariates in (
        ("plain", [], ""),
        ("age", [markov.Term("age", True)], "covariates=~age,"),
    ):
        start = time.perf_counter()
        fit = markov.fit_chain(pairs, ALLOWED, terms=terms)
        seconds = time.perf_counter() - start
        peer_seconds, peer = msm(pairs, covariates)
        print(f"Decks, {label}: {seconds:.3f} s, -2 log L {fit.minus_two_log_likelihood:.3f}")
        print(f"  msm: {peer_seconds:.2f} s, {peer:.3f}; {peer_seconds / seconds:.0f} times slower")


def main():
    random, count = np.random.default_rng(0), 1_000_000
    start, years = random.integers(6, size=count), random.integers(200, 4000, count) / 365.25
    rows = markov.transition_matrices(maryland_deck_generator(), years)[np.arange(count), start]
    end = (rows.cumsum(axis=1) > random.random((count, 1))).argmax(axis=1)
    pairs = markov.Pairs(
        np.arange(count), np.zeros(count), years, start, end, np.zeros(count, bool)
    )
    timed("A million pairs (limit: 60 s)", markov.fit_chain, pairs, ALLOWED)
    print(f"  peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB (limit: 2)")
    faces = Ingress(random.uniform(1, 25, 100_000), random.uniform(0.8e-12, 2e-12, 100_000))
    timed(
        "Fronts of 100,000 faces (limit: 1 s)", faces.front_mm, random.uniform(1, 60, 100_000), 0.06
    )
    beside_msm()


if __name__ == "__main__":
    main()
