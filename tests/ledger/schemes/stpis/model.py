"""The scheme's page, worked out by brute force from the standing events. It shares no code with the rules."""

from collections import Counter, defaultdict
from datetime import UTC, datetime, timedelta
from fractions import Fraction as F  # noqa: N817
from math import exp, log
from statistics import mean, stdev
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import holidays

DAY, THREE_MINUTES = timedelta(days=1), timedelta(minutes=3)
RURAL = ("short_rural", "long_rural")


class Model:
    def __init__(self, events, dnsp, today):
        self.dnsp, self.today = dnsp, today
        latest = {each["id"]: each for each in sorted(events, key=lambda each: each.get("revision", 1))}
        self.events = [each for _, each in sorted(latest.items()) if each.get("dnsp") == dnsp]
        [network] = self.of("network")
        self.zone, self.first_month = ZoneInfo(network["timezone"]), network["year_starts"]
        self.holidays = holidays.country_holidays("AU", subdiv=network["state"])
        self.outages = [self.outage(each) for each in self.of("interruption") if self.minutes(each) is not None]
        self.major = {day for day, saidi in self.daily().items() if saidi > (self.t_med(self.year(day)) or saidi)}
        self.counted = [each for each in self.outages if each.eligible and each.day not in self.major]

    def of(self, type, year=None):
        found = [each for each in self.events if each["type"] == f"stpis.{type}"]
        return [each for each in found if year is None or int(each["year"][:4]) == year]

    def year(self, day):
        return day.year if day.month >= self.first_month else day.year - 1

    def business_days(self, after, through):
        days = (after + DAY * n for n in range(1, (through - after).days + 1))
        return sum(day.weekday() < 5 and day not in self.holidays for day in days)

    def utc(self, moment):
        return (moment if moment.tzinfo else datetime.combine(moment.date(), moment.time(), self.zone)).astimezone(UTC)

    def minutes(self, event):
        if "end" in event:
            return F(int((self.utc(event["end"]) - self.utc(event["start"])).total_seconds()), 60)
        if "customer_minutes" in event:
            return F(event["customer_minutes"]) / event["customers"]
        return F(event["minutes"]) if "minutes" in event else None

    def outage(self, event):
        incident, start = event.get("incident", event["id"]), self.utc(event["start"])
        began = min(
            self.utc(each["start"]) for each in self.of("interruption") if each.get("incident", each["id"]) == incident
        )
        short = "notice" in event and self.business_days(event["notice"], start.astimezone(self.zone).date()) < 4
        third = F(33, 100) if event.get("single_phase") else 1
        return SimpleNamespace(
            id=event["id"],
            incident=incident,
            start=start,
            day=began.astimezone(self.zone).date(),
            minutes=self.minutes(event),
            customers=event["customers"] * third if "customers" in event else len(event["nmis"]),
            nmis=event.get("nmis", ()),
            segment=event["feeder_type"],
            feeder=event.get("feeder"),
            again=event.get("reinterruption"),
            short=short,
            eligible="exclusion" not in event and (short or not event.get("planned")),
        )

    def bases(self, year):
        return {each["feeder_type"]: F(each["opening"] + each["closing"], 2) for each in self.of("customers", year)}

    def daily(self):
        saidi = Counter()
        for each in self.outages:
            if each.eligible and each.minutes > 3:
                saidi[each.day] += each.customers * each.minutes / sum(self.bases(self.year(each.day)).values())
        return saidi

    def t_med(self, year):
        terms = self.of("determination", year)[-1]
        if "t_med" in terms:
            return F(terms["t_med"])
        days = {**self.daily(), **{each["date"]: F(each["saidi"]) for each in self.of("daily")}}
        logs = [log(saidi) for day, saidi in days.items() if saidi and year - 5 <= self.year(day) < year]
        return exp(mean(logs) + float(terms.get("beta", 2.5)) * stdev(logs)) if len(logs) > 1 else None

    def levels(self, year):
        sums, outages = Counter(), [each for each in self.counted if self.year(each.day) == year]
        events = defaultdict(list)
        for each in sorted(outages, key=lambda each: (each.start, each.minutes)):
            if each.minutes > 3:
                sums["saidi", each.segment] += each.customers * each.minutes
                sums["saifi", each.segment] += 0 if each.again else each.customers
            elif not each.again and not self.beside_a_sustained_one(each):
                sums["maifi", each.segment] += each.customers
                own = events[each.feeder or each.id]
                if own and F((each.start - own[-1][0].start).total_seconds()) / 60 + each.minutes <= 3:
                    own[-1].append(each)
                else:
                    own.append([each])
        for event in (event for own in events.values() for event in own):
            sums["maifie", event[0].segment] += max(each.customers for each in event)
        found = {
            f"{index}.{segment}": sums[index, segment] / base
            for segment, base in self.bases(year).items()
            for index in ("saidi", "saifi", "maifi", "maifie")
        }
        found |= self.service(year)
        found |= {"t_med": self.t_med(year), "major_event_days": sum(self.year(day) == year for day in self.major)}
        return found | {"s_factor": self.s_factor(year, found)}

    def beside_a_sustained_one(self, momentary):
        return momentary.feeder and any(
            each.feeder == momentary.feeder and each.minutes > 3 and abs(each.start - momentary.start) <= THREE_MINUTES
            for each in self.counted
        )

    def service(self, year):
        met, total = Counter(), Counter()
        for day, each in {each["date"]: each for each in self.of("calls")}.items():
            if self.year(day) == year and day not in self.major and "exclusion" not in each:
                met["telephone"] += each["answered_30s"]
                total["telephone"] += each["calls"] - each.get("abandoned_30s", F(each.get("abandoned", 0), 5))
        for request, done, late in self.requests():
            if self.year(request["date"]) == year and (done or late):
                name = {"connection": "connections", "enquiry": "enquiries"}.get(request["kind"], "streetlight")
                met[name] += not late
                total[name] += 1
        return {name: F(100 * met[name]) / total[name] for name in total}

    def requests(self):
        done = {each["reference"]: each["date"] for each in self.of("completion")}
        for each in self.of("request"):
            until = done.get(each["reference"], self.today)
            late = until > each["agreed"] if "agreed" in each else self.business_days(each["date"], until) > 5
            yield each, done.get(each["reference"]), late

    def s_factor(self, year, levels):
        def within(value, limit):
            return max(-limit, min(limit, value))

        terms = self.of("determination", year)[-1]
        raw = {name: F(terms["rates"][name]) * (F(target) - levels[name]) for name, target in terms["targets"].items()}
        service = sum(within(value, F(1, 2)) for name, value in raw.items() if "." not in name)
        return within(sum(value for name, value in raw.items() if "." in name) + within(service, 1), 5)

    def payments(self):
        """Dollars by measure, customer and year."""
        owed, stages = Counter(), defaultdict(lambda: defaultdict(list))
        for each in sorted(self.counted, key=lambda each: (each.start, each.id)):
            for nmi in each.nmis:
                stages[nmi, self.year(each.day)][each.incident].append(each)
        for (nmi, year), incidents in stages.items():
            lasted = [(own[-1].start, sum(each.minutes for each in own), own[-1].segment) for own in incidents.values()]
            owed["duration", nmi, year] = 80 * sum(
                m > 60 * (18 if segment in RURAL else 12) for _, m, segment in lasted
            )
            allowed = 15 if max(lasted)[2] in RURAL else 9
            owed["frequency", nmi, year] = 80 * (sum(m > 3 for _, m, _ in lasted) > allowed)
            hours = sum(m for _, m, _ in lasted) / 60
            owed["total-duration", nmi, year] = 300 if hours > 60 else 150 if hours > 30 else 100 if hours > 20 else 0
        for nmi, _, day in {(nmi, each.incident, each.day) for each in self.outages if each.short for nmi in each.nmis}:
            owed["notice", nmi, self.year(day)] += 50
        for each, done, late in self.requests():
            key = (each["kind"], each.get("customer"), self.year(each["date"]))
            if late and "customer" in each and each["kind"] == "streetlight":
                owed[key] += 25
            if late and "customer" in each and each["kind"] == "connection" and "agreed" in each:
                owed[key] += min(300, 50 * ((done or self.today) - each["agreed"]).days)
        return +owed
