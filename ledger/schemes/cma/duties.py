"""R1, R3 and R5: a notification from the CMA must be answered in time. The clock watches them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from events import cma
from events.base import instant
from ledger.core.findings import Assessment
from ledger.core.prose import counted, day_text
from ledger.core.subjects import File
from ledger.schemes.cma.table import LONDON, SW, Table


class Duty(NamedTuple):
    notification: cma.SpidTransaction
    measure: str
    party: str
    answered_by: Sequence[str]


def duties(file: File) -> Iterator[Duty]:
    for fact in file.facts:
        match fact:
            case cma.NewSpidForProvider():
                yield Duty(fact, "R1A", fact.lp, ("T003.0", "T009.2"))
                yield Duty(fact, "R1B", fact.lp, ("T003.0", "T009.2"))
            case cma.NewSpidForWholesaler(connection="gap_site" | "change_of_use", service="water"):
                yield Duty(fact, "R3A", SW, ("T007.0",))
            case cma.NewSpidForWholesaler(connection="gap_site" | "change_of_use", water_spid=None):
                yield Duty(fact, "R5A", SW, ("T007.1",))


def judge_duties(file: File, table: Table, today: int, found: Assessment) -> None:
    for duty in duties(file):
        _judge(duty, file, table, today, found)


def _judge(duty: Duty, file: File, table: Table, today: int, found: Assessment) -> None:
    notification = duty.notification
    sent = table.day_of(notification.at)
    limit = table.standard(duty.measure, duty.party, sent)
    if limit is None or _lifted(duty, file, table, sent):
        return
    fails_on = sent + limit.within + 1
    standard = table.standard(duty.measure, duty.party, fails_on) or limit  # Priced on the charge's date.
    answer, wanted = _first_answer(duty, file), " or ".join(duty.answered_by)

    def why() -> list[str]:
        received = f"{answer.type} received {table.moment_text(answer.at)} (event {answer.id})" if answer else None
        return [
            f"{notification.type} for SPID {notification.spid}, sent {table.moment_text(notification.at)} "
            f"(event {notification.id})",
            f"{wanted} was due within {counted(limit.within, 'Business Day')}, by {day_text(table.date(fails_on - 1))}"
            + table.holidays_text(sent, fails_on),
            received or "No answer received",
        ]

    if answer and (answered := table.day_of(answer.at)) < fails_on:
        found.tallies.append(table.tally(standard, answered, True))
    elif today >= fails_on:
        found.tallies.append(table.tally(standard, fails_on, False))
        found.charges.append(table.charge(standard, notification.id, fails_on, why))
    else:
        found.deadlines.append(table.deadline(standard, fails_on, f"Send {wanted} for SPID {notification.spid}"))


def _first_answer(duty: Duty, file: File) -> cma.Transaction | None:
    sent = instant(duty.notification.at, LONDON)
    answers = [
        each for each in file.of(cma.Transaction) if each.type in duty.answered_by and instant(each.at, LONDON) >= sent
    ]
    return min(answers, key=lambda answer: answer.precedence(LONDON), default=None)


def _lifted(duty: Duty, file: File, table: Table, sent: int) -> bool:
    """The notes to R1, R3 and R5: a deregistration that comes soon enough lifts the duty."""
    days = table.rules.get(int, f"measures.{duty.measure}.lifted_within", table.date(sent), duty.party)
    return any(each.status == "DEREG" and table.day_of(each.at) <= sent + days for each in file.of(cma.SpidStatus))
