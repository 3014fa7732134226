"""A network's events in few words. Unless a test says otherwise it is NET, in Sydney, in 2024-25."""

from tests.support.driver import event, parameter

YEAR = "2024-25"


def stpis(type, dnsp="NET", **fields):
    return event(f"stpis.{type}", dnsp=dnsp, **fields)


def network(timezone="Australia/Sydney", state="NSW", **fields):
    return stpis("network", timezone=timezone, state=state, **fields)


def customers(count=1000, feeder_type="urban", year=YEAR, **fields):
    return stpis("customers", year=year, feeder_type=feeder_type, **{"opening": count, "closing": count} | fields)


def determination(targets=None, year=YEAR, **fields):
    return stpis("determination", year=year, targets=targets or {}, **fields)


def revenue(ar=1_000_000, year=YEAR, **fields):
    return stpis("revenue", year=year, ar=ar, **fields)


def actuals(values, year=YEAR, **fields):
    return stpis("actuals", year=year, values=values, **fields)


def outage(start, minutes, who, feeder_type="urban", **fields):
    """`who` is a number of customers, or their NMIs with spaces between. A bare date starts at 08:00."""
    fields |= {"nmis": who.split()} if isinstance(who, str) else {"customers": who}
    start = start if "T" in start else f"{start}T08:00"
    return stpis("interruption", start=start, minutes=minutes, feeder_type=feeder_type, **fields)


def calls(date, count, answered, **fields):
    abandoned = {} if "abandoned" in fields else {"abandoned_30s": 0}
    return stpis("calls", date=date, calls=count, answered_30s=answered, **abandoned | fields)


def request(kind, reference, date, **fields):
    return stpis("request", kind=kind, reference=reference, date=date, **fields)


def completion(reference, date, **fields):
    return stpis("completion", reference=reference, date=date, **fields)


def setting(name, value, **fields):
    return parameter("stpis", name, value, **fields)


def levels(book, year=YEAR, party="NET"):
    found = [each for each in book.performance("stpis", year) if each.party == party]
    return {each.measure: None if each.value is None else float(each.value) for each in found}


def note(book, measure, year=YEAR):
    return next(each.details["note"] for each in book.performance("stpis", year) if each.measure == measure)


def table(book, name, year=YEAR):
    """Its rows as text, without the party."""
    with book.ledger.read() as view:
        scheme = view.schemes["stpis"]
        return [" ".join(map(str, row[1:])).strip() for row in scheme.tables[name].rows(year, view.books(scheme))]


def remarks(book, kind):
    return {each.event: each.reason for each in book.remarks() if each.kind == kind}
