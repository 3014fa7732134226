"""The rulings on the STPIS, worked by brute force from the standing events. It shares no code with the scheme."""

from collections import Counter, defaultdict
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction as F  # noqa: N817
from math import exp, floor, log
from statistics import mean, stdev
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import holidays

DAY, THREE_MINUTES = timedelta(days=1), timedelta(minutes=3)
DATES = ("date", "agreed", "notice", "effective")
PACKAGED = {
    "gsl.all.duration.hours": 12,
    "gsl.long_rural.duration.hours": 18,
    "gsl.all.duration.amount": 80,
    "gsl.all.frequency.interruptions": 9,
    "gsl.long_rural.frequency.interruptions": 15,
    "gsl.all.frequency.amount": 80,
    "gsl.all.total_duration.level_1.amount": 100,
    "gsl.all.total_duration.level_2.amount": 150,
    "gsl.all.total_duration.level_3.amount": 300,
    "gsl.all.notice.days": 4,
    "gsl.all.streetlight.amount": 25,
    "gsl.all.connection.maximum": 300,
    "service_days.streetlight": 5,
    "service_days.connections": 5,
    "service_days.enquiries": 5,
    "single_phase_percent": 33,
    "at_risk.total": 5,
}


def cents(dollars):
    return F(floor(abs(dollars) * 100 + F(1, 2)), 100) * (1 if dollars > 0 else -1)


def within(value, limit):
    return max(-limit, min(limit, value))


class Model:
    """`events` are all that were sent, of any scheme, in any order. `today` is the clock's date, as text."""

    def __init__(self, events, today):
        highest = {event["id"]: event for event in sorted(events, key=lambda event: event.get("revision", 1))}
        standing = [
            event | {name: date.fromisoformat(event[name]) for name in DATES if name in event}
            for _, event in sorted(highest.items())
            if not event.get("void") and (event["type"].startswith("stpis.") or event.get("scheme") == "stpis")
        ]
        names = sorted(event["dnsp"] for event in standing if event["type"] == "stpis.network")
        self.networks = {dnsp: Network(standing, dnsp, date.fromisoformat(today)) for dnsp in names}

    def charges(self):
        """In dollars, by year, network, customer, measure and date."""
        owed = Counter()
        for dnsp, network in self.networks.items():
            for year, customer, measure, day, dollars in network.payments():
                if network.charged(f"GSL-{measure}", day):
                    owed[network.label(year), dnsp, customer, f"GSL-{measure}", day] += dollars
        return owed

    def bill(self, label):
        """All that is due for a year, in dollars, by party, line code and network."""
        due, year = Counter(), int(label[:4])
        for (period, dnsp, customer, _, _), dollars in self.charges().items():
            if period == label:
                due[dnsp, "GSL", dnsp] += dollars
                due[customer, "GSL", dnsp] -= dollars
        for dnsp, network in self.networks.items():
            if network.label(year) == label:
                due[dnsp, "S_FACTOR", dnsp] = cents(
                    -network.of("revenue", year)[-1]["ar"] * network.payable(year) / 100
                )
        return {key: dollars for key, dollars in due.items() if dollars}


