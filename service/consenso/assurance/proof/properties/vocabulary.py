"""The commands and terminals that the properties were written for.

Many properties apply only where an element has a certain command or terminal. If the rules gave it
another name, those properties would vanish, and the proof would still succeed. So a program with
any other name is refused. Whoever adds one here should think what must be proved of it.
"""

from __future__ import annotations

from consenso.kernel.declarations import Logic
from consenso.protocol.aspects import Aspect

_COMMANDS = """
    Announce AttendByIndications AttendByTimetable AttendByTrainByTrain AuthoriseManual
    AuthoriseReopening CallOn Cancel CancelAnnouncement CancelClosure CancelMr CloseCrossings
    CsTV DepartOnSight ETV EcsPLL EndAttendance EndExemption EndM45 EndMovement ExemptTrains
    ForceOutOfService GTV Give Mc Mr PutOutOfService Release ReleaseBlock ReleaseCrossings
    ReleaseLever ReleaseMc RemoveTcl RenewTcl Reseal RestoreGTV RestoreTexTV Resume
    ReturnToService SendAgainstDirection SetRoute StartM45 Stop SwitchIn SwitchOut T1PLL Tcl
    TexTV ThrowNormal ThrowReverse Unseal Withdraw

    AcceptBack Block CloseByHand DeclareFailed ForceNormal ForceReverse FreeKey GivePossession
    HandBack HoldBlock Inspect Lift LockIn LockRoute PreparatoryReset ReleasePassed Reset
    ReturnKey ReverseBlock StopAll Unblock WithdrawClosure
    MoveNormal MoveReverse TakeKey
"""
_TERMINALS = """
    AnnounceBell AnnounceLight Balanced BarrierKeyIn BellOff CA CB CallOn Clear CommonRequest
    ConfirmClosed ConfirmLamp D1Turned DetectedClosed DetectedNormal DetectedOpen
    DetectedReverse DisconnectRdS DownSideClear EmergencyNormal F Grant KeeperBell KeeperLight
    KeeperRaise LeverManual LightsLit LightsOff MonitorOn MotorNormal MotorReverse NoTrainLamp
    OutsideBellOff PictureGood Proceed Raise ReleaseBell ReleaseLight Request RoadRequest
    RoadRequestLight SecondTreadle SupplyPresent Test TrainPassed Treadle UpSideClear
    UpperHeadAtStop

    FlashInTurn FlashTogether GreenLit GreenOn RedLit RedOff WhiteLit WhiteOn YellowLit
    YellowOff YellowOn
    AxlesIn AxlesOut KeyIn KeyRelease Reset Sound
"""
COMMANDS = frozenset(_COMMANDS.split())
TERMINALS = frozenset(_TERMINALS.split()).union(
    role + aspect.terminal for role in ("Detected", "Show") for aspect in Aspect
)
"""Without the track or direction that may follow a dot."""


class NamesDiffer(LookupError):
    """The properties and the rules do not call something by the same name."""


def check_vocabulary(logic: Logic) -> None:
    for ref, element in logic.elements.items():
        terminals = (*element.inputs, *element.outputs)
        unknown = [name for name in element.commands if name not in COMMANDS]
        unknown += (end.name for end in terminals if end.name.partition(".")[0] not in TERMINALS)
        if unknown:
            raise NamesDiffer(f"no property was written for {ref.member(unknown[0])}")


def known_command(name: str) -> str:
    if name not in COMMANDS:
        raise NamesDiffer(f"a property names the command {name}, which no element can have")
    return name
