"""What to do about a stock: the advice, and harvest rules tested in closed loop."""

from fishcore.management.data import Data
from fishcore.management.evaluation import Evaluation
from fishcore.management.sources import evaluate

__all__ = ["Data", "Evaluation", "evaluate"]
