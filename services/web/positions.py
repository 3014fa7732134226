"""Parties' running positions, each against its cap."""

from collections.abc import Sequence
from fractions import Fraction

from ledger.core.money import money
from ledger.core.scheme import Scheme
from ledger.liabilities import Liability
from services.web.charts import Meter, Tone, meter
from services.web.visit import Visit

_NEAR = Fraction(8, 10)


def positions(visit: Visit, scheme: Scheme, party: str | None = None) -> Sequence[Liability]:
    """The largest come first."""

    def work() -> list[Liability]:
        found = visit.reader.liabilities(scheme=scheme.name)
        return sorted(found, key=lambda each: (-abs(each.position.after_caps_minor), -each.position.credits_minor))

    party = visit.caller.narrow(party)
    return [each for each in visit.recall(("positions", scheme.name), work) if party in (None, each.position.party)]


def charged(found: Sequence[Liability]) -> list[Liability]:
    """A scheme may pay thousands of customers, who have no liability to watch."""
    return [each for each in found if each.position.accrued_minor or each.position.cap_minor is not None]


def parties_like(visit: Visit, text: str, most: int) -> dict[str, str]:
    """Those whose id or name holds the text, each with its name."""
    everyone = [each for scheme in visit.view.schemes for each in positions(visit, scheme)]
    names = visit.names(each.position.party for each in charged(everyone))
    ids = dict.fromkeys(each.position.party for each in everyone)
    found = [id for id in ids if text.casefold() in f"{id}\n{names.get(id, '')}".casefold()]
    return {id: names.get(id, id) for id in found[:most]}


def cap_meter(liability: Liability) -> Meter | None:
    cap_minor, used_minor = liability.position.cap_minor, liability.position.against_cap_minor
    if cap_minor is None or used_minor is None:
        return None
    caption = f"{money(used_minor, liability.currency)} of {money(cap_minor, liability.currency)}"
    tone: Tone = "bad" if used_minor > cap_minor else "near" if used_minor > _NEAR * cap_minor else "first"
    caption += ", capped" if used_minor > cap_minor else ""
    return meter(used_minor, cap_minor, tone, caption)
