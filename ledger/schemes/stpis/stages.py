"""Appendix A and the Glossary: what one interruption record counts for."""

from datetime import UTC, date, datetime, timedelta, tzinfo
from fractions import Fraction
from hashlib import blake2b
from typing import Literal, NamedTuple

from events.base import instant
from events.stpis import Interruption
from ledger.core.codec import Codec
from ledger.core.rules import Rules
from ledger.schemes.stpis import gsl
from ledger.schemes.stpis.network import Network

MINUTE_US = 60_000_000
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)

Kind = Literal["sustained", "momentary", "planned", "open", "nothing"]


class Stage(NamedTuple):
    event: str
    incident: str | None
    kind: Kind  # An unplanned interruption is sustained or momentary.
    start_us: int
    minutes: Fraction
    segment: str
    feeder: str | None
    stated: int  # The customers that the record gives, before the single-phase rule.
    customers: Fraction
    reinterruption: bool
    exclusion: str | None
    likeness: str  # Equal for records that look like the same interruption.

    @property
    def counts(self) -> bool:
        """In daily SAIDI, and in the indices unless its day is a major event day."""
        return self.unplanned and not self.exclusion

    @property
    def unplanned(self) -> bool:
        return self.kind in ("sustained", "momentary")

    @property
    def customer_minutes(self) -> Fraction:
        return self.customers * self.minutes if self.kind == "sustained" else Fraction()

    def interrupted(self, kind: Kind) -> Fraction:
        """The Glossary counts no new interruption when the same customers go off again."""
        return self.customers if self.kind == kind and not self.reinterruption else Fraction()


STAGES = Codec(list[Stage])


def measure(record: Interruption, segment: str, network: Network, rules: Rules) -> Stage:
    day, dnsp = local_day(record, network), network.dnsp
    stated, minutes = stated_customers(record), duration(record, network.zone)
    customers = Fraction(stated)
    if record.single_phase and record.customers is not None:  # Notes 7 and 8. A list of NMIs is an exact number.
        customers *= Fraction(rules.number("single_phase_percent", day, dnsp)) / 100
    kind: Kind
    if minutes is None:
        kind = "open"
    elif 60 * minutes <= rules.number("shortest_interruption_seconds", day, dnsp):
        kind = "nothing"
    elif record.planned and not short_of_notice(record, segment, network, rules):
        kind = "planned"
    else:
        kind = "sustained" if minutes > rules.number("momentary_minutes", day, dnsp) else "momentary"
    start_us = microseconds(instant(record.start, network.zone))
    alike = "\n".join([f"{start_us} {stated} {segment} {record.feeder}", *sorted(record.nmis)])
    return Stage(
        event=record.id,
        incident=record.incident,
        kind=kind,
        start_us=start_us,
        minutes=minutes or Fraction(),
        segment=segment,
        feeder=record.feeder,
        stated=stated,
        customers=customers,
        reinterruption=record.reinterruption,
        exclusion=record.exclusion,
        likeness=blake2b(alike.encode(), digest_size=8).hexdigest(),
    )


def stated_customers(record: Interruption) -> int:
    return len(set(record.nmis)) if record.customers is None else record.customers


def duration(record: Interruption, zone: tzinfo) -> Fraction | None:
    """In elapsed minutes, across a clock change too. None while the supply is still off."""
    if record.end:
        return Fraction((instant(record.end, zone) - instant(record.start, zone)) // _MICROSECOND, MINUTE_US)
    if record.customer_minutes is not None:
        return Fraction(record.customer_minutes) / (stated_customers(record) or 1)
    return None if record.minutes is None else Fraction(record.minutes)


def ends_too_soon(record: Interruption, zone: tzinfo) -> str | None:
    if record.end and instant(record.end, zone) < instant(record.start, zone):
        return f"the end, {record.end.isoformat()}, is before the start, {record.start.isoformat()}, in {zone}"
    return None


def short_of_notice(record: Interruption, segment: str, network: Network, rules: Rules) -> bool:
    """Table 2. A planned interruption with no date of notice is taken to have had notice."""
    if not (record.planned and record.notice):
        return False
    day = local_day(record, network)
    required = gsl.terms(rules, network.dnsp, day, record.group, segment).get(int, "notice.days")
    return network.calendar(rules).between(record.notice, day) < required


def local_day(record: Interruption, network: Network) -> date:
    return instant(record.start, network.zone).astimezone(network.zone).date()


def microseconds(moment: datetime) -> int:
    return (moment - _EPOCH) // _MICROSECOND


def local_time(start_us: int, zone: tzinfo) -> datetime:
    return (_EPOCH + start_us * _MICROSECOND).astimezone(zone)
