"""Files beyond the stated limits, and memory on long ones."""

import io
import tracemalloc
import zipfile

import pytest

from events.readers import Options, Unreadable, open_events, text, workbook
from tests.support import files

EVENT = '{"id": "%s", "type": "party", "party": "A", "name": "A Ltd"}'


def test_a_line_beyond_the_limit_costs_only_itself(read):
    found = read("\n".join([EVENT % 1, EVENT % ("x" * text.LONGEST_LINE_CHARS), EVENT % 3]), "events.jsonl")
    assert [each.id for each in found.events] == ["1", "3"]
    assert ":2: the line is longer than the limit of 32,000,000" in found.refused[0]


@pytest.mark.parametrize("form", ["%s", "[%s]"])
@pytest.mark.parametrize("depth", [33, 100_000])
def test_deep_nesting_is_refused(read, form, depth):
    [refusal] = read(form % ('{"a":' * depth + "1" + "}" * depth), "events.json").refused
    assert "the limit is 32 levels" in refusal


def test_too_many_columns_are_refused(read):
    with pytest.raises(Unreadable, match="16,384 columns"):
        read("party,name" + ",x" * 16_384, type="party")


def test_a_workbook_is_refused_by_its_unpacked_size_before_it_is_unpacked(read, monkeypatch):
    book = io.BytesIO(files.workbook(["party", "name"], ["A", "A Ltd"]))
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 21_000_000)
    with pytest.raises(Unreadable, match="200 times its size"):
        read(book.getvalue(), type="party")
    monkeypatch.setattr(workbook, "LARGEST_UNPACKED_BYTES", 20_000_000)
    with pytest.raises(Unreadable, match="limit of 20,000,000 bytes"):
        read(book.getvalue(), type="party")


@pytest.mark.parametrize(
    ("header", "row"),
    [("type,party,name,address\n", "party,P%s,A Ltd," + "x" * 200), ("", EVENT + " " * 200)],
    ids=["csv", "json"],
)
def test_ten_times_the_rows_need_about_the_same_memory(tmp_path, monkeypatch, header, row):
    def peak_bytes(rows):
        (path := tmp_path / "rows").write_text(header + "\n".join(row % f"{n:090}" for n in range(rows)))
        tracemalloc.start()
        try:
            with open_events(path, Options(), files.CONTRACTS) as reading:
                assert sum(hasattr(each, "event") for each in reading.events()) == rows
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    monkeypatch.setattr(text, "_CHUNK", 1 << 16)  # So that the shorter file already fills the buffer.
    peak_bytes(1)
    assert peak_bytes(4000) < 1.5 * peak_bytes(400)
