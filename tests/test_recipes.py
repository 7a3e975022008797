"""Does what docs/recipes.md says, straight from the page."""

import re

import pytest

from support.plants import ROOT
from support.tutorial import follow

PAGE = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
OPENING, *RECIPES = re.split(r"(?m)^## ", re.sub(r"(?s)```text\n.*?```", "", PAGE))


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: recipe.partition("\n")[0])
def test_the_recipe_works(recipe, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert follow(OPENING + recipe) == ["check", "test"]
