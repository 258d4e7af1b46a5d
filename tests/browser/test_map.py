"""The Risk page stays true while things change around it, and draws on an owner's tiles."""

import io
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support.product import Product

pytestmark = [pytest.mark.standalone, pytest.mark.long]

ROWS = "id,lat,lon,date,IQOA\nA,45.1,5.1,2024-05-01,3U\nB,45.2,5.2,2024-05-01,1\n"
DRAWN = "map => map.data.filter(layer => layer.text?.length).map(layer => layer.name + layer.text)"


class Tiles(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        Image.new("RGB", (256, 256), "green").save(image := io.BytesIO(), "png")
        self.send_response(200)
        self.send_header("Access-Control-Allow-Origin", "*")
        self.end_headers()
        self.wfile.write(image.getvalue())


@pytest.fixture
def tiles():
    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        server.asked = []
        Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_the_map_follows_the_inventory_and_says_when_it_cannot(page, tmp_path, tiles):
    address = f"http://127.0.0.1:{tiles.server_port}/{{z}}/{{x}}/{{y}}.png"
    product = Product(tmp_path, {"MAP_TILES_URL": address})
    (tmp_path / "two.csv").write_text(ROWS)
    product.succeed("load", "two.csv", "--network", "two")
    product.succeed("risk", "--network", "two")
    with product.serving() as link:
        page.goto(link)
        root = link.partition("/account/")[0] + "/networks/two/"
        with page.expect_response(lambda response: response.url.endswith(".png")):
            page.goto(root + "risk/")
        assert tiles.asked[0].count("/") == 3
        expect(page.locator("#map-1[data-drawn]")).to_be_visible()

        code = "from inventory.models import *; s = Structure.objects.get(number='A'); "
        code += "from inventory.editing import *\nwith editing(s.network, s, None) as d: "
        product.succeed("shell", "-c", code + "d.update(STRUCTURE, {'is_retired': True})")
        year = page.get_by_label("Year", exact=True)
        with page.expect_response(lambda response: "points" in response.url):
            year.fill(year.get_attribute("max"))
        page.wait_for_function(f"() => ({DRAWN})(document.querySelector('#map-1')).length == 1")
        (layer,) = page.locator("#map-1").evaluate(DRAWN)
        assert "<b>B</b>" in layer

        page.evaluate("document.body.dispatchEvent(new Event('htmx:sendError', {bubbles: true}))")
        expect(page.get_by_role("alert")).to_contain_text("did not answer")
        page.context.clear_cookies()
        year.fill(year.get_attribute("min"))
        expect(page.get_by_role("button", name="Sign in")).to_be_visible()
