"""One module per study, whose `Readings(root)` holds the names that its claims compute with."""
