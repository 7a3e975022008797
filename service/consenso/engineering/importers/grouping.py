"""The connected parts of a graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import pairwise
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def connected(nodes: Iterable[Node], joined: Iterable[Iterable[Node]]) -> list[list[Node]]:
    """The nodes in groups, where those of each item of `joined` go together. Order is kept."""
    neighbours: dict[Node, list[Node]] = defaultdict(list)
    for together in joined:
        for first, second in pairwise(together):
            neighbours[first].append(second)
            neighbours[second].append(first)
    groups: list[list[Node]] = []
    group_of: dict[Node, list[Node]] = {}
    for node in dict.fromkeys(nodes):
        if node not in group_of:
            groups.append([])
            pending = [node]
            while pending:
                if (reached := pending.pop()) not in group_of:
                    group_of[reached] = groups[-1]
                    pending += neighbours[reached]
        group_of[node].append(node)
    return groups
