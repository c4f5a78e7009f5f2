import pytest

from benchmarks.serving import Server, chromium

from .driver import Visitor


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


# Playwright keeps an event loop running, which other tests must not inherit.
@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def new_visitor(browser, server):
    """Makes visitors, each in a browser profile of their own. A console error fails the test."""
    visitors = []

    def make(url=server.url, **options):
        visitors.append(Visitor(browser, url, **options))
        return visitors[-1]

    yield make
    for visitor in visitors:
        visitor.context.close()
    assert [error for visitor in visitors for error in visitor.errors] == []


@pytest.fixture
def visitor(new_visitor):
    return new_visitor()
