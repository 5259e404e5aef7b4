"""Reading kiln's output with no code of kiln's: containers from their specs, blocks by Mesa."""
