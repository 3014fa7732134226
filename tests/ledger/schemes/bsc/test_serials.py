import pytest

from tests.ledger.schemes.bsc.market import MAY, levels, run, waiting
from tests.support.driver import event, revised, voided


def test_sp08a_is_judged_day_by_day_so_a_good_day_does_not_offset_a_bad_one(book):
    book.take(run({18: 900, 17: 100}), run({18: 100_000}, on="2024-05-02"))
    assert book.owed() == ["SP08a AAAA>PAB 2024-05-01 226.80"]  # 7% of 1,000 MWh at £3.24
    assert levels(book) == {"AAAA SP08a RF": ("99.90", "no")}


def test_a_charge_grows_run_by_run_and_is_rounded_once(book):
    amounts = []
    for day in "123":
        book.take(run({18: "0.9", 17: "0.1"}, on=f"2024-05-0{day}"))
        amounts += [charge.amount_minor for charge in book.charges()]
    assert amounts == [23, 45, 68]  # 22.68p a day


@pytest.mark.parametrize(
    ("volumes", "kind", "owed"),
    [
        ({18: 9695, 17: 305}, "RF", "SP08a 32.40"),  # p = 0.05 rounds up to 0.1
        ({18: 9696, 17: 304}, "RF", None),  # p = 0.04 rounds to nothing
        ({21: 350, 35: 350, 20: 150, 34: 150, 19: 5000}, "R3", "SP08a 29.00"),
        ({18: 1, 17: 999}, "R2", None),
        ({1: 98_995, 9: 1005}, "R1", "SP08b 32.40"),  # p = 0.005 rounds up to 0.01
        ({3: 900, 11: 100}, "SF", "SP08b 26.10"),
        ({4: 900, 12: 100}, "RF", None),
        ({23: 300, 42: 300, 54: 300, 45: 50, 59: 50}, "RF", "SP08c 291.60"),
        ({23: 1, 28: 999}, "R3", None),
        ({18: 1, 17: 999, 999: 1}, "DF", None),
        ({18: 0, 17: 0}, "RF", None),
    ],
)
def test_each_serial_is_charged_at_its_own_runs(book, volumes, kind, owed):
    book.take(run(volumes, kind))
    assert [f"{each.split()[0]} {each.split()[-1]}" for each in book.owed()] == ([owed] if owed else [])
    assert waiting(book) == []


def test_sp08b_is_judged_over_the_month_so_a_good_day_takes_the_charge_away(book):
    book.take(run({1: 900, 9: 100}, "R1"))
    assert book.owed() == ["SP08b AAAA>PAB 2024-05-01 291.60"]
    book.take(run({1: 9000}, "R1", on="2024-05-02"))
    assert book.owed() == []


def test_levels_that_carry_no_charge_are_reported(book):
    book.take(*(run({18: 50, 17: 50, 23: 98, 28: 2}, kind) for kind in ("II", "SF", "R1", "R2")))
    assert levels(book) == {
        "AAAA SP08a SF": ("50.00", None),
        "AAAA SP08a R1": ("50.00", "yes"),
        "AAAA SP08a R2": ("50.00", "no"),
        "AAAA SP08c SF": ("98.00", None),
        "AAAA SP08c R1": ("98.00", "no"),
        "AAAA SP08c R2": ("98.00", "no"),
    }


def test_classes_f_and_g_have_their_own_level_at_r1_for_settlement_days_before_2020(book):
    volumes = {23: 100, 42: 46, 54: 46, 57: 8}
    book.take(
        run(volumes, "R1", "2020-02-20", settlement_date="2019-12-31"),
        run(volumes, "R1", "2020-02-21", "BBBB", settlement_date="2020-01-01"),
        run(volumes, "R2", "2020-02-21", settlement_date="2019-10-01"),
    )
    assert levels(book, "2020-02") == {
        "AAAA SP08c R1": ("100.00", "yes"),
        "AAAA SP08c-FG R1": ("92.00", "yes"),
        "AAAA SP08c R2": ("96.00", "no"),
        "BBBB SP08c R1": ("96.00", "no"),
    }


