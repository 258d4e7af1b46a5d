"""axe-core's rules, on the page that a test has reached."""

from axe_playwright_python.sync_playwright import Axe


def assert_accessible(page):
    """Fails on a serious or critical finding. No job may be about to reload the page."""
    page.wait_for_load_state()
    results = Axe().run(page, options={"resultTypes": ["violations"]})
    findings = [
        f"{rule['id']}: {node['html'][:200]}"
        for rule in results.response["violations"]
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"]
    ]
    assert not findings, "\n".join([page.url, *findings])
