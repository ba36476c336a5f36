"""Compressed files: gzip, bzip2 and xz, within the limit on unpacked size."""

import io
import zlib

from ...core import limits
from ...core.errors import InputError

_CHUNK = 120_000
# Real files pack by 10 to 100. Past this size, a far higher ratio is refused at once.
_SUSPECT_SIZE, _SUSPECT_RATIO = 40_000_000, 500
_KEPT_ON_TRUST = 80_000_000


def is_packed(content: bytes) -> bool:
    return (
        content.startswith((b"\x1f\x8b", b"\xfd7zXZ\0"))
        or content[:3] + content[4:10] == b"BZh1AY&SY"
    )


def require_unpackable(size: int, packed: int) -> None:
    if size > limits.UNPACKED_BYTES or size > max(_SUSPECT_SIZE, _SUSPECT_RATIO * packed):
        raise InputError(
            f"it unpacks past the limit: {limits.UNPACKED_BYTES // 10**6} MB, or {_SUSPECT_RATIO} "
            "times its size. Save just the part that you need."
        )


def unpacked(content: bytes) -> bytes:
    """A large content is measured before it is kept, so that a refusal takes little memory."""
    import bz2
    import gzip
    import lzma

    opener = {b"\x1f": gzip.open, b"B": bz2.open}.get(content[:1], lzma.open)
    if content[:1] == b"\x1f" and int.from_bytes(content[-4:], "little") < 1032 * len(content):
        require_unpackable(int.from_bytes(content[-4:], "little"), len(content))
    try:
        with opener(io.BytesIO(content)) as stream:
            kept, size = io.BytesIO(), 0
            while chunk := stream.read1(_CHUNK):
                size += len(chunk)
                require_unpackable(size, len(content))
                if size <= _KEPT_ON_TRUST:
                    kept.write(chunk)
            if size <= _KEPT_ON_TRUST:
                return kept.getvalue()
            kept.close()
            stream.seek(0)
            return stream.read(size)
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise InputError(
            "it is cut off or damaged: it cannot be unpacked. Copy it again."
        ) from None
