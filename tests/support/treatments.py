"""Small networks of bridges, and the portfolios that their treatments give."""

from scenarios.ageing.services.versions import current_model
from scenarios.stock.components import read_stock
from scenarios.stock.portfolio.building import build_portfolio
from tests.support import nbi


def load_bridges(network, ratings):
    """Each bridge is a text of its items 58, 59, 60 and 62, such as "457N", seen in 2026."""
    items = ("i058", "i059", "i060", "i062")
    rows = [
        nbi.row(f"B{number:02}", i090="326", **dict(zip(items, own, strict=True)))
        for number, own in enumerate(ratings)
    ]
    nbi.load(network, nbi.file(*rows))


def portfolio_of(network, years=range(2027, 2033), **prices):
    network.refresh_from_db()
    stocks = read_stock(network, "projects")
    return build_portfolio(network, stocks, current_model(network), years, "safety", **prices)


def treatment_named(planned, code):
    codes = [row.code for row in planned.treatments]
    return planned.portfolio.treatments[codes.index(code)]
