"""What dispatchers and workers tell each other through Redis.

It is all sealed JSON, and all expires. What is damaged counts as absent, and is made again.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from alm_engine.common.i18n import _
from alm_engine.common.sentences import restored, stored
from alm_engine.common.storage import sealed, unsealed
from alm_engine.errors import InputError
from alm_engine.study import Study
from workers.steps import Result, StepError

BEAT_SECONDS = 1.0
SILENCE_SECONDS = 8  # after which a worker counts as gone
LEASE_SECONDS = 10  # after which a step that no worker vouches for is sent again
NETWORK_SECONDS = 5
KEPT_SECONDS = 24 * 3600

_WORKERS = "alm:workers"
_NEWS = "alm:news"


@dataclass(frozen=True)
class Presence:
    """What a worker announces at each heartbeat."""

    build: str
    compiling: bool


class Claim(NamedTuple):
    """The lease on a step: the worker that has it, and the id of this attempt."""

    worker: str
    attempt: str


class Standing(NamedTuple):
    """What Redis holds for a step: its result, an attempt's failure, and its lease."""

    result: Result | None
    failure: StepError | None
    claim: Claim | None


def queue_of(worker: str) -> str:
    """Return the name of the worker's own Celery queue."""
    return f"alm:queue:{worker}"


class Board:
    """Heartbeats, leases, studies and results in Redis. Any method may raise RedisError."""

    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            database = parts.path.lstrip("/") or "0"
            if parts.scheme not in ("redis", "rediss") or not parts.hostname or int(database) < 0:
                raise ValueError
            self._redis: Any = redis.Redis.from_url(
                url,
                socket_timeout=NETWORK_SECONDS,
                socket_connect_timeout=NETWORK_SECONDS,
                retry=Retry(NoBackoff(), 1),
            )
        except ValueError:
            # The address is not repeated: it may hold a password.
            message = _("ALM_REDIS_URL must have the form redis://:password@host:6379/0.")
            raise InputError(message) from None

    def workers(self) -> dict[str, Presence]:
        """Return the workers heard from lately, by name. Only Redis's clock is relied on."""
        (now, _fraction), entries = self._redis.pipeline().time().hgetall(_WORKERS).execute()
        names = {name.decode(errors="replace"): stored for name, stored in entries.items()}
        texts = {name: unsealed(stored, name) for name, stored in names.items()}
        found = {name: json.loads(text) for name, text in texts.items() if text}
        if gone := [name for name, each in found.items() if now - each["seen"] >= SILENCE_SECONDS]:
            self._redis.hdel(_WORKERS, *gone)
        return {
            name: Presence(each["build"], each["compiling"])
            for name, each in found.items()
            if name not in gone
        }

    def beat(
        self, worker: str, presence: Presence | None, claims: Iterable[tuple[str, Claim]]
    ) -> None:
        """Renew the worker's leases and presence. With no `presence`, it takes no more steps."""
        batch = self._redis.pipeline()
        if presence is None:
            batch.hdel(_WORKERS, worker)
        else:
            seen = self._redis.time()[0]
            text = json.dumps({**asdict(presence), "seen": seen})
            batch.hset(_WORKERS, worker, sealed(text.encode(), worker))
            batch.expire(_WORKERS, LEASE_SECONDS)
        for key, claim in claims:
            _put(batch, f"alm:claim:{key}", json.dumps(claim), ex=LEASE_SECONDS)
        batch.execute()

    def claim(self, key: str, claim: Claim) -> bool:
        """Take the lease on a step. Return False if it is taken, or the step is answered."""
        batch = self._redis.pipeline().exists(f"alm:result:{key}")
        _put(batch, f"alm:claim:{key}", json.dumps(claim), nx=True, ex=LEASE_SECONDS)
        answered, claimed = batch.execute()
        return bool(claimed) and not answered

    def standings(self, steps: Sequence[tuple[str, Claim | None]]) -> list[Standing]:
        """Return the standing of each step, given its key and the attempt that is followed."""
        names: list[str] = []
        for key, claim in steps:
            attempt = claim.attempt if claim else ""
            names += f"alm:result:{key}", f"alm:failure:{attempt}", f"alm:claim:{key}"
        texts = self._get(names)
        return [
            Standing(
                Result.from_json(result) if result else None,
                StepError(*restored(json.loads(failure))) if failure else None,
                Claim(*json.loads(claim)) if claim else None,
            )
            for result, failure, claim in zip(texts[::3], texts[1::3], texts[2::3], strict=True)
        ]

    def settle(self, key: str, claim: Claim, answer: Result | StepError | None) -> None:
        """End an attempt. A failure belongs to that attempt alone, so the step can be retried."""
        batch = self._redis.pipeline()
        if isinstance(answer, Result):
            _put(batch, f"alm:result:{key}", answer.to_json(), ex=KEPT_SECONDS)
        elif answer is not None:
            failure = json.dumps(stored([answer.cause, answer.refused]))
            _put(batch, f"alm:failure:{claim.attempt}", failure, ex=KEPT_SECONDS)
        batch.delete(f"alm:claim:{key}").publish(_NEWS, key).execute()

    def offer(self, study: Study) -> None:
        """Put the study in Redis, unless it is there: it travels once for all its steps."""
        if not self._redis.expire(f"alm:study:{study.digest}", KEPT_SECONDS):
            _put(self._redis, f"alm:study:{study.digest}", study.to_json(), ex=KEPT_SECONDS)

    def study(self, digest: str) -> Study:
        """Return the study with this digest, or raise `redis.DataError` if it is lost."""
        if (text := self._get([f"alm:study:{digest}"])[0]) is None:
            raise redis.DataError(f"Redis has lost the study {digest}")
        return Study.from_json(text)

    def expire_queue(self, worker: str) -> None:
        """Give the worker's queue an expiry, since a dead worker never empties it."""
        self._redis.expire(queue_of(worker), KEPT_SECONDS)

    def news(self) -> Any:
        """A subscription that brings a message whenever an attempt ends."""
        subscription = self._redis.pubsub(ignore_subscribe_messages=True)
        subscription.subscribe(_NEWS)
        return subscription

    def close(self) -> None:
        """Close the connections to Redis."""
        self._redis.close()

    def _get(self, names: Sequence[str]) -> list[str | None]:
        """The text under each name. A damaged one is deleted, so that it is sent again."""
        texts = []
        for name, held in zip(names, self._redis.mget(names) if names else (), strict=True):
            if (content := unsealed(held, name)) is None and held is not None:
                self._redis.delete(name)
            texts.append(content.decode() if content else None)
        return texts


def _put(target: Any, name: str, text: str, **options: Any) -> None:
    target.set(name, sealed(text.encode(), name), **options)
