"""Surplus-production assessments: what a stock is like, and how sure that is."""

from fishcore.assessment.calibration import Calibrated
from fishcore.assessment.diagnostics import Residuals, residuals
from fishcore.assessment.methods import assess
from fishcore.assessment.numerics.convergence import Convergence
from fishcore.assessment.priors import PriorUsed
from fishcore.assessment.production import MEANINGS
from fishcore.assessment.results import Assessment, Band, Estimate, FitError, IndexFit
from fishcore.assessment.retrospective import Hindcast, Peel, Retrospective, hindcast, retrospective
from fishcore.assessment.simulation import Simulated, simulate
from fishcore.assessment.status import Kobe, kobe

__all__ = [
    "MEANINGS",
    "Assessment",
    "Band",
    "Calibrated",
    "Convergence",
    "Estimate",
    "FitError",
    "Hindcast",
    "IndexFit",
    "Kobe",
    "Peel",
    "PriorUsed",
    "Residuals",
    "Retrospective",
    "Simulated",
    "assess",
    "hindcast",
    "kobe",
    "residuals",
    "retrospective",
    "simulate",
]
