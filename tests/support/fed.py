"""The controller's feed and commands, joined to a gateway's follower with no socket between."""

from consenso.base.chores import Chores
from consenso.cli.launching import launch_for
from consenso.controller.commands.intake import Intake
from consenso.controller.inbox import Inbox
from consenso.controller.neighbours.neighbourhood import Neighbourhood
from consenso.gateway.following import Follower
from consenso.gateway.settings import load_settings
from consenso.gateway.view import View
from consenso.protocol.commands import Answer, Inquiry, Submission
from consenso.protocol.link import decode_for_controller, decode_for_gateway, encode
from consenso.protocol.messages import Subscribe
from consenso.protocol.stream import Beat, ScanChanges, WholeState
from support.recorded import RecordedDesk


class FakeLink(list):
    """One direction. It holds what was sent, encoded and decoded as on the real one."""

    is_backed_up = False

    def __init__(self, decode=decode_for_gateway, deliver=lambda _: None):
        self._decode, self._deliver = decode, deliver

    def send(self, message):
        self.send_encoded(encode(message))

    def send_encoded(self, body):
        self.append(message := self._decode(body))
        self._deliver(message)

    def of(self, kind):
        return [message for message in self if isinstance(message, kind)]


class FakeGateway:
    """It starts as a real one does, with the figures that the controller has kept."""

    def __init__(self, logic, control_logic, inbox):
        self.view, self.chores, self.changed = View(logic, control_logic), Chores(), []
        self.loses = lambda _: False
        self.heard, self.said = FakeLink(deliver=self._take), FakeLink(decode_for_controller)
        self.follower = Follower(self.view, inbox.kept_figures, self.said, self.chores)
        self._inbox = inbox
        inbox.take(Subscribe(), self.heard)

    def speak(self):
        """What it has said reaches the controller. Call it between scans."""
        while self.said:
            self._inbox.take(self.said.pop(0), self.heard)
        assert not any(report["failures"] for report in self.chores.report().values())

    def value(self, path):
        return self.view.readings[path].value

    def _take(self, message):
        if isinstance(message, WholeState | ScanChanges | Beat) and not self.loses(message):
            self.changed += self.follower.take(message) or []


class FedDesk(RecordedDesk):
    """A daemon in virtual time, but for its field and its sockets. `gateway` may be set to None."""

    def start(self):
        super().start()
        self.inbox = Inbox(self.feed, self.memory)
        parts = self.journalled, self.control, self.feed, self.memory, self.neighbourhood()
        self.intake, self._calls = Intake(self.image, *parts, self.chores), 0
        self.start_gateway()

    def neighbourhood(self):
        return Neighbourhood(self.image, launch_for(self.image, load_settings(None, {})), print)

    def start_gateway(self):
        self.gateway = FakeGateway(self.logic, self.image.control, self.inbox)

    def end_gateway(self):
        self.gateway = None
        self.inbox.hang_up()

    def step(self, given):
        self._now_ns = given.now_ns
        if self.gateway:
            self.gateway.speak()
        if given.requests:
            return super().step(given)
        asked = self.intake.requests(self.inbox.take_arrivals(), given.now_ns, 0)
        result = self.step_with(given, asked)
        self.intake.answer(result.verdicts)
        return result._replace(verdicts=())

    def submit(self, who, path, command_id="", late_s=0, **arguments):
        """Returns the number of the call."""
        element, _, name = path.rpartition("/")
        sent_ns = self._now_ns - late_s * 10**9
        return self._send(Submission, who, element, name, arguments, sent_ns, command_id)

    def inquire(self, who, command_id):
        return self._send(Inquiry, who, command_id)

    def answer_to(self, call, scans=3):
        """None if those scans bring none."""
        for _ in range(scans):
            self.scan()
        return next((heard for heard in self.gateway.heard.of(Answer) if heard.call == call), None)

    def _send(self, kind, *fields):
        self._calls += 1
        self.gateway.said.send(kind(self._calls, *fields))
        return self._calls
