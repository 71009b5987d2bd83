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
    """The checksum alone, in ASCII."""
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
    """A JSON object that is not empty, with its seal as a first key."""
    return _JSON_HEAD + seal_of(document, "") + b'",' + document[1:]


def unsealed_json(stored: bytes) -> bytes:
    """The object without its seal, or a `DamageError`. One with no seal need only parse."""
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
