"""Commands as methods. asyncua checks neither the caller nor the arguments, so we do."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Mapping, Sequence

from asyncua import ua

from consenso.gateway.opcua.access import caller
from consenso.interface.declarations import Argument, Command, Value, ValueType
from consenso.interface.engine import Verdict

MAX_TEXT_LENGTH = 500
VARIANT_TYPES = {
    ValueType.BOOLEAN: ua.VariantType.Boolean,
    ValueType.CHOICE: ua.VariantType.String,
    ValueType.TEXT: ua.VariantType.String,
    ValueType.COUNT: ua.VariantType.UInt32,
}
_RESULTS = (
    ("Accepted", ValueType.BOOLEAN, "Whether the command was applied"),
    ("Rule", ValueType.TEXT, "The rule that refused it"),
    ("Element", ValueType.TEXT, "The element that stands in its way"),
    ("Message", ValueType.TEXT, "The refusal in words"),
)

Submit = Callable[[Command, Mapping[str, Value], str], Awaitable[Verdict]]


def _describe(name: str, type_: ValueType, description: str) -> ua.Argument:
    return ua.Argument(
        Name=name,
        DataType=ua.NodeId(ua.Int32(VARIANT_TYPES[type_].value)),
        ValueRank=ua.Int32(ua.ValueRank.Scalar),
        Description=ua.LocalizedText(description),
    )


def signature(command: Command) -> tuple[list[ua.Argument], list[ua.Argument]]:
    inputs = [_describe(one.name, one.type, one.description) for one in command.arguments]
    return inputs, [_describe(*result) for result in _RESULTS]


def handler(
    command: Command, owner: ua.NodeId, submit: Submit
) -> Callable[..., Awaitable[ua.CallMethodResult]]:
    async def call(target: ua.NodeId, *given: ua.Variant) -> ua.CallMethodResult:
        user = caller.get()
        if user is None:
            return _failure(ua.StatusCodes.BadUserAccessDenied)
        if target != owner:
            return _failure(ua.StatusCodes.BadMethodInvalid)
        if refusal := _check_arguments(command.arguments, given):
            return refusal
        arguments = {
            one.name: "" if variant.Value is None else variant.Value
            for one, variant in zip(command.arguments, given, strict=True)
        }
        try:
            verdict = await submit(command, arguments, user)
        except TimeoutError:
            return _failure(ua.StatusCodes.BadTimeout)
        texts = (verdict.rule, verdict.element, verdict.message)
        results = [ua.Variant(text, ua.VariantType.String) for text in texts]
        return ua.CallMethodResult(OutputArguments=[ua.Variant(verdict.accepted), *results])

    return call


def _failure(code: int, per_argument: Sequence[int] = ()) -> ua.CallMethodResult:
    results = [ua.StatusCode(ua.UInt32(one)) for one in per_argument]
    return ua.CallMethodResult(
        StatusCode=ua.StatusCode(ua.UInt32(code)), InputArgumentResults=results
    )


def _check_arguments(
    wanted: Sequence[Argument], given: Sequence[ua.Variant]
) -> ua.CallMethodResult | None:
    if len(given) < len(wanted):
        return _failure(ua.StatusCodes.BadArgumentsMissing)
    if len(given) > len(wanted):
        return _failure(ua.StatusCodes.BadTooManyArguments)
    codes = [_check(one, variant) for one, variant in zip(wanted, given, strict=True)]
    return _failure(ua.StatusCodes.BadInvalidArgument, codes) if any(codes) else None


def _check(argument: Argument, variant: ua.Variant) -> int:
    if variant.VariantType != VARIANT_TYPES[argument.type] or variant.is_array:
        return ua.StatusCodes.BadTypeMismatch
    if isinstance(variant.Value, str) and len(variant.Value) > MAX_TEXT_LENGTH:
        return ua.StatusCodes.BadOutOfRange
    return ua.StatusCodes.Good
