"""What one rule hands to another. Once it has been read, it cannot change.

Many rules add guards to a route, and one rule later writes them into a rung. A guard that is added
after that would be in no rung, and nothing would show it. So each such list, attribute or table is
sealed by its first reading, and a late change is an error that names it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Generic, Self, TypeVar

from consenso.kernel.ladder import LadderError

Item = TypeVar("Item")
Index = TypeVar("Index")


class OutOfOrder(LadderError):
    """The rules were called in an order that would lose something."""


def _too_late(name: str, owner: object) -> OutOfOrder:
    return OutOfOrder(f"{name} of {owner} is changed after a rule has read it")


class Gathered(Generic[Item]):
    """A list that several rules add to."""

    __slots__ = ("_is_read", "_items", "_name", "_owner")

    def __init__(self, name: str, owner: object) -> None:
        self._name, self._owner = name, owner
        self._items: list[Item] = []
        self._is_read = False

    def _open(self) -> list[Item]:
        if self._is_read:
            raise _too_late(self._name, self._owner)
        return self._items

    def append(self, item: Item) -> None:
        self._open().append(item)

    def put_first(self, item: Item) -> None:
        self._open().insert(0, item)

    def __iadd__(self, items: Iterable[Item]) -> Self:
        self._open().extend(items)
        return self

    def __iter__(self) -> Iterator[Item]:
        self._is_read = True
        return iter(self._items)

    def __bool__(self) -> bool:
        self._is_read = True
        return bool(self._items)


class Late(Generic[Item]):
    """An attribute that some rule may set. It is declared in the class, with any default.

    An error names the instance by its `str`.
    """

    def __init__(self, *default: Item) -> None:
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name, self._as_read = name, f"{name} as read"

    def __get__(self, instance: object, owner: type) -> Item:
        own: dict[str, Item] = instance.__dict__
        if self._as_read not in own:
            if self._name not in own and not self._default:
                raise OutOfOrder(f"{self._name} of {instance} is read before a rule has set it")
            own[self._as_read] = own[self._name] if self._name in own else self._default[0]
        return own[self._as_read]

    def __set__(self, instance: object, value: Item) -> None:
        if self._as_read in instance.__dict__:
            raise _too_late(self._name, instance)
        instance.__dict__[self._name] = value


class LateTable(Mapping[Index, Item]):
    """A mapping that rules fill. Looking up a key seals that key, and listing seals them all."""

    def __init__(
        self, name: str, owner: object, defaults: Mapping[Index, Item] | None = None
    ) -> None:
        self._name, self._owner = name, owner
        self._items = dict(defaults or {})
        self._read: set[Index] = set()
        self._is_listed = False

    def __setitem__(self, key: Index, value: Item) -> None:
        if self._is_listed or key in self._read:
            raise _too_late(f"{self._name}[{key}]", self._owner)
        self._items[key] = value

    def __getitem__(self, key: Index) -> Item:
        self._read.add(key)
        return self._items[key]

    def __iter__(self) -> Iterator[Index]:
        self._is_listed = True
        return iter(self._items)

    def __len__(self) -> int:
        self._is_listed = True
        return len(self._items)
