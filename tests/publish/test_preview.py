import re
import signal
import subprocess
from urllib.request import urlopen

from tests.support import FISHCORE


def test_preview_serves_on_loopback_and_follows_changes(project):
    command = [*FISHCORE, "preview", "--renderer", "builtin", "--port", "0"]
    with subprocess.Popen(command, cwd=project, stderr=subprocess.PIPE, text=True) as preview:

        def page_after(news):
            line = next(line for line in preview.stderr if "watching" in line)
            assert line.startswith(news)
            address = re.search(r"http://127\.0\.0\.1:\d+/", line)[0]
            with urlopen(address + "analyses/sums.html") as response:
                return response.read().decode()

        try:
            assert "The word is cod" in page_after("Serving")
            (project / "data/word.txt").write_text("eel")
            assert "The word is eel" in page_after("Serving")
            (project / "data/word.txt").unlink()
            assert "The word is eel" in page_after("The build failed")
        finally:
            preview.send_signal(signal.SIGINT)
            preview.communicate()
    assert preview.returncode == 130
