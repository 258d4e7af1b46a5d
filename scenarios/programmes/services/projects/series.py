"""Each method's expected figures are gathered by year, from a forecast or from futures."""

from dataclasses import dataclass, fields

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.projects.internal import (
    ConditionForecast,
    ShareMeasure,
    Spending,
    WorkType,
    measured,
    share_weights,
)
from models_engine.simulation import Summary
from models_engine.simulation.projects.internal import ProjectExperiment
from scenarios.programmes.services.projects.backlog import expected_backlog
from scenarios.programmes.services.projects.model_inputs import ProjectInputs


@dataclass(frozen=True)
class YearlySeries:
    """These are one method's expected figures. The last axis of each array is the year."""

    by_work_type: FloatArray
    reserve: FloatArray
    structures: FloatArray
    high_risks: FloatArray
    high_risk_area: FloatArray
    bands: FloatArray
    exposure: FloatArray
    risk: FloatArray
    backlog: FloatArray
    """The first row is corrective, and the second preventive."""
    area_shares: FloatArray
    count_shares: FloatArray
    """Both have a row for each class, and run from 0 to 1, as the targets do."""
    targets: FloatArray

    @property
    def spend(self) -> FloatArray:
        return np.asarray(self.by_work_type.sum(axis=0))

    def continued(self, later: "YearlySeries") -> "YearlySeries":
        """Return these years, followed by those that only the longer series has."""
        steps = len(self.reserve)
        return YearlySeries(
            *(
                np.append(getattr(self, name), getattr(later, name)[..., steps:], axis=-1)
                for name in (field.name for field in fields(self))
            )
        )


def series_of_forecast(
    problem: ProjectInputs, forecast: ConditionForecast, spending: Spending | None
) -> YearlySeries:
    portfolio, inputs = problem.window.portfolio, problem.inputs
    nothing = np.zeros(portfolio.steps)
    inflation = (1 + inputs.inflation_pct / 100) ** np.arange(portfolio.steps)
    weights = share_weights(portfolio, ShareMeasure(None, by_area=inputs.weigh_by_area))
    targets = [measured(portfolio, forecast, target.limit.measure) for target in problem.targets]
    return YearlySeries(
        by_work_type=spending.by_work_type if spending else np.tile(nothing, (len(WorkType), 1)),
        reserve=spending.reserve if spending else nothing,
        structures=spending.structures if spending else nothing,
        high_risks=forecast.chance_high.sum(axis=1),
        high_risk_area=forecast.chance_high @ portfolio.area,
        bands=forecast.band_chances.sum(axis=2),
        exposure=forecast.expected_criticality.sum(axis=1),
        risk=forecast.expected_criticality @ weights,
        backlog=inflation * expected_backlog(portfolio, forecast, problem.backlog_prices),
        area_shares=forecast.class_chances @ share_weights(portfolio, ShareMeasure([0])),
        count_shares=forecast.class_chances @ share_weights(portfolio, ShareMeasure([0], False)),
        targets=np.reshape(targets, (-1, portfolio.steps)),
    )


def series_of_futures(experiment: ProjectExperiment, summary: Summary) -> YearlySeries:
    places, means = experiment.series, summary.means.T
    return YearlySeries(
        by_work_type=means[places.spend_by_work_type],
        reserve=means[places.reserve_spend],
        structures=means[places.structures_with_works],
        high_risks=means[places.high_risks],
        high_risk_area=means[places.high_risk_area],
        bands=means[places.bands],
        exposure=means[places.exposure],
        risk=means[places.risk],
        backlog=means[[places.corrective_backlog, places.preventive_backlog]],
        area_shares=means[places.area_shares],
        count_shares=means[places.count_shares],
        targets=means[places.targets],
    )
