"""tests/bench: kiln beside other tools, in one run."""
