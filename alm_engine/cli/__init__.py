"""The commands that need no job: each is a function that the `alm` command registers."""
