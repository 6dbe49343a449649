"""Surplus-production assessment of a stock: fits, diagnostics and projections."""
