import re
import uuid
from importlib import import_module
from pathlib import Path

from django.urls import get_resolver, resolve

TESTS = Path(__file__).parents[2]


def patterns(entries=None, prefix=""):
    """Every route of the site, as `resolve` names it."""
    for entry in get_resolver().url_patterns if entries is None else entries:
        route = prefix + str(entry.pattern).removeprefix("^")
        yield from (
            patterns(entry.url_patterns, route) if hasattr(entry, "url_patterns") else [route]
        )


def test_every_route_has_an_expectation():
    expected = set()
    for file in TESTS.rglob("test_*routes.py"):
        module = import_module(".".join(file.relative_to(TESTS.parent).with_suffix("").parts))
        for route in module.ROUTES:
            address = re.sub(r"{.*?}", str(uuid.uuid4()), route.address).partition("?")[0]
            expected.add(resolve(address).route)
    assert sorted(set(patterns()) - expected) == [], "See tests/webapp/routes/walk.py."
