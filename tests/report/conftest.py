import csv

import pytest

from fishcore.assessment import simulate
from fishcore.cli import main


@pytest.fixture
def stock_file(tmp_path):
    """Saves a file with a simulated stock under each name, and any further rows."""

    def save(*names, index="cpue", unit="t", extra=(), settings="", **history):
        path = tmp_path / "catch.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            rows = csv.writer(file)
            rows.writerow(["stock", "unit", "year", "catch", index])
            for seed, name in enumerate(names):
                series = simulate(
                    seed, years=25, process_sd=0, observation_sd=0.05, **history
                ).series
                columns = zip(series.years, series.catch, series.indices[0].values, strict=True)
                rows.writerows([name, unit, *row] for row in columns)
            rows.writerows(extra)
        path.with_suffix(".toml").write_text(settings)
        return path

    return save


@pytest.fixture
def command(capsys):
    """Runs `fishcore assess`, and gives its exit status, output and notes."""

    def run(*arguments):
        return main(["assess", *map(str, arguments)]), *capsys.readouterr()

    return run
