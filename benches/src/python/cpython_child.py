"""Runs `parser.suite` for cpython.rs.

A request is a line `COMMAND LENGTH` and then that many bytes: a source, or for `time`, the number
of the first kept source and how many to parse. A reply is one line.
"""

import gc
import parser
import symbol
import sys
import time
import token
from typing import List


def count_functions(source: str) -> str:
    try:
        pending = [parser.suite(source).totuple()]
    except (SyntaxError, ValueError, MemoryError):  # MemoryError is how it reports deep nesting.
        return "rejected"
    count = 0
    while pending:
        kind, *children = pending.pop()
        count += kind == symbol.funcdef
        # Nearly all nodes lie in simple statements, where no function can be.
        if token.ISNONTERMINAL(kind) and kind != symbol.simple_stmt:
            pending.extend(child for child in children if isinstance(child, tuple))
    return str(count)


def seconds_to_parse(sources: List[str]) -> float:
    start = time.perf_counter()
    for source in sources:
        parser.suite(source)
    return time.perf_counter() - start


def main() -> None:
    # Nothing here makes cycles, and the collector would scan each tree's tuples again and again.
    gc.disable()
    kept: List[str] = []
    for request in sys.stdin.buffer:
        command, length = request.split()
        source = sys.stdin.buffer.read(int(length)).decode()
        if command == b"count":
            reply = count_functions(source)
        elif command == b"keep":
            kept.append(source)
            reply = "kept"
        else:
            first, count = map(int, source.split())
            reply = str(seconds_to_parse(kept[first : first + count]))
        print(reply, flush=True)


main()
