"""Surplus-production assessments: fitting, uncertainty, diagnostics, projection and advice."""

from fishcore.assessment.advice import Advice, advise
from fishcore.assessment.beliefs import PriorUsed
from fishcore.assessment.convergence import Convergence
from fishcore.assessment.diagnostics import Residuals, residuals
from fishcore.assessment.ensemble import MEANINGS
from fishcore.assessment.fit import FitError
from fishcore.assessment.intervals import Band, Estimate
from fishcore.assessment.methods import assess
from fishcore.assessment.peels import Hindcast, Peel, Retrospective, hindcast, retrospective
from fishcore.assessment.projection import Kobe, Projection, Risk, kobe, project
from fishcore.assessment.results import Assessment, IndexFit
from fishcore.assessment.simulation import Simulated, simulate

__all__ = [
    "MEANINGS",
    "Advice",
    "Assessment",
    "Band",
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
