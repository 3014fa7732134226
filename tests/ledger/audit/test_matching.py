from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from ledger.audit.matching import Claim, Item, pair

CODES, AMOUNTS, NAMES = st.sampled_from("AB"), st.sampled_from([-10, 10, 25]), st.sampled_from(["m", "n"])
DAYS, SCOPES = st.sampled_from([date(2024, 5, 1), date(2024, 5, 2)]), st.sampled_from(["_A", "_A smart", "_B"])
ITEMS = st.lists(st.tuples(CODES, AMOUNTS, DAYS, SCOPES, st.tuples(NAMES)), max_size=8).map(
    lambda rows: [Item(str(index), *row, list) for index, row in enumerate(rows)]
)
CLAIMS = st.lists(st.tuples(CODES, AMOUNTS, DAYS | st.none(), SCOPES | st.none(), NAMES | st.none()), max_size=8).map(
    lambda rows: [Claim(str(index), *row) for index, row in enumerate(rows)]
)


@given(CLAIMS, ITEMS)
def test_every_line_and_every_item_is_accounted_for_once(claims, items):
    pairings = pair(claims, items)
    assert sorted(claim.where for each in pairings for claim in each.claims) == [claim.where for claim in claims]
    assert sorted(item.id for each in pairings for item in each.items) == [item.id for item in items]


@given(ITEMS, st.sets(st.sampled_from(["date", "scope", "name"])), st.randoms())
def test_a_true_copy_matches_in_any_order_with_any_columns(items, left_out, random):
    claims = [Claim(item.id, *item[1:5], *item.names)._replace(**dict.fromkeys(left_out)) for item in items]
    random.shuffle(claims)
    assert all(each.status == "matches" for each in pair(claims, items))


def test_a_lone_line_is_a_total_unless_it_equals_one_item():
    items = [Item(id, "A", 25, None, "", (), list) for id in "abc"]
    statuses = {amount: [each.status for each in pair([Claim("", "A", amount)], items)] for amount in (25, 75, 100)}
    assert statuses == {25: ["matches", "missing", "missing"], 75: ["matches"], 100: ["differs"]}


def test_several_lines_may_add_up_to_one_item():
    [only] = pair([Claim("1", "A", 30), Claim("2", "a", -5)], [Item("a", "A", 25, None, "", (), list)])
    assert only.status == "matches"
