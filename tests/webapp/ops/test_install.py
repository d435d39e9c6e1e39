"""Each way to install gives a `swingtrace` that works with no checkout in sight."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from tests.stack import Stack, clean_environment

pytestmark = pytest.mark.slow

CHECKOUT = Path(__file__).resolve().parents[3]


def run(*command, **options):
    done = subprocess.run(
        command, capture_output=True, text=True, env=clean_environment(), **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository of the files that git would take."""
    folder = tmp_path_factory.mktemp("source")
    listed = run(
        "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=CHECKOUT
    )
    for name in listed.split("\0"):
        if (CHECKOUT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, folder / name)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.com"]
    for command in (["init"], ["add", "."], ["commit", "-m", "Source"]):
        run(*git, *command, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """A new environment's bin/. It has only what installing Swingtrace brings."""
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder)
    yield folder / "bin"
    shutil.rmtree(folder)


@pytest.fixture(params=["folder", "wheel", "git"])
def swingtrace(request, source, programs, tmp_path):
    pip = programs / "pip"
    requirement = f"git+file://{source}" if request.param == "git" else source
    if request.param == "wheel":
        run(pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
        [requirement] = tmp_path.glob("*.whl")
    run(pip, "install", "--no-compile", requirement)
    yield programs / "swingtrace"
    run(pip, "uninstall", "--yes", "swingtrace")


def test_the_command_line_and_the_site_work(swingtrace, source, programs, tmp_path):
    (tmp_path / "edges.csv").write_text("from,to\n1,2\n2,3\n")
    assert json.loads(run(swingtrace, "inspect", "edges.csv", "--json", cwd=tmp_path))["nodes"] == 3

    [packages] = programs.parent.glob("lib/*/site-packages")
    for package in ("solver", "frontend", "webapp"):
        for name in run("git", "ls-files", package, cwd=source).splitlines():
            assert (packages / name).exists(), f"{name} is not installed"

    with Stack(tmp_path, program=[swingtrace]) as site:
        assert "Swingtrace" in requests.get(site.url).text
        for path in (
            "healthz",
            "api/schema/",
            "static/css/base.css",
            "static/plotly/plotly.min.js",
        ):
            assert requests.get(f"{site.url}/{path}").status_code == 200, path
