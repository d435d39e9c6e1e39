import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.stack import Stack
from webapp.settings.environment import kept_secret

CHECKOUT = Path(__file__).parents[3]


def test_processes_that_start_together_agree_on_a_private_secret(tmp_path):
    path = tmp_path / "secret-key"
    with ThreadPoolExecutor(8) as pool:
        [secret] = set(pool.map(kept_secret, [path] * 8))
    assert len(secret) >= 50
    assert secret != kept_secret(tmp_path / "another")
    assert path.stat().st_mode & 0o077 == 0


def test_the_manual_lists_every_variable():
    source = "".join(path.read_text() for path in (CHECKOUT / "webapp").rglob("*.py"))
    variables = set(re.findall(r"""env\.\w+\(\s*["']([A-Z_]+)["']""", source))
    manual = "".join(path.read_text() for path in (CHECKOUT / "docs").glob("*.md"))
    assert "DATABASE_URL" in variables
    assert variables - set(re.findall(r"`([A-Z_]+)`", manual)) == set()


@pytest.mark.slow
def test_an_address_without_a_scheme_is_refused_with_an_example(tmp_path):
    with pytest.raises(AssertionError, match="such as https://"):
        Stack(tmp_path, SWINGTRACE_URL="swingtrace.example.com").manage("check")
