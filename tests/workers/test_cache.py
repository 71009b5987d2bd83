import os

import diskcache

from workers.cache import Cache


def test_it_stays_within_its_size_by_dropping_the_oldest(tmp_path):
    cache = Cache(tmp_path, most_bytes=1_000_000)
    for number in range(60):
        cache.write({str(number): os.urandom(50_000)})
    kept = cache.read(map(str, range(60)))
    assert "59" in kept
    assert "0" not in kept
    assert sum(map(len, kept.values())) <= 1_000_000


def test_a_damaged_cache_starts_afresh(tmp_path):
    (tmp_path / diskcache.core.DBNAME).write_bytes(b"not a database" * 100)
    cache = Cache(tmp_path)
    cache.write({"key": b"value"})
    assert cache.read(["key", "other"]) == {"key": b"value"}


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "file").touch()
    cache = Cache(tmp_path / "file" / "cache")
    cache.write({"key": b"value"})
    assert cache.read(["key"]) == {}


def test_a_python_object_in_the_cache_is_not_loaded(tmp_path):
    with diskcache.Cache(tmp_path) as other:
        other["key"] = {"an": "object"}
    assert Cache(tmp_path).read(["key"]) == {}
