"""The label, unit and help of each key of a savings study."""
