import io
import sys

import pytest

from services.cli import main
from services.formats import to_json
from tests.support.driver import event


@pytest.mark.parametrize("command", ["charges", "charges --format csv", "export", "explain {id}"])
def test_a_letter_that_the_terminal_lacks_is_spelt_out(cli, tmp_path, monkeypatch, command):
    (path := tmp_path / "a.jsonl").write_text(to_json(event("T002.0", at="2024-05-01T09:00:00", spid="1", lp="Dŵr")))
    cli("ingest", path, "--as-of", "2024-05-31")
    id = cli("charges", "--format", "json").json[0]["id"]
    terminal = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:
        patch.setattr(sys, "stdout", terminal)
        patch.setattr(sys, "argv", ["chargebook", *command.format(id=id).split()])
        main()
    assert ended.value.code == 0
    assert b"D\\u0175r" in terminal.buffer.getvalue()
