import pytest

from consenso.plant.model import parse_plant
from consenso.problems import UsageError
from consenso.runtime.daemon import Daemon
from consenso.settings import load_settings
from plants import LINE, edit


def test_defaults_are_loopback_with_no_password_and_no_broker():
    settings = load_settings(None, {})
    assert (settings.period, settings.password, settings.mqtt) == (0.05, None, None)
    assert (str(settings.opcua), str(settings.modbus)) == ("127.0.0.1:4840", "127.0.0.1:5020")


def test_flags_win_over_variables_which_win_over_the_file(tmp_path, monkeypatch):
    file = tmp_path / "settings.yaml"
    file.write_text("format: 1\nPeriod: 10ms\nuser: file\nmqtt: mqtt://localhost:1\npassword: 007")
    monkeypatch.setenv("CONSENSO_USER", "variable")
    monkeypatch.setenv("CONSENSO_MQTT", "localhost:2")
    monkeypatch.setenv("CONSENSO_MODULES", "A/x=127.0.0.1:3;A/y=[::1]:4")
    settings = load_settings(file, {"mqtt": "localhost:3", "user": None})
    assert (settings.period, settings.user, settings.mqtt.port) == (0.01, "variable", 3)
    assert settings.modules == {"A/x": ("127.0.0.1", 3), "A/y": ("::1", 4)}
    assert settings.password.get_secret_value() == "007"
    assert "007" not in repr(settings)


def test_a_bad_setting_says_where_it_came_from(tmp_path, monkeypatch):
    file = tmp_path / "settings.yaml"
    file.write_text("format: 1\nperiod: 50")
    monkeypatch.setenv("CONSENSO_OPCUA", "nowhere")
    with pytest.raises(UsageError) as caught:
        load_settings(file, {})
    assert "settings.yaml:2: '50' is not a time" in str(caught.value)
    assert "CONSENSO_OPCUA: 'nowhere' is not a host and port" in str(caught.value)
    file.write_text("format: 1\nperoid: 50ms")
    with pytest.raises(UsageError, match=r"settings.yaml:2: .*Did you mean 'period'"):
        load_settings(file, {})


def test_opcua_off_loopback_must_be_asked_for_by_name():
    """The daemon is only built here, so nothing is bound."""
    flags = {"opcua": "0.0.0.0:4840"}
    with pytest.raises(UsageError, match="--insecure-opcua"):
        Daemon(parse_plant(LINE), load_settings(None, flags), print)
    assert Daemon(parse_plant(LINE), load_settings(None, flags | {"insecure_opcua": "yes"}), print)


def test_a_module_timeout_must_span_several_scans():
    plant = parse_plant(edit(LINE, "15021}", "15021, timeout: 100ms}"))
    with pytest.raises(UsageError, match="Alba/cabin is under 3 scan periods"):
        Daemon(plant, load_settings(None, {}), print)
