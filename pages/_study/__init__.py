"""The parts of the Study page. Importing one declares its callbacks."""
