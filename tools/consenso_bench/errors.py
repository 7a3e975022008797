"""The two ways in which a measurement can come to nothing."""


class BenchError(Exception):
    """A measurement went wrong, so the run fails."""


class NotMeasurable(Exception):
    """This machine lacks something that a measurement needs. The report says so."""
