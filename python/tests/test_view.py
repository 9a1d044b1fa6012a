import json
import signal
import subprocess
import sys
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import steiner_adapt as sa


def ask(address, path="", action=None):
    parts = urlsplit(address)
    connection = HTTPConnection(parts.netloc)
    try:
        connection.request("POST" if action else "GET", parts.path + path, action and json.dumps(action))
        return connection.getresponse().read()
    finally:
        connection.close()


def test_a_page_gives_its_edits_back(fixtures):
    with sa.view(fixtures / "triangle.json", open=False, title="Three") as page:
        assert b"Three" in ask(page.address, "download/svg")
        ask(page.address, "action", {"commit": {"remove": 2}})
        deadline = time.monotonic() + 60
        while len(page.tree.terminals) == 3 and time.monotonic() < deadline:
            time.sleep(0.01)
        with pytest.raises(ValueError, match="cannot listen"):
            sa.view(page.tree, port=urlsplit(page.address).port, open=False)
    assert page.tree.length == 1
    with pytest.raises(ConnectionError):
        ask(page.address)


def test_the_command_serves_until_it_is_interrupted(fixtures):
    words = [Path(sys.executable).with_name("steiner-adapt"), "view", fixtures / "pumps.csv", "--no-open"]
    # A background job would hand down its deafness to Ctrl-C.
    listening = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, **listening) as process:
        try:
            assert b"<canvas" in ask(process.stdout.readline().strip())
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()


def test_a_picture_takes_a_title_and_labels(fixtures):
    tree = sa.read_tree(fixtures / "pumps.json")
    assert "Quarry" in tree.to_svg()
    bare = tree.to_svg(title="Phase <1>", labels="none")
    assert "Phase &lt;1&gt;" in bare
    assert "Quarry" not in bare
