"""The ledger of what the sources state, checked against the studies."""
