"""One package per source, from inputs to results and advice. No plotting and no files."""
