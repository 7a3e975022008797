"""An image that cannot be trusted is refused with its cause, and one that is accepted can run."""

import copy
import hashlib
import random
import struct
import tracemalloc
import zlib
from array import array

import msgspec
import pytest

from consenso.kernel.commands import Request
from consenso.kernel.image import ImageError, container, fingerprint_of, layout, read_image, reading
from consenso.kernel.image.columns import unpack_numbers
from consenso.kernel.image.container import SIGNATURE, pack, unpack
from consenso.kernel.image.network_sizes import measure
from consenso.kernel.ladder.tables import RungKind
from consenso.kernel.scan import Machine, ScanInput
from consenso.kernel.wiring.server_map import map_server
from consenso.logic.imaging import build_image, image_bytes
from consenso.plant.areas import share
from consenso.plant.model import parse_plant
from support.plants import SHORT, edit

HEADER_BYTES = len(SIGNATURE) + 10
ROUNDS, SEED = 300, 1


@pytest.fixture(scope="module")
def data():
    return image_bytes(parse_plant(SHORT))


@pytest.fixture
def stored(data):
    return msgspec.msgpack.decode(unpack(data), type=layout.StoredImage)


def refusal(data):
    with pytest.raises(ImageError) as caught:
        read_image(data)
    return str(caught.value)


def repacked(stored):
    return pack(msgspec.msgpack.encode(stored))


def sealed(packed, body_size, format_=1):
    """A file with a right checksum, whatever it holds."""
    sizes = struct.pack("<HII", format_, HEADER_BYTES + len(packed) + 32, body_size)
    return (checked := SIGNATURE + sizes + packed) + hashlib.sha256(checked).digest()


def test_every_cut_is_named(data):
    for size in [*range(1, 60), *range(60, len(data), 997), len(data) - 1]:
        assert "cut short" in refusal(data[:size])


def test_no_changed_byte_goes_unnoticed(data):
    for at in [*range(60), *range(60, len(data), 211), len(data) - 1]:
        changed = bytearray(data)
        changed[at] ^= 0x10
        assert container.resembles_image(changed)
        words = ["damaged"]
        if len(SIGNATURE) <= at < HEADER_BYTES:
            words += "cut short", "in format"
        assert any(word in refusal(bytes(changed)) for word in words), at


def test_other_files_are_told_apart(data, monkeypatch):
    assert "not a program image" in refusal(SHORT.encode())
    assert not container.resembles_image(b"#Consenso plant\nformat: 1\n")
    assert "signature" in refusal(data.replace(b"\r\n", b"\n"))
    assert "should end after" in refusal(data + b"\n")
    assert "in format 2, and this release reads only format 1" in refusal(sealed(b"", 0, 2))
    monkeypatch.setattr(container, "MAX_FILE_BYTES", len(data) - 1)
    assert "too large" in refusal(data)


@pytest.mark.parametrize(("claim", "words"), [(1000, "size that it states"), (2**31, "too large")])
def test_a_compression_bomb_is_never_unpacked(claim, words):
    bomb = sealed(zlib.compress(bytes(20_000_000), 1), claim)
    tracemalloc.start()
    try:
        assert words in refusal(bomb)
        assert tracemalloc.get_traced_memory()[1] < 1_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "body", [b"", b"\xc1", b"\x80", b"\x91" * 100_000, b"\xdd\xff\xff\xff\xff"]
)
def test_a_body_of_another_shape_is_refused(body):
    assert "not a sound program" in refusal(pack(body))


def put(row, column, index, number):
    numbers = unpack_numbers(getattr(row, column))
    numbers[index] = number
    setattr(row, column, numbers.tobytes())


def first_network(program):
    return 2 * len(unpack_numbers(program.relay_names.heads))


def add_networks(program, count, uses):
    """Each holds the one before, so many times."""
    starts, terms = unpack_numbers(program.term_starts), unpack_numbers(program.terms)
    literal = 0
    for number in range(len(starts) - 1, len(starts) - 1 + count):
        terms.extend([literal] * uses)
        starts.append(len(terms))
        literal = first_network(program) + 2 * number
    program.parallel += bytes(count)
    program.term_starts, program.terms = starts.tobytes(), terms.tobytes()
    program.sizes = array("i", measure(first_network(program) // 2, starts, terms)).tobytes()


def write_twice(program):
    first, second, *_ = (at for at, kind in enumerate(program.kinds) if kind == RungKind.COIL)
    put(program, "targets", second, unpack_numbers(program.targets)[first])


def share_a_timer(program):
    put(program, "operands", program.kinds.rindex(RungKind.TIMER), 0)


def invert_a_contact(program):
    put(program, "terms", 0, unpack_numbers(program.terms)[0] ^ 1)


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (lambda program: put(program, "terms", 0, 10**8), "a contact is out of range"),
        (lambda program: put(program, "terms", 0, -1), "a contact is out of range"),
        (lambda program: put(program, "terms", 0, first_network(program)), "holds itself"),
        (lambda program: put(program, "term_starts", 1, 10**6), "overlap"),
        (lambda program: put(program, "conditions", 0, 10**8), "a condition is out of range"),
        (lambda program: put(program, "targets", 0, 10**8), "a coil is out of range"),
        (lambda program: put(program.reader_index, "readers", 0, 10**8), "a reader is out of"),
        (lambda program: add_networks(program, 201, uses=1), "nested too deep"),
        (lambda program: add_networks(program, 64, uses=2), "too many contacts"),
        (lambda program: put(program.relay_names, "heads", 0, 1), "cut in the wrong place"),
        (write_twice, "a coil is written twice"),
        (share_a_timer, "a timer has no rung, or two"),
        (invert_a_contact, "does not match its own fingerprint"),
    ],
)
def test_impossible_rungs_are_refused(stored, harm, words):
    harm(stored.logic.program)
    assert words in refusal(repacked(stored))


