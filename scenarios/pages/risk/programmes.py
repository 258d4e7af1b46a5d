"""The Risk page shows any programme, and sets beside it only what is counted in the same way."""

from dataclasses import dataclass

from django.db.models import Q

from bridgeapp.networks.models import Network
from scenarios.models import title_of
from scenarios.programmes.models import Method
from scenarios.results.models import versions
from scenarios.risk.models import Basis

NO_WORKS = ""
"""This is the code of the network's own assessment. Any other's is its id."""


@dataclass(frozen=True)
class _Forecast:
    label: str
    scenario: int | None
    is_without_works: bool
    basis: str
    """The first release counted structures by their components or by their overall grade."""
    ages_as_modelled: bool
    is_current: bool


class ProgrammeChoices:
    """These are a network's stored assessments, by their code in the page's address."""

    def __init__(self, network: Network, has_two_bases: bool) -> None:
        """With `has_two_bases`, the network has both overall grades and graded components."""
        stored = network.assessments.annotate(
            is_whole=Q(assumptions__has_key="classes"), is_current=Q(**versions(network))
        ).values(
            *("pk", "scenario", "scenario__name", "method", "is_whole", "is_current"),
            *("scenario__inputs__basis", "scenario__inputs__ageing_change_pct"),
            "scenario__inputs__name",
        )
        self._forecasts: dict[str, _Forecast] = {}
        for row in stored:
            method, scenario = Method(row["method"] or Method.NO_WORKS), row["scenario"]
            title = title_of(row["scenario__name"] or "", row["scenario__inputs__name"])
            basis = row["scenario__inputs__basis"] or Basis.COMPONENTS
            self._forecasts[str(row["pk"]) if scenario else NO_WORKS] = _Forecast(
                label=f"{title} · {method.label}" if scenario else str(method.label),
                scenario=scenario,
                is_without_works=method == Method.NO_WORKS,
                basis=basis if has_two_bases and not row["is_whole"] else Basis.PROJECTS,
                ages_as_modelled=not row["scenario__inputs__ageing_change_pct"],
                is_current=row["is_current"],
            )
        usual = _Forecast(str(Method.NO_WORKS.label), None, True, Basis.PROJECTS, True, True)
        self._forecasts = {NO_WORKS: usual} | self._forecasts

    @property
    def labels(self) -> dict[str, str]:
        return {code: forecast.label for code, forecast in self._forecasts.items()}

    def offered(self, chosen: str, beside: str = NO_WORKS) -> list[tuple[str, str]]:
        """Return the choices that can stand `beside` another, with the one `chosen` now.

        A scenario's own forecast with no works is left out where it is the network's.
        """
        return [
            (code, forecast.label)
            for code, forecast in self._forecasts.items()
            if code in (NO_WORKS, chosen)
            or (
                (beside == NO_WORKS or forecast.basis == self._forecasts[beside].basis)
                and not (forecast.is_without_works and forecast.is_current and self._is_usual(code))
            )
        ]

    def paired(self, first: str, second: str) -> tuple[str, str]:
        """Return the two to compare. One that does not match gives way to the other's no works."""
        if first == NO_WORKS:
            return self._without_works(second), second
        if second == NO_WORKS or self._forecasts[first].basis != self._forecasts[second].basis:
            return first, self._without_works(first)
        return first, second

    def basis_of(self, code: str) -> str:
        return self._forecasts[code].basis

    def _is_usual(self, code: str) -> bool:
        forecast = self._forecasts[code]
        return forecast.ages_as_modelled and forecast.basis == self.basis_of(NO_WORKS)

    def _without_works(self, code: str) -> str:
        scenario = self._forecasts[code].scenario
        own = (
            other
            for other, forecast in self._forecasts.items()
            if forecast.scenario == scenario and forecast.is_without_works
        )
        return NO_WORKS if self._is_usual(code) else next(own, code)
