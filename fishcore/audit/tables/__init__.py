"""Tables: found in a report, read from files of results, and set against each other."""
