"""The back end for a team: Celery workers, reached through Redis."""
