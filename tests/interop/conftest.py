import json
import shutil

import pytest
from playwright.sync_api import sync_playwright

from support.panel_browser import PATIENCE_MS, Terminal, is_
from support.plants import ROOT, edit
from support.release import install_release
from support.running import service


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    return install_release(tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "run .ci/install-interop"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser):
    """Every test also shows that no script fails, and that nothing comes from elsewhere."""
    errors, fetched = [], []
    with browser.new_context(viewport={"width": 1440, "height": 860}, has_touch=True) as context:
        context.set_default_timeout(PATIENCE_MS)
        opened = context.new_page()
        opened.on("pageerror", lambda error: errors.append(error.stack))
        opened.on("request", lambda request: fetched.append(request.url))
        yield opened
    assert errors == []
    assert [url for url in fetched if not url.startswith("http://127.0.0.1:")] == []


@pytest.fixture(scope="module")
def junction(tmp_path_factory):
    """config/junction.yaml with no trains. It gains a crossing, and a signal loses its proving."""
    folder = tmp_path_factory.mktemp("junction")
    text = edit(
        (ROOT / "config" / "junction.yaml").read_text(encoding="utf-8"),
        *("at: 875,  direction: down}", "at: 875,  direction: down, proved: no}"),
        *("  east:\n", "    crossings:\n      Mill: {at: 700, warning: 5s}\n  east:\n"),
    )
    (file := folder / "plant.yaml").write_text(text, encoding="utf-8")
    with service(folder / "log", "demo", file, "--manual", "--no-browser") as running:
        assert running.ready, running.log()
        yield Terminal(running)
    assert "Traceback" not in running.log()


# Lets a test cut the page's connection, and keep it from coming back.
_KEEP_SOCKET = """
window.WebSocket = class extends WebSocket {
    constructor(address) {
        super(address);
        window.socket = this;
        if (window.cutOff) this.close();
    }
};
"""


@pytest.fixture
def panel(page, junction):
    """The junction's panel, logged in. Its `sent` lists all that it has asked to be changed."""
    page.sent = []

    def note(frame):
        request = json.loads(frame)
        if request.get("do") in ("command", "acknowledge"):
            page.sent.append(request.get("command", "acknowledge"))
        page.sent += list(request.get("instruction", {}))[:1]

    page.on("websocket", lambda socket: socket.on("framesent", note))
    page.add_init_script(_KEEP_SOCKET)
    page.goto(junction.ready["panel_login"])
    is_(page, "live")
    return page
