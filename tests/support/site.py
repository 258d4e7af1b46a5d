"""A deployment seen from its pages and from its database, where a test can hold a job in place."""

import re
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
from psycopg.rows import namedtuple_row

from inventory.importers.records import SourceFile
from tests.support.servers import wait_until
from tests.support.visitor import Visitor

NETWORK = "/networks/state/"
BLOCKED = "FROM pg_stat_activity WHERE wait_event_type = 'Lock'"


class Site:
    def __init__(self, deployment, database):
        self.deployment, self._database = deployment, database
        self._database.row_factory = namedtuple_row
        self.visitor = Visitor(deployment.address)
        self.visitor.get(deployment.sign_in_link())

    def sql(self, statement, *values):
        cursor = self._database.execute(statement, values or None)
        return cursor.fetchall() if cursor.description else None

    def count(self, table):
        return self.sql(f"SELECT count(*) AS n FROM {table}")[0].n

    def inventory(self):
        tables = ["structure", "component", "inspection", "campaign", "change", "upload"]
        version = self.sql("SELECT data_version FROM networks_network")
        return [version, *(self.count(f"inventory_{table}") for table in tables)]

    def job(self, number):
        return self.sql("SELECT * FROM jobs_job WHERE id = %s", number)[0]

    def ended(self, number):
        return wait_until(lambda: (job := self.job(number)).ended_at and job, f"job {number}")

    def wait_for_quiet(self):
        wait_until(lambda: not self.count("jobs_job WHERE ended_at IS NULL"), "every job")

    def start(self, path, fields=None, upload=None):
        """Posts a form that starts a job, and returns the job's number."""
        page = self.visitor.post(NETWORK + path, fields, upload)
        found = re.search(r"/jobs/(\d+)/$", page.path)
        assert found, (
            page.status,
            page.path,
            re.findall(r"invalid-feedback[^>]*>([^<]*)", page.text),
        )
        return int(found[1])

    def form(self, path):
        return self.visitor.get(NETWORK + path).fields

    def previewed(self, *names):
        """For each name, an upload of three new bridges: its path and the form that stores it."""
        files = [
            SourceFile(f"{name}.txt", f"id,name\n{name}1,A\n{name}2,B\n{name}3,C\n".encode())
            for name in names
        ]
        jobs = [self.start("campaigns/", upload=file) for file in files]
        paths = [self.ended(job).result_url.removeprefix(NETWORK) for job in jobs]
        return [(path, self.form(path) | {"store": "all"}) for path in paths]

    @contextmanager
    def holding(self, statement):
        """Whoever needs the lock that this statement takes waits until the block ends."""
        with psycopg.connect(self.deployment.database_url) as holder:
            holder.execute(statement)
            yield

    def wait_until_held(self, count=1):
        wait_until(lambda: len(self.sql(f"SELECT pid {BLOCKED}")) >= count, "the lock to be met")

    def wait_until_idle(self):
        """Until the database has settled every transaction but the test's own."""
        others = "pg_stat_activity WHERE backend_xid IS NOT NULL AND usename = current_user"
        wait_until(lambda: not self.count(others), "transactions to end")

    def process_of(self, number):
        """The worker's child that runs this job, if there is one."""
        started = rf'"job": {number}, "kind": "\w+", "pid": (\d+)'
        for pid in re.findall(started, self.deployment.log("worker"))[-1:]:
            with suppress(OSError):
                if "await_job" in Path("/proc", pid, "cmdline").read_text():
                    return int(pid)
        return None
