"""A figure is kept from the last run only if drawing it again would give the same bytes."""

import matplotlib
import numpy as np
import pytest

from fishcore.assessment.report import plots
from fishcore.drawings import Drawings
from fishcore.exhibits import saving, style


def figure(label="Year", level=1.0):
    drawn, axes = style.start_plot(label, "Catch")
    axes.plot([1, 2], [3, 4])
    axes.axhline(level)
    return drawn


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Saves a figure as a run of a page would, and gives its text and how often it was drawn."""

    def saved(drawn, then=lambda: None, *, put_off=False):
        drawings, calls = Drawings(tmp_path / "kept", "", put_off=put_off), []
        monkeypatch.setattr(Drawings, "current", drawings)
        monkeypatch.setattr(saving, "as_svg", lambda it: calls.append(it) or style.as_svg(it))
        saving.save(drawn, tmp_path / "figure.svg")
        then()
        drawings.finish()
        return (tmp_path / "figure.svg").read_text("utf-8"), len(calls)

    return saved


def test_the_same_figure_is_drawn_once_unless_its_copy_is_damaged(run, tmp_path):
    text, _ = run(figure())
    assert run(figure()) == (text, 0)
    next((tmp_path / "kept").iterdir()).write_text("<svg/>")
    assert run(figure()) == (text, 1)


@pytest.mark.parametrize("change", [{"label": "Season"}, {"level": 2.0}])
def test_any_change_to_it_is_drawn(run, change):
    run(figure())
    assert run(figure(**change)) == (style.as_svg(figure(**change)), 1)


def test_so_is_a_change_to_a_setting_or_to_the_authors_own_code(run):
    run(figure())
    drawn = figure()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert "<text" in run(drawn)[0]
    for word in ("cod", "eel"):
        drawn = figure()
        drawn.axes[0].xaxis.set_major_formatter(lambda *_, word=word: word)
        assert word in run(drawn)[0]


def test_a_figure_that_is_put_off_is_drawn_as_it_was_shown(run):
    drawn = figure()
    text, _ = run(drawn, lambda: drawn.axes[0].set_xlabel("Later"), put_off=True)
    assert text == style.as_svg(figure())


def test_the_histograms_of_priors_can_be_kept(run):
    def histograms():
        drawn, axes = style.start_plot("K", "Share of draws")
        plots._histograms(axes, np.geomspace(1, 1e8, 50), np.geomspace(1e3, 1e4, 50))
        return drawn

    text, _ = run(histograms(), put_off=True)
    assert text == style.as_svg(histograms())
    assert run(histograms()) == (text, 0)
