"""A French euro savings fund at book value: one kernel behind three views."""
