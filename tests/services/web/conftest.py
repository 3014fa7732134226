import pytest

from tests.services.web.market import HOSTILE, Site, new_supply_point, opening


@pytest.fixture
def site(book):
    """The first quarter is closed, and each provider has a new supply point to answer for."""
    book.take(*opening())
    book.close("cma", "2024-25-Q1")
    book.take(new_supply_point("LP1", "S7"), new_supply_point(HOSTILE, "S8"))
    return Site(book)
