"""What the server's process logs."""

import asyncio
import gc
import logging

import pytest
from tornado.websocket import WebSocketClosedError

from growthlab.components.server.process import worth_logging


@pytest.mark.parametrize(("error", "logged"), [(WebSocketClosedError, False), (OSError, True)])
def test_only_a_write_to_a_closed_page_goes_unlogged(error, logged, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("asyncio"), "filters", [worth_logging])
    loop = asyncio.new_event_loop()
    loop.create_future().set_exception(error())
    gc.collect()
    loop.close()
    assert ("never retrieved" in caplog.text) == logged
