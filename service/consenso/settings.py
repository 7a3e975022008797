"""Settings: flags win over CONSENSO_* variables, which win over the settings file."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, EnvSettingsSource, NoDecode, SettingsConfigDict

from consenso.files.document import Document
from consenso.files.text import read_text
from consenso.files.validation import explain, require_format
from consenso.files.values import Address, HostPort, Seconds, YesNo, choose
from consenso.logs import LogFormat, LogLevel
from consenso.problems import Mistake, UsageError

FORMAT = 1


def _module_addresses(value: Any) -> Any:
    if isinstance(value, str):
        value = [item for item in value.split(";") if item.strip()]
    if not isinstance(value, list):
        return value
    pairs = [str(item).rpartition("=") for item in value]
    if not all(name for name, _, _ in pairs):
        raise Mistake("a module's address lacks its name", "Write Alba/cabin=127.0.0.1:502.")
    return {name.strip(): address for name, _, address in pairs}


def _period(seconds: float) -> float:
    if not 0.01 <= seconds <= 0.2:
        raise Mistake(f"a period of {seconds * 1000:g}ms is out of range", "Choose 10ms to 200ms.")
    return seconds


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="CONSENSO_", env_ignore_empty=True, validate_default=False
    )

    period: Annotated[Seconds, AfterValidator(_period)] = Field(0.05, description="The scan period")
    opcua: Annotated[HostPort, NoDecode] = Field(
        Address("127.0.0.1", 4840), description="The OPC UA server's address"
    )
    modbus: Annotated[HostPort, NoDecode] = Field(
        Address("127.0.0.1", 5020), description="The Modbus server's address"
    )
    mqtt: Annotated[HostPort | None, NoDecode] = Field(
        None, description="The MQTT broker to publish to"
    )
    modules: Annotated[dict[str, HostPort], BeforeValidator(_module_addresses), NoDecode] = Field(
        {}, description="Addresses that replace those of the plant file"
    )
    user: str = Field("operator", description="The login that may give commands")
    password: SecretStr | None = Field(None, description="Its password")
    insecure_opcua: YesNo = Field(
        False, description="Serve OPC UA off loopback, although it is not encrypted"
    )
    log_level: LogLevel = Field(LogLevel.INFO, description="debug, info, warning or error")
    log_format: LogFormat = Field(LogFormat.CONSOLE, description="console or json")


def load_settings(file: Path | None, flags: Mapping[str, Any]) -> Settings:
    given: dict[str, tuple[Any, str]] = _from_file(file) if file else {}
    for name, value in EnvSettingsSource(Settings)().items():
        given[name] = value, f"CONSENSO_{name.upper()}"
    for name, value in flags.items():
        if name in Settings.model_fields and value is not None:
            given[name] = value, f"--{name.replace('_', '-')}"
    try:
        return Settings(**{name: value for name, (value, _) in given.items()})
    except ValidationError as failure:
        lines = (
            "{}: {}. {}".format(given[str(error["loc"][0])][1], *explain(error))
            for error in failure.errors()
        )
        raise UsageError("\n".join(lines)) from None


def _from_file(file: Path) -> dict[str, tuple[Any, str]]:
    document = Document(str(file), read_text(file))
    require_format(document, FORMAT)
    given = {}
    for key, value in document.data.items():
        try:
            name = choose(key, ["format", *Settings.model_fields], "setting")
            if name in given:
                raise Mistake(f"'{name}' is given twice", "Remove one.")
            given[name] = value, f"{file}:{document.line((key,))}"
        except Mistake as mistake:
            document.report((key,), "", mistake.message, mistake.mend)
    if given.pop("format", ("", ""))[0] != str(FORMAT):
        document.report(("format",), "", "the format is not stated", "Add 'format: 1'.")
    if document.problems:
        raise UsageError("\n".join(map(str, document.problems)))
    return {name: entry for name, entry in given.items() if entry[0] != ""}
