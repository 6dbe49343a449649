"""Speed, memory and the long statistical checks. Run with `make bench`."""
