"""What is particular to each kind of table: functions from a `Table` to its clean columns."""
