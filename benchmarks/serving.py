"""A server of the dashboard, and a browser to visit it."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psutil
from contestants import CACHED_BYTECODE
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent


@contextmanager
def browser() -> Iterator[Any]:
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=os.environ.get("GROWTHLAB_BROWSER") or shutil.which("chromium")
        )
        yield chromium.new_context(viewport={"width": 1366, "height": 768})


@contextmanager
def serving(app: Path | None, env: Mapping[str, str] = {}) -> Iterator[tuple[str, psutil.Process]]:
    """By `panel serve`, or without an `app` by `growthlab serve`."""
    command = ["panel", "serve", str(app)] if app else ["growthlab", "serve"]
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{probe.getsockname()[1]}"
    flags = [
        "--address",
        "127.0.0.1",
        "--port",
        host.split(":")[1],
        "--allow-websocket-origin",
        host,
    ]
    with tempfile.NamedTemporaryFile("w") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", *command, *flags],
            stdout=log,
            stderr=log,
            cwd=tempfile.gettempdir(),
            env=os.environ | CACHED_BYTECODE | dict(env),
        )
        try:
            while "with process id" not in (text := Path(log.name).read_text()):
                if process.poll() is not None:
                    raise RuntimeError(text)
                time.sleep(0.1)
            yield f"http://{host}/{app.stem if app else 'app'}", psutil.Process(process.pid)
        finally:
            process.terminate()
            process.wait()


def cpu_seconds(server: psutil.Process) -> float:
    """With its workers, living and ended."""
    return float(sum(sum(each.cpu_times()[:4]) for each in [server, *server.children()]))
