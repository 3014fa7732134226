"""A network's day: the sums of the incidents that began on it, and whether it is a major event day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from ledger.core.codec import Codec
from ledger.core.findings import Assessment, Remark
from ledger.core.subjects import Case, File, Key
from ledger.schemes.stpis.network import Year, network_of, year_key
from ledger.schemes.stpis.stages import STAGES, Stage


@dataclass(frozen=True, slots=True)
class Totals:
    """The numerators of Appendix A's indices."""

    customer_minutes: Fraction = Fraction()
    sustained: Fraction = Fraction()
    momentary: Fraction = Fraction()
    momentary_events: Fraction = Fraction()

    def __add__(self, other: "Totals") -> "Totals":
        return Totals(
            self.customer_minutes + other.customer_minutes,
            self.sustained + other.sustained,
            self.momentary + other.momentary,
            self.momentary_events + other.momentary_events,
        )


class Day(NamedTuple):
    saidi: Fraction | None  # Over the whole network's base, if that is known.
    segments: dict[str, Totals]


class LeftOut(NamedTuple):
    """What a day's incidents must know of it. Only they watch this, and it seldom changes."""

    major: bool = False
    events: tuple[str, ...] = ()


TOTALS = Codec(dict[str, Totals])
_DAY = Codec(Day)
_LEFT_OUT = Codec(LeftOut)


def day_key(dnsp: str, year: str, day: date) -> Key:
    return ("day", dnsp, year, day.isoformat())


def days_key(dnsp: str, year: str) -> Key:
    return ("days", dnsp, year)


def days_in(file: File) -> dict[date, Day]:
    return {date.fromisoformat(sender[3]): _DAY.load(note) for sender, note in sorted(file.notes.items())}


def still_off_key(dnsp: str, year: str) -> Key:
    """Each incident notes there how many of its records have no duration."""
    return ("still_off", dnsp, year)


def stages_in(file: File) -> list[Stage]:
    stages = (stage for sender, note in file.notes.items() if sender[0] != "recloses" for stage in STAGES.load(note))
    return sorted(stages, key=lambda stage: (stage.start_us, stage.event))


def left_out_key(dnsp: str, day: date) -> Key:
    return ("left_out", dnsp, day.isoformat())


def left_out_in(file: File) -> LeftOut:
    notes = list(map(_LEFT_OUT.load, file.notes.values()))
    return LeftOut(any(note.major for note in notes), tuple(event for note in notes for event in note.events))


def assess_day(case: Case) -> Assessment:
    _, dnsp, label, name = case.key
    day, found = date.fromisoformat(name), Assessment()
    if (network := network_of(case)) is None:
        return found  # Its incidents are withdrawing their notes.
    year = Year(network, network.year(day), case.file(year_key(dnsp, network.year(day))))
    stages = stages_in(case.own)
    found.remarks += _repeats(stages)

    # Such a record is refused if the base is known, so it must not count because it came first.
    too_large = {each.event: fault for each in stages if (fault := year.too_many(each.stated, each.segment))}
    if too_large:
        found.remarks += (Remark("flagged", event, f"not counted: {fault}") for event, fault in too_large.items())
        found.notes[left_out_key(dnsp, day)] = _LEFT_OUT.dump(LeftOut(events=tuple(too_large)))

    segments: defaultdict[str, Totals] = defaultdict(Totals)
    for stage in stages:
        if stage.counts and stage.event not in too_large:
            alone = Fraction() if stage.feeder else stage.interrupted("momentary")  # A feeder counts its own.
            segments[stage.segment] += Totals(stage.customer_minutes, stage.interrupted("sustained"), alone, alone)
            if stage.segment not in year.bases:
                needed = f"waits for the stpis.customers of {dnsp} for {stage.segment} in {label}"
                found.remarks.append(Remark("waiting", stage.event, needed))
    for sender, note in case.own.notes.items():
        for segment, totals in TOTALS.load(note).items() if sender[0] == "recloses" else ():
            segments[segment] += totals

    saidi = sum(each.customer_minutes for each in segments.values()) / year.base if year.base else None
    found.notes[days_key(dnsp, label)] = _DAY.dump(Day(saidi, dict(sorted(segments.items()))))
    if saidi:
        found.notes["verdict", dnsp, label, name] = str(saidi)
        found.notes["boundary", dnsp, label] = ""  # Brings the year's boundary into being.
    return found


def assess_verdict(case: Case) -> Assessment:
    """3.3(b). It stands apart from its day, so that a new boundary sums no day again."""
    _, dnsp, label, name = case.key
    [saidi] = map(Fraction, case.own.notes.values())
    if any(saidi > Fraction(t_med) for t_med in case.file(("t_med", dnsp, label)).notes.values()):
        return Assessment(notes={left_out_key(dnsp, date.fromisoformat(name)): _LEFT_OUT.dump(LeftOut(major=True))})
    return Assessment()


def _repeats(stages: Sequence[Stage]) -> Iterator[Remark]:
    """Customers who lose supply together and get it back in stages are no repeat."""
    alike: defaultdict[str, list[Stage]] = defaultdict(list)
    for stage in stages:
        for other in alike[stage.likeness]:
            if not stage.incident or stage.incident != other.incident or stage.minutes == other.minutes:
                reason = f"looks like a repeat of {other.event}, with the same start, feeder and customers"
                yield Remark("flagged", stage.event, f"{reason}; void one if it is")
                break
        alike[stage.likeness].append(stage)
