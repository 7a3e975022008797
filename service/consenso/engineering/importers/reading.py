"""Opens a layout file, and tells its format from what it holds."""

from __future__ import annotations

import json
import re
from collections import Counter
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from consenso.base.files.text import read_text
from consenso.base.problems import Mistake, UsageError
from consenso.engineering.importers.naming import printable
from consenso.engineering.importers.network import Network
from consenso.engineering.importers.railjson import read_railjson
from consenso.engineering.importers.railml.reader import read_railml

MAX_BYTES = 100_000_000
MAX_MISTAKES_SHOWN = 50
_MARKS_AND_SPACE = b"\xef\xbb\xbf\xfe\xff\x00 \t\r\n"


def read_network(path: Path) -> Network:
    """Raises UsageError for a file that is unreadable, of another format, or has broken track."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise Mistake(f"it is larger than {MAX_BYTES // 1_000_000} MB")
        network = _read(path, data)
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    except RecursionError:
        raise UsageError(f"cannot import {path}: it is nested too deeply") from None
    except Mistake as mistake:
        raise UsageError(f"cannot import {path}: {printable(str(mistake))}") from None
    if mistakes := network.mistakes or _mistakes_in_track(network):
        shown = mistakes[:MAX_MISTAKES_SHOWN]
        shown += [f"and {len(mistakes) - len(shown)} more"] if len(mistakes) > len(shown) else []
        raise UsageError("\n  ".join([f"cannot import {path}:", *map(printable, shown)]))
    return network


def _read(path: Path, data: bytes) -> Network:
    first = data.lstrip(_MARKS_AND_SPACE)[:1]
    if first == b"<":
        return read_railml(_parse_xml(path, data))
    if first == b"{":
        document = _parse_json(path, data)
        # OSRD's editor service wraps an infrastructure that it is sent.
        document = inner if isinstance(inner := document.get("railjson"), dict) else document
        if "track_sections" not in document:
            raise Mistake("it has no 'track_sections', so it is no RailJSON infrastructure")
        return read_railjson(document)
    if data.startswith((b"PK\x03\x04", b"\x1f\x8b")):
        raise Mistake("it is compressed", "Unpack it first.")
    if not first:
        raise Mistake("it is empty")
    raise Mistake("it is neither RailJSON nor railML, which begin with '{' and '<'")


def _parse_json(path: Path, data: bytes) -> dict[str, object]:
    try:
        try:
            return dict(json.loads(data))
        except UnicodeDecodeError:
            return dict(json.loads(read_text(path)))
    except json.JSONDecodeError as error:
        raise Mistake(f"line {error.lineno} is not valid JSON ({error.msg})") from None
    except ValueError:
        raise Mistake("it holds a number with thousands of digits") from None


def _parse_xml(path: Path, data: bytes) -> Element:
    try:
        try:
            return ElementTree.fromstring(data)
        except DefusedXmlException:
            raise
        except (ParseError, LookupError, ValueError):
            # An editor may save the file in another encoding, and leave its declaration.
            return ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", read_text(path)))
    except DefusedXmlException:
        raise Mistake("it declares XML entities, which are refused as unsafe") from None
    except ParseError as error:
        raise Mistake(f"it is not valid XML ({error})") from None


def _mistakes_in_track(network: Network) -> list[str]:
    if not network.tracks:
        return ["it describes no track"]
    users = [(junction.id, end) for junction in network.junctions for end in junction.legs.values()]
    users += [("a link", end) for link in network.links for end in link]
    uses = Counter(end for _, end in users)
    mistakes = [
        f"{user} joins track '{end.track}', which is not there"
        for user, end in users
        if end.track not in network.tracks
    ]
    for end in (end for end, count in uses.items() if count > 1):
        both = " and ".join(user for user, own in users if own == end)
        mistakes.append(f"{both} are at the same end of track {end.track}")
    return mistakes
