"""What a controller tells its program about itself (GEN-3)."""

from enum import StrEnum


class Health(StrEnum):
    """The inputs that the daemon raises, by their names in the program."""

    DISK_FULL = "Controller.DiskFull"
    DISK_FAILING = "Controller.DiskFailing"
    OVERRUN = "Controller.Overrun"
    """Up for one scan, like the next two."""
    STATE_DAMAGED = "Controller.StateDamaged"
    PLANT_CHANGED = "Controller.PlantChanged"
