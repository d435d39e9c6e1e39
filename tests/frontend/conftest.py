import pytest

from tests.frontend.factory import lattice, made_up_result
from tests.frontend.site import Site


@pytest.fixture
def network():
    return lattice()


@pytest.fixture
def result(network):
    return made_up_result(network)


@pytest.fixture
def site():
    with Site() as site:
        yield site
