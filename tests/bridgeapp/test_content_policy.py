"""The content security policy. The browser tests fail on any page that it breaks."""

import re

from django.conf import settings

POLICY = {
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "worker-src blob:",
    "form-action 'self'",
    *(f"{name} 'none'" for name in ("object-src", "frame-src", "base-uri", "frame-ancestors")),
}


def directives(header):
    return {frozenset(directive.split()) for directive in header.split(";")}


def test_pages_and_refusals_allow_only_what_plotly_needs(network, member, client):
    viewer = member(network, "viewer")
    pages = [viewer.get(url) for url in (network.url("risk"), network.url("members"), "/nothing/")]
    assert [page.status_code for page in pages] == [200, 403, 404]
    for page in [*pages, client.get("/account/sign-in/")]:
        assert directives(page["Content-Security-Policy"]) == directives(";".join(POLICY))
        assert page["X-Content-Type-Options"] == "nosniff"


def test_no_template_holds_a_script_that_the_policy_would_block():
    inline = re.compile(r"<script(?![^>]*\ssrc=)|\s(hx-)?on[a-z:-]+=\"|javascript:")
    templates = list((settings.ASSETS / "templates").rglob("*.html"))
    assert templates
    assert [
        template for template in templates if inline.search(template.read_text(encoding="utf-8"))
    ] == []
