import pytest

from consenso.base.problems import UsageError
from consenso.cli.preflight import check_settings
from consenso.gateway.settings import load_settings
from consenso.logic.imaging import build_image
from consenso.plant.model import parse_plant
from support.plants import LINE, edit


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


@pytest.mark.parametrize(
    ("flags", "allowed"),
    [
        ({}, {"unencrypted", "untrusted", "anonymous"}),
        ({"secure_opcua": "yes"}, set()),
        ({"opcua": "0.0.0.0:4840"}, set()),
        ({"opcua": "[::]:4840", "insecure_opcua": ["Anonymous"]}, {"anonymous"}),
        ({"opcua": "plc:1", "insecure_opcua": "untrusted, anonymous"}, {"untrusted", "anonymous"}),
    ],
)
def test_off_loopback_each_weakness_must_be_asked_for_by_name(flags, allowed):
    assert load_settings(None, flags).opcua_concessions == allowed


def test_lists_and_paths_as_people_write_them(tmp_path, monkeypatch):
    file = tmp_path / "settings.yaml"
    file.write_text("format: 1\nsecurity_dir: keys\nctc: [Alba, Bra]\nroles: Dispatcher")
    monkeypatch.setenv("CONSENSO_MODBUS_WRITERS", "192.0.2.7, 192.0.2.16/28")
    settings = load_settings(file, {})
    assert (settings.security_dir, settings.ctc) == (tmp_path / "keys", ["Alba", "Bra"])
    assert settings.roles == ["dispatcher"]
    assert list(map(str, settings.modbus_writers)) == ["192.0.2.7/32", "192.0.2.16/28"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"insecure_opcua": ["yes"]}, "--insecure-opcua: .*unencrypted, untrusted, anonymous"),
        ({"roles": ["admin"]}, "--role: .*observer"),
        ({"user": "Anonymous"}, "no login"),
        ({"modbus_writers": ["192.0.2.7/8"]}, "--modbus-writer: .*not an IP address"),
        ({"max_sessions": "0"}, "at least 1"),
        ({"ctc": ["alba"]}, "no station 'alba'. Did you mean 'Alba'"),
        ({"mqtt": "broker:1883", "mqtt_user": "a", "mqtt_password": "b"}, "--insecure-mqtt"),
        ({"mqtt": "broker:1883", "mqtt_password": "b"}, "mqtt_user is not"),
        ({"mqtt": "broker:1883", "mqtt_ca": "missing.pem"}, "missing.pem for MQTT: No such file"),
        ({"mqtt": "broker:1883", "mqtt_certificate": __file__}, "needs PEM form"),
    ],
)
def test_a_wrong_or_unsafe_setting_is_refused_before_anything_starts(flags, words):
    with pytest.raises(UsageError, match=words):
        check_settings(build_image(parse_plant(LINE)).site, load_settings(None, flags))


def test_a_module_timeout_must_span_several_scans():
    plant = parse_plant(edit(LINE, "15021}", "15021, timeout: 100ms}"))
    with pytest.raises(UsageError, match="Alba/cabin is under 3 scan periods"):
        check_settings(build_image(plant).site, load_settings(None, {}))
