"""Events of Annex S-1 in few words. Unless a test says otherwise, it is May 2024 in GSP Group _A.

That year, £0.13 is £0.29, £1.43 is £3.24, £25.50 is £57.86 and £1,275,000 is £2,892,857.14.
"""

from datetime import date, timedelta

from tests.support.driver import event, parameter

MAY = "2024-05"


def run(volumes, kind="RF", on="2024-05-01", supplier="AAAA", **more):
    """Its Settlement Day is 400 days before the run, unless one is given."""
    day = (date.fromisoformat(on) - timedelta(days=400)).isoformat()
    fields = {"supplier": supplier, "gsp": "_A", "settlement_date": day, "run": kind, "run_date": on}
    return event("bsc.run", **fields | more, volumes={str(id): str(mwh) for id, mwh in volumes.items()})


def take(supplier, cap_take, nhh_take, **more):
    fields = {"supplier": supplier, "gsp": "_A", "month": MAY, "cap_take": cap_take, "nhh_take": nhh_take}
    return event("bsc.take", **fields | more)


def group_take(**more):
    """A tenth of the nation, so the group's cap is £289,285.714."""
    return event("bsc.group_take", **{"gsp": "_A", "year": "2024-25", "mwh": 10, "national_mwh": 100} | more)


def funding(party="GEN1", share="0.5", month=MAY):
    return event("bsc.funding", party=party, month=month, share=share)


def price(amount, effective="2020-01-01"):
    return event("bsc.price", effective=effective, price=amount)


def registration(first_month, last_month=None, supplier="AAAA", **more):
    fields = {"supplier": supplier, "gsp": "_A", "first_month": first_month, "last_month": last_month}
    return event("bsc.registration", **fields | more)


def log(month, at):
    return event("bsc.log", supplier="AAAA", gsp="_A", month=month, at=at)


def setting(name, value, effective="2000-01-01", **more):
    return parameter("bsc", name, value, effective, **more)


def suspension(start, end=None, **more):
    return event("suspension", scheme="bsc", start=start, end=end, **more)


def levels(book, month=MAY):
    """Such as {"AAAA SP08a RF": ("90.00", "no")}."""
    return {
        " ".join(filter(None, (each.party, each.measure, each.details["run"]))): (str(each.value), each.details["met"])
        for each in book.performance("bsc", month)
    }


def waiting(book):
    return [remark.reason for remark in book.remarks() if remark.kind == "waiting"]
