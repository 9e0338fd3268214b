"""Runs clang-tidy on all that the build compiles, except what it has passed before.

Arguments pick the units whose sources have one of those words in their paths.

The build compiles each folder as one file that includes its sources. The analyzer and several
checks look at the main file alone, so here the sources are joined into a real one.

A unit counts as the same if its command, its preprocessed text with the comments, and clang-tidy's
version and settings all are.
"""
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

TIDY = "clang-tidy-19"
PASSED = Path("build/tidy-passed")
JOINED = Path("build/tidy-joined").resolve()
GCC_ONLY = {"-mstringop-strategy=libcall", "--param=inline-unit-growth=150",
            "-Wno-subobject-linkage"}
INCLUDE = re.compile(r'^#include ["<](.+?)[">]', re.MULTILINE)


@dataclass
class Unit:
    file: Path
    directory: str
    compiler: str
    flags: list[str]
    origins: list[tuple[Path, int]]  # the source and the line of each line of the file


def join(sources: list[Path], file: Path) -> list[tuple[Path, int]]:
    """An earlier source's #include is left out once, so that a true duplicate is still found."""
    lines: list[str] = []
    origins: list[tuple[Path, int]] = []
    included: set[str] = set()
    for source in sources:
        earlier = set(included)
        for number, line in enumerate(source.read_text().removesuffix("\n").split("\n"), 1):
            name = match[1] if (match := INCLUDE.match(line)) else ""
            lines.append("" if name in earlier else line)
            origins.append((source, number))
            if name:
                earlier.discard(name)
                included.add(name)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text("\n".join(lines) + "\n")
    return origins


def unit_of(entry: dict[str, str], words: list[str]) -> Unit | None:
    file = Path(entry["file"])
    is_unity = file.parent.name == "Unity"
    sources = [Path(name) for name in INCLUDE.findall(file.read_text())] if is_unity else [file]
    if words and not any(word in os.path.relpath(path) for word in words for path in sources):
        return None
    compiler, *flags = shlex.split(entry["command"])
    flags = [flag for flag in flags[:flags.index("-o")] if flag not in GCC_ONLY]
    if not is_unity:
        return Unit(file, entry["directory"], compiler, flags, [])
    joined = JOINED / file.parent.parent.stem / f"{sources[0].parent.name}.cpp"
    flags.append(f"-iquote{sources[0].parent}")
    return Unit(joined, entry["directory"], compiler, flags, join(sources, joined))


def stamp_for(unit: Unit, settings: bytes) -> Path | None:
    """None for the few files whose macros do not survive keeping their comments."""
    text = subprocess.run([unit.compiler, *unit.flags, "-E", "-CC", "-dD", str(unit.file)],
                          cwd=unit.directory, capture_output=True)
    # The text shows all that the include paths do.
    flags = " ".join(flag for flag in unit.flags if not flag.startswith("-I"))
    known = settings + flags.encode() + unit.file.read_bytes() + text.stdout
    return PASSED / hashlib.sha256(known).hexdigest() if text.returncode == 0 else None


def with_true_places(report: str, unit: Unit) -> str:
    if not unit.origins:
        return report
    return re.sub(re.escape(str(unit.file)) + r":(\d+)",
                  lambda match: "{}:{}".format(*unit.origins[int(match[1]) - 1]), report)


def is_clean(unit: Unit, settings: bytes) -> bool:
    stamp = stamp_for(unit, settings)
    if stamp and stamp.exists():
        return True
    result = subprocess.run(
        [TIDY, f"--config-file={Path('.clang-tidy').resolve()}", "--quiet", str(unit.file), "--",
         *unit.flags],
        cwd=unit.directory, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode != 0:
        print(with_true_places(result.stdout, unit), flush=True)
    elif stamp:
        stamp.touch()
    return result.returncode == 0


def main() -> int:
    PASSED.mkdir(exist_ok=True)
    settings = Path(".clang-tidy").read_bytes() + subprocess.check_output([TIDY, "--version"])
    entries = json.loads(Path("build/compile_commands.json").read_text())
    units = [unit for entry in entries if (unit := unit_of(entry, sys.argv[1:]))]
    if not units:
        print("No source matches.", file=sys.stderr)
        return 1
    # The largest first, so that no core is left alone with one at the end.
    units.sort(key=lambda unit: unit.file.stat().st_size, reverse=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda unit: is_clean(unit, settings), units))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
