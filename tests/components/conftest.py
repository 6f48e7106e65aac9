import sys

import pytest
from browsing import Visitor, launch
from playwright.sync_api import sync_playwright
from serving import served
from support import ROOT


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "log"
    with served([sys.executable, "-m", "panel", "serve", "app.py"], ROOT, log) as (address, _):
        yield address, log


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def visit(server, browser):
    """Opens pages. Any console error, outside request or server traceback fails the test."""
    (address, log), visitors = server, []
    logged = len(log.read_text())

    def opened(query="", **options):
        visitors.append(Visitor(browser, address, query, **options))
        return visitors[-1]

    yield opened
    for visitor in visitors:
        visitor.context.close()
        assert visitor.errors == []
        assert visitor.outside == []
    assert "Traceback" not in log.read_text()[logged:], log.read_text()[logged:]
