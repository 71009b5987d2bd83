"""The compiled yearly projection. `projection.project` lists its steps in order."""
