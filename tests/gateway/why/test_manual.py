import re
import shlex

from consenso.base.names import Ref
from consenso.cli.export import FORMATS
from consenso.cli.main import main
from consenso.engineering.export.plc import write_st
from consenso.gateway.why.explanation import explain
from support.plants import LINE, ROOT, Desk

PAGE = (ROOT / "docs" / "insight.md").read_text(encoding="utf-8")


def test_the_answer_shown_is_the_answer_given():
    desk = Desk(LINE)
    desk.instruct(fault="jammed", on="Alba-Bra/PL2")
    desk.command("SetRoute", "Alba/S2-toBra")
    desk.run(45)
    answer = explain(desk.logic, Ref.from_path("Alba/Signals/S2"), desk.machine.relays)
    assert "```text\n" + "".join(f"{one}\n" for one in answer) + "```" in PAGE
    shown = re.findall(r"^\| `[A-Z]+_` \| `(\w+)`", PAGE, re.MULTILINE)
    source = write_st(desk.plant, desk.logic).decode()
    assert len(shown) == 8
    assert [name for name in shown if f"    {name} " not in source] == []


def without_rung_numbers(text):
    """They move with every rung that the rules gain."""
    return re.sub(r"(?m)^│ \d+  (\S+) +│$", r"\1", text)


def test_every_command_shown_prints_what_is_shown(capsys, tmp_path, monkeypatch):
    (tmp_path / "config").symlink_to(ROOT / "config")
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"^\$ consenso (.*)\n((?:[^$`\n].*\n|\n)*)", PAGE, re.MULTILINE)
    for line, shown in examples:
        assert main(shlex.split(line)) == 0
        assert without_rung_numbers(capsys.readouterr().out) == without_rung_numbers(shown)
    assert {"S2.svg", "langhe.st", "langhe.xml"} <= {file.name for file in tmp_path.iterdir()}


def test_every_format_is_listed():
    assert [name for name in FORMATS if f"\n| `{name}` |" not in PAGE] == []
