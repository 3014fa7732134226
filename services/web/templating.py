"""The templates, and how they write figures and addresses. Whatever they are given is escaped."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from urllib.parse import urlencode

from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from ledger.core.money import money
from ledger.core.prose import counted, time_text
from ledger.core.scheme import Scheme
from services.documents import MEDIA_TYPES

_SPELLINGS = {"gsp": "GSP", "mwh": "MWh"}


def render(template: str, status: int = 200, /, **context: object) -> HTMLResponse:
    text = _templates().get_template(template).render({"menu": (), "live": False} | context)
    return HTMLResponse(text.encode("utf-8", "backslashreplace"), status)


def address(path: str, /, **query: object) -> str:
    """A party's id may hold any character, so it goes in the query, where `/` and `..` mean nothing."""
    given = urlencode({name: value for name, value in query.items() if value})
    return f"{path}?{given}" if given else path


def short_day(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def zoned(moment: datetime) -> str:
    return f"{time_text(moment)} {moment:%Z}"


def last_moment(missed_from: datetime) -> str:
    return zoned(missed_from - timedelta(seconds=1))


def heading(column: str) -> str:
    return _SPELLINGS.get(column) or column.replace("_", " ").capitalize()


def subtitle(scheme: Scheme) -> str:
    """To follow the scheme's name, without saying it twice."""
    return scheme.title.removeprefix(f"{scheme.name.upper()} ")


def cell(value: object) -> str:
    if isinstance(value, int | Decimal):
        return f"{Decimal(value):,f}"
    return "–" if value is None else str(value)


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.globals |= {"address": address, "file_forms": list(MEDIA_TYPES)}
    templates.filters |= {"money": money, "day": short_day, "time": zoned, "last_moment": last_moment}
    templates.filters |= {"counted": counted, "heading": heading, "subtitle": subtitle, "cell": cell}
    return templates
