"""A PLC made of blark's parse tree. It shares nothing with our ladder, and knows only the text."""

import functools
import operator
import re
from collections import ChainMap

import blark
from blark import transform as tree

from consenso.assurance.scenario.bench import PERIOD_NS
from consenso.kernel.declarations import ValueType

OPERATORS = {"AND": operator.and_, "OR": operator.or_, "+": operator.add}
STARTS_AS = {"BOOL": False, "INT": 0, "UDINT": 0}

# Its names would break out of a comment, be keywords, or come out alike.
AWKWARD = """\
format: 1
plant: awkward
stations:
  "Forlì *) END_PROGRAM (* {x} <&":
    tracks:
      I: {from: boundary, to: boundary, sections: [a-1: 300, A_1: 300]}
    signals:
      IF: {kind: starting, track: I, at: 280, direction: up}
"""


class SoftPlc:
    """Identifiers match in any letter case. One that is undeclared, or declared twice, fails."""

    def __init__(self, source):
        result = blark.parse_source_code(source)
        assert result.exception is None, result.exception
        (program,) = result.transform().items
        self.values, self.addresses, self.inputs, self.now_ns = {}, {}, set(), 0
        self._timer_starts = {}
        for block in program.declarations:
            for item in block.items:
                self._declare(item, isinstance(block, tree.InputDeclarations))
        self._body = self._statements(program.body)
        self._initial = dict(self.values)

    def cold_start(self):
        self.values.update(self._initial)
        self._timer_starts.update(dict.fromkeys(self._timer_starts))

    def scan(self, now_ns):
        self.now_ns = now_ns
        self._body()

    def _declare(self, item, is_input):
        located = isinstance(item, tree.LocatedVariableDeclaration)
        (name,) = [_name(item.name)] if located else [_name(one.variable) for one in item.variables]
        assert re.fullmatch(r"[A-Z](_?[A-Z0-9])*", name), name
        assert name not in ChainMap(self.values, self._timer_starts), name
        if located:
            address = str(item.location).removeprefix("AT ")
            assert self.addresses.setdefault(address, name) == name, address
            is_input = address.startswith("%I")
        if is_input:
            self.inputs.add(name)
        type_ = str(item.init.spec)
        if type_ == "TON":
            self._timer_starts[name] = None
            self.values[f"{name}.Q"] = False
        else:
            initial = item.init.value
            self.values[name] = STARTS_AS[type_] if initial is None else self._expression(initial)()

    def _statements(self, body):
        steps = [self._statement(one) for one in body.statements]

        def run():
            for step in steps:
                step()

        return run

    def _statement(self, statement):
        values = self.values
        match statement:
            case tree.AssignmentStatement(variables=[target], expression=expression):
                name, value = _name(target), self._expression(expression)
                assert name not in self.inputs, name
                assert type(values[name]) is type(value()), statement
                return lambda: values.__setitem__(name, value())
            case tree.FunctionCallStatement(name=timer, parameters=parameters):
                given = {_name(one.name): self._expression(one.value) for one in parameters}
                assert _name(timer) in self._timer_starts
                return lambda: self._ton(_name(timer), **{k: v() for k, v in given.items()})
            case tree.IfStatement():
                branches = [
                    (self._expression(one.if_expression), self._statements(one.statements))
                    for one in (statement, *statement.else_ifs)
                ]
                if statement.else_clause:
                    branches.append(
                        (lambda: True, self._statements(statement.else_clause.statements))
                    )
                return lambda: next((then for holds, then in branches if holds()), list)()
        raise NotImplementedError(statement)

    def _ton(self, name, IN, PT):
        if not IN:
            self._timer_starts[name] = None
        elif self._timer_starts[name] is None:
            self._timer_starts[name] = self.now_ns
        self.values[f"{name}.Q"] = IN and self.now_ns - self._timer_starts[name] >= PT

    def _expression(self, expression):
        values = self.values
        match expression:
            case tree.MultiElementVariable() | tree.SimpleVariable():
                name = _name(expression)
                assert name in values, name
                return lambda: values[name]
            case tree.Boolean(value=word):
                return lambda: word.upper() == "TRUE"
            case tree.Integer(value=digits):
                return lambda: int(digits)
            case tree.Duration(days=None, hours=None, minutes=None, seconds=None):
                return lambda: int(expression.milliseconds) * 1_000_000
            case tree.ParenthesizedExpression(expr=inner):
                return self._expression(inner)
            case tree.UnaryOperation(op="NOT", expr=inner):
                operand = self._expression(inner)
                return lambda: not operand()
            case tree.BinaryOperation(op=word):
                left, right = self._expression(expression.left), self._expression(expression.right)
                apply = OPERATORS[word]
                return lambda: apply(left(), right())
        raise NotImplementedError(expression)


