"""A dashboard server for the duration of a test."""

import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager


@contextmanager
def served(command, folder, log, env=None):
    """Yields the page's address and the server's process."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = [
        "--port",
        str(port),
        "--address",
        "127.0.0.1",
        "--allow-websocket-origin",
        f"127.0.0.1:{port}",
    ]
    with log.open("w") as output:
        server = subprocess.Popen(
            [*command, *flags], cwd=folder, env=env, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + 90
        while "Starting Bokeh server with process id" not in log.read_text():
            assert server.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/app", server
    finally:
        server.terminate()
        server.wait(30)


def fetch(address):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(address, timeout=60) as response:
        return response.read().decode()
