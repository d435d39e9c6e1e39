import pytest
from rest_framework.test import APIClient

from webapp.api.models import issue_token


class Api(APIClient):
    """Takes addresses under /api/v1/, and sends JSON unless told otherwise."""

    default_format = "json"

    def generic(self, method, path, *arguments, **options):
        path = path if path.startswith("http") else f"/api/v1/{path}"
        return super().generic(method, path, *arguments, **options)


@pytest.fixture
def api_of():
    def client(user, **token):
        return Api(headers={"Authorization": f"Bearer {issue_token(user, 'Tests', **token)}"})

    return client


@pytest.fixture
def api(api_of, owner, workspace):
    return api_of(owner)
