"""SP02 (2.5, 3.6.1): a Performance Monitoring Log is due after each month of a registration. The clock watches it."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import groupby
from typing import NamedTuple

from events import bsc
from events.base import instant
from ledger.core.clock import start_of
from ledger.core.findings import Assessment, Charge, Deadline, Remark
from ledger.core.money import to_minor
from ledger.core.periods import Period, month_of
from ledger.core.prose import counted, day_text, listed, time_text
from ledger.core.rules import Rules
from ledger.core.subjects import Case, latest_by
from ledger.schemes.bsc import indexation
from ledger.schemes.bsc.annex import LONDON, calendar, commenced, exact_pounds, named_month
from ledger.schemes.bsc.indexation import Index


def assess_registration(case: Case) -> Assessment:
    """Tells each month that has begun that its log is due. A Supplier may leave a group and come back."""
    found, now = Assessment(), month_of(case.clock.today(LONDON))
    stated = latest_by(case.own.of(bsc.Registration), lambda each: each.first_month, LONDON)
    coming = []
    for _, each in sorted(stated.items()):
        month = named_month(each.first_month)
        while each.last_month is None or month.label <= each.last_month:
            if month.start > now.start:
                coming.append(month.start)
                break
            found.notes["log", month.label, each.gsp, each.supplier] = each.id
            month = month_of(month.day_after)
    found.wake = start_of(min(coming), LONDON) if coming else None
    return found


def days_allowed(rules: Rules, month: Period, supplier: str) -> int:
    return rules.get(int, "levels.SP02", month.start, supplier)


class _Duty(NamedTuple):
    month: Period
    gsp: str
    supplier: str
    registration: str  # The event's id.
    allowed: int
    due: date
    log: bsc.Log | None


def assess_log(case: Case) -> Assessment:
    _, label, gsp, supplier = case.key
    rules, month, logs = case.rules, named_month(label), case.own.of(bsc.Log)
    if not case.own.notes:
        reason = f"no log of {supplier} in {gsp} is due for {label} so far: it needs a bsc.registration"
        return Assessment(remarks=[Remark("waiting", log.id, reason) for log in logs])
    [registration] = case.own.notes.values()
    log = min(logs, key=lambda log: log.precedence(LONDON), default=None)
    received = instant(log.at, LONDON).astimezone(LONDON).date() if log else None
    found = Assessment(notes={("logs", label): received.isoformat() if received else ""})
    if commenced(rules, "SP02", month, supplier):
        days, allowed, today = calendar(rules, supplier), days_allowed(rules, month, supplier), case.clock.today(LONDON)
        duty = _Duty(month, gsp, supplier, registration, allowed, days.nth_after(month.end, allowed), log)
        late = [days.nth_after(duty.due, n + 1) for n in range(days.between(duty.due, received or today))]
        for charged, within in groupby((day for day in late if not rules.suspended("SP02", supplier, day)), month_of):
            _charge(duty, charged, list(within), case, found)
        if not log:
            found.deadlines.append(_deadline(duty, today, case))
    return found


def _charge(duty: _Duty, charged: Period, days: Sequence[date], case: Case, found: Assessment) -> None:
    """Each Business Day is charged in the month in which it falls."""
    if not (index := indexation.index_for(charged, case.rules, case.file)):
        indexation.await_index(found, charged, duty.gsp, duty.registration)
        return
    rate = case.rules.number("rates.SP02", charged.start, duty.supplier)
    amount, why = to_minor(len(days) * index.adjusted(rate)), partial(_why, duty, days, rate, index, case.rules)
    label = charged.label
    found.charges.append(
        Charge(label, "SP02", duty.supplier, bsc.PAB, amount, days[-1], label, "Annex S-1 3.6.1", why, duty.gsp)
    )


def _deadline(duty: _Duty, today: date, case: Case) -> Deadline:
    """The due day's end or, once that is missed, the start of the next day that will be charged."""
    next_day = calendar(case.rules, duty.supplier).nth_after(max(today, duty.due), 1)
    at = start_of(next_day if today > duty.due else duty.due + timedelta(days=1), LONDON)
    what = f"Update the {duty.month.label} Performance Monitoring Log for {duty.gsp}"
    what += f", which was due on {day_text(duty.due)}" if today > duty.due else ""
    month = month_of(next_day)
    if not (index := indexation.index_for(month, case.rules, case.file)):
        return Deadline(at, "SP02", duty.supplier, 0, f"{what}; {indexation.missing(month)}", next_day)
    cost = to_minor(index.adjusted(case.rules.number("rates.SP02", month.start, duty.supplier)))
    return Deadline(at, "SP02", duty.supplier, cost, f"{what}; each Business Day late is charged", next_day)


def _why(duty: _Duty, days: Sequence[date], rate: Decimal, index: Index, rules: Rules) -> list[str]:
    log, holidays = duty.log, calendar(rules, duty.supplier).holidays_between(duty.month.end, days[-1])
    span = day_text(days[0]) + (f" to {day_text(days[-1])}" if len(days) > 1 else "")
    return [
        f"The {duty.month.label} log for GSP Group {duty.gsp} was due within {counted(duty.allowed, 'Business Day')}, "
        f"by {day_text(duty.due)} (registration: event {duty.registration})",
        f"Received {time_text(instant(log.at, LONDON).astimezone(LONDON))} (event {log.id})" if log else "Not received",
        f"{counted(len(days), 'Business Day')} charged in this month, {span}, at {exact_pounds(index.adjusted(rate))}",
        *([f"Not counted: {listed([f'{day_text(day)} ({name})' for day, name in holidays])}"] if holidays else []),
        f"Rate: {index.working(rate)}",
    ]
