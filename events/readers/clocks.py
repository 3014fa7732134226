"""Local times that a change of the clocks makes doubtful."""

from datetime import datetime, tzinfo


def near_a_change(moment: datetime) -> bool:
    """A cheap first test: every zone changes its clocks at night."""
    return moment.tzinfo is None and not 4 < moment.hour < 22


def clock_change(moment: datetime, zone: tzinfo) -> str | None:
    """How a local time is read, if it occurs twice or never. Either way it has the offset from before the change."""
    before, after = moment.replace(tzinfo=zone, fold=0), moment.replace(tzinfo=zone, fold=1)
    was, becomes = before.utcoffset(), after.utcoffset()
    if was is None or becomes is None or was == becomes:
        return None
    shown = f"{moment:%Y-%m-%d %H:%M}"
    if was > becomes:
        return f"{shown} occurs twice in {zone}, and the first is taken; for the second, write {after.isoformat()}"
    return f"{shown} never occurs in {zone}, as the clocks go forward; it is taken as {moment + (becomes - was):%H:%M}"
