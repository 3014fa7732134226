"""The rulings on Annex S-1, worked by brute force from the standing events. It shares no code with the scheme."""

from collections import Counter, defaultdict
from datetime import date, datetime, timedelta
from fractions import Fraction as F  # noqa: N817
from functools import cache
from math import floor
from zoneinfo import ZoneInfo

import holidays

LONDON = ZoneInfo("Europe/London")
RPI = {2000: F("166.6"), 2023: F("360.3"), 2024: F("378.0")}
CLASSES = {
    "SP08a": ([18, 21, 33, 35], [17, 20, 32, 34]),
    "SP08b": ([1, 3, 4], [9, 11, 12]),
    "SP08c": ([23, 25, 26, 42, 43, 44, 54, 55, 56], [28, 30, 31, 45, 46, 47, 57, 58, 59]),
    "unmetered": ([100, 102], [104, 106]),
    "smart": ([108, 110, 112, 118], [113, 114]),
    "advanced": (
        [120, 122, 124, 126, 128, 130, 132, 134, 142, 143, 154, 155, 166, 167, 178, 179],
        [136, 137, 138, 144, 148, 149, 150, 156, 160, 161, 162, 168, 172, 173, 174, 180],
    ),
}
MENU = {  # The level, and the Base Sum
    ("SP08a", "R3"): (80, "0.13"),
    ("SP08a", "RF"): (97, "1.43"),
    ("SP08b", "SF"): (99, "0.13"),
    ("SP08b", "R1"): (99, "1.43"),
    ("SP08c", "RF"): (99, "1.43"),
}
MHHS_RATES = {"SF": F("0.0054"), "RF": F("0.12")}
HOLIDAYS = holidays.country_holidays("GB", subdiv="WLS")


def half_up(value, places=2):
    return F(floor(value * 10**places + F(1, 2)), 10**places)


def year_of(month):
    return int(month[:4]) - (month[5:] < "04")


@cache
def indexed(base_sum, month):
    return half_up(F(base_sum) * RPI[year_of(month)] / RPI[2000])


def moment(event):
    at = datetime.fromisoformat(event.get("at", "1971-01-01"))
    return at.astimezone(LONDON) if at.tzinfo else at.replace(tzinfo=LONDON)


def shared(pot, weights):
    exact = {party: 100 * pot * weight / sum(weights.values()) for party, weight in weights.items()}
    pence = {party: floor(amount) for party, amount in exact.items()}
    while sum(pence.values()) < 100 * pot:
        pence[max(sorted(pence), key=lambda party: exact[party] - pence[party])] += 1
    return {party: F(amount, 100) for party, amount in pence.items()}


def energy(runs, part):
    return [sum(F(run["volumes"].get(str(id), 0)) for run in runs for id in ids) for ids in CLASSES[part]]


