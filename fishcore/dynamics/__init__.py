"""What an equation does: equilibria, folds, trajectories, risk and chaos."""
