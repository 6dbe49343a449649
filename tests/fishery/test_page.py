import json
from itertools import product

import numpy as np
import pytest

from fishcore.studies.fishery.parameters import GrowthTable, HarvestTable
from tests.pages import proper_words, written

PAIRS = [pair for pair in product(GrowthTable.laws, HarvestTable.laws) if pair[0] != "schaefer"]


def page(root, file, **options):
    template = (root / "analyses/_fishery.qmd").read_text("utf-8")
    source = template.replace('"{{source}}"', repr(str(file))).replace("{{page}}", "mine")
    return written(source, file.parent, **options)


def drawn(growth, harvest, seed):
    """A file with these laws, at rates from 0.001 to 50 and stocks from 1e-3 to 1e12."""
    random = np.random.default_rng(seed)
    rate, capacity = random.choice([0.001, 0.7, 50]), random.choice([1e-3, 400, 1e12])
    limit = capacity * random.choice([0, 0.1, 0.7])
    values = {
        "growth_rate": rate,
        "carrying_capacity": capacity,
        "threshold": capacity * random.choice([0.001, 0.2, 0.9]),
        "shape": random.choice([0.01, 2, 20]),
        "effort": random.choice([0, 0.001, 0.3 * rate, rate, 50]),
        "quota": rate * capacity * random.choice([0, 0.1, 0.25, 100]),
        "ceiling": rate * capacity * random.choice([0, 0.15, 0.3, 100]),
        "saturation": (capacity * random.choice([1e-4, 0.08, 10])) ** 2,
        "limit": limit,
        "trigger": limit + capacity * random.choice([0.001, 0.3, 2]),
    }
    starts = capacity * random.choice([1e-4, 0.2, 0.5, 1, 30], 2)
    lines = ['name = "Mine"', f"starts = {starts.tolist()}", "risk = {runs = 100, horizon = 10}"]
    lines.append("rules = {replicates = 100, years = 9}")
    lines.append('units = {stock = "kg", time = "day"}')
    for name, table, law in (("growth", GrowthTable, growth), ("harvest", HarvestTable, harvest)):
        lines += [f"[{name}]", f'law = "{law}"']
        keys = [parameter.key for parameter in table.laws[law].parameters]
        lines += [f"{key} = {float(values[key])}" for key in keys]
    return "\n".join(lines)


@pytest.mark.parametrize(("growth", "harvest"), PAIRS)
def test_every_pair_of_laws_gives_a_proper_page(root, tmp_path, growth, harvest):
    file = tmp_path / "mine.toml"
    file.write_text(drawn(growth, harvest, PAIRS.index((growth, harvest))))
    assert "The largest sustainable yield is" in proper_words(page(root, file))


@pytest.mark.slow
def test_the_example_is_drawn_with_a_users_text_kept_as_text(root, edited):
    file = edited('"tonnes"', json.dumps(r"=$\x^$ <b>*t*"))
    file.write_text(file.read_text().replace("Example: a lake", "`{python} 6*7` @fig-z"))
    markdown = page(root, file, draw=True)
    assert "# `{python} 6*7` @fig-z perch fishery" in proper_words(markdown)
    assert "<b>" not in markdown
    assert "`{python}" not in markdown
    assert not any(csv.read_text().startswith("=") for csv in file.parent.rglob("*.csv"))
