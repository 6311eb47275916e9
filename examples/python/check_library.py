#!/usr/bin/env python3
"""Holds the Python example against `ast.parse`, on the running interpreter's library.

Run it with CPython 3.11. It exits 1 if the example rejects a UTF-8 file that `ast.parse` accepts.
Files that only the example accepts are listed, but allowed: it does not look inside strings.
"""

import argparse
import ast
import json
import subprocess
import sys
import sysconfig
import warnings
from pathlib import Path

BATCH = 200


def build_example() -> Path:
    """Builds the example, and returns its executable."""
    command = ["cargo", "build", "--release", "--example", "python", "--message-format=json"]
    output = subprocess.check_output(command, cwd=Path(__file__).parent, text=True)
    executables = (json.loads(line).get("executable") for line in output.splitlines())
    return Path(next(filter(None, executables)))


def cpython_accepts(source: bytes) -> bool:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            ast.parse(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True


def is_utf8(source: bytes) -> bool:
    try:
        source.decode()
    except UnicodeDecodeError:
        return False
    return True


def rejected_by(example: Path, files: list[Path]) -> set[Path]:
    """The files that the example rejects, found by halving each batch that has one."""
    if len(files) <= BATCH:
        status = subprocess.run([example, *files], stderr=subprocess.DEVNULL).returncode
        if status not in (0, 1):
            sys.exit(f"the example ended with status {status} on {files[0]} or a file after it")
        if status == 0:
            return set()
        if len(files) == 1:
            return set(files)
    half = len(files) // 2
    return rejected_by(example, files[:half]) | rejected_by(example, files[half:])


def main() -> int:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--site-packages", action="store_true", help="include site-packages")
    options.add_argument("--example", type=Path, help="its executable, if it is built already")
    arguments = options.parse_args()
    if sys.version_info[:2] != (3, 11):
        options.error("the grammar is that of Python 3.11: run this with that version")

    library = Path(sysconfig.get_path("stdlib"))
    files = [
        path
        for path in sorted(library.rglob("*.py"))
        if arguments.site_packages or "site-packages" not in path.relative_to(library).parts
        if path.is_file() and is_utf8(path.read_bytes())
    ]
    if not files:
        options.error(f"there are no Python files in {library}")
    rejected = rejected_by(arguments.example or build_example(), files)
    invalid = {path for path in files if not cpython_accepts(path.read_bytes())}

    for path in sorted(rejected - invalid):
        print(f"wrongly rejected: {path}")
    for path in sorted(invalid - rejected):
        print(f"accepted, though not by ast.parse: {path}")
    valid = set(files) - invalid
    print(f"accepted {len(valid - rejected)} of the {len(valid)} files that ast.parse accepts")
    print(f"rejected {len(invalid & rejected)} of the {len(invalid)} files that it rejects")
    return 1 if rejected - invalid else 0


if __name__ == "__main__":
    sys.exit(main())
