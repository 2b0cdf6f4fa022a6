"""This finds what a .geo would do beyond drawing. It guards against mishaps, and is no sandbox."""

import re
from collections.abc import Iterator
from pathlib import Path

MAX_SCRIPT_BYTES = 10_000_000
_MOST_FILES = 100
_COMMENT_OR_TEXT = re.compile(
    r"""//[^\n]*|/\*.*?(?:\*/|\Z)|("(?:\\"|[^"])*"?|'(?:\\'|[^'])*'?)""", re.S
)
_TEXT = r"\0(\d+)\0"
_DOES = {
    "runs a command of the system": r"\b(System|SystemCall|NonBlockingSystemCall|OnelabRun|"
    r"ExternalProcess)\b(?!\s*[=\[])|\b(Solver)\s*\.",
    "deletes or renames a file": r"\b(DeleteFile)\s*\(|\b(RenameFile)\s*\(",
}
_NAME = rf"\s*(?:\(?\s*{_TEXT}\s*\)?\s*;)?"
_WRITES = re.compile(rf"(?:\b(?:Save|Print)\b(?!\s*[=.\[])|\bPrintf\b[^;]*\)\s*>>?){_NAME}")
_READS = re.compile(rf"\b(?:Include|Merge|MergeWithBoundingBox)\b{_NAME}")
# gmsh reads these as data. Any other file may be a script, or a program that it starts.
_DATA = (".step", ".stp", ".iges", ".igs", ".brep", ".stl", ".msh")
_PROGRAMS = (".py", ".exe", ".pro")


def script_warning(path: Path) -> str | None:
    try:
        found = list(dict.fromkeys(_findings(path, set())))
    except (OSError, ValueError) as error:
        found = [f"it cannot be checked for commands of the system ({error})"]
    if not found:
        return None
    more = f"; and {len(found) - 3} more" * (len(found) > 3)
    return (
        f"{path.name} does more than draw: {'; '.join(found[:3])}{more}. Use it only if you trust "
        "it as you would a program; --no-scripts refuses it."
    )


def _findings(path: Path, seen: set[Path]) -> Iterator[str]:
    """In the file, in those that it reads, and in the options file that gmsh reads beside each."""
    if (known := path.resolve()) in seen:
        return
    included = bool(seen)
    seen.add(known)
    if len(seen) > _MOST_FILES or path.suffix.lower() in _PROGRAMS:
        yield f"it reads {path.name!r}, which may run a command of the system"
        return
    if (options := path.with_name(f"{path.name}.opt")).is_file():
        yield from _findings(options, seen)
    if path.suffix.lower() in _DATA or not path.is_file():
        return
    if path.stat().st_size > MAX_SCRIPT_BYTES:
        if included:  # the script itself is refused for that
            yield f"{path.name!r} is too large to be checked for commands of the system"
        return
    code, texts = _code(path.read_bytes().decode("utf-8", "replace"))

    def at(match: re.Match[str]) -> str:
        return f"line {code.count(chr(10), 0, match.start()) + 1} of {path.name!r}"

    for does, pattern in _DOES.items():
        if match := re.search(pattern, code):
            yield f"{at(match)} {does} ({match[1] or match[2]})"
    for match in _WRITES.finditer(code):
        # To save its mesh beside itself is what many a script does.
        if match[1] is None or re.search(r"^[/\\~]|:|\.\.", texts[int(match[1])]):
            yield f"{at(match)} writes a file that may lie outside its folder"
            break
    for match in _READS.finditer(code):
        if match[1] is None:
            yield f"{at(match)} reads a file by a computed name, which may run a command"
            break
        yield from _findings(path.parent / texts[int(match[1])], seen)


def _code(script: str) -> tuple[str, list[str]]:
    """The script on the same lines, without comments, and with a number for each of its texts."""
    texts: list[str] = []

    def stand_in(match: re.Match[str]) -> str:
        lines = "\n" * match[0].count("\n")
        if match[1] is None:
            return f" {lines}"
        texts.append(match[1][1:-1])
        return f"\0{len(texts) - 1}\0{lines}"

    return _COMMENT_OR_TEXT.sub(stand_in, script.replace("\0", " ")), texts
