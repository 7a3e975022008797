"""A railML tree without its namespaces, and the values in it."""

from __future__ import annotations

import math
from collections import defaultdict
from xml.etree.ElementTree import Element

from consenso.base.problems import Mistake
from consenso.plant.keywords import Direction

DIRECTIONS = {"normal": Direction.UP, "reverse": Direction.DOWN}


class RailmlDocument:
    def __init__(self, root: Element) -> None:
        namespace = root.tag[: root.tag.rfind("}") + 1]
        self.root = root
        self._by_tag: dict[str, list[Element]] = defaultdict(list)
        self._by_id: dict[str, Element] = {}
        for element in root.iter():
            # An extension keeps its namespace, so that it is not taken for railML's own.
            element.tag = element.tag.removeprefix(namespace)
            element.attrib = {key: value.strip() for key, value in element.attrib.items()}
            self._by_tag[element.tag].append(element)
            if id_ := element.get("id"):
                self._by_id.setdefault(id_, element)
        self.version = root.get("version") or namespace.strip("{}/").rpartition("/")[2]

    def all(self, *tags: str) -> list[Element]:
        return [element for tag in tags for element in self._by_tag.get(tag, ())]

    def by_id(self, id_: str | None) -> Element | None:
        return self._by_id.get(id_ or "")

    def target(self, element: Element | None, path: str) -> Element | None:
        """What the child at that path refers to."""
        return None if element is None else self.by_id(attribute(element, path, "ref"))


def id_of(element: Element) -> str:
    return element.get("id") or name_of(element) or f"a {element.tag} with no id"


def name_of(element: Element) -> str:
    return attribute(element, "name", "name")


def attribute(element: Element, path: str, key: str) -> str:
    child = element.find(path)
    return "" if child is None else child.get(key, "")


def refs(element: Element, path: str, key: str = "ref") -> list[str]:
    return [ref for child in element.iterfind(path) if (ref := child.get(key))]


def is_true(element: Element, key: str) -> bool:
    return element.get(key, "").lower() in ("true", "1")


def is_false(element: Element, key: str) -> bool:
    return element.get(key, "").lower() in ("false", "0")


def number(element: Element | None, key: str) -> float | None:
    if element is None or not (text := element.get(key)):
        return None
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not abs(value) < 1e9:
        owner = f" {element.get('id')}" if element.get("id") else ""
        raise Mistake(f"'{key}' of {element.tag}{owner} is '{text}', which is no usable number")
    return value
