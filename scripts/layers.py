"""Fails if folders of sources include each other, directly or in a longer circle."""
import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

TOPS = ("matching", "protocol", "storage", "server", "tools", "tests")
INCLUDE = re.compile(r'^#include ["<](.+?)[">]', re.MULTILINE)


def header_named(name: str, source: Path) -> Path | None:
    """None for a system's header or a generated one."""
    folders = (source.parent, Path(), Path("tests"), *Path().glob("*/library"))
    return next((folder / name for folder in folders if (folder / name).is_file()), None)


def uses() -> dict[Path, dict[Path, str]]:
    """For each folder, the others that it includes, each with an example."""
    graph: dict[Path, dict[Path, str]] = {}
    for source in sorted(path for top in TOPS for path in Path(top).rglob("*.[ch]pp")):
        if "node_modules" in source.parts:
            continue
        for name in INCLUDE.findall(source.read_text()):
            header = header_named(name, source)
            if header and header.parent != source.parent:
                graph.setdefault(source.parent, {}).setdefault(
                    header.parent, f"{source} includes {header}")
    return graph


def main() -> int:
    graph = uses()
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        circle = error.args[1]
        print("These folders include each other:", file=sys.stderr)
        for used, user in zip(circle, circle[1:]):
            print(f"  {graph[user][used]}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
