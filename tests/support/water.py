"""A small water market with known charges. LP1 submits three C reads late, at £10 each, and LP2 submits one."""

from tests.support.driver import event

Q1, Q2 = "2024-25-Q1", "2024-25-Q2"


def late_read(meter, lp, day, month="2024-05"):
    """Taken on the 1st, and received too late for R9A but in time for R9C."""
    standing = event("cma.meter", spid=f"S{meter}", meter=meter, treatment="SWWater", frequency="biannual")
    fields = {"spid": f"S{meter}", "meter": meter, "read_type": "C", "effective": f"{month}-01", "lp": lp}
    return [standing, event("T005.1", **fields, at=f"{month}-{day}T10:00")]


def settlements(period, **amounts):
    return [event("cma.settlement", party=party, period=period, amount=amount) for party, amount in amounts.items()]


def first_quarter():
    """LP1's cap is £45, and LP2's is £1,500."""
    reads = [("M1", "LP1", 21), ("M2", "LP1", 21), ("M3", "LP1", 22), ("M4", "LP2", 22)]
    return [*(each for read in reads for each in late_read(*read)), *settlements(Q1, LP1=30_000, LP2=1_000_000)]


def second_quarter():
    """LP1 is charged £20 more, and its cap stays at £45."""
    reads = [("M5", "LP1", 22, "2024-07"), ("M6", "LP1", 22, "2024-07")]
    return [*(each for read in reads for each in late_read(*read)), *settlements(Q2, LP1=0, LP2=0)]
