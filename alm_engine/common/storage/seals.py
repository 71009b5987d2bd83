"""A seal is a checksum of some content and of the name that it is kept under.

It reveals accidents, such as a flipped bit or a file cut short. It is no signature: whoever may
write the content can also write its seal.
"""

import hashlib
import json

_LENGTH = 32  # hexadecimal digits
_JSON_HEAD = b'{"seal":"'


class DamageError(Exception):
    """What was read is not what was written."""


def seal_of(content: bytes, name: str) -> bytes:
    """Return the checksum of some content under a name, in ASCII."""
    digest = hashlib.sha256(name.encode() + b"\0")
    digest.update(content)
    return digest.hexdigest()[:_LENGTH].encode()


def sealed(content: bytes, name: str) -> bytes:
    """The content, followed by its seal."""
    return content + seal_of(content, name)


def unsealed(stored: bytes | None, name: str) -> bytes | None:
    """The content that was sealed under this name, or None if it is absent or damaged."""
    if not isinstance(stored, bytes):
        return None
    content, seal = stored[:-_LENGTH], stored[-_LENGTH:]
    return content if seal == seal_of(content, name) else None


def sealed_json(document: bytes) -> bytes:
    """Write a JSON object, which must not be empty, with its seal as the first key."""
    return _JSON_HEAD + seal_of(document, "") + b'",' + document[1:]


def unsealed_json(stored: bytes) -> bytes:
    """Read a JSON object and check its seal, if it has one. Raise DamageError if damaged."""
    if stored.startswith(_JSON_HEAD):
        document = b"{" + stored[len(_JSON_HEAD) + _LENGTH + 2 :]
        if sealed_json(document) != stored:
            raise DamageError
        return document
    try:
        json.loads(stored)
    except ValueError:
        raise DamageError from None
    return stored
