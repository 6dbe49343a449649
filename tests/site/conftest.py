"""The real site, built once from the shipped project for all the tests in this folder."""

import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest


@pytest.fixture(scope="session")
def site(built):
    return built / "_site"


@pytest.fixture
def project(built, tmp_path):
    """A copy to change."""
    return shutil.copytree(built, tmp_path / built.name)


class Handler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def address(built):
    """Where the site is served: on loopback, below a sub-path."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=built))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}/_site/"
    server.shutdown()
