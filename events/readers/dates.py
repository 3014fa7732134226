"""Dates, times and periods as people write them. Every function raises ValueError."""

import calendar
import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from events.readers.cells import Exact
from events.readers.options import DateOrder

EXCEL_EPOCH = datetime(1899, 12, 30)

# Only abbreviations that mean one thing in these markets.
_HOURS_AHEAD = {"utc": 0, "gmt": 0, "bst": 1, "awst": 8, "acst": 9.5, "acdt": 10.5}
_HOURS_AHEAD |= {"aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13}
ZONES = {name: timezone(timedelta(hours=hours)) for name, hours in _HOURS_AHEAD.items()}

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: number for number, name in enumerate(_NAMES.split(), 1) for size in (3, 4, 9)}
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ](?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d{6})(?:t?(\d{4}(?:\d\d)?z?))?")
_TIME = re.compile(
    r"(?<![\d:./])(?P<h>\d{1,2})(?::(?P<m>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?|(?:\.(?P<dotted>\d\d))?(?= ?[ap]\.?m\b))"
    r"(?: ?(?P<half>[ap])\.?m\b\.?| ?hrs\b)?"
    rf"(?: ?(?:utc|gmt)?(?P<offset>[+-]\d\d?(?::?\d\d)?)$| ?\(?(?P<zone>z|{'|'.join(ZONES)})\b\)?)?"
)
_NOISE = re.compile(
    r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|of|at)\b|(?<=\d)(?:st|nd|rd|th|t)\b"
)
_NUMERIC = re.compile(r"(?<![\d/.:-])(\d\d?) ?([/. -]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)(?![\d/:])")
_WITHOUT_COLONS = re.compile(r"(\d+[/.-]\w+[/.-]\d+ )(\d\d?)\.?(\d\d)(?:\.(\d\d(?:\.\d+)?))?( ?[ap]m)?")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")


def orders(cell: str) -> list[DateOrder]:
    """The orders in which the cell is a real date. None of them for a date that is not just day, month and year."""
    if not (match := _NUMERIC.search(cell[:80])):
        return []
    first, second, year = int(match[1]), int(match[3]), _year(match[4])
    readings = ((DateOrder.DAY_FIRST, first, second), (DateOrder.MONTH_FIRST, second, first))
    return [
        order for order, day, month in readings if 0 < month < 13 and 0 < day <= calendar.monthrange(year, month)[1]
    ]


def is_open_to_order(cell: str) -> bool:
    return bool((match := _NUMERIC.search(cell[:80])) and int(match[1]) != int(match[3]))


def read_moment(cell: str, order: DateOrder, epoch: datetime) -> datetime:
    """Midnight, if the cell has no time."""
    if _ISO.fullmatch(cell):
        return datetime.fromisoformat(cell)
    text = " ".join(cell.lower().split())
    if len(text) > 80 or not text.isascii():
        raise ValueError("not a date")
    if _SERIAL.fullmatch(text):
        return epoch + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
    if compact := _COMPACT.fullmatch(text):
        return datetime.fromisoformat(f"{compact[1]}T{compact[2] or '00'}".upper())
    if loose := _WITHOUT_COLONS.fullmatch(text):
        text = "{}{}:{}:{}{}".format(*loose.group(1, 2, 3), loose[4] or "00", loose[5] or "")
    if not (clock := _TIME.search(text)):
        return datetime.combine(_day(text, order), time())
    since_midnight, zone = _clock(clock)
    day = _day(f"{text[: clock.start()]} {text[clock.end() :]}", order)
    return datetime.combine(day, time(), zone) + since_midnight


def read_time(cell: str) -> tuple[timedelta, tzinfo | None] | None:
    """A time of day alone, as the time since midnight; None for any other cell."""
    text = " ".join(cell.lower().split())[:80]
    if clock := _TIME.fullmatch(text):
        return _clock(clock)
    if re.fullmatch(r"0[.,][0-5]\d", text) and type(cell) is not Exact:
        raise ValueError("it could be hours and minutes, or a fraction of a day; write it with a colon")
    if re.fullmatch(r"0(?:[.,]\d+)?", text, re.ASCII):
        return timedelta(seconds=round(float(text.replace(",", ".")) * 86400)), None
    if re.fullmatch(r"\d{3,4}", text, re.ASCII):
        return read_time(f"{text[:-2]}:{text[-2:]}")
    return None


