"""Stores what a released binary does with the cases of one folder: `python make.py FOLDER BINARY`."""

import json
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

# The journal keeps its header and this many whole trials.
WHOLE_TRIALS = 2


class Case(NamedTuple):
    name: str
    extensions: list[str]
    arguments: list[str]

    def outputs(self) -> list[str]:
        return [word for extension in self.extensions for word in ("-o", f"{self.name}.{extension}")]


def read_cases(table: Path) -> Iterator[Case]:
    for line in table.read_text().splitlines():
        if line and not line.startswith("#"):
            name, extensions, arguments = line.split("|")
            yield Case(name.strip(), extensions.split(), arguments.split())


class Release:
    def __init__(self, folder: Path, binary: Path) -> None:
        self.inputs = folder / "inputs"
        self.results = folder / "results"
        self.binary = binary

    def run(self, arguments: list[str], work: Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run([self.binary, *arguments], check=False, cwd=work, capture_output=True, encoding="utf-8")

    def prepare(self, case: Case, work: Path) -> Path:
        """A new folder with all that the case reads."""
        shutil.copytree(self.inputs, work)
        journals = [f"{word}.journal" for word in case.arguments + case.outputs()]
        for name in case.arguments + journals:
            if (self.results / name).is_file():
                shutil.copy(self.results / name, work)
        return work

    def store_journal(self, case: Case, work: Path) -> None:
        """Stores the case's journal as a crash would leave it: cut inside the last number of a line."""
        journal = work / f"{case.name}.npz.journal"
        # A finished run removes its journal, but not a second link to it.
        journal.touch()
        os.link(journal, work / "kept")
        self.run([*case.arguments, *case.outputs(), "--threads", "1"], work).check_returncode()
        lines = (work / "kept").read_bytes().splitlines(keepends=True)
        whole = b"".join(lines[: 1 + WHOLE_TRIALS])
        (self.results / journal.name).write_bytes(whole + lines[1 + WHOLE_TRIALS][:-10])

    def store(self, case: Case, scratch: Path) -> dict[str, object]:
        """Stores the case's files, and returns what it printed."""
        if case.name == "resumed":
            self.store_journal(case, self.prepare(case, scratch / "journal"))
        arguments = case.arguments + case.outputs()
        work = self.prepare(case, scratch / "text")
        run = self.run(arguments, work)
        record = {"status": run.returncode, "stderr": run.stderr.splitlines(), "stdout": run.stdout.splitlines()}
        if run.returncode != 0:
            return record

        for extension in case.extensions:
            output = work / f"{case.name}.{extension}"
            if extension == "png":
                record["pixels"] = struct.unpack(">II", output.read_bytes()[16:24])
            else:
                shutil.copy(output, self.results)
        work = self.prepare(case, scratch / "json")
        record["json"] = json.loads(self.run([*arguments, "--json"], work).stdout)
        return record

    def flags(self) -> Iterator[str]:
        """A line for each flag of each command: the command, the flag's spellings, and its choices."""
        overview = self.run(["-h"], self.inputs).stdout
        commands = re.findall(r"^  (\w+)  ", overview, re.MULTILINE)
        for command in commands:
            if command == "help":
                continue
            text = self.run([command, "-h"], self.inputs).stdout
            for entry in re.split(r"\n(?=  -|      --|  <)", text)[1:]:
                names = re.match(r" *(-\w, )?(--[\w-]+)?", entry)
                spellings = names.group().replace(",", "").split() if names else []
                listed = re.search(r"\[possible\s+values:([^\]]*)\]", entry)
                choices = listed.group(1).replace(",", "").split() if listed else []
                if spellings or choices:
                    yield " ".join([command, *spellings, *choices]) + "\n"


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    release = Release(folder, Path(sys.argv[2]).resolve())
    if release.results.exists():
        sys.exit(f"{release.results} exists, and a release's results are never remade")
    release.results.mkdir()

    records = {}
    for case in read_cases(folder / "cases.txt"):
        with tempfile.TemporaryDirectory() as scratch:
            records[case.name] = release.store(case, Path(scratch))
    reports = json.dumps(records, indent="\t", ensure_ascii=False)
    (folder / "reports.json").write_text(reports + "\n", encoding="utf-8")
    (folder / "flags.txt").write_text("".join(release.flags()))


if __name__ == "__main__":
    main()
