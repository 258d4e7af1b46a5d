"""The Ageing page."""

from typing import Any

from django.http import HttpResponse

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.ui.tables import render_with_tables
from scenarios.ageing.figures import years_in_grade_chart
from scenarios.ageing.tables import RateTable, rate_rows
from scenarios.freshness import freshness


@network_view()
def ageing(request: NetworkRequest) -> HttpResponse:
    model = request.network.ageingmodels.first()
    context: dict[str, Any] = {"model": model, **freshness(request.network, model)}
    if model:
        kinds = request.network.component_kinds.values_list("code", flat=True)
        chains = [model.chains[code] for code in kinds if code in model.chains]
        context |= {
            "chains": chains,
            "totals": {
                name: sum(chain[name] for chain in chains)
                for name in ("pairs", "spanning_works", "improved")
            },
            "references": sorted({chain["reference"] for chain in chains}),
            "chart": years_in_grade_chart(chains),
            "table": RateTable(
                [row for chain in chains for row in rate_rows(chain)], request.network
            ),
        }
    return render_with_tables(request, "ageing/model.html", context)
