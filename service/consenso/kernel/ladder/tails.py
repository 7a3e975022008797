"""The far part of a contact network, compiled as a function of its own when a scan first needs it.

Most contacts of a large program lie behind one that is nearly always open, as a route's
conflicts lie behind its request. Written in line, they take most of the time to compile, and
spread the code that does run over more memory than the processor's cache holds. Tails of one
shape share their code, and differ only in the slots that they are given as default arguments.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Sequence
from operator import itemgetter
from types import CodeType, FunctionType
from typing import Any

from consenso.kernel.ladder.expr import Constant, Expr, Not, Parallel, Relay, Series

Tail = Callable[[list[bool]], bool]

MANY_CONTACTS = 8
"""From this many side by side, reading them all at once beats reading them in turn."""
_HOLE = "@"
_NAMESPACE: dict[str, Any] = {"__builtins__": {}, "all": all, "any": any}


def compile_on_first_use(
    namespace: dict[str, Any], name: str, terms: Sequence[Expr], start: int, in_series: bool
) -> None:
    """Gives the name to the tail that begins at `terms[start]`."""
    namespace[name] = functools.partial(_first_use, namespace, name, terms, start, in_series)


def _first_use(
    namespace: dict[str, Any],
    name: str,
    terms: Sequence[Expr],
    start: int,
    in_series: bool,
    relays: list[bool],
) -> bool:
    values: list[object] = []
    code = _code(_shape(terms[start:], in_series, values))
    tail: Tail = FunctionType(code, _NAMESPACE, "tail", tuple(values))
    namespace[name] = tail
    return tail(relays)


def _shape(terms: Sequence[Expr], in_series: bool, values: list[object]) -> str:
    """Source with holes, whose contents join `values`. Reading has no effects, so order is free."""
    up, down, networks = [], [], []
    for term in terms:
        if type(term) is Relay:
            up.append(term.slot)
        elif type(term) is Not and type(term.term) is Relay:
            down.append(term.term.slot)
        else:
            networks.append(term)
    texts: list[str] = []
    for slots, inversion, each in ((up, "", in_series), (down, "not ", not in_series)):
        if len(slots) >= MANY_CONTACTS:
            texts.append(f"{inversion}{'all' if each else 'any'}({_HOLE}(r))")
            values.append(itemgetter(*slots))
        else:
            texts += [f"{inversion}r[{_HOLE}]"] * len(slots)
            values += slots
    texts += [_network(network, values) for network in networks]
    return f"({(' and ' if in_series else ' or ').join(texts)})"


def _network(expr: Expr, values: list[object]) -> str:
    if type(expr) is Series or type(expr) is Parallel:
        return _shape(expr.terms, type(expr) is Series, values)
    if type(expr) is Not:
        return f"not {_shape((expr.term,), True, values)}"
    if type(expr) is Constant:
        return str(bool(expr.value))
    raise TypeError(f"not a contact network: {expr!r}")


@functools.lru_cache(maxsize=4096)
def _code(shape: str) -> CodeType:
    *befores, rest = shape.split(_HOLE)
    names = [f"a{number}" for number in range(len(befores))]
    body = "".join(itertools.chain.from_iterable(zip(befores, names, strict=True))) + rest
    module = compile(f"lambda r, {', '.join(names)}: {body}", "<rungs>", "eval")
    return next(one for one in module.co_consts if isinstance(one, CodeType))
