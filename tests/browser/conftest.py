"""The real server, and Chromium to visit it."""

import os

import pytest
from playwright.sync_api import expect
from support.mirror import Mirror

from benchmarks.browser import (
    ROOT,
    chromium,
    dashboard,
    find_chromium,
    new_visitor,
)

expect.set_options(timeout=60_000)


@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        pytest.skip("Chromium is not on PATH, and HRV_CHROMIUM does not name it")
    with chromium() as started:
        yield started


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    empty = tmp_path_factory.mktemp("server")
    mirror = Mirror(ROOT / os.environ.get("HRV_TEST_DATA", empty) / "physionet")
    with dashboard({"HRV_PHYSIONET_URL": mirror.url, "HRV_CACHE_DIR": str(empty)}) as started:
        yield started
    mirror.stop()


@pytest.fixture
def page(browser):
    page, outside = new_visitor(browser), []
    page.route(
        lambda url: not url.startswith(("http://127.0.0.1:", "file:", "blob:")),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    yield page
    assert page.locator("[data-testid=stException]").count() == 0
    assert outside == []
    page.close()
