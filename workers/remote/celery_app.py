"""Celery, set up alike on both sides of Redis."""

import ssl

from celery import Celery
from kombu import Exchange, Queue

from workers.remote.board import NETWORK_SECONDS, queue_of

TASK = "alm.step"


def celery_app(url: str) -> Celery:
    """Return an app that carries JSON through this Redis, and stores no results."""
    app = Celery("alm", set_as_current=False, fixups=[])
    app.conf.update(
        # Named one by one, since CELERY_BROKER_URL would override plain `broker_url`.
        broker_read_url=url,
        broker_write_url=url,
        broker_use_ssl={"ssl_cert_reqs": ssl.CERT_REQUIRED} if url.startswith("rediss") else None,
        broker_transport_options={
            "socket_timeout": NETWORK_SECONDS,
            "socket_connect_timeout": NETWORK_SECONDS,
            "socket_keepalive": True,
            # Leases bring back the step of a lost worker, sooner than a visibility timeout does.
            "ack_emulation": False,
        },
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        accept_content=["json"],
        task_serializer="json",
        task_ignore_result=True,
        task_publish_retry=False,
        task_create_missing_queues=False,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_prefetch_multiplier=0,
    )
    # The nameless exchange leaves no binding behind in Redis for each worker that ever ran.
    app.amqp.default_exchange = Exchange("")
    return app


def queue(worker: str) -> Queue:
    """Return the Celery queue that this worker alone reads."""
    return Queue(queue_of(worker), Exchange(""), routing_key=queue_of(worker))
