"""One scan: `Machine.step(ScanInput) -> ScanResult`, the only way to run the logic.

The daemon, scenarios, the random test and replay all call it. It has no clock, does no I/O and
compiles nothing, so the same inputs always give the same results.

A step latches its inputs, raises a relay for each command, and has each channel evaluate the
rungs. If the channels agree, it gives each command its verdict, and passes the output coils to
the output image, whose gate holds back what permits until the scan is on the disk. The result
lists only what changed, so whoever reads it works in proportion to the news, not to the plant.
"""

from consenso.kernel.scan.events import Disagreement, ScanInput, ScanResult
from consenso.kernel.scan.machine import Machine, second_channel_trouble
from consenso.kernel.scan.shown import Shown

__all__ = ["Disagreement", "Machine", "ScanInput", "ScanResult", "Shown", "second_channel_trouble"]
