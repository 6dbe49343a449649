"""Small worlds whose answers are known: a Schaefer stock with K = 1000, and a count of it."""

import numpy as np

from fishcore.inputs.rule_settings import RuleSettings
from fishcore.management.data import StockPrior
from fishcore.management.loop import History, OperatingModel, World
from fishcore.management.operating_models import Biomass
from fishcore.management.own_rules import from_functions
from fishcore.models.growth import Schaefer


def prior(rate=0.4, start=500.0, doubt=0.2):
    return StockPrior(
        start / 500, 250 * rate, rate / 2, start, doubt**2 * np.eye(4), 2.0, 0.05, 0.1
    )


def history(rate=0.4, start=500.0):
    return History(np.full(10, 250 * rate), np.full(10, start), prior(rate, start))


def world(rate=0.4, start=500.0, count=2, noise=0.0, miscount=0.0, steps=1, **given):
    settings = RuleSettings(**{"memory": 0.0, "implementation_error": 0.0} | given)
    stock = Biomass.of(Schaefer(rate, 1000.0), np.full(count, start), steps)
    model = OperatingModel(stock, 500.0, noise, miscount)
    return World.drawn(model, settings, np.random.default_rng(0))


def rule(function):
    return from_functions((function,))[0]


def no_fit(data):
    raise AssertionError("this rule should not need a model")
