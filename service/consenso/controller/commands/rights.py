"""Whether a user may give a command: by role, by station, and by who has control there."""

from __future__ import annotations

from consenso.base.names import Kind, Ref
from consenso.base.reasons import Reason, reason
from consenso.controller.control import Control
from consenso.kernel.declarations import Command, Duty
from consenso.kernel.image import Site
from consenso.protocol.handover import CONTROL_RULE, CTC, HANDOVER_RULE, LOCAL, control_key
from consenso.protocol.roles import ROLE_RULE, Identity, Role

_ROLES = {LOCAL: Role.OPERATOR, CTC: Role.DISPATCHER}
_BY_THE_OTHER_SIDE = ("TakeControl", "SeizeControl")
_ONE_STATION_UNDER = {LOCAL: "station-under-local", CTC: "station-under-ctc"}
_STATIONS_UNDER = {LOCAL: "stations-under-local", CTC: "stations-under-ctc"}


class Rights:
    """Each objection is None if the user may go ahead."""

    def __init__(self, site: Site, control: Control) -> None:
        self._site = site
        self._control = control

    def objection(self, who: Identity, command: Command) -> Reason | None:
        if why := self.role_objection(who, command.element, command.duty):
            return why
        stations = list(filter(who.works_at, self._stations_of(command.element)))
        if command.duty is Duty.MAINTENANCE or command.restricts or not stations:
            return None
        key, mode = control_key(stations[0]), self._control.mode(stations[0])
        if command.path in self._control.commands and command.name in _BY_THE_OTHER_SIDE:
            if _ROLES[LOCAL if mode == CTC else CTC] in who.roles:
                return None
            code = "user-already-has-station"
            return reason(code, HANDOVER_RULE, key, user=who.name, station=stations[0])
        if any(_ROLES[self._control.mode(station)] in who.roles for station in stations):
            return None
        *others, last = stations
        if not others:
            return reason(_ONE_STATION_UNDER[mode], CONTROL_RULE, key, station=last)
        code = _STATIONS_UNDER[mode]
        return reason(code, CONTROL_RULE, key, others=", ".join(others), station=last)

    def role_objection(self, who: Identity, element: Ref, duty: Duty | None) -> Reason | None:
        if code := who.missing_role(duty):
            return reason(code, ROLE_RULE, element, user=who.name)
        if who.stations and not any(map(who.works_at, self._stations_of(element))):
            own = ", ".join(sorted(who.stations))
            return reason("user-works-elsewhere", ROLE_RULE, element, user=who.name, stations=own)
        return None

    def _stations_of(self, element: Ref) -> tuple[str, ...]:
        """A line is worked from either end, but its crossings from the control post, if named."""
        if self._site.area:
            return (self._site.area,)
        line = self._site.lines.get(element.area)
        if line is None:
            return (element.area,) if element.area in self._site.stations else ()
        if line.control and element.kind is Kind.CROSSINGS:
            return (line.control,)
        return line.stations
