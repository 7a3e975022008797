"""Checks a method's arguments, which asyncua does not."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence

from asyncua import ua
from asyncua.ua import ObjectIds as Ids
from asyncua.ua import StatusCodes as Codes

from consenso.gateway.opcua.limits import TEXT_LENGTH
from consenso.gateway.opcua.nodes import status

Result = ua.CallMethodResult


def failure(code: int, per_argument: Sequence[int] = ()) -> Result:
    return Result(StatusCode=status(code), InputArgumentResults=list(map(status, per_argument)))


def malformed(
    wanted: Sequence[int], given: Sequence[ua.Variant], longest: Sequence[int] = ()
) -> Result | None:
    """`wanted` has the data types. `longest` has each text's limit, if not the usual one."""
    if len(given) < len(wanted):
        return failure(Codes.BadArgumentsMissing)
    if len(given) > len(wanted):
        return failure(Codes.BadTooManyArguments)
    codes = list(map(_check, wanted, given, longest or [TEXT_LENGTH] * len(wanted)))
    return failure(Codes.BadInvalidArgument, codes) if any(codes) else None


def _check(data_type: int, variant: ua.Variant, longest: int) -> int:
    if variant.VariantType.value != data_type or variant.is_array:
        return Codes.BadTypeMismatch
    words = variant.Value.Text if data_type == Ids.LocalizedText else variant.Value
    if not isinstance(words, str):
        return Codes.Good
    # Bytes that are not UTF-8 arrive as lone surrogates, which no log or client could take.
    with contextlib.suppress(UnicodeEncodeError):
        words.encode()
        return Codes.BadOutOfRange if len(words) > longest else Codes.Good
    return Codes.BadDataEncodingInvalid
