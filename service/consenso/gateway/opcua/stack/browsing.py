"""Browse with continuation points, which asyncua lacks."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator

from asyncua import ua
from asyncua.common.utils import Buffer
from asyncua.server.address_space import ViewService
from asyncua.ua.ua_binary import struct_from_binary, struct_to_binary

from consenso.gateway.opcua.limits import REFERENCES_PER_BROWSE
from consenso.gateway.opcua.nodes import status
from consenso.gateway.opcua.stack.space import Space

_PLACE = struct.Struct("<II")


class Browsing(ViewService):
    """A continuation point holds its question and is not kept.

    Only a reload changes the nodes, and its event tells clients to browse again.
    """

    _aspace: Space

    def _suitable_reftype(self, ref1: ua.NodeId, ref2: ua.NodeId, subtypes: bool) -> bool:
        return ref1.is_null() or (ref2 in self._aspace.subtypes(ref1) if subtypes else ref1 == ref2)

    def first_pages(
        self, view: ua.ViewDescription, most: int, nodes: Iterable[ua.BrowseDescription]
    ) -> Iterator[ua.BrowseResult]:
        if not view.ViewId.is_null():
            raise ua.uaerrors.BadViewIdUnknown
        return self._answer((wanted, 0, most or REFERENCES_PER_BROWSE) for wanted in nodes)

    def next_pages(self, params: ua.BrowseNextParameters) -> Iterator[ua.BrowseResult]:
        if params.ReleaseContinuationPoints:
            return (ua.BrowseResult() for _ in params.ContinuationPoints)
        return self._answer(map(_resume, params.ContinuationPoints))

    def _answer(
        self, questions: Iterable[tuple[ua.BrowseDescription, int, int] | None]
    ) -> Iterator[ua.BrowseResult]:
        room = REFERENCES_PER_BROWSE
        for question in questions:
            if question is None:
                result = ua.BrowseResult(status(ua.StatusCodes.BadContinuationPointInvalid))
            else:
                result = self._page(*question, room)
            room -= len(result.References)
            yield result

    def _page(
        self, wanted: ua.BrowseDescription, start: int, most: int, room: int
    ) -> ua.BrowseResult:
        if wanted.NodeId not in self._aspace:
            return ua.BrowseResult(status(ua.StatusCodes.BadNodeIdUnknown))
        if not (wanted.ReferenceTypeId.is_null() or wanted.ReferenceTypeId in self._aspace):
            return ua.BrowseResult(status(ua.StatusCodes.BadReferenceTypeIdInvalid))
        result, references = ua.BrowseResult(), self._aspace[wanted.NodeId].references
        for position in range(start, len(references)):
            if not self._is_suitable_ref(wanted, references[position]):
                continue
            if len(result.References) >= min(most, room):
                point = _PLACE.pack(position, most) + struct_to_binary(wanted)
                result.ContinuationPoint = ua.ByteString(point)
                break
            result.References.append(references[position])
        return result


def _resume(point: bytes | None) -> tuple[ua.BrowseDescription, int, int] | None:
    try:
        data = Buffer(point or b"")
        start, most = _PLACE.unpack(data.read(_PLACE.size))
        return struct_from_binary(ua.BrowseDescription, data), start, most
    except (ua.UaError, ValueError, struct.error):
        return None
