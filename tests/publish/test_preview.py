import re
import signal
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect

from tests.support import FISHCORE, edit, everything_in, pdf_text, started, write

pytestmark = pytest.mark.slow

PREVIEW = [*FISHCORE, "preview", "--renderer", "builtin", "--port", "0"]


def address_after(preview, news):
    line = next(line for line in preview.stderr if "watching" in line)
    assert line.startswith(news)
    return re.search(r"http://127\.0\.0\.1:\d+/", line)[0]


def test_pages_come_first_and_then_the_pdfs_and_a_draft_stays_out_of_the_site(project):
    write(project, {"analyses/soon.qmd": "---\ndraft: true\n---\n\nUNRELEASED"})
    with started(PREVIEW, project) as preview:

        def page(name):
            with urlopen(address + name) as response:
                return response.read().decode()

        address = address_after(preview, "Serving")
        assert "UNRELEASED" in page("analyses/soon.html")
        (project / "data/word.txt").write_text("eel")
        address_after(preview, "Serving")
        assert "The word is eel" in page("analyses/sums.html")
        assert next(preview.stderr).startswith("_site: built")
        assert "The word is eel" in pdf_text(project / "_site/report.pdf")
        preview.send_signal(signal.SIGINT)
        assert "Traceback" not in preview.communicate()[1]
    assert preview.returncode == 130
    assert "UNRELEASED" not in everything_in(project / "_site")


def test_the_browser_follows_by_itself_and_shows_an_error(project, tab):
    source = project / "analyses/sums.qmd"
    with started(PREVIEW, project) as preview:
        tab.goto(address_after(preview, "Serving") + "analyses/sums.html")
        edit(source, "The word is", "Our word is")
        expect(tab.locator("main")).to_contain_text("Our word is cod", timeout=60_000)
        edit(source, "percent(0.5)", "int('<b>')")
        expect(tab.get_by_role("alert")).to_contain_text("'<b>'", timeout=60_000)
        expect(tab.locator("main")).to_contain_text("Our word is cod, at 50%")
        edit(source, "int('<b>')", "percent(0.5)")
        expect(tab.get_by_role("alert")).to_have_count(0, timeout=60_000)