def _name(variable):
    return str(variable).upper()


class Twin:
    """An exported plant on the soft PLC, connected by the comments on its declarations."""

    def __init__(self, source):
        self.plc = SoftPlc(source)
        self.names = {}
        for identifier, prefix, escaped in re.findall(
            r"^ +(([A-Z]+)_\w+) .*?; \(\* (.*?)(?:: .*)? \*\)$", source, re.MULTILINE
        ):
            path = escaped.encode("ascii").decode("unicode_escape")
            self.names[prefix, path] = identifier.upper()

    def __getitem__(self, key):
        return self.plc.values[self.names[key]]

    def __setitem__(self, key, value):
        assert self.names[key] in self.plc.inputs
        self.plc.values[self.names[key]] = value


def record(bench):
    """From now on, notes what goes into each of the bench's scans and what comes out of it."""
    logic, state, step = bench.logic, bench.machine, bench.step
    wires = {
        ("I", ref.member(one.name)): one.wire
        for ref, element in logic.elements.items()
        for one in element.inputs
    }
    recording = []

    # Most scans change nothing.
    @functools.lru_cache(maxsize=1)
    def outputs(_relays, _counts):
        return dict(_outputs(bench))

    def recorded_step(scan_input):
        now_ns, requests = scan_input.now_ns, scan_input.requests
        # The bench skips scans that change nothing. The last of them shows a timer that is early.
        if recording and recording[-1][0] < now_ns - PERIOD_NS:
            _, last_given, last_outputs = recording[-1]
            levels = {key: up for key, up in last_given.items() if key[0] not in ("CMD", "ARG")}
            recording.append((now_ns - PERIOD_NS, levels, last_outputs))
        result = step(scan_input)
        # What the field really says, which a lost module must keep from the rungs.
        given = {key: bool(bench.world.inputs[wire]) for key, wire in wires.items()}
        given |= {
            ("LIVE", ref.path): state.relays[r.slot] == 1 for ref, r in logic.module_live.items()
        }
        for request in requests:
            given["CMD", request.command.path] = True
            for name, value in request.arguments.items():
                given["ARG", f"{request.command.path}/{name}"] = bool(value)
        recording.append((now_ns, given, outputs(bytes(state.relays), tuple(state.counts))))
        return result

    bench.step = recorded_step
    return recording


def _outputs(bench):
    for ref, element in bench.logic.elements.items():
        for one in element.outputs:
            yield ("Q", ref.member(one.name)), bench.machine.outputs[one.relay.slot]
        for one in element.indications.values():
            key = ("ALM" if one.is_alarm else "IND", ref.member(one.name))
            if one.type is ValueType.CHOICE:
                yield key, one.choices.index(bench.read(one))
            elif one.type is not ValueType.TEXT:
                yield key, bench.read(one)


def replay(twin, recording):
    """Fails at the first scan that differs. Gives each output with each value that it took."""
    twin.plc.cold_start()
    seen = set()
    for now_ns, given, expected in recording:
        twin.plc.values.update(dict.fromkeys(twin.plc.inputs, False))
        for key, value in given.items():
            twin[key] = value
        twin.plc.scan(now_ns)
        wrong = {key: value for key, value in expected.items() if twin[key] != value}
        assert not wrong, f"at {now_ns / 1e9} s"
        seen.update(expected.items())
    return seen
