"""Carries updates from any thread to one page's document."""

import asyncio
from collections import deque
from collections.abc import Callable
from typing import Any

import panel as pn
from panel.io.state import set_curdoc


class DocumentUpdates:
    """Runs callbacks in order, under the document's lock, with their changes in one message.

    It avoids `add_next_tick_callback`, whose notice is lost if another thread is holding the
    document's events at that moment. Until the browser has the page, callbacks wait.
    """

    def __init__(self) -> None:
        self._document = pn.state.curdoc
        self._waiting: deque[Callable[[], object]] = deque()
        self._loop: asyncio.AbstractEventLoop | None = None
        pn.state.onload(self._connect)

    def send(self, callback: Callable[[], object]) -> None:
        self._waiting.append(callback)
        self._wake()

    def abandoned(self) -> bool:
        """Whether the browser has gone. The server itself takes half a minute to notice."""
        session = getattr(self._document.session_context, "session", None)
        return self._loop is not None and (session is None or session.connection_count == 0)

    def deliver(self) -> None:
        """Run what is waiting. The caller has the document's lock, or is building the page."""
        while self._waiting:
            self._waiting.popleft()()

    async def _connect(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._wake()

    def _wake(self) -> None:
        context = self._document.session_context
        if self._loop is not None and context is not None and self._waiting:
            delivery = context.with_locked_document(self._deliver_together)
            asyncio.run_coroutine_threadsafe(delivery, self._loop)

    async def _deliver_together(self, document: Any) -> None:
        if self._waiting:
            with set_curdoc(document), pn.io.hold(document):
                self.deliver()
