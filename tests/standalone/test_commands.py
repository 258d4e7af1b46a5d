import stat

import pytest

from tests.support import nbi
from tests.support.needs import maryland_files
from tests.support.product import Product

pytestmark = pytest.mark.standalone


@pytest.fixture(scope="module")
def maryland(tmp_path_factory):
    product = Product(tmp_path_factory.mktemp("maryland"))
    product.loaded = product.json("load", *maryland_files(), "--network", "maryland")
    return product


@pytest.mark.long
def test_maryland_loads(maryland):
    assert (maryland.loaded["structures"], maryland.loaded["in_service"]) == (5637, 5456)
    assert maryland.loaded["by_grade"] == {"good": 1780, "fair": 3425, "poor": 251}


@pytest.mark.long
def test_maryland_s_rates_and_backtest_are_within_one_per_cent(maryland):
    fit = maryland.json("fit", "--network", "maryland", "--backtest", 2018, "--covariates")
    scores = [fit["backtest"][name] for name in ("likelihood", "counts", "no_change")]
    assert scores == pytest.approx([0.114, 0.135, 0.145], rel=0.01)
    deck = fit["chains"]["deck"]
    assert deck["minus_two_log_likelihood"] == pytest.approx(6958.5, rel=0.01)
    assert deck["rates"][:4] == pytest.approx([0.345, 0.128, 0.0266, 0.0237], rel=0.01)


@pytest.mark.long
def test_the_default_model_beats_the_plain_fit_on_maryland(maryland):
    scores = maryland.json("fit", "--network", "maryland", "--backtest", 2018)["backtest"]
    assert scores["likelihood"] < min(scores["plain"], 0.114)


@pytest.mark.long
def test_maryland_s_programme_is_proven_affordable_and_no_worse_than_the_ranking(maryland):
    plan = maryland.json("plan", "--network", "maryland", "--budget", 150_000_000, "--from", 2027)
    ranking, optimised = plan["ranking"], plan["optimised"]
    assert optimised["gap"] <= 0.005
    assert optimised["exposure"] < ranking["exposure"] < plan["no_works"]["exposure"]
    assert 149e6 < max(optimised["spend"] + ranking["spend"]) <= 150e6
    assert all(map(float.__le__, optimised["high_risks"], ranking["high_risks"]))


@pytest.mark.long
def test_maryland_s_projects_meet_the_federal_target_and_can_be_let(maryland):
    network = "--network", "maryland"
    plan = maryland.json(
        "plan", *network, "--budget", 120e6, "--from", 2027, "--target", "poor<=2%"
    )
    optimised, projects = plan["optimised"], plan["optimised"]["projects"]
    assert optimised["gap"] <= 0.005
    assert optimised["shares"]["poor"][-1] <= 2.0001
    assert max(optimised["spend"]) <= 120e6
    assert sum(optimised["firm_spend"][:4]) >= 0.8 * sum(optimised["spend"][:4])
    repairs = [
        own["structure"] for own in projects if any(part["is_treated"] for part in own["parts"])
    ]
    assert len(set(repairs)) == len(repairs) > 200
    for project in projects:
        renewed = {part["kind"] for part in project["parts"] if part["after"] == "9"}
        before = {part["kind"]: part["before"] for part in project["parts"]}
        if "superstructure" in renewed and before["superstructure"] != "9":
            assert "deck" in renewed or "deck" not in before
    risk = maryland.json("risk", *network, "--year", plan["years"][-1])
    no_works = plan["no_works"]
    assert risk["high_risk_structures"] == pytest.approx(no_works["high_risk_structures"][-1], 1e-4)
    assert risk["shares"]["poor"] == pytest.approx(no_works["shares"]["poor"][-1], 1e-4)


@pytest.fixture(scope="module")
def product(tmp_path_factory):
    product = Product(tmp_path_factory.mktemp("small"))
    product.json("load", *nbi.saved(nbi.state_files(), product.folder), "--network", "Small state")
    (product.folder / "empty.txt").touch()
    return product


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("load absent.txt --network new", "absent.txt cannot be read"),
        ("load state-2009.txt empty.txt --network new", "empty.txt: the file is empty"),
        ("fit --network new", "no network “new”; the networks are: small-state."),
        ("plan --network small-state --budget lots", "Enter a number"),
        ("plan --network small-state --budget 5 --from 2099", "cannot start in 2099"),
    ],
)
def test_a_mistake_ends_in_one_sentence(product, command, cause):
    result = product.run(*command.split(), "--json")
    assert (result.returncode, result.stdout) == (1, "")
    assert cause in result.stderr.splitlines()[-1]
    assert "Traceback" not in result.stderr


def test_without_a_terminal_an_extract_retires_nothing_and_warns(product):
    (path,) = nbi.saved([nbi.file(nbi.row("B1", i090=523), name="county.txt")], product.folder)
    result = product.run("load", path, "--network", "Small state")
    assert "60 in service" in result.stdout
    assert "leaves out 59 structures" in result.stderr


def test_each_installation_makes_its_own_private_key(product, tmp_path):
    other = Product(tmp_path)
    other.run("user", "someone")
    keys = [copy.folder / "home" / "secret-key" for copy in (product, other)]
    assert keys[0].read_text() != keys[1].read_text()
    assert stat.S_IMODE(keys[0].stat().st_mode) == 0o600
