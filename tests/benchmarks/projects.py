"""Times projects: the reference case beside HiGHS, then 50,000 generated structures."""

import time
from dataclasses import replace

import highspy
import numpy as np
from scipy import sparse

from models_engine.projects.internal import Planner, ProjectTerms, ShareTarget, plan_projects
from tests.support.projects import (
    POOR,
    REFERENCE_TERMS,
    YEARS,
    default_portfolio,
    generated,
    reference_portfolio,
)

TARGETS = [ShareTarget(POOR, 0.02)]
PEER_LIMIT_SECONDS = 60
"""If HiGHS is stopped here, the ratios printed are floors."""


def processor_timed(label, work, *arguments):
    start = time.process_time()
    result = work(*arguments)
    seconds = time.process_time() - start
    print(f"{label:<60}{seconds:7.2f} s")
    return result, seconds


def linear_programme(oracle):
    """Every allowed plan is a variable, and each structure takes at most one in all."""
    table, rows = oracle.costing.table, oracle.rows
    plans = np.flatnonzero(oracle.choices.is_allowed.T.ravel())
    columns, units = oracle.columns_of(plans), len(oracle.costing.units)
    scale = np.maximum(np.abs(rows.limits) / 1_000, 1)
    entries = np.ones(len(plans)), (table.unit[plans // table.steps], np.arange(len(plans)))
    at_most_one = sparse.csr_array(entries, shape=(units, len(plans)))
    matrix = sparse.vstack([sparse.csr_array(columns.uses / scale[:, None]), at_most_one], "csr")
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("time_limit", float(PEER_LIMIT_SECONDS))
    model.addVars(len(plans), np.zeros(len(plans)), np.ones(len(plans)))
    model.changeColsCost(len(plans), np.arange(len(plans), dtype=np.int32), columns.objective)
    upper = np.append(rows.limits / scale, np.ones(units))
    lower = np.full(len(upper), -np.inf)
    model.addRows(len(upper), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    return model


def reference_case():
    terms = replace(REFERENCE_TERMS, targets=TARGETS, good_gap=0.002)
    portfolio = reference_portfolio()
    planner, building = processor_timed("Maryland's columns", Planner, portfolio, terms)
    optimum, solving = processor_timed("  whole plans", planner.optimise, np.full(YEARS, 120e6))
    oracle = optimum.oracle
    removed = -oracle.columns(optimum.plans).total_objective / oracle.scale
    print(f"  risk removed {removed:.3f}, bound {-optimum.bound:.3f}", end=", ")
    print(f"gap {1 + removed / optimum.bound:.3%} (target: 0.2%)")
    model = linear_programme(oracle)
    _, peer = processor_timed(f"  HiGHS on the same {model.getNumCol():,} columns", model.run)
    status = model.modelStatusToString(model.getModelStatus())
    if model.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        status += f", {-model.getObjectiveValue() / oracle.scale:.3f}"
    print(
        f"  {status}: {peer / solving:.0f} times slower (target: 30), "
        f"or {peer / (building + solving):.0f} if only we must build the columns"
    )


def large_network(count):
    print("Limits for 50,000 structures: 60 s, 2 GB")
    portfolio = default_portfolio(generated(count, seed=0), seed=0)
    budgets = np.full(YEARS, 30 * portfolio.area.sum())
    label = f"{count:,} generated structures, each part at its own rates"
    terms = ProjectTerms(targets=TARGETS)
    programme, _ = processor_timed(label, plan_projects, portfolio, budgets, terms)
    reached = programme.targets[0].reached[0]
    print(f"  {len(programme.projects):,} projects, {reached:.2%} Poor, gap {programme.gap:.3%}")


def main(scale):
    large_network(5_000 * scale)
    if scale == 1:
        reference_case()
