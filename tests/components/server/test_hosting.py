"""The lecturers' guide's own commands, run on the loopback interface."""

import re
import shlex
import shutil
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import parse_qs, urlencode, urlsplit

import numpy as np
import psutil
import pytest
from bokeh.util.token import generate_jwt_token, generate_session_id
from playwright.sync_api import expect
from serving import COMMAND, ended, free_port, plant_modules, served, started, until
from support import ROOT

from growthlab.components.state.link import MAX_QUERY

GUIDE = (ROOT / "docs" / "lecturers.md").read_text(encoding="utf-8")
COMMANDS = re.findall(r"^    growthlab (serve .*)$", GUIDE, re.MULTILINE)
(WITH_LOGIN,) = (command for command in COMMANDS if "--basic-auth" in command)
PASSWORD = WITH_LOGIN.split()[-1]


def long_query():
    """Near the limit, and of random digits, which compress worst."""
    rows = np.random.default_rng(0).dirichlet(np.ones(36), 36)
    table = np.column_stack([np.linspace(-0.1, 0.1, 36), rows])
    chain = "\n".join(" ".join(map(repr, row)) for row in table.tolist())
    query = urlencode({"chain": chain, "gamma": 3.5, "view": "model", "label": "γ & 50%"})
    assert 0.9 * MAX_QUERY < len(query) < MAX_QUERY
    return query


@contextmanager
def hosted(command, folder, public_port=None):
    port = free_port()
    local = re.sub(r"macro\.example\.edu:5006", f"127.0.0.1:{public_port or port}", command)
    flags = shlex.split(local.replace("0.0.0.0", "127.0.0.1"))
    flags[flags.index("--port") + 1] = str(port)
    assert flags[flags.index("--address") + 1] == "127.0.0.1"
    plant_modules(folder)
    with started([*COMMAND, *flags], folder, log := folder / "log") as server:
        yield port
        children = psutil.Process(server.pid).children(recursive=True)
    until(lambda: all(map(ended, children)), 20)
    assert "Traceback" not in log.read_text()
    assert not list(folder.glob("*.ran"))


@contextmanager
def tab(browser, port):
    """A browser's page. A request for anything outside is stopped, and fails the test."""
    outside = []
    with browser.new_page() as page:
        page.route(
            lambda url: not url.startswith(f"http://127.0.0.1:{port}/"),
            lambda route: (outside.append(route.request.url), route.abort()),
        )
        yield page
    assert outside == []


def log_in(page, password):
    page.get_by_label("Name").fill("student")
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Log in").click()


def follow_a_long_link(browser, port, login):
    with tab(browser, port) as page:
        page.goto(f"http://127.0.0.1:{port}/app?{long_query()}")
        if login:
            log_in(page, "not-the-password")
            expect(page.get_by_role("alert")).to_contain_text("wrong")
            log_in(page, PASSWORD)
        page.wait_for_url(re.compile(r"/app\?preset="), timeout=90_000)  # as the page rewrites it
        held = parse_qs(urlsplit(page.url).query)
        assert (held["gamma"], held["label"]) == (["3.5"], ["γ & 50%"])
        assert len(held["chain"][0].splitlines()) == 36
        if login:
            page.goto(f"http://127.0.0.1:{port}/logout")
            page.goto(f"http://127.0.0.1:{port}/app")
            expect(page.get_by_label("Password")).to_be_visible()


@pytest.mark.browser
@pytest.mark.parametrize(
    "command",
    [*COMMANDS, f"{WITH_LOGIN} --num-procs 2"],
    ids=lambda text: "+".join(re.findall(r"basic-auth|num-procs", text)) or "plain",
)
def test_a_hosting_command_serves_a_long_link(command, browser, tmp_path):
    if "--num-procs" in command and sys.platform == "win32":
        pytest.skip("Windows cannot fork")
    with hosted(command, tmp_path) as port:
        follow_a_long_link(browser, port, "--basic-auth" in command)


@pytest.mark.browser
@pytest.mark.skipif(not shutil.which("nginx"), reason="nginx is not installed")
def test_the_proxy_s_settings_pass_a_long_link_through_login(browser, tmp_path):
    (lines,) = re.findall(r"```nginx\n(.*?)```", GUIDE, re.DOTALL)
    public = free_port()
    with hosted(WITH_LOGIN, tmp_path, public) as port:
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {tmp_path / kind};" for kind in kinds)
        (tmp_path / "nginx.conf").write_text(
            f"daemon off; master_process off; pid {tmp_path / 'pid'}; events {{}}"
            f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{public};"
            f"{lines.replace(':5006', f':{port}')} }} }}"
        )
        with subprocess.Popen(["nginx", "-e", "stderr", "-c", tmp_path / "nginx.conf"]) as proxy:
            try:
                until((tmp_path / "pid").exists)
                follow_a_long_link(browser, public, login=True)
            finally:
                proxy.terminate()


_PULL = """([url, token]) => new Promise((resolve) => {
  const socket = new WebSocket(url, ["bokeh", token])
  const request = [JSON.stringify({msgid: "1", msgtype: "PULL-DOC-REQ"}), "{}", "{}"]
  socket.onmessage = ({data}) => {
    if (String(data).includes('"ACK"')) request.forEach((part) => socket.send(part))
    if (String(data).includes('"roots"')) resolve(data)
  }
  socket.onclose = () => resolve("")
})"""


@pytest.mark.browser
@pytest.mark.parametrize("script", ["app.py", "components/app.py"])
def test_a_page_built_for_a_websocket_alone_has_local_stylesheets(script, browser, tmp_path):
    """As with --num-procs, when another process wrote the HTML."""
    command = [sys.executable, "-m", "panel", "serve", script]
    with (
        served(command, ROOT, tmp_path / "log") as (address, _),
        tab(browser, urlsplit(address).port) as page,
    ):
        page.goto(f"{address}/metadata")
        token = generate_jwt_token(generate_session_id())
        document = page.evaluate(_PULL, [f"ws{address.removeprefix('http')}/ws", token])
    urls = re.findall(r'"url": ?"([^"]*)"', document)
    assert urls
    assert [url for url in urls if "//" in url] == []


def test_a_missing_file_of_passwords_is_not_taken_for_the_password(tmp_path):
    flags = ["--address", "127.0.0.1", "--port", str(free_port()), "--basic-auth", "class.json"]
    done = subprocess.run(
        [*COMMAND, "serve", *flags], cwd=tmp_path, capture_output=True, text=True, timeout=90
    )
    assert done.returncode == 2
    assert "no file of passwords at class.json" in done.stderr.splitlines()[-1]
