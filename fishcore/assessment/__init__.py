"""Surplus-production assessments: fitting, uncertainty, diagnostics, projection and advice."""

from fishcore.assessment.advice import Advice, advise
from fishcore.assessment.calibration import Calibrated
from fishcore.assessment.diagnostics import Residuals, residuals
from fishcore.assessment.methods import assess
from fishcore.assessment.numerics.convergence import Convergence
from fishcore.assessment.priors import PriorUsed
from fishcore.assessment.production import MEANINGS
from fishcore.assessment.projection import Kobe, Projection, Risk, kobe, project
from fishcore.assessment.results import Assessment, Band, Estimate, FitError, IndexFit
from fishcore.assessment.retrospective import Hindcast, Peel, Retrospective, hindcast, retrospective
from fishcore.assessment.simulation import Simulated, simulate

__all__ = [
    "MEANINGS",
    "Advice",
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
    "Projection",
    "Residuals",
    "Retrospective",
    "Risk",
    "Simulated",
    "advise",
    "assess",
    "hindcast",
    "kobe",
    "project",
    "residuals",
    "retrospective",
    "simulate",
]
