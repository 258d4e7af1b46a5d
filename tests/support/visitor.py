"""A browser without scripts: it keeps cookies, and posts a page's form as it stands."""

import secrets
import urllib.request
from dataclasses import dataclass
from html.parser import HTMLParser
from urllib.error import HTTPError
from urllib.parse import urljoin, urlsplit


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self._select, self._is_template = {}, None, False

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self._is_template |= tag == "template"
        if self._is_template:
            return
        if tag == "select":
            self._select = given.get("name")
        elif tag == "option" and ("selected" in given or self._select not in self.values):
            self.values[self._select] = given.get("value", "")
        elif tag == "input" and "name" in given and given.get("type") != "file":
            if given.get("type") not in ("checkbox", "radio"):
                self.values[given["name"]] = given.get("value", "")
            elif "checked" in given:
                self.values[given["name"]] = given.get("value", "on")

    def handle_endtag(self, tag):
        self._is_template &= tag != "template"


@dataclass
class Page:
    status: int
    path: str
    """After a post, the one that it redirects to."""
    text: str

    @property
    def fields(self):
        parser = _Fields()
        parser.feed(self.text)
        return parser.values


class _StayAfterPost(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, request, *details):
        return None if request.data else super().redirect_request(request, *details)


class Visitor:
    def __init__(self, address):
        self._address, self._cookies = address, urllib.request.HTTPCookieProcessor()
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), self._cookies, _StayAfterPost
        )

    def get(self, path, body=None, headers=None):
        request = urllib.request.Request(urljoin(self._address, path), body, headers or {})
        try:
            response = self._opener.open(request, timeout=60)
        except HTTPError as error:
            response = error
        with response:
            path = urlsplit(response.headers.get("Location", response.url)).path
            return Page(response.status, path, response.read().decode())

    def post(self, path, fields=None, upload=None):
        boundary, parts = secrets.token_hex(), []
        token = {cookie.name: cookie.value for cookie in self._cookies.cookiejar}["csrftoken"]
        for name, value in ((fields or {}) | {"csrfmiddlewaretoken": token}).items():
            parts.append((f'name="{name}"', str(value)))
        if upload:
            parts.append((f'name="uploads"; filename="{upload.name}"', upload.content.decode()))
        body = "".join(
            f"--{boundary}\r\nContent-Disposition: form-data; {names}\r\n\r\n{value}\r\n"
            for names, value in parts
        )
        headers = {"Content-Type": f"multipart/form-data; boundary={boundary}"}
        return self.get(path, f"{body}--{boundary}--\r\n".encode(), headers)
