"""An incident: one interruption, or the stages of one. It tells its day, its feeders and its customers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from events.stpis import Interruption
from ledger.core.findings import Assessment, Charge, Remark
from ledger.core.prose import counted, day_text, listed, time_text
from ledger.core.rules import Rules
from ledger.core.subjects import Case, Key
from ledger.schemes.stpis import customer, gsl, momentary
from ledger.schemes.stpis.day import day_key, left_out_in, left_out_key, still_off_key
from ledger.schemes.stpis.feeders import classify, unclassified_key
from ledger.schemes.stpis.network import Network, network_of, reach_in, reach_key, waiting, waiting_for_network
from ledger.schemes.stpis.stages import STAGES, Stage, ends_too_soon, local_day, local_time, measure, short_of_notice


class _Part(NamedTuple):
    stage: Stage
    record: Interruption


def incident_key(record: Interruption) -> Key:
    if record.incident:
        return ("incident", record.dnsp, record.incident)
    return ("outage", record.dnsp, record.id)


def assess_incident(case: Case) -> Assessment:
    if (network := network_of(case)) is None:
        return waiting_for_network(case)
    records, found = case.own.of(Interruption), Assessment()
    possible = [record for record in records if not ends_too_soon(record, network.zone)] or records
    day = min(local_day(record, network) for record in possible)  # Appendix D: all of it accrues to its first day.
    year = network.year(day)
    left_out_file, reach_file = case.files([left_out_key(network.dnsp, day), reach_key(network.dnsp, year)])
    parts = sorted(_parts(case, network, day, found), key=lambda part: (part.stage.start_us, part.stage.event))
    if not parts:
        return found
    found.notes[day_key(network.dnsp, year.label, day)] = STAGES.dump([part.stage for part in parts])
    if still_off := sum(part.stage.kind == "open" for part in parts):
        found.notes[still_off_key(network.dnsp, year.label)] = str(still_off)

    left_out = left_out_in(left_out_file)
    parts = [part for part in parts if part.stage.unplanned and part.stage.event not in left_out.events]
    counting = [] if left_out.major else [part for part in parts if part.stage.counts]  # 3.3 and 6.4
    found.notes |= momentary.notes([part.stage for part in counting], network, day, case.rules)
    if reach_in(reach_file).gsl:
        found.charges += _notice_payments(parts, network, day, case.rules)
        _tell_customers(counting, network, day, case.rules, found)
    return found


def _parts(case: Case, network: Network, day: date, found: Assessment) -> Iterator[_Part]:
    for record in case.own.of(Interruption):
        segment = record.feeder_type
        if segment is None:
            file = case.file(("feeder", network.dnsp, str(record.feeder)))
            classified = classify(file, network, network.year(day), case.rules)
            segment = classified.network_type if classified else None
        if segment is None:
            found.remarks += waiting([record], f"a stpis.feeder to classify {record.feeder}").remarks
            found.notes[unclassified_key(network.dnsp, network.year(day), str(record.feeder))] = ""
        elif fault := ends_too_soon(record, network.zone):
            found.remarks.append(Remark("flagged", record.id, f"not counted: {fault}"))
        else:
            stage = measure(record, segment, network, case.rules)
            if stage.kind == "open":
                found.remarks += waiting([record], "a revision that gives its end").remarks
            if len(set(record.nmis)) > stage.stated:
                found.remarks.append(
                    Remark("flagged", record.id, f"it lists more nmis than its {stage.stated} customers")
                )
            yield _Part(stage, record)


def _notice_payments(parts: Sequence[_Part], network: Network, day: date, rules: Rules) -> list[Charge]:
    """Once for each customer. Clause 6.4 excuses none of these."""

    def why(part: _Part, required: int) -> list[str]:
        assert part.record.notice
        given = max(0, network.calendar(rules).between(part.record.notice, local_day(part.record, network)))
        return [
            f"Planned interruption on {time_text(local_time(part.stage.start_us, network.zone))}, "
            f"with notice given on {day_text(part.record.notice)} (event {part.record.id})",
            f"{counted(given, 'business day')} of notice, {required} required",
        ]

    owed: dict[str, Charge] = {}
    for part in reversed(parts):
        if short_of_notice(part.record, part.stage.segment, network, rules):
            terms = gsl.terms(rules, network.dnsp, day, part.record.group, part.stage.segment)
            amount_minor, reason = (
                terms.amount_minor("notice.amount"),
                partial(why, part, terms.get(int, "notice.days")),
            )
            for nmi in part.record.nmis:
                owed[nmi] = terms.payment("notice", nmi, nmi, amount_minor, network.year(day).label, reason)
    return list(owed.values())


def _tell_customers(parts: Sequence[_Part], network: Network, day: date, rules: Rules, found: Assessment) -> None:
    """For a customer, an incident is one interruption that lasts the sum of the stages which list it."""
    year = network.year(day).label
    momentary_minutes = rules.number("momentary_minutes", day, network.dnsp)
    for indexes, nmis in _by_stages(parts).items():
        stages, last = [parts[index].stage for index in indexes], parts[indexes[-1]]
        minutes = sum((stage.minutes for stage in stages), Fraction())
        group, segment = last.record.group, last.stage.segment
        note = customer.note(day, last.stage.start_us, minutes, minutes > momentary_minutes, group, segment)
        for nmi in nmis:
            found.notes["customer", network.dnsp, year, nmi] = note
        terms = gsl.terms(rules, network.dnsp, day, group, segment)
        if minutes > terms.duration_minutes:
            amount_minor, why = terms.amount_minor("duration.amount"), partial(_why_duration, stages, terms, network)
            found.charges += (terms.payment("duration", nmi, nmi, amount_minor, year, why) for nmi in nmis)


def _by_stages(parts: Sequence[_Part]) -> dict[tuple[int, ...], Sequence[str]]:
    """Customers who were off in the same stages fared alike, so each such set is worked out once."""
    stages: dict[str, tuple[int, ...]] = {}
    for index, part in enumerate(parts):
        for nmi in set(part.record.nmis):
            stages[nmi] = (*stages.get(nmi, ()), index)
    alike: defaultdict[tuple[int, ...], list[str]] = defaultdict(list)
    for nmi in sorted(stages):
        alike[stages[nmi]].append(nmi)
    return dict(alike)


def _why_duration(stages: Sequence[Stage], terms: gsl.Terms, network: Network) -> list[str]:
    each = [
        f"{gsl.hours_text(stage.minutes)} from {time_text(local_time(stage.start_us, network.zone))} "
        f"(event {stage.event})"
        for stage in stages
    ]
    return [
        f"Unplanned interruption of {listed(each)}",
        f"{gsl.hours_text(sum(stage.minutes for stage in stages))} off supply, "
        f"{gsl.hours_text(terms.duration_minutes)} allowed for {terms.group or terms.segment} customers",
    ]
