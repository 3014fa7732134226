"""Refuses a ruling that no rule would read, so that a decision of the Board is never lost in silence."""

import re

from events.common import Parameter, Suspension
from ledger.schemes.bsc.levels import SP09

_WHOLE_MARKET = {
    *("classes", "classes_f_and_g_apart", "last_legacy_class"),
    *("rpi", "national_cap", "nhh_share_percent", "mhhs_qualifying", "report_days"),
}


def vet_parameter(ruling: Parameter, file: object) -> str | None:
    family, _, member = ruling.name.partition(".")
    if ruling.party and family in _WHOLE_MARKET:
        return f"party: {ruling.name} is the same for every party"
    if family == "segments" and not re.match(r"[a-z][a-z0-9_]*\.", member):
        return "name: a segment is named in small letters, digits and underscores, as in segments.smart.charged"
    return None


def vet_suspension(ruling: Suspension, file: object) -> str | None:
    return f"measure: {SP09} has no charge to suspend" if ruling.measure == SP09 else None
