"""Puts a PDF from vl-convert in one fixed order. It writes its fonts in a new order on each run.

This reads only what that writer produces: one plain cross-reference table, one entry to a line.
"""

from __future__ import annotations

import re

_REFERENCE = re.compile(rb"(?<![\w.])(\d+) 0 R\b")
_NAMED_REFERENCES = re.compile(rb"(?:^ +/\S+ \d+ 0 R\n)+", re.MULTILINE)


def in_fixed_order(document: bytes) -> bytes:
    """The same objects, numbered in the order in which the trailer leads to them."""
    table_at = int(document.rsplit(b"startxref", 1)[1].split()[0])
    table, trailer = document[table_at:].split(b"startxref")[0].split(b"trailer")
    starts = sorted(int(offset) for offset in re.findall(rb"(\d{10}) \d{5} n", table))
    objects = {}
    for start, end in zip(starts, [*starts[1:], table_at], strict=True):
        number, body = document[start:end].split(b" 0 obj", 1)
        objects[number] = body

    order: list[bytes] = []

    def renumber(reference: re.Match[bytes]) -> bytes:
        if reference[1] not in order:
            order.append(reference[1])
        return b"%d 0 R" % (order.index(reference[1]) + 1)

    def rewritten(body: bytes) -> bytes:
        head, keyword, stream = body.partition(b"\nstream\n")
        head = _NAMED_REFERENCES.sub(lambda run: b"".join(sorted(run[0].splitlines(True))), head)
        return _REFERENCE.sub(renumber, head) + keyword + stream

    trailer = rewritten(trailer)
    output = bytearray(document[: starts[0]])
    entries = [b"0000000000 65535 f\r\n"]
    for old in order:  # it grows as objects name others
        entries.append(b"%010d 00000 n\r\n" % len(output))
        output += b"%d 0 obj%s" % (len(entries) - 1, rewritten(objects[old]))
    trailer = re.sub(rb"/Size \d+", b"/Size %d" % len(entries), trailer)
    ending = b"xref\n0 %d\n%strailer%sstartxref\n%d\n%%%%EOF\n"
    return bytes(output) + ending % (len(entries), b"".join(entries), trailer, len(output))
