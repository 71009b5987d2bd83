"""The dashboard: one module per page, and what they share in underscore packages."""
