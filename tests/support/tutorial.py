"""Does what docs/tutorial.md says, in the current folder."""

import re
import shlex

from support.plants import ROOT
from support.running import run_cli

PAGE = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
_DEMO = re.search(r"```console\n\$ consenso (demo .*)\n```", PAGE)
BEFORE_THE_DEMO, WHILE_IT_RUNS = PAGE[: _DEMO.start()], PAGE[_DEMO.end() :]
DEMO_ARGUMENTS = shlex.split(_DEMO[1])[1:]


def prints(shown, printed):
    """Letter for letter, but `...` stands for any lines, or for any part of one."""
    lines = (
        r"(?:.*\n)+" if line.strip() == "..." else re.escape(line).replace(r"\.\.\.", ".+") + "\n"
        for line in shown.splitlines()
    )
    return re.fullmatch("".join(lines), printed) is not None


def follow(text, **variables):
    """Writes the files and runs the commands of a part of the page. Returns their names."""
    commands = []
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "yaml":
            how, name = re.match(r"# (Add to the end of|Save as) (\S+)\n", block).groups()
            with open(name, "x" if how == "Save as" else "a", encoding="utf-8") as file:
                file.write(block)
            continue
        for exchange in re.split(r"(?m)^\$ ", block)[1:]:
            typed, _, shown = exchange.partition("\n")
            program, *words = shlex.split(typed)
            result = run_cli(*words, **variables)
            assert (program, result.returncode) == ("consenso", 0), result
            assert prints(shown, result.stdout), f"{typed} printed:\n{result.stdout}"
            commands.append(words[0])
    return commands


def panel_steps():
    """For each numbered step in the panel, what it names in bold or in italics."""
    steps = re.findall(r"(?m)^\d+\. (.*(?:\n   .*)*)", WHILE_IT_RUNS)
    return [re.findall(r"\*+([^*]+)\*+", " ".join(step.split())) for step in steps]