@pytest.mark.parametrize(
    ("kind", "meters", "on_default", "level"),
    [
        ("SF", 1000, 5, {"AAAA SP09 SF": ("0.5000", "yes")}),
        ("R2", 1000, 3, {"AAAA SP09 R2": ("0.3000", "no")}),
        ("R2", 999, 2, {"AAAA SP09-count R2": ("2", "yes")}),
        ("RF", 999, 1, {"AAAA SP09-count RF": ("1", "no")}),
        ("RF", 0, 0, {"AAAA SP09-count RF": ("0", "yes")}),
    ],
)
def test_sp09_is_a_percentage_or_below_1000_meters_a_count(book, kind, meters, on_default, level):
    book.take(run({}, kind, nhh_meters=meters, default_eac_meters=on_default))
    assert (levels(book), book.owed()) == (level, [])


def test_sp09_reports_its_worst_day_and_flags_counts_that_make_no_sense(book):
    for day, meters, on_default in (("1", 10_000, 30), ("2", 2000, 12), ("3", 5000, 1), ("4", 5, 6)):
        book.take(run({}, "SF", f"2024-05-0{day}", nhh_meters=meters, default_eac_meters=on_default))
    [level] = book.performance("bsc", MAY)
    assert (str(level.value), level.details["days"], level.details["days_missed"]) == ("0.6000", 3, 1)
    assert [remark.kind for remark in book.remarks()] == ["flagged"]


@pytest.mark.parametrize(
    ("on", "amount"),
    [("2001-03-31", "100.10"), ("2001-04-01", "102.90"), ("2024-03-31", "216.30"), ("2024-04-01", "226.80")],
)
def test_the_month_charged_picks_the_index(book, on, amount):
    book.take(run({18: 900, 17: 100}, on=on))
    assert book.owed() == [f"SP08a AAAA>PAB {on} {amount}"]


def test_without_the_years_index_a_charge_waits_and_is_never_priced_at_an_old_rate(book):
    book.take(run({18: 900, 17: 100}, on="2090-04-01"), event("bsc.rpi", month="2089-01", index=500))
    assert (book.owed(), waiting(book)) == ([], ["the charges of 2090-04 wait for the RPI of January 2090 (bsc.rpi)"])
    assert levels(book, "2090-04") == {"AAAA SP08a RF": ("90.00", "no")}
    book.take(event("bsc.rpi", month="2090-01", index="333.2"))
    assert (book.owed(), waiting(book)) == (["SP08a AAAA>PAB 2090-04-01 200.20"], [])


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("on", ["2024-05-20", "2024-06-03"])
def test_of_two_ids_for_one_run_the_later_stands_even_in_another_month(book, on, order):
    later = run({18: 800, 17: 200}, on=on, settlement_date="2023-03-06", at="2024-06-04T09:00:00")
    earlier = run({18: 900, 17: 100}, settlement_date="2023-03-06", at="2024-05-01T09:00:00")
    for each in [earlier, later][::order]:
        book.take(each)
    assert book.owed() == [f"SP08a AAAA>PAB {on} 550.80"]
    book.take(voided(later))
    assert book.owed() == ["SP08a AAAA>PAB 2024-05-01 226.80"]


def test_a_correction_moves_a_run_to_another_month(book):
    first = run({18: 900, 17: 100})
    book.take(first)
    book.take(revised(first, run_date="2024-06-03"))
    assert (book.owed(), levels(book)) == (["SP08a AAAA>PAB 2024-06-03 226.80"], {})


def test_a_charge_is_explained_by_its_days_and_its_rate(book):
    book.take(run({18: 8995, 17: 1005}, id="r1"))
    book.take(run({18: 99, 17: 1}, on="2024-05-02", id="r2"))
    [charge] = book.charges()
    assert book.explain(charge.id).splitlines()[:7] == [
        "SP08a  £2,300.40  AAAA to PAB  Annex S-1 3.2",
        "  SP08a in GSP Group _A: RF runs in 2024-05 for 2 Settlement Days",
        "    Tue 28 Mar 2023: 8,995 of 10,000 MWh on AAs, 89.95%: p = 7.1, 710 MWh (event r1)",
        "    Wed 29 Mar 2023: 99 of 100 MWh on AAs, 99% (event r2)",
        "  Below 97% on 1 day",
        "  710 MWh chargeable at £3.24",
        "  Rate: £1.43 × RPI 378.0 (January 2024) / 166.6 (January 2000) = £3.24 (3.8)",
    ]
