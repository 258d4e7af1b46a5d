"""Times a job from its request to its start, on an idle embedded server."""

import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path

from tests.support.product import Product
from tests.support.visitor import Visitor

IDLE_SECONDS, JOBS = 6, 3


def main(scale):
    with tempfile.TemporaryDirectory() as folder:
        product = Product(Path(folder))
        (product.folder / "one.csv").write_text("id,date,IQOA\nA,2024-05-01,2\n")
        product.succeed("load", "one.csv", "--network", "n")
        with product.serving() as link, closing(sqlite3.connect(product.database)) as database:
            visitor = Visitor(link)
            visitor.get(link)
            visitor.get("/networks/n/")
            for number in range(1, JOBS + 1):
                time.sleep(IDLE_SECONDS)
                started = time.perf_counter()
                visitor.post("/networks/n/refresh/")
                query = "SELECT 1 FROM jobs_job WHERE id = ? AND state != 'queued'"
                while not database.execute(query, [number]).fetchone():
                    time.sleep(0.01)
                print(
                    f"Job {number} started after {time.perf_counter() - started:.2f} s (limit: 1)"
                )
