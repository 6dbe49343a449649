"""An evaluation for a reader: in the terminal, in a report, and on a page of its own."""
