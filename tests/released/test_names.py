"""The names that earlier releases gave to their users still lead somewhere."""

import json
import re
import sys
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

from fishcore import _released, catalogue
from fishcore.audit.expressions import public_names
from fishcore.audit.vocabulary import COMMON, Vocabulary
from fishcore.exhibits import style
from tests.conftest import KEYS
from tests.support import FIRST_PROJECT, run

LEDGER_NAMES = json.loads(Path(__file__).with_name("ledger_names.json").read_text())
EXPORTED = json.loads(Path(__file__).with_name("exported_names.json").read_text())


def test_every_row_of_the_table_leads_somewhere():
    for old, homes in _released.MODULES.items():
        for module in (old, *homes):
            import_module(f"fishcore.{module}")
    for old, names in _released.NAMES.items():
        for name, new in names.items():
            home, _, new_name = new.partition(":")
            now = vars(import_module(f"fishcore.{home}"))[new_name]
            assert getattr(import_module(f"fishcore.{old}"), name) is now


@pytest.mark.slow
@pytest.mark.parametrize("module", EXPORTED)
def test_all_that_a_release_exported_is_an_attribute_and_comes_with_a_star(module, tmp_path):
    """In a new process, since importing a submodule by name would make it an attribute."""
    names = EXPORTED[module].split()
    attributes = ", ".join(f"{module}.{name}" for name in names)
    code = f"import {module}; {attributes}; from {module} import *; {', '.join(names)}"
    run([sys.executable, "-c", code], tmp_path)


@pytest.mark.slow
def test_the_old_projects_imports_work_in_a_new_process(tmp_path):
    files = [*FIRST_PROJECT.rglob("*.qmd"), *FIRST_PROJECT.rglob("*.py")]
    lines = {
        line for f in files for line in re.findall(r"(?m)^from fishcore.*", f.read_text("utf-8"))
    }
    assert len(lines) > 30
    run([sys.executable, "-c", "\n".join(sorted(lines))], tmp_path)


@pytest.mark.parametrize("key", KEYS)
def test_a_ledger_can_use_every_name_that_it_could(key):
    assert set(LEDGER_NAMES["common"].split()) <= set(COMMON)
    names = Vocabulary(FIRST_PROJECT, key)
    for expression, attributes in LEDGER_NAMES[key].items():
        own = catalogue.module(key, "claims").Claims(FIRST_PROJECT)
        owner = names.compute(expression) if expression else own
        assert set(attributes.split()) - public_names(owner) == set(), expression


def test_an_old_module_behaves_as_a_module():
    star = {}
    exec("from fishcore.figures.style import *", star)
    assert (star["BLUE"], star["canvas"]) == (style.BLUE, style.start_plot)
    import_module("fishcore.figures.trout.explorer")
    assert callable(import_module("fishcore.figures.trout").explorer)
    with pytest.raises(ImportError, match="no_such_name"):
        exec("from fishcore.wording import no_such_name")
    with pytest.raises(ModuleNotFoundError):
        import_module("fishcore.figures.no_such_module")


def test_a_fisherys_file_still_has_the_keys_of_other_laws():
    fishery = import_module("fishcore.studies.fishery")
    file = fishery.load(FIRST_PROJECT / "data/fisheries/example.toml").file
    assert (file.harvest.quota, file.harvest.effort, file.growth.threshold) == (52, None, None)


@pytest.mark.slow
def test_functions_whose_arguments_changed_still_take_the_old_ones():
    def old(path):
        module, _, name = path.rpartition(".")
        return getattr(import_module(f"fishcore.{module}"), name)

    salmon, harvest = (catalogue.module(key, "claims").Claims(FIRST_PROJECT) for key in KEYS[:2])
    found = old("studies.chinook.conclusions.conclude")(
        salmon.study.risk, salmon.study.salmon_historical
    )
    assert found.values["msy"] == pytest.approx(2432.72, abs=0.01)
    study = old("studies.harvest.Study")(harvest.published)
    found = old("studies.harvest.conclusions.conclude")(
        study.parameters, study.shock, study.frontiers
    )
    assert found.values["msy"] == old("studies.edges.of")(study).edge == 0.5 * 1000 / 4
    stocks = old("inputs.stocks.open_stocks")(FIRST_PROJECT / "data/stocks/simulated.csv")
    assert old("assessment.review.assess_as_set")(stocks.only(), stocks.settings).model == "fox"
    assert old("audit.expressions.unknown")("stok", {"stock"}) == '"stok"; did you mean "stock"?'


def test_the_advice_is_still_to_be_had_from_the_assessment_package():
    old = {}
    exec("from fishcore.assessment import *", old)
    fit = old["assess"](old["simulate"](years=15).series, method="observation", draws=100)
    projections = old["project"](fit, years=5)
    advice = old["advise"](fit, projections, old["retrospective"](fit, peels=1), max_rise=None)
    assert isinstance(advice, old["Advice"])
    assert isinstance(projections[0], old["Projection"])
    assert isinstance(projections[0].below_limit, old["Risk"])
    assert isinstance(old["kobe"](fit), old["Kobe"])
    first = import_module("fishcore.management").evaluate(
        fit,
        lambda data: replace(data, belief=replace(data.belief, msy=7.0)).belief.msy,
        replicates=100,
        years=9,
    )
    assert first.results[0].best.next_catch == old["advise"](fit, projections).next_catch
    assert first.results[-1].standard.next_catch == 7 < first.case.outset.belief.msy
    assert first.results[-1].standard.rule.lever == 1
