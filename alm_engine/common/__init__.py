"""The small tools that every floor shares. They know nothing of funds or studies."""
