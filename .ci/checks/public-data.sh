#!/usr/bin/env bash
# Loads the public data files, if they are at hand, and compares with Python's reading of them.
set -euo pipefail
[ -n "$SHARED" ] || exit 0
. .ci/lib.sh
need_packages python3

python3 - "$V4" "$SHARED/data" <<'EOF'
import csv
import io
import json
import math
import subprocess
import sys
from pathlib import Path

v4, data = sys.argv[1], Path(sys.argv[2])


def run(*args: str) -> str:
    done = subprocess.run([v4, *args], capture_output=True, check=True)
    assert not done.stderr, done.stderr
    return done.stdout.decode()


corners = sorted(data.glob("csv-spectrum/*.csv"))
assert corners
for path in corners:
    want = json.loads(path.with_suffix(".json").read_bytes())
    names, *rows = csv.reader(io.StringIO(run("peek", str(path), "--rows"), newline=""))
    assert [dict(zip(map(str.lower, names), row)) for row in rows] == want, path

TYPES = {
    "airports.csv": ["text"] * 5 + ["real"] * 2,
    "birdstrikes.csv": ["text"] * 3 + ["date"] + ["text"] * 6 + ["integer"] * 4,
    "seattle-weather.csv": ["date"] + ["real"] * 4 + ["text"],
}
for name, types in TYPES.items():
    path = data / name
    with path.open(newline="", encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    fields = [line.split() for line in run("peek", str(path)).split("\n\n")[1].splitlines()[1:]]
    assert [kind for _, kind, _ in fields] == types, name
    program, wanted = f'Load "{path}" As Row\nEval Echo(ListSize(Row..))\n', [float(len(rows))]
    for (field, kind, empty), cells in zip(fields, zip(*rows)):
        assert int(empty) == cells.count(""), field
        if kind in ("integer", "real"):
            program += f"Eval Tally(Row.. If::DefQ(Row.{field}) (Sum::Row.{field} Dim:Num Bind::[Sum{field}]))\nEval Echo([Sum{field}])\n"
            wanted.append(math.fsum(float(cell) for cell in cells if cell))
        else:
            program += f"Eval Tally(Row.. (UCount::Row.{field} Bind::[Kinds{field}]))\nEval Echo([Kinds{field}])\n"
            wanted.append(len(set(cells)))
    got = [float(line) for line in run("-e", program).split()]
    assert len(got) == len(wanted) and all(map(math.isclose, got, wanted)), (name, got, wanted)
print(f"{len(corners)} corner cases and {len(TYPES)} files agree")
EOF
