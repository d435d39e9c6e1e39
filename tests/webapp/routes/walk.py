"""Visit each route as each kind of person, and hold the answers against what is expected.

An app states its expectations as `ROUTES`, in a file whose name ends in `_routes.py`, and calls
`walk(ROUTES, request)` from a test there. `test_completeness` fails for a route that none names.
"""

import json
import re
from dataclasses import dataclass, field
from enum import IntEnum

from django.db import connection, transaction
from django.test import Client

from webapp.api.models import issue_token
from webapp.cases.actions import share_case


class Who(IntEnum):
    """The least that a visitor must be."""

    ANYONE = 0
    USER = 1
    VIEWER = 2
    EDITOR = 3
    OWNER = 4
    OPERATOR = 5


ANYONE, USER, VIEWER, EDITOR, OWNER, OPERATOR = Who

MEMBERS = {"outsider": USER, "viewer": VIEWER, "editor": EDITOR, "owner": OWNER}
WRITES = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "(?!cache|django_session|api_token" SET)')


@dataclass(frozen=True)
class Route:
    """`{name.attribute}` in the address or the data is read from the fixture of that name.

    A method that is left out must be refused to everyone. `answers` are the statuses that those
    who are let in may get, besides success.
    """

    address: str
    get: Who | None = None
    post: Who | None = None
    patch: Who | None = None
    delete: Who | None = None
    put: Who | None = None
    data: dict = field(default_factory=dict)
    answers: tuple = ()
    is_personal: bool = False  # the owner's own, and hidden even from other members
    is_invitation: bool = False  # meant to tell an outsider of the workspace

    @property
    def is_api(self):
        return self.address.startswith("/api/")


class Visitor:
    def __init__(self, name, standing, client, token=None):
        self.name, self.standing, self.client = name, standing, client
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}

    def visit(self, method, address, data, is_api):
        """The response and the rows written for it. Nothing of the visit remains."""
        cookies, writes = self.client.cookies.copy(), []

        def watch(execute, sql, *rest):
            writes.extend(filter(WRITES.match, [sql]))
            return execute(sql, *rest)

        with transaction.atomic(), connection.execute_wrapper(watch):
            if is_api:
                body = "" if method == "get" else json.dumps(data)
                response = self.client.generic(
                    method.upper(), address, body, "application/json", headers=self.headers
                )
            else:
                response = getattr(self.client, method)(address, data if method == "post" else None)
            response.body = response.getvalue()
            transaction.set_rollback(True)
        self.client.cookies.clear()
        self.client.cookies.update(cookies)
        return response, writes


def walk(routes, request):
    fixture = request.getfixturevalue
    visits = [
        (route, _fill(route.address, fixture), _fill(route.data, fixture)) for route in routes
    ]
    visitors = _visitors(fixture)
    secrets = [fixture("workspace").pk, fixture("owner").email]
    surprises = []
    for route, address, data in visits:
        for method in ["get", "post", *(["patch", "delete", "put"] if route.is_api else [])]:
            least = getattr(route, method)
            for visitor in visitors if least is not None else visitors[-1:]:
                response, writes = visitor.visit(method, address, data, route.is_api)
                if surprise := _surprise(route, least, visitor, response, writes, secrets):
                    surprises.append(
                        f"{method.upper()} {route.address}, {visitor.name}: {surprise}"
                    )
    assert not surprises, "\n".join(surprises)


def _visitors(fixture):
    link = share_case(fixture("queued_case"), fixture("owner"), allow_download=True)
    holder = Client()
    assert holder.get(link.get_absolute_url()).status_code == 200
    visitors = [Visitor("anonymous", ANYONE, Client()), Visitor("link", ANYONE, holder, link.token)]
    for name, standing in MEMBERS.items():
        user = fixture(name)
        visitors.append(
            Visitor(name, standing, fixture("client_of")(user), issue_token(user, name))
        )
    return visitors


def _surprise(route, least, visitor, response, writes, secrets):
    status = response.status_code
    got = "sign-in" if "/login/?next=" in response.get("Location", "") else status
    is_stranger = visitor.standing < VIEWER and not route.is_invitation
    if is_stranger and any(str(text).encode() in response.body for text in secrets):
        return "learnt of the workspace"
    if least is not None and visitor.standing >= least:
        is_let_in = got in route.answers or (got != "sign-in" and status < 400)
        return None if is_let_in else f"got {got}, but should be let in"
    if got != (refusal := _refusal(route, least, visitor.standing)):
        return f"got {got}, not {refusal}"
    return writes and f"was refused, yet caused {writes[0][:60]}"


def _refusal(route, least, standing):
    if least is None:
        return 405
    if standing == ANYONE or least == OPERATOR:
        return 401 if route.is_api else "sign-in"
    return 404 if standing == USER or route.is_personal else 403


def _fill(value, fixture):
    if isinstance(value, dict):
        return {name: _fill(inner, fixture) for name, inner in value.items()}
    if isinstance(value, str):
        return value.format(**{name: fixture(name) for name in re.findall(r"{(\w+)", value)})
    return value
