import bz2
import gzip
import io
import lzma
import random
import struct
import zlib

import pytest

import qslide
from classical import InputError
from qslide.io import sources

each_library = pytest.mark.parametrize("library", [gzip, bz2, lzma])


def unpack(raw):
    return sources.read_content(io.BytesIO(raw)).raw


@each_library
@pytest.mark.parametrize("padding", [b"", bytes(4), bytes(70_000), b"\n"], ids=len)
def test_every_stream_is_read(library, padding):
    raw = b"".join(library.compress(part) + padding for part in (b"5\n6\n", b"", b"7\n"))
    assert qslide.read(io.BytesIO(raw)).levels.tolist() == [5, 6, 7]


@each_library
def test_streams_may_be_longer_than_a_chunk(library, monkeypatch):
    monkeypatch.setattr(sources, "_CHUNK", 50)
    monkeypatch.setattr(sources, "_PACKED_CHUNK", 30)
    for size in range(0, 900, 37):
        content = b"a" * size + random.Random(size).randbytes(size) + b"b" * size
        assert unpack(library.compress(content) * 3) == content * 3


@each_library
def test_no_cut_and_no_damaged_byte_loses_values_in_silence(library):
    first, second = library.compress(b"5\n6\n"), library.compress(b"7\n8\n")
    for at in range(len(second)):
        with pytest.raises(InputError, match="stream 2 is"):
            unpack(first + second[: at or 1])
        damaged = second[:at] + bytes([second[at] ^ 0x55]) + second[at + 1 :]
        try:
            assert unpack(first + damaged) == b"5\n6\n7\n8\n"
        except InputError as error:
            assert "stream 2 is" in str(error)
    for at in range(5, len(first)):
        with pytest.raises(InputError, match="stream 1 is cut short"):
            unpack(first[:at])


def bgzip_block(content):
    body = zlib.compress(content, wbits=-15) + struct.pack("<II", zlib.crc32(content), len(content))
    return b"\x1f\x8b\x08\x04" + bytes(6) + b"\6\0BC\2\0" + struct.pack("<H", len(body) + 17) + body


def test_bgzip_must_reach_its_last_block():
    assert unpack(bgzip_block(b"5\n") + bgzip_block(b"")) == b"5\n"
    with pytest.raises(InputError, match="cut short"):
        unpack(bgzip_block(b"5\n"))
