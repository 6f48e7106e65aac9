"""A dashboard server, or another command, for the duration of a test."""

import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import psutil

COMMAND = [str(Path(sys.executable).with_name("growthlab"))]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def plant_modules(folder):
    """A student's files that are named like libraries. Each leaves NAME.ran if it is run."""
    for name in ("panel", "bokeh", "numpy", "loky", "random", "signal", "growthlab"):
        (folder / f"{name}.py").write_text(f"open('{name}.ran', 'w').close()\n")


@contextmanager
def started(command, folder, log, env=None):
    """Yields the server's process, once it listens."""
    with log.open("w") as output:
        server = subprocess.Popen(command, cwd=folder, env=env, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + 90
        while "Starting Bokeh server with process id" not in log.read_text():
            assert server.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield server
    finally:
        server.terminate()
        server.wait(30)


@contextmanager
def served(command, folder, log, env=None, port=None):
    """Yields the page's address and the server's process."""
    port = port or free_port()
    flags = f"--port {port} --address 127.0.0.1 --allow-websocket-origin 127.0.0.1:{port}"
    with started([*command, *flags.split()], folder, log, env) as server:
        yield f"http://127.0.0.1:{port}/app", server


def fetch(address):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(address, timeout=60) as response:
        return response.read().decode()