def read_month(cell: str) -> str | None:
    """None for a cell that is not a month alone."""
    parts = re.findall(r"\d+|[a-z]+", cell[:80].lower(), re.ASCII)
    match sorted(parts, key=lambda part: (part.isdigit(), len(part))):  # The month, then the year.
        case [name, year] if name in _MONTHS and len(year) in (2, 4) and year.isdigit():
            if len(year) == 2 and cell[0].isdigit():
                raise ValueError("it could be a day or a year; write a month such as 2024-05")
            return f"{_year(year)}-{_MONTHS[name]:02}"
        case [month, year] if len(year) == 4 and len(month) < 3 and (year + month).isdigit():
            return f"{year}-{int(month):02}"
        case [both] if len(both) == 6 and both.isdigit():
            return f"{both[:4]}-{both[4:]}"
    return None


def read_year(cell: str) -> str:
    """Such as 2024/25, FY2024-2025 or 2024.0. Anything else is left for the contract to refuse."""
    if match := re.fullmatch(r"(?:[fr]y ?)?(?:20)?(\d\d) ?[-/–_] ?(?:20)?(\d\d)", cell, re.IGNORECASE):
        return f"20{match[1]}-{match[2]}"
    if match := re.fullmatch(r"(19\d\d) ?[-/–_] ?(?:19|20)?(\d\d)", cell):
        return f"{match[1]}-{match[2]}"
    return cell.removesuffix(".0")


def read_quarter(cell: str) -> str:
    if match := re.fullmatch(r"q([1-4])[ ,/-]*(.{5,14})|(.{5,14}?)[ ,/-]*q([1-4])", cell, re.IGNORECASE):
        return f"{read_year(match[2] or match[3])}-Q{match[1] or match[4]}"
    return cell


def _day(text: str, order: DateOrder) -> date:
    text = _NOISE.sub(" ", text)
    if not re.fullmatch(r"[a-z\d ,./'-]*", text):
        raise ValueError("not a date")
    parts = re.findall(r"\d+|[a-z]+", text)
    match parts:
        case [year, month, day] if len(year) == 4 and year.isdigit():
            pass
        case [month, day, year] if month in _MONTHS:
            pass
        case [day, month, year] if month in _MONTHS:
            pass
        case [first, second, year] if _NUMERIC.search(text):
            day, month = (first, second) if order is DateOrder.DAY_FIRST else (second, first)
        case _:
            raise ValueError("not a date; write one such as 31/05/2024 or 2024-05-31")
    if not ((year + day).isdigit() and len(year) in (2, 4) and (month in _MONTHS or month.isdigit())):
        raise ValueError("not a date; write one such as 31/05/2024 or 2024-05-31")
    try:
        return date(_year(year), _MONTHS.get(month) or int(month), int(day))
    except (ValueError, OverflowError):
        how = f", reading {order.replace('-', ' ')} (see --dates)" if _NUMERIC.search(text) else ""
        raise ValueError(f"there is no such day{how}") from None


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= 70 else 2000)


def _clock(match: re.Match[str]) -> tuple[timedelta, tzinfo | None]:
    hours, minutes = int(match["h"]), int(match["m"] or match["dotted"] or 0)
    seconds = float((match["s"] or "0").replace(",", "."))
    if match["half"] and hours <= 12:
        hours = hours % 12 + 12 * (match["half"] == "p")
    since_midnight = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if minutes > 59 or seconds >= 60 or since_midnight > timedelta(days=1) or (match["half"] == "a" and hours > 12):
        raise ValueError("there is no such time of day")
    if offset := match["offset"]:
        digits = offset[1:].replace(":", "")
        digits += "00" * (len(digits) < 3)
        ahead = timedelta(hours=int(digits[:-2]), minutes=int(digits[-2:]))
        if ahead > timedelta(hours=14):
            raise ValueError("there is no such offset from UTC")
        return since_midnight, timezone(-ahead if offset[0] == "-" else ahead)
    return since_midnight, ZONES.get(match["zone"], UTC) if match["zone"] else None
