"""From the files that people write to checked values."""
