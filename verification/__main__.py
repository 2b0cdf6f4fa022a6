"""Compute every case, and rewrite the tables of docs/verification.md and docs/validity.md.

The exit status is 1 if a row is outside its tolerance, and 2 if the table could not be made.
"""

import argparse
import platform
import shutil
import sys
from importlib.metadata import version
from pathlib import Path

from verification import calculix, page, validity
from verification.cases import GROUPS
from wlfem.errors import InputError


def main(path: Path = page.PAGE) -> int:
    groups = {}
    try:
        if not shutil.which("ccx"):
            raise InputError(f"The verification {calculix.MISSING}")
        page.split(path)  # to refuse a page without markers before the work
        for title, rows in GROUPS.items():
            groups[title] = list(rows())
            print(f"{title}: {len(groups[title])} rows", flush=True)
        page.write_table(path, groups, _versions())
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    failed = [row for rows in groups.values() for row in rows if not row.passes]
    for row in failed:
        print(" | ".join(row.cells()), file=sys.stderr)
    print(f"Wrote {path}. Rows outside their tolerance: {len(failed)}.")
    return 1 if failed else 0


def _versions() -> str:
    libraries = [f"{name} {version(name)}" for name in ("NumPy", "SciPy", "scikit-fem", "gmsh")]
    return (
        f"Computed with Python {platform.python_version()}, {', '.join(libraries)} and "
        f"CalculiX {calculix.version()}."
    )


if __name__ == "__main__":
    argparse.ArgumentParser(prog="python -m verification", description=__doc__).parse_args()
    try:
        validity.write()
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    print(f"Wrote {validity.PAGE}.")
    sys.exit(main())
