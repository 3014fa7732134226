"""A request and its completion: the service measures of clause 5, and the streetlight and connection GSLs."""

from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from events.stpis import Completion, Request
from ledger.core.clock import start_of
from ledger.core.findings import Assessment, Deadline, Remark, Tally
from ledger.core.money import money
from ledger.core.prose import counted, day_text
from ledger.core.rules import Rules
from ledger.core.subjects import Case, latest
from ledger.schemes.stpis import gsl
from ledger.schemes.stpis.network import Network, network_of, reach_in, reach_key, waiting, waiting_for_network

_PARAMETERS = {"streetlight": "streetlight", "connection": "connections", "enquiry": "enquiries"}
_DAY = timedelta(days=1)


class _Job(NamedTuple):
    network: Network
    rules: Rules
    request: Request
    done: Completion | None
    until: date  # Its completion, or else the clock's date.

    @property
    def year(self) -> str:
        return self.network.year(self.request.date).label

    def terms(self, day: date) -> gsl.Terms:
        return gsl.terms(self.rules, self.network.dnsp, day, self.request.group, None)

    def late_from(self, business_days: int) -> date:
        if self.request.agreed:
            return self.request.agreed + _DAY
        return self.network.calendar(self.rules).nth_after(self.request.date, business_days + 1)

    def deadline(self, measure: str, late: date, cost_minor: int, what: str) -> Deadline:
        what = f"{what} for {self.request.customer} ({self.request.reference})"
        return Deadline(start_of(late, self.network.zone), f"GSL-{measure}", self.network.dnsp, cost_minor, what, late)

    def outcome(self, verb: str) -> str:
        return f"{verb} {day_text(self.done.date)} (event {self.done.id})" if self.done else f"not {verb} by then"


def assess_request(case: Case) -> Assessment:
    if (network := network_of(case)) is None:
        return waiting_for_network(case)
    request, done = latest(case.own.of(Request), network.zone), latest(case.own.of(Completion), network.zone)
    if request is None:
        return waiting(case.own.facts, f"the stpis.request {case.key[2]} of {network.dnsp}")
    reach, found = reach_in(case.file(reach_key(network.dnsp, network.year(request.date)))), Assessment()
    job = _Job(network, case.rules, request, done, done.date if done else case.clock.today(network.zone))
    if done and done.date < request.date:
        found.remarks.append(Remark("flagged", done.id, f"it is dated before its request, {request.id}"))
    if reach.first <= request.date <= reach.last:
        _measure(job, found)
    if reach.gsl and request.customer and request.kind == "streetlight":
        _streetlight(job, request.customer, found)
    if reach.gsl and request.customer and request.kind == "connection" and request.agreed:
        _connection(job, request.customer, request.agreed, found)
    return found


def _measure(job: _Job, found: Assessment) -> None:
    """Appendix A. An open request counts once it is overdue."""
    parameter, dnsp = _PARAMETERS[job.request.kind], job.network.dnsp
    late = job.late_from(job.rules.get(int, f"service_days.{parameter}", job.request.date, dnsp))
    if job.done or job.until >= late:
        found.tallies.append(Tally(job.year, dnsp, parameter, "met" if job.until < late else "missed"))
    else:
        found.wake = start_of(late, job.network.zone)


def _streetlight(job: _Job, customer: str, found: Assessment) -> None:
    request = job.request
    allowed = job.terms(request.date).get(int, "streetlight.days")
    late = job.late_from(allowed)
    amount_minor = job.terms(late).amount_minor("streetlight.amount")

    def why() -> list[str]:
        holidays = job.network.calendar(job.rules).holidays_between(request.date, late)
        skipped = "; not counted: " + ", ".join(f"{day_text(day)} ({name})" for day, name in holidays)
        return [
            f"Streetlight fault {request.reference}, reported {day_text(request.date)} (event {request.id})",
            f"Repair agreed by {day_text(request.agreed)}"
            if request.agreed
            else f"{counted(allowed, 'business day')} allowed{skipped if holidays else ''}",
            f"Late from {day_text(late)}; {job.outcome('repaired')}",
        ]

    if job.until >= late:
        found.charges.append(job.terms(late).payment("streetlight", "", customer, amount_minor, job.year, why))
    elif not job.done:
        found.deadlines.append(job.deadline("streetlight", late, amount_minor, "Repair the streetlight"))


def _connection(job: _Job, customer: str, agreed: date, found: Assessment) -> None:
    """Each calendar day is a payment of its own, so that another day reverses nothing."""
    request, terms = job.request, job.terms(agreed + _DAY)
    daily_minor, most_minor = terms.amount_minor("connection.amount"), terms.amount_minor("connection.maximum")

    def why(day: date) -> list[str]:
        return [
            f"New connection {request.reference}, agreed for {day_text(agreed)} (event {request.id})",
            f"{day_text(day)} is day {(day - agreed).days} after that; {job.outcome('connected')}",
            f"{money(daily_minor, 'AUD')} a day, to a maximum of {money(most_minor, 'AUD')}",
        ]

    day, left_minor = agreed + _DAY, most_minor
    while (amount_minor := min(daily_minor, left_minor)) and day <= job.until:
        key = str((day - agreed).days)
        found.charges.append(
            job.terms(day).payment("connection", key, customer, amount_minor, job.year, partial(why, day))
        )
        day, left_minor = day + _DAY, left_minor - amount_minor
    if amount_minor and not job.done:
        found.deadlines.append(job.deadline("connection", day, amount_minor, "Make the new connection"))
