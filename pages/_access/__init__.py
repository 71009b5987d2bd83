"""Who may open the dashboard, and what each may do. The shell applies it to every page."""
