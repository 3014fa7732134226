"""Follows the guide as its reader would, and expects what it shows."""

import re
import shlex
from pathlib import Path

from tests.support.processes import ROOT

STEP = re.compile(
    r"`(?P<name>[\w.]+)`:\n\n```csv\n(?P<content>.*?)```"
    r"|Change\s`(?P<old>[^`]+)`\sto\s`(?P<new>[^`]+)`\sin\s`(?P<edited>[^`]+)`"
    r"|^\$ chargebook (?P<command>(?:\\\n|[^\n])+)\n(?P<shown>.*?)(?=^\$|^```)",
    re.DOTALL | re.MULTILINE,
)


def test_the_guide_leads_to_its_answer(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    guide, commands = (ROOT / "docs/spreadsheet-guide.md").read_text("utf-8"), 0
    for step in STEP.finditer(guide):
        if step["name"]:
            Path(step["name"]).write_text(step["content"], "utf-8")
        elif step["edited"]:
            path = Path(step["edited"])
            path.write_text(path.read_text("utf-8").replace(step["old"], step["new"]), "utf-8")
        else:
            result = cli(*shlex.split(step["command"].replace("\\\n", "")))
            shown = ".*".join(re.escape(" ".join(part.split())) for part in step["shown"].split("..."))
            assert re.fullmatch(shown, " ".join(result.out.split())), result
            assert result.status == ("1 refused" in step["shown"])
            commands += 1
    assert commands == guide.count("$ chargebook") > 0
