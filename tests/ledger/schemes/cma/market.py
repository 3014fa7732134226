"""Shorthand for the events of CSD0002. May 2024 has bank holidays on Monday 6 and Monday 27."""

from tests.support.driver import event


def at(day, time="10:00:00"):
    return day if "T" in day else f"{day}T{time}"


def transaction(type, received, **fields):
    return event(type, at=at(received), **{"spid": "S1", **fields})


def meter(name="M1", frequency="biannual", treatment="SWWater", **more):
    return event("cma.meter", meter=name, frequency=frequency, treatment=treatment, **{"spid": "S1", **more})


def registered(lp="LP1", effective="2022-03-01", received=None, **more):
    return transaction("T003.1", received or effective, lp=lp, effective=effective, **more)


def read(read_type, effective, received, meter="M1", lp=None, **more):
    kind, more = ("T005.1", {"lp": lp, **more}) if lp else ("T005.0", more)
    return transaction(kind, received, meter=meter, read_type=read_type, effective=effective, **more)


def settlement(party, quarter, amount):
    return event("cma.settlement", party=party, period=f"2024-25-Q{quarter}", amount=amount)
