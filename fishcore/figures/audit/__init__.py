"""The audit page: its sentences, its tables of claims, and its record of provenance."""
