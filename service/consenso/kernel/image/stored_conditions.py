"""Reads the guards, causes and cases of an image. They stay in their columns until asked for."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from consenso.base.names import Ref
from consenso.base.reasons import Reason
from consenso.kernel.declarations import Cause, Guard, Value
from consenso.kernel.image.columns import PackedTexts, unpack_indexes, unpack_numbers
from consenso.kernel.image.contents import require
from consenso.kernel.image.layout import StoredConditions, StoredLogic, StoredReasons
from consenso.kernel.image.network_sizes import NetworkSizes
from consenso.kernel.ladder import Expr
from consenso.kernel.numbered import ConditionRows, Networks

Blaming = TypeVar("Blaming", Guard, Cause)
_TEXTS_REMEMBERED = 256


class _Reasons:
    def __init__(self, stored: StoredReasons) -> None:
        texts = PackedTexts(stored.texts, "a reason's text")
        # Many refusals in one scan share their codes, rules and the names of their parameters.
        self._text, what = lru_cache(_TEXTS_REMEMBERED)(texts.text), "a reason"
        self._codes = unpack_indexes(stored.codes, len(texts), what)
        self.count = count = len(self._codes)
        self._rules = unpack_indexes(stored.rules, len(texts), what, count)
        self._elements = unpack_indexes(stored.elements, len(texts), what, count)
        self._parameters = unpack_indexes(stored.parameters, len(texts), what)
        pairs = len(self._parameters) // 2
        self._starts = unpack_indexes(stored.parameter_starts, pairs + 1, what, count + 1)

    def reason(self, row: int) -> Reason:
        text, words = self._text, self._parameters
        pairs = range(2 * self._starts[row], 2 * self._starts[row + 1], 2)
        return Reason(
            text(self._codes[row]),
            text(self._rules[row]),
            text(self._elements[row]),
            tuple([(text(words[at]), text(words[at + 1])) for at in pairs]),
        )


def read_conditions(
    stored: StoredLogic, networks: Networks, sizes: NetworkSizes
) -> tuple[
    ConditionRows[Guard, Reason],
    ConditionRows[Cause, Reason],
    ConditionRows[tuple[Expr, Value | Reason], Value | Reason],
]:
    reasons, refs, values = _Reasons(stored.reasons), stored.refs, stored.values

    def blaming(
        rows: StoredConditions, make: Callable[[Expr, Ref, Reason], Blaming], what: str
    ) -> ConditionRows[Blaming, Reason]:
        literals = unpack_indexes(rows.literals, networks.literal_count, f"a {what}")
        sizes.require_bounded(literals, f"{what}s")
        subjects = unpack_indexes(rows.subjects, reasons.count, "a reason", len(literals))
        blamed = unpack_indexes(rows.blamed, len(refs), "an element", len(literals))

        def reason(row: int) -> Reason:
            return reasons.reason(subjects[row])

        def item(row: int) -> Blaming:
            return make(networks[literals[row]], refs[blamed[row]], reason(row))

        return ConditionRows(networks, literals, item, reason)

    literals = unpack_indexes(stored.cases.literals, networks.literal_count, "a case")
    sizes.require_bounded(literals, "cases")
    shown = unpack_numbers(stored.cases.subjects)
    require(len(shown) == len(literals), "its columns differ in length")
    in_range = not shown or -len(values) <= min(shown) <= max(shown) < reasons.count
    require(in_range, "a case's value is out of range")

    def value(row: int) -> Value | Reason:
        return values[~shown[row]] if shown[row] < 0 else reasons.reason(shown[row])

    def case(row: int) -> tuple[Expr, Value | Reason]:
        return networks[literals[row]], value(row)

    return (
        blaming(stored.guards, Guard, "guard"),
        blaming(stored.causes, Cause, "cause"),
        ConditionRows(networks, literals, case, value),
    )
