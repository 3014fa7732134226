"""Refuses a parameter that no rule would read, so that a decision of the Board is never lost in silence."""

import re

from events.common import Parameter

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
