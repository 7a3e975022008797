"""Method calls. asyncua checks neither the caller nor the arguments, so we do."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence

from asyncua import ua
from asyncua.ua import ObjectIds as Ids
from asyncua.ua import StatusCodes as Codes

from consenso.base.names import Ref
from consenso.controller.alarms import ACKNOWLEDGED_RULE, UNKNOWN_EVENT_RULE
from consenso.controller.orders import ACKNOWLEDGE, ADD_COMMENT
from consenso.gateway.desk import MALFORMED_RULE, Desk
from consenso.gateway.opcua.conditions import AlarmCondition, Conditions
from consenso.gateway.opcua.limits import TEXT_LENGTH
from consenso.gateway.opcua.members import parameters
from consenso.gateway.opcua.nodes import Id, NodeModel, id_of, status
from consenso.gateway.opcua.queries import Queries
from consenso.gateway.opcua.stack.subscriptions import Subscriptions
from consenso.gateway.view import View
from consenso.kernel.commands import Verdict
from consenso.kernel.declarations import Command
from consenso.protocol.opcua_names import QUERIES, WHY
from consenso.protocol.roles import ROLE_RULE, Identity

Result = ua.CallMethodResult
_ANNOTATIONS: dict[Id | None, str] = {
    Ids.AcknowledgeableConditionType_Acknowledge: ACKNOWLEDGE,
    Ids.ConditionType_AddComment: ADD_COMMENT,
}
_REFRESHES: dict[Id | None, int] = {
    Ids.ConditionType_ConditionRefresh: 1,
    Ids.ConditionType_ConditionRefresh2: 2,
}
_ALWAYS_ENABLED: dict[Id | None, int] = {
    Ids.ConditionType_Enable: Codes.BadConditionAlreadyEnabled,
    Ids.ConditionType_Disable: Codes.BadNotSupported,
}
_ALARM_REFUSALS = {
    ROLE_RULE: Codes.BadUserAccessDenied,
    UNKNOWN_EVENT_RULE: Codes.BadEventIdUnknown,
    ACKNOWLEDGED_RULE: Codes.BadConditionBranchAlreadyAcked,
}


class Methods:
    def __init__(self, model: NodeModel, view: View, conditions: Conditions, desk: Desk) -> None:
        self._model = model
        self._view = view
        self._conditions = conditions
        self._desk = desk
        self._queries = Queries(view)
        self._elements = {ref.path: ref for ref in view.elements}
        self._commands: dict[Id | None, Command] = {
            ref.member(name): command
            for ref, element in view.elements.items()
            for command in element.commands.values()
            for name in (command.name, *command.aliases)
        }

    def may_call(self, who: Identity, method: ua.NodeId) -> bool:
        """By role alone. Who has control can change at any moment."""
        id_ = id_of(method)
        if command := self._commands.get(id_):
            return who.missing_role(command.duty) is None
        if id_ in _ANNOTATIONS:
            return who.missing_role(None) is None
        return isinstance(id_, str) or id_ in _REFRESHES

    async def call(
        self, who: Identity, subscriptions: Subscriptions, request: ua.CallMethodRequest
    ) -> Result:
        target, method = id_of(request.ObjectId), id_of(request.MethodId)
        given = request.InputArguments or []
        try:
            if method in _REFRESHES:
                wanted = [Ids.UInt32] * _REFRESHES[method]
                return _malformed(wanted, given) or self._refresh(subscriptions, given)
            if condition := self._conditions.by_path.get(str(target)):
                if method in _ANNOTATIONS:
                    return await self._annotate(who, condition, _ANNOTATIONS[method], given)
                return _failure(_ALWAYS_ENABLED.get(method, Codes.BadMethodInvalid))
            if ref := self._elements.get(str(target)):
                return await self._call_element(who, ref, str(method), given)
        except TimeoutError:
            return _failure(Codes.BadTimeout)
        is_unknown = target is None or (isinstance(target, str) and target not in self._model.nodes)
        return _failure(Codes.BadNodeIdUnknown if is_unknown else Codes.BadMethodInvalid)

    def _refresh(self, subscriptions: Subscriptions, given: Sequence[ua.Variant]) -> Result:
        ids = (one.Value for one in given)
        code = subscriptions.refresh(self._conditions.retained(), *ids)
        return Result(StatusCode=status(code))

    async def _call_element(
        self, who: Identity, ref: Ref, method: str, given: Sequence[ua.Variant]
    ) -> Result:
        """The method is the element's own, or its declaration on the element's type."""
        owner, _, name = method.rpartition("/")
        path, nodes = ref.member(name), self._model.nodes
        if owner not in (ref.path, nodes[ref.path].type_definition) or path not in nodes:
            return _failure(Codes.BadMethodInvalid)
        if command := self._commands.get(path):
            return await self._command(who, command, given)
        if name not in QUERIES:
            return _failure(Codes.BadMethodInvalid)
        if not self._view.is_live:
            return _failure(Codes.BadNoCommunication)
        query = self._queries.why if name == WHY else self._queries.relays
        return _malformed([], given) or Result(OutputArguments=query(ref))

    def _screen(
        self, who: Identity, ref: Ref, name: str, wanted: Sequence[int], given: Sequence[ua.Variant]
    ) -> Result | None:
        command = self._commands.get(ref.member(name))
        if not self._desk.admits(who, ref, name, bool(command and command.restricts)):
            return _failure(Codes.BadServerTooBusy)
        if refusal := _malformed(wanted, given):
            message = f"the arguments are wrong: {refusal.StatusCode.name}"
            self._desk.refuse(who, ref, name, MALFORMED_RULE, message)
        return refusal

    async def _command(
        self, who: Identity, command: Command, given: Sequence[ua.Variant]
    ) -> Result:
        wanted = [one.data_type for one in parameters(command)]
        if refusal := self._screen(who, command.element, command.name, wanted, given):
            return refusal
        arguments = {
            one.name: "" if variant.Value is None else variant.Value
            for one, variant in zip(command.arguments, given, strict=True)
        }
        verdict = await self._desk.submit(who, command.element, command.name, arguments)
        if who.missing_role(command.duty):
            return _failure(Codes.BadUserAccessDenied)
        return Result(OutputArguments=_outputs(verdict))

    async def _annotate(
        self, who: Identity, condition: AlarmCondition, name: str, given: Sequence[ua.Variant]
    ) -> Result:
        ref = condition.reading.element
        if refusal := self._screen(who, ref, name, [Ids.ByteString, Ids.LocalizedText], given):
            return refusal
        arguments = {"Alarm": condition.reading.name, "Comment": given[1].Value.Text or ""}
        occurrence = condition.state.occurrence if given[0].Value in condition.event_ids else -1
        verdict = await self._desk.submit(who, ref, name, arguments, occurrence=occurrence)
        code = Codes.Good if verdict.accepted else _ALARM_REFUSALS.get(verdict.rule)
        return Result(StatusCode=status(Codes.BadTimeout if code is None else code))


def _outputs(verdict: Verdict) -> list[ua.Variant]:
    texts = (verdict.rule, verdict.element, verdict.message)
    return [ua.Variant(verdict.accepted), *(ua.Variant(t, ua.VariantType.String) for t in texts)]


def _failure(code: int, per_argument: Sequence[int] = ()) -> Result:
    return Result(StatusCode=status(code), InputArgumentResults=list(map(status, per_argument)))


def _malformed(wanted: Sequence[int], given: Sequence[ua.Variant]) -> Result | None:
    if len(given) < len(wanted):
        return _failure(Codes.BadArgumentsMissing)
    if len(given) > len(wanted):
        return _failure(Codes.BadTooManyArguments)
    codes = [_check(data_type, variant) for data_type, variant in zip(wanted, given, strict=True)]
    return _failure(Codes.BadInvalidArgument, codes) if any(codes) else None


def _check(data_type: int, variant: ua.Variant) -> int:
    if variant.VariantType.value != data_type or variant.is_array:
        return Codes.BadTypeMismatch
    words = variant.Value.Text if data_type == Ids.LocalizedText else variant.Value
    if not isinstance(words, str):
        return Codes.Good
    # Bytes that are not UTF-8 arrive as lone surrogates, which no log or client could take.
    with contextlib.suppress(UnicodeEncodeError):
        words.encode()
        return Codes.BadOutOfRange if len(words) > TEXT_LENGTH else Codes.Good
    return Codes.BadDataEncodingInvalid
