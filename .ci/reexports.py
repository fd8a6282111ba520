"""Fails if a crate has lost a name that it took from another crate: `python reexports.py OLD.json NEW.json`.

cargo-semver-checks sees only the items that a crate defines itself.
"""

import json
import sys
from pathlib import Path


def names_at_the_root(path: str) -> set[str]:
    crate = json.loads(Path(path).read_text())
    index = crate["index"]
    items = [index[str(key)] for key in index[str(crate["root"])]["inner"]["module"]["items"]]
    return {item["name"] or item["inner"]["use"]["name"] for item in items if item["visibility"] == "public"}


lost = names_at_the_root(sys.argv[1]) - names_at_the_root(sys.argv[2])
if lost:
    sys.exit(f"error: these names are gone: {', '.join(sorted(lost))}")
