"""CSD0002 the slow and obvious way: no subjects, no folding, and every day walked one by one."""

from collections import Counter
from datetime import date, datetime, timedelta
from functools import cache
from math import ceil

import holidays

DAY = timedelta(days=1)
MEASURED = ("SWWater", "PrivateWater", "PrivateEffluent")


@cache
def bank_holidays(year):
    return set(holidays.country_holidays("GB", subdiv="SCT", years=year))


class Model:
    """`events` are the standing ones, with London times that have no offset. `now` is the scheme's clock."""

    def __init__(self, events, now):
        self.events = sorted((e for e in events if not e.get("rejected")), key=lambda e: (e.get("at", ""), e["id"]))
        self.holidays = {date.fromisoformat(e["date"]) for e in self.of("holiday", scheme="cma")}
        self.today = self.received({"at": now.isoformat()})
        self.charges = Counter()
        self.duties()
        self.notices()
        self.late_reads()
        for meter in {e[name] for e in self.events for name in ("meter", "new_meter") if name in e}:
            self.missed_reads(meter)

    def bill(self, quarters):
        """In pence, by party and code: all that is due for these first quarters of a Year."""
        first = date(int(quarters[0][:4]), 4, 1)
        due, uncapped, earned = Counter(), Counter(), Counter()
        for (_, payer, payee, day), amount in self.charges.items():
            if 0 <= 12 * (day.year - first.year) + day.month - first.month < 3 * len(quarters):
                if payee == "CMA":
                    uncapped[payer] += amount
                else:
                    due[payer, "SWLP"] += amount
                    earned[payee] += amount
        for party, amount in uncapped.items():
            qr = sum(e["amount"] for e in self.of("cma.settlement", party=party) if e["period"] in quarters)
            due[party, "CMA"] = min(amount, (qr * 15 + 50) // 100)
        for party, amount in earned.items():
            due[party, "SWLP"] -= min(amount, due[party, "CMA"] if len(quarters) == 4 else uncapped[party])
        return due

    def of(self, *types, **fields):
        return [e for e in self.events if e["type"] in types and all(e.get(k) == v for k, v in fields.items())]

    def roll(self, day):
        day = date.fromisoformat(day) if isinstance(day, str) else day
        while day.weekday() > 4 or day in bank_holidays(day.year) or day in self.holidays:
            day += DAY
        return day

    def received(self, event):
        at = datetime.fromisoformat(event["at"])
        return self.roll(at.date() + DAY * (at.hour >= 18))

    def plus(self, day, count):
        for _ in range(count):
            day = self.roll(day + DAY)
        return day

    def elapsed(self, since, event):
        day, end, count = self.roll(since), self.received(event), 0
        while day < end:
            day, count = self.roll(day + DAY), count + 1
        return count

    def level(self, number, day):
        changes = [e for e in self.of("parameter", name=f"level_{number}") if e["effective"] <= str(day)]
        changes.sort(key=lambda e: e["effective"])
        return 100 * int(changes[-1]["value"] if changes else {0: 0, 1: 10, 2: 25, 3: 40}[number])

    def charge(self, measure, payer, day, level, less=0, times=1, payee="CMA"):
        if amount := times * max(self.level(level, day) - self.level(less, day), 0):
            self.charges[measure, payer, payee, day] += amount

    def duties(self):
        for e in self.of("T002.0", "T002.1"):
            if e["type"] == "T002.0":
                payer, answers, rows = e["lp"], ("T003.0", "T009.2"), [("R1A", 5, 2, 0), ("R1B", 10, 3, 2)]
            elif e["connection"] == "new" or (e.get("service") == "sewerage" and e.get("water_spid")):
                continue
            elif e.get("service") == "sewerage":
                payer, answers, rows = "SW", ("T007.1",), [("R5A", 15, 3, 0)]
            else:
                payer, answers, rows = "SW", ("T007.0",), [("R3A", 15, 3, 0)]
            sent = self.received(e)
            lifts = self.of("T015.0", "T015.2", spid=e["spid"], status="DEREG")
            if any(self.received(each) <= self.plus(sent, 5) for each in lifts):
                continue
            answered = [self.received(each) for each in self.of(*answers, spid=e["spid"]) if each["at"] >= e["at"]]
            for measure, within, level, less in rows:
                fails = self.plus(sent, within + 1)
                if fails <= self.today and not any(day < fails for day in answered):
                    self.charge(measure, payer, fails, level, less)

    def late(self, event, payer, *rows, since=None):
        for measure, within, level, less in rows:
            if self.elapsed(since or event["effective"], event) > within:
                self.charge(measure, payer, self.received(event), level, less)

    def notices(self):
        for e in self.of("T007.0"):
            notified = self.of("T002.1", spid=e["spid"])
            if (e.get("connection") or (notified and notified[-1]["connection"])) == "new":
                extra = 3 * bool(e.get("accredited"))
                self.late(e, "SW", ("R2A", 5 + extra, 2, 0), ("R2B", 9 + extra, 3, 2))
        for e in self.of("T015.0"):
            if e["status"] not in ("DEREG", "TTRAN"):
                self.late(e, "SW", ("R6A", 2, 2, 0), ("R6B", 6, 3, 2))

    def in_effect(self, events, day):
        events = [e for e in events if e.get("effective", "") <= str(day)]
        return max(reversed(events), key=lambda e: e.get("effective", ""), default=None)

    def standing(self, meter, day, seen=()):
        if own := self.in_effect(self.of("cma.meter", meter=meter), day):
            return own
        swaps = sorted(self.of("T017.0", new_meter=meter), key=lambda e: e["effective"])
        sources = [
            (e, self.standing(e["meter"], e["effective"], (*seen, meter))) for e in swaps if e["meter"] not in seen
        ]
        known = [(swap, data) for swap, data in sources if data]
        return next((data for swap, data in reversed(known) if swap["effective"] <= str(day)), known and known[0][1])

    def responsible(self, spid, day):
        notified = [e for e in self.of("T002.0", spid=spid) if self.received(e) <= day]
        holder = self.in_effect(self.of("T003.1", spid=spid), day) or (notified and notified[-1])
        return holder and holder["lp"]

    def late_reads(self):
        for e in self.of("T005.0", "T005.1", "T017.0"):
            data, kind = self.standing(e["meter"], e["effective"]), e.get("read_type", "E")
            if not data or data["treatment"] not in MEASURED:
                continue
            if e["type"] == "T005.1":
                self.provider_read(e, kind, data.get("spid") or e["spid"])
                continue
            if kind in "IFEOXY":
                first = 13 if data["treatment"] != "SWWater" else 8 if e.get("accredited") else 5
                self.late(e, "SW", ("R7A", first, 2, 0), ("R7B", first + 8, 3, 2))
            if kind == "C" and data["treatment"] == "SWWater":
                self.late(e, "SW", ("R7C", 13, 1, 0), ("R7D", 60, 2, 1))
            measure, within = ("R8B", 40) if data["frequency"] == "monthly" else ("R8A", 160)
            if (nc := ceil((self.elapsed(e["effective"], e) - within) / within)) > 0:
                self.charge(measure, "SW", self.received(e), 2, times=nc)
                if lp := self.responsible(data.get("spid"), self.received(e)):
                    self.charge(measure, "SW", self.received(e), 3, 2, times=nc, payee=lp)

    def provider_read(self, e, kind, spid):
        if kind in "CUR":
            self.late(e, e["lp"], ("R9B", 15, 1, 0) if kind == "U" else ("R9A", 10, 1, 0), ("R9C", 60, 2, 1))
        known = [each for each in self.of("T003.1", spid=spid) if each["at"] <= e["at"]]
        if kind in "TS" and (start := self.in_effect(known, date.max)) and not (kind == "S" and start.get("polr")):
            self.late(e, e["lp"], ("R9D", 5, 2, 0), ("R9E", 10, 3, 2), since=start["effective"])

    def missed_reads(self, meter):
        reads = [(e.get("read_type", "E"), e) for e in self.of("T005.0", "T005.1", "T017.0", meter=meter)]
        reads += [("O", e) for e in self.of("T017.0", new_meter=meter)]
        statements = {e.get("effective"): e for e in self.of("cma.meter", meter=meter)}.values()
        days = {self.roll(e["effective"]) for _, e in reads}
        days |= {self.roll(e["last_read"]) for e in statements if "last_read" in e}
        pauses = [(self.roll(e["effective"]), self.received(e)) for kind, e in reads if kind in "IOY"]
        end = min([self.today, *(self.roll(e["effective"]) for kind, e in reads if kind in "FE")])
        day, count = min(days, default=end), 0
        while (day := self.roll((before := day) + DAY)) <= end:
            data = self.standing(meter, day) or {}
            spid = data.get("spid")
            vacancy = self.in_effect(self.of("cma.vacancy", spid=spid), day)
            statuses = [e for e in self.of("T015.0", "T015.2", spid=spid) if e["status"] != "TTRAN"]
            status = self.in_effect(statuses, day)
            idle = (vacancy and vacancy["vacant"]) or (status and status["status"] != "REC")
            paused = any(first <= day <= last for first, last in pauses)
            if spid and data["treatment"] in MEASURED and not (data.get("domestic") or idle or paused):
                count += 1
                measure, within = ("R10B", 40) if data["frequency"] == "monthly" else ("R10A", 160)
                if count > within:
                    count = 0
                    if lp := self.responsible(spid, before):
                        self.charge(measure, lp, day, 3)
            starts = {self.roll(e["effective"]) for e in self.of("T003.1", spid=spid)}
            if day in days | starts | {last for _, last in pauses}:
                count = 0
