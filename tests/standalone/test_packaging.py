"""The product installed from a wheel and from a git address, then run from another folder."""

import shutil
import subprocess
import sys
import sysconfig
import urllib.request
import venv

import pytest

from tests.support import nbi
from tests.support.needs import CHECKOUT, program
from tests.support.product import Product

pytestmark = [pytest.mark.standalone, pytest.mark.long]


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def wheel(folder):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, CHECKOUT)
    return next(folder.glob("*.whl"))


def git_address(folder):
    git, copy = program("git"), folder / "repository"
    shutil.copytree(CHECKOUT, copy, ignore=shutil.ignore_patterns(".venv", ".git", ".*_cache"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        run(git, *arguments, cwd=copy)
    return f"git+{copy.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_address])
def test_an_installed_copy_runs_the_main_job(source, tmp_path):
    venv.create(tmp_path / "venv")
    programs = tmp_path / "venv" / "bin"
    # Dependencies are borrowed from this environment; its editable bridgeapp is not.
    (packages,) = tmp_path.glob("venv/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    flags = ["--no-deps", "--no-build-isolation", "--ignore-installed"]
    run(programs / "python", "-m", "pip", "install", *flags, source(tmp_path), cwd=tmp_path)

    product = Product(tmp_path, programs=programs)
    where = run(
        programs / "python", "-c", "import inventory; print(inventory.__file__)", **product.options
    )
    assert where.startswith(str(packages))
    product.json("load", *nbi.saved(nbi.state_files(), tmp_path), "--network", "state")
    plan = product.json("plan", "--network", "state", "--budget", 2e6, "--from", 2027)
    assert plan["optimised"]["exposure"] < plan["no_works"]["exposure"]
    with product.serving() as link:
        cookies = urllib.request.HTTPCookieProcessor()
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
        opener.open(link)
        root = link.split("/account/")[0]
        assert b"Map in" in opener.open(f"{root}/networks/state/risk/").read()
        assert b".sidebar" in opener.open(f"{root}/static/css/app.css").read()