class Network:
    def __init__(self, events, dnsp, today):
        self.events, self.today = [each for each in events if each.get("dnsp", each.get("party", dnsp)) == dnsp], today
        [stated] = self.of("network")
        self.zone, self.first_month = ZoneInfo(stated["timezone"]), stated["year_starts"]
        self.holidays = holidays.country_holidays("AU", subdiv=stated["state"])
        self.holidays.update([each["date"] for each in self.of("holiday")])
        self.parameters = sorted(self.of("parameter"), key=lambda each: ("party" in each, each["effective"]))
        self.outages = [self.outage(each) for each in self.of("interruption") if self.minutes(each) is not None]
        self.daily = Counter()
        for each in self.outages:
            if each.eligible and each.minutes > 3 and (base := sum(self.bases(self.year(each.day)).values())):
                self.daily[each.day] += each.customers * each.minutes / base
        self.major = {day for day, saidi in self.daily.items() if saidi > (self.t_med(self.year(day)) or saidi)}
        self.counted = [each for each in self.outages if each.eligible and each.day not in self.major]

    def of(self, type, year=None):
        found = [each for each in self.events if each["type"].removeprefix("stpis.") == type]
        return [each for each in found if year is None or int(each["year"][:4]) == year]

    def terms(self, year):
        return [{}, *self.of("determination", year)][-1]

    def parameter(self, name, day):
        values = [each["value"] for each in self.parameters if each["name"] == name and each["effective"] <= day]
        return F(values[-1]) if values else PACKAGED.get(name)

    def gsl(self, name, day, segment="all"):
        return self.parameter(f"gsl.{segment}.{name}", day) or self.parameter(f"gsl.all.{name}", day)

    def charged(self, measure, day):
        return not any(
            each["start"] <= str(day) <= each["end"] and each.get("measure", measure) == measure
            for each in self.of("suspension")
        )

    def year(self, day):
        return day.year if day.month >= self.first_month else day.year - 1

    def label(self, year):
        return str(year) if self.first_month == 1 else f"{year}-{str(year + 1)[2:]}"

    def business_days(self, after, through):
        days = (after + DAY * n for n in range(1, (through - after).days + 1))
        return sum(day.weekday() < 5 and day not in self.holidays for day in days)

    def utc(self, text):
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or self.zone).astimezone(UTC)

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
        own_day = start.astimezone(self.zone).date()
        short = "notice" in event and self.business_days(event["notice"], own_day) < self.gsl("notice.days", own_day)
        percent = self.parameter("single_phase_percent", own_day) if event.get("single_phase") else 100
        return SimpleNamespace(
            id=event["id"],
            incident=incident,
            start=start,
            day=began.astimezone(self.zone).date(),
            minutes=self.minutes(event),
            customers=F(event["customers"] * percent, 100) if "customers" in event else len(event["nmis"]),
            nmis=event.get("nmis", ()),
            segment=event["feeder_type"],
            feeder=event.get("feeder"),
            again=event.get("reinterruption"),
            short=short,
            eligible="exclusion" not in event and (short or not event.get("planned")),
        )

    def bases(self, year):
        return {each["feeder_type"]: F(each["opening"] + each["closing"], 2) for each in self.of("customers", year)}

    def t_med(self, year):
        if "t_med" in (terms := self.terms(year)):
            return F(terms["t_med"])
        days = {**self.daily, **{each["date"]: F(each["saidi"]) for each in self.of("daily")}}
        history = [saidi for day, saidi in days.items() if saidi and year - 5 <= self.year(day) < year]
        logs = list(map(log, history))
        return exp(mean(logs) + float(terms.get("beta", 2.5)) * stdev(logs)) if len(logs) > 1 else None

    def levels(self, year):
        sums, events = Counter(), defaultdict(list)
        for each in sorted(self.counted, key=lambda each: (each.start, each.minutes, each.customers, each.day)):
            where = (each.segment, self.year(each.day))
            if each.minutes > 3:
                sums["saidi", *where] += each.customers * each.minutes
                sums["saifi", *where] += 0 if each.again else each.customers
            elif not each.again and not self.beside_a_sustained_one(each):
                sums["maifi", *where] += each.customers
                own = events[each.feeder or each.id]
                if own and F((each.start - own[-1][0].start).total_seconds()) / 60 + each.minutes <= 3:
                    own[-1].append(each)
                else:
                    own.append([each])
        for event in (event for own in events.values() for event in own):
            sums["maifie", event[0].segment, self.year(event[0].day)] += max(each.customers for each in event)
        found = {
            f"{index}.{segment}": sums[index, segment, year] / base
            for segment, base in self.bases(year).items()
            for index in ("saidi", "saifi", "maifi", "maifie")
        }
        found |= self.service(year)
        terms = self.terms(year)
        raw = {name: F(terms["rates"][name]) * (F(target) - found[name]) for name, target in terms["targets"].items()}
        reliability = sum(value for name, value in raw.items() if "." in name)
        service = within(sum(within(value, F(1, 2)) for name, value in raw.items() if "." not in name), 1)
        return found | {
            "t_med": self.t_med(year),
            "major_event_days": sum(self.year(day) == year for day in self.major),
            "s.reliability": reliability,
            "s.customer_service": service,
            "s_factor": within(reliability + service, self.at_risk(year)),
        }

    def at_risk(self, year):
        return self.parameter("at_risk.total", date(year, self.first_month, 1))

    def payable(self, year):
        """The s-factor, with each day earning only the components that are not suspended on it."""
        levels, first = self.levels(year), date(year, self.first_month, 1)
        parts = {"S-reliability": levels["s.reliability"], "S-customer-service": levels["s.customer_service"]}
        return mean(
            F(within(sum(part for name, part in parts.items() if self.charged(name, day)), self.at_risk(year)))
            * self.charged("S_FACTOR", day)
            for day in (first + DAY * n for n in range((first.replace(year + 1) - first).days))
        )

    def beside_a_sustained_one(self, momentary):
        return momentary.feeder and any(
            each.feeder == momentary.feeder and each.minutes > 3 and abs(each.start - momentary.start) <= THREE_MINUTES
            for each in self.counted
        )

    def service(self, year):
        met, total = Counter(), Counter()
        for day, each in {each["date"]: each for each in self.of("calls")}.items():
            if self.year(day) == year and day not in self.major and not each.get("exclusion"):
                met["telephone"] += each["answered_30s"]
                total["telephone"] += each["calls"] - each.get("abandoned_30s", F(each.get("abandoned", 0), 5))
        for request, done in self.requests():
            name = {"connection": "connections", "enquiry": "enquiries"}.get(request["kind"], "streetlight")
            late = (done or self.today) >= self.late(request, self.parameter(f"service_days.{name}", request["date"]))
            if self.year(request["date"]) == year and (done or late):
                met[name] += not late
                total[name] += 1
        return {name: F(100 * met[name]) / total[name] for name in total}

    def requests(self):
        done = {each["reference"]: each["date"] for each in self.of("completion")}
        return [(each, done.get(name)) for name, each in {e["reference"]: e for e in self.of("request")}.items()]

    def late(self, request, allowed):
        day = request.get("agreed", request["date"]) + DAY
        while "agreed" not in request and self.business_days(request["date"], day) <= allowed:
            day += DAY
        return day

    def payments(self):
        """Each is a year, a customer, a measure, a date and dollars."""
        owed = [*self.for_interruptions(), *self.for_requests()]
        for nmi, _, day in {(nmi, each.incident, each.day) for each in self.outages if each.short for nmi in each.nmis}:
            owed.append((self.year(day), nmi, "notice", day, 50))
        return [each for each in owed if self.terms(each[0]).get("gsl", True)]

    def for_interruptions(self):
        stages = defaultdict(lambda: defaultdict(list))
        for each in sorted(self.counted, key=lambda each: (each.start, each.id)):
            for nmi in each.nmis:
                stages[self.year(each.day), nmi][each.incident].append(each)
        for whose, incidents in stages.items():
            history = sorted(
                (own[-1].start, own[-1].day, sum(each.minutes for each in own), own[-1].segment)
                for own in incidents.values()
            )
            _, last_day, _, last_segment = history[-1]
            allowed, sustained, total, reached = self.gsl("frequency.interruptions", last_day, last_segment), 0, 0, []
            for _, day, minutes, segment in history:
                if minutes > 60 * self.gsl("duration.hours", day, segment):
                    yield *whose, "duration", day, self.gsl("duration.amount", day)
                if minutes > 3 and (sustained := sustained + 1) == allowed + 1:
                    yield *whose, "frequency", day, self.gsl("frequency.amount", day)
                for level, hours in enumerate((20, 30, 60), 1):
                    if total <= 60 * hours < total + minutes and self.charged("GSL-total-duration", day):
                        reached = [
                            (*whose, "total-duration", day, self.gsl(f"total_duration.level_{level}.amount", day))
                        ]
                total += minutes
            yield from reached

    def for_requests(self):
        for each, done in self.requests():
            whose, late, until = (self.year(each["date"]), each.get("customer")), self.late(each, 5), done or self.today
            if "customer" in each and each["kind"] == "streetlight" and until >= late:
                yield *whose, "streetlight", late, self.gsl("streetlight.amount", late)
            if "customer" in each and each["kind"] == "connection" and "agreed" in each:
                for earlier in range(min((until - late).days + 1, 10)):
                    if (dollars := min(50, self.gsl("connection.maximum", late) - 50 * earlier)) > 0:
                        yield *whose, "connection", late + DAY * earlier, dollars
