"""The drawing in the making: its layers, and a group for each element."""

from __future__ import annotations

import itertools
from xml.etree.ElementTree import Element, SubElement

from consenso.base.names import Ref
from consenso.engineering.diagram import symbols
from consenso.engineering.diagram.labels import LabelSpace
from consenso.engineering.diagram.lettering import Lettering


class DiagramSheet:
    def __init__(self) -> None:
        self.space = LabelSpace()
        self.lettering = Lettering(self.space)
        names = ("names", "crossings", "sections", "fixtures", "points", "blocks", "signals")
        self.layers = {name: Element("g", {"class": name}) for name in names}
        self._groups: dict[Ref, Element] = {}
        self.continuations = itertools.count(1)

    def group(self, ref: Ref) -> Element:
        if ref not in self._groups:
            name = ref.kind.lower()
            layer = self.layers.setdefault(name, Element("g", {"class": name}))
            noun = name.removesuffix("s")
            self._groups[ref] = symbols.add(layer, "g", noun, data_element=ref.path)
            SubElement(self._groups[ref], "title").text = str(ref)
        return self._groups[ref]
