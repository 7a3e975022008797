"""Fits derailers and axle counters to the sections that the import has made."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from consenso.engineering.importers.chains import METRE, Chain, ChainLeg
from consenso.engineering.importers.detection import NEAR_ENOUGH, Segment, add_joint, zones
from consenso.engineering.importers.network import Network
from consenso.engineering.importers.notes import Notes

BEHIND_DERAILER = 5 * METRE


def reach_to_derailer(chain: Chain, at: int, notes: Notes) -> None:
    """A derailer must lie in its points' section, so a detector that we added moves behind it."""
    outward = [way.opposite for way, end in chain.ends.items() if isinstance(end, ChainLeg)]
    if (way := min(outward, key=lambda way: chain.along(way, at), default=None)) is None:
        return
    run = chain.along(way, at)
    between = [joint for joint in chain.joints if chain.along(way, joint) < run]
    signal = min((chain.along(way, post.at) for post in chain.posts), default=chain.length)
    if between and run < min(NEAR_ENOUGH, signal) and not any(map(chain.joints.get, between)):
        for joint in between:
            del chain.joints[joint]
            notes.withdraw(chain.describe(joint))
        behind = run + min(BEHIND_DERAILER, (signal - run) // 2)
        add_joint(chain, chain.along(way, behind), notes, "behind a derailer")


def counted_segments(
    chains: Sequence[Chain], names: Mapping[Segment, str], network: Network, notes: Notes
) -> Iterator[Segment]:
    """The first segment of each section that axle counters watch."""
    unused = dict.fromkeys(network.counting_heads)
    for zone in zones(chains):
        joints = [
            segment.chain.joints[at]
            for segment in zone
            for at in (segment.start, segment.end)
            if at in segment.chain.joints
        ]
        by_heads = bool(joints) and all(joint in network.counting_heads for joint in joints)
        if network.section_is_counted.get(names[zone[0]], by_heads):
            unused = {head: None for head in unused if head not in joints}
            yield zone[0]
    if unused:
        notes.assume("axle counters that enclose no counted section are rail joints", *unused)
