"""Prints every requirement of pyproject.toml, pinned to its lower bound, for `make lowest`.

It runs before anything is installed, so it uses the standard library only.
"""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).parents[1] / "pyproject.toml"


def lower_bounds(text):
    """By package: of the build, the product and every extra."""
    settings = tomllib.loads(text)
    project = settings["project"]
    extras = project["optional-dependencies"].values()
    bounds = {}
    for group in (settings["build-system"]["requires"], project["dependencies"], *extras):
        for requirement in group:
            if not (match := re.fullmatch(r"([\w.-]+)>=([\w.]+)(,<[\w.]+)?(;.*)?", requirement)):
                raise ValueError(f"write '{requirement}' as name>=lowest or name>=lowest,<limit")
            bounds[match[1]] = match[2]
    return bounds


if __name__ == "__main__":
    for name, version in lower_bounds(PYPROJECT.read_text(encoding="utf-8")).items():
        print(f"{name}=={version}")
