"""structlog to standard error, through a queue: no line may block the scan, or raise in it."""

from __future__ import annotations

import atexit
import contextlib
import json
import logging
import os
import queue
import sys
import threading
from typing import Any

import structlog
from structlog.typing import Processor

from consenso.base.keywords import Keyword

MAX_QUEUED_LINES = 10_000
# These log each failed connection and refused request, which we report once, in our own words.
_NOISY_LIBRARIES = ("asyncua", "mqtt", "amqtt", "transitions")
_UNLOGGED = "a line could not be logged"


class LogFormat(Keyword):
    CONSOLE = "console"
    JSON = "json"


class LogLevel(Keyword):
    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


class _BackgroundHandler(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._lines: queue.Queue[str | None] = queue.Queue(MAX_QUEUED_LINES)
        self._dropped = 0
        self._writer = threading.Thread(target=self._write, daemon=True)
        self._writer.start()
        atexit.register(self._finish)

    def emit(self, record: logging.LogRecord) -> None:
        if self._dropped and self._lines.qsize() < MAX_QUEUED_LINES // 2:
            dropped, self._dropped = self._dropped, 0
            message = f"{dropped} lines of the log were dropped, since nothing was reading it"
            self.emit(logging.makeLogRecord({"msg": message, "levelname": "WARNING"}))
        try:
            line = self.format(record)
        except Exception as error:
            # As JSON, which needs no renderer and suits either format.
            line = json.dumps({"event": _UNLOGGED, "level": "error", "cause": repr(error)})
        try:
            self._lines.put_nowait(line)
        except queue.Full:
            self._dropped += 1

    def _write(self) -> None:
        # Unbuffered, so that a blocked write holds no lock that Python needs to exit.
        while (line := self._lines.get()) is not None:
            with contextlib.suppress(OSError):
                os.write(2, f"{line}\n".encode(errors="backslashreplace"))

    def _finish(self) -> None:
        with contextlib.suppress(queue.Full):
            self._lines.put_nowait(None)
        self._writer.join(timeout=1)


class _HarmlessLogger(structlog.stdlib.BoundLogger):
    def _proxy_to_logger(
        self, method_name: str, event: Any = None, *args: Any, **facts: Any
    ) -> Any:
        try:
            return super()._proxy_to_logger(method_name, event, *args, **facts)
        except Exception as error:
            logging.getLogger(__name__).error("%s: %s: %r", _UNLOGGED, event, error)


def configure_logging(level: LogLevel = LogLevel.INFO, form: LogFormat = LogFormat.CONSOLE) -> None:
    as_json = form is LogFormat.JSON
    shared: list[Processor] = [
        structlog.stdlib.add_log_level,
        structlog.processors.TimeStamper(fmt="iso" if as_json else "%H:%M:%S", utc=as_json),
        structlog.processors.format_exc_info,
    ]
    renderer: Processor = structlog.processors.JSONRenderer()
    if not as_json:
        renderer = structlog.dev.ConsoleRenderer(
            colors=sys.stderr.isatty(),
            sort_keys=False,
            exception_formatter=structlog.dev.plain_traceback,
        )
    formatter = structlog.stdlib.ProcessorFormatter
    structlog.configure(
        processors=[structlog.stdlib.filter_by_level, *shared, formatter.wrap_for_formatter],
        logger_factory=structlog.stdlib.LoggerFactory(),
        wrapper_class=_HarmlessLogger,
    )
    handler = _BackgroundHandler()
    handler.setFormatter(formatter(processor=renderer, foreign_pre_chain=shared))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("consenso").setLevel(level.upper())
    # Python would write its warnings straight to standard error, and wait.
    logging.captureWarnings(True)
    quiet_libraries()


def quiet_libraries() -> None:
    for name in _NOISY_LIBRARIES:
        logging.getLogger(name).setLevel(logging.CRITICAL)