def test_the_deepest_network_allowed_can_be_decoded(stored):
    add_networks(stored.logic.program, 200, uses=1)
    networks = read_image(repacked(stored)).logic.program.networks
    assert networks.slots([networks.literal_count - 2]) == {0}
    assert networks[networks.literal_count - 2].terms


def test_impossible_declarations_are_refused(data):
    def refusal_with(**changes):
        stored = msgspec.msgpack.decode(unpack(data), type=layout.StoredImage)
        return refusal(repacked(msgspec.structs.replace(stored, **changes)))

    assert "'../x' is not a name" in refusal_with(name="../x")
    assert "a module has no wiring" in refusal_with(channels=[])
    assert "does not match its terminals" in refusal_with(channels=[[], [], []])


def test_the_fingerprint_covers_what_is_vital_and_no_more(data):
    def fingerprint(text):
        return build_image(parse_plant(text)).fingerprint

    plain = read_image(data).fingerprint
    moved = edit(
        SHORT, "  B:\n", "  B:  # a comment\n    modules: {io: {address: 192.0.2.1:502}}\n"
    )
    assert fingerprint(moved) == fingerprint(edit(moved, "192.0.2.1:502", "192.0.2.2:503"))
    assert fingerprint(edit(SHORT, "plant: short", "# Renamed.\nplant: brief")) == plain
    assert fingerprint(edit(SHORT, "warning: 5s", "warning: 6s")) != plain
    logic = read_image(data).logic
    output = next(wire for element in logic.elements.values() for wire in element.outputs)
    object.__setattr__(output, "permits", not output.permits)
    assert fingerprint_of(logic) != plain


def mutate(tree, chance):
    """Changes one value, anywhere in a decoded body."""
    while True:
        key = chance.choice(list(tree) if isinstance(tree, dict) else range(len(tree)))
        if isinstance(tree, dict) and "logic" in tree and chance.random() < 0.7:
            key = "logic"
        value = tree[key]
        if not (value and isinstance(value, dict | list) and chance.random() < 0.95):
            break
        tree[key] = copy.copy(value)
        tree = tree[key]
    if isinstance(value, bytes) and value and chance.random() < 0.9:
        at = chance.randrange(len(value)) // 4 * 4 + chance.choice([0, 0, 0, 1, 3])
        tree[key] = value[:at] + chance.randbytes(1) + value[at + 1 :]
    elif type(value) is int:
        tree[key] = chance.choice([0, value + 1, value - 1, 2 * value, 2**31 - 1, -1])
    else:
        cut = value[:-1] if isinstance(value, str | bytes | list) else None
        tree[key] = chance.choice([cut, cut, None, "", 7, []])


def exercise(image):
    logic = image.logic
    map_server(logic, image.wirings)
    machine = Machine(logic, two_channels=True)
    requests = [Request(command) for command in logic.commands().values()]
    live = {relay.slot: True for relay in logic.module_live.values()}
    assert len(machine.step(ScanInput(1, live, requests)).verdicts) == len(requests)
    for indication in logic.indications():
        indication.read(machine.relays, machine.counts)
    made = [*logic.program.rungs]
    for element in logic.elements.values():
        made += element.causes
        made += (guard for command in element.commands.values() for guard in command.guards)
    return made


def test_random_content_is_refused_or_runs(monkeypatch):
    """The fingerprint would stop most of these, so it is taken on trust."""
    original = image_bytes(share(parse_plant(SHORT), "B"))
    body, chance, accepted = msgspec.msgpack.decode(unpack(original)), random.Random(SEED), 0
    monkeypatch.setattr(reading, "fingerprint_of", lambda _: body["fingerprint"])
    for _ in range(ROUNDS):
        mutate(changed := dict(body), chance)
        try:
            image = read_image(pack(msgspec.msgpack.encode(changed)))
        except ImageError:
            continue
        accepted += bool(exercise(image))
    assert ROUNDS // 20 < accepted < ROUNDS // 2
