#!/usr/bin/env python3
"""Fails if sibling folders under ROOT include each other in a circle, at any depth.

Usage: scripts/include-order.py ROOT

The files that lie directly in a folder count as one more of its subfolders. The order between the subsystems is the
compiler's to check, so an include that goes round it by a relative path fails here too.
"""
import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Folder = tuple[str, ...]
# For each folder, the siblings that it includes, each with one line that does so.
Includes = dict[Folder, dict[Folder, str]]


def siblings(source: Folder, target: Folder) -> tuple[Folder, Folder]:
    """The two folders, each cut after the first name in which they differ."""
    depth = next((i for i, (left, right) in enumerate(zip(source, target)) if left != right),
                 min(len(source), len(target)))
    return source[:depth + 1], target[:depth + 1]


def read_includes(root: Path, faults: list[str]) -> Includes:
    includes: Includes = {}
    for file in sorted(root.rglob("*.[ch]pp")):
        for number, line in enumerate(file.read_text().splitlines(), 1):
            if not (found := re.match(r'\s*#\s*include\s*(?:"|<(?=ventgate/))([^">]+)', line)):
                continue
            header = Path(found[1]).parts
            if header[0] != "ventgate" or ".." in header:
                faults.append(f'{file}:{number}: write the include in full, as "ventgate/..."')
            elif header[1] == root.name:
                source, target = siblings(file.relative_to(root.parent).parent.parts, header[1:-1])
                if source != target:
                    includes.setdefault(source, {}).setdefault(target, f"{file}:{number}: {line.strip()}")
    return includes


def main(root: Path) -> int:
    faults: list[str] = []
    includes = read_includes(root, faults)
    if not includes:
        faults.append(f"{root}: no folder here includes another")
    try:
        TopologicalSorter(includes).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        faults.append("These folders include each other in a circle: " + " -> ".join(map("/".join, circle)))
        faults += [includes[source][target] for source, target in zip(circle, circle[1:])]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