class Model:
    """`fixed` holds the price of each month that has been closed."""

    def __init__(self, events, today, fixed):
        highest = {event["id"]: event for event in sorted(events, key=lambda event: event.get("revision", 1))}
        standing = [event for event in highest.values() if not event.get("void")]
        self.events = sorted(standing, key=lambda event: (moment(event), event["id"]))
        self.today, self.fixed = today, fixed
        self.runs = defaultdict(list)
        for run in self.facts("bsc.run", "supplier", "gsp", "settlement_date", "run"):
            self.runs[run["run_date"][:7], run["gsp"], run["supplier"], run["run"]].append(run)

    def facts(self, type, *identity, **where):
        stated = {tuple(each[name] for name in identity): each for each in self.events if each["type"] == type}
        return [each for each in stated.values() if where.items() <= each.items()]

    def price(self, day):
        prices = [each for each in self.facts("bsc.price", "effective") if each["effective"] <= day]
        return F(max(prices, key=lambda each: each["effective"])["price"])

    def charged(self, measure, day):
        return not any(
            each["start"] <= day <= each["end"] and each.get("measure", measure) == measure
            for each in self.facts("suspension", "id")
        )

    def charges(self):
        """In pounds, by month, scope, supplier and measure."""
        owed = Counter()
        for (month, gsp, supplier, kind), runs in self.runs.items():
            for serial in ("SP08a", "SP08b", "SP08c"):
                level, base_sum = MENU.get((serial, kind), (0, 0))
                counted = [run for run in runs if self.charged(serial, run["run_date"])]
                chargeable = 0
                for some in [[run] for run in counted] if serial == "SP08a" else [counted]:
                    good, bad = energy(some, serial)
                    if good + bad:
                        p = half_up(max(level - 100 * good / (good + bad), 0), 1 if serial == "SP08a" else 2)
                        chargeable += (good + bad) * p / 100
                owed[month, gsp, supplier, serial] += half_up(chargeable * indexed(base_sum, month))
            for segment in ("advanced", "smart", "unmetered") if kind in MHHS_RATES else ():
                _, limited = energy([run for run in runs if self.charged(f"MHHS-{kind}", run["run_date"])], segment)
                rate = MHHS_RATES[kind] * (self.fixed.get(month) or self.price(self.today))
                owed[month, f"{gsp} {segment} {kind}", supplier, f"MHHS-{kind}"] += half_up(limited * rate)
        for supplier, gsp, month in self.logs_due():
            logs = self.facts("bsc.log", "id", supplier=supplier, gsp=gsp, month=month)
            until = min([moment(log).date() for log in logs] + [date.fromisoformat(self.today)])
            day, count = date.fromisoformat(f"{month}-01"), 0
            while (day := day + timedelta(days=1)) <= until:
                if f"{day:%Y-%m}" > month and day.weekday() < 5 and day not in HOLIDAYS:
                    count += 1
                    if count > 20 and self.charged("SP02", str(day)):
                        owed[f"{day:%Y-%m}", gsp, supplier, "SP02"] += indexed("25.50", f"{day:%Y-%m}")
        return +owed

    def logs_due(self):
        return {
            (each["supplier"], each["gsp"], month)
            for each in self.facts("bsc.registration", "supplier", "gsp", "first_month")
            for month in (f"2024-{n:02}" for n in range(1, 13))
            if each["first_month"] <= month <= each.get("last_month", "9999")
        }

    def bill(self, month):
        """In pounds, by party, code and scope. What stays with the Board is a line of its own."""
        lines, scopes = Counter(), defaultdict(Counter)
        for (charged_in, scope, supplier, _), amount in self.charges().items():
            if charged_in == month:
                scopes[scope][supplier] += amount
        for scope, charges in scopes.items():
            for party, code, amount in (self.pot if " " in scope else self.group)(month, scope, charges):
                lines[party, code, scope] = amount
        return {key: amount for key, amount in lines.items() if amount}

    def group(self, month, gsp, charges):
        takes = self.facts("bsc.take", "supplier", "gsp", "month", gsp=gsp, month=month)
        sct, nhh = ({each["supplier"]: F(each[name]) for each in takes} for name in ("cap_take", "nhh_take"))
        year = f"{year_of(month)}-{year_of(month) - 1999}"
        [whole] = self.facts("bsc.group_take", "gsp", "year", gsp=gsp, year=year)
        gsp_mc = indexed(1_275_000, month) * half_up(F(whole["mwh"])) / half_up(F(whole["national_mwh"]))
        pot = 0
        for supplier, s_tgc in charges.items():
            s_c = gsp_mc * sct[supplier] / sum(sct.values())
            s_nl = s_tgc * (1 - F(9, 10) * nhh[supplier] / (sum(nhh.values()) or 1))
            pot += (amount := half_up(s_tgc * s_c / s_nl) if s_nl > s_c else s_tgc)
            yield supplier, "CHARGES", amount
        ninety = half_up(pot * F(9, 10))
        funding = {each["party"]: F(each["share"]) for each in self.facts("bsc.funding", "party", "month", month=month)}
        for party, amount in shared(ninety, nhh if any(nhh.values()) else {"PAB": F(1)}).items():
            yield party, "NHH_SHARE", -amount
        for party, amount in shared(pot - ninety, funding).items():
            yield party, "FUNDING_SHARE", -amount

    def pot(self, month, scope, charges):
        gsp, segment, kind = scope.split()
        level, weights = F(95 if (segment, kind) == ("smart", "SF") else 99, 100), {}
        for key, runs in self.runs.items():
            good, bad = energy(runs, segment)
            if key == (month, gsp, key[2], kind) and good and good / (good + bad) >= level:
                weights[key[2]] = good + bad
        for supplier, amount in charges.items():
            yield supplier, "MHHS", amount
        for party, amount in shared(sum(charges.values()), weights or {"PAB": F(1)}).items():
            yield party, "MHHS_SHARE", -amount
