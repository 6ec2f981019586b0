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


def run(*args: str, stdin: bytes = b"", may_warn: str = "") -> str:
    done = subprocess.run([v4, *args], input=stdin, capture_output=True, check=True)
    assert all(may_warn and may_warn in line for line in done.stderr.decode().splitlines()), done.stderr
    return done.stdout.decode()


corners = sorted(data.glob("csv-spectrum/*.csv"))
assert corners
for path in corners:
    want = json.loads(path.with_suffix(".json").read_bytes())
    raw = path.read_bytes()
    if path.stem.endswith("_crlf") and b"\r" not in raw:  # some copies of the set have lost their carriage returns
        raw = raw.replace(b"\n", b"\r\n")
    text = run("peek", "-", "--rows", stdin=raw, may_warn="is not a number like the others")
    names, *rows = csv.reader(io.StringIO(text, newline=""))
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

# The same strikes through Table and Include, weighed by rules.
WEIGHED = """
Dim Strike AggRef PointCreate New
Dim State,Size,Light Dictionary Binding 30
Table Strikes CSV Header 1 Macro AddStrike
  Column Airport Alpha
  Column Model Alpha
  Column Damage Alpha
  Column Flown Alpha
  Column Operator Alpha
  Column State State
  Column Phase Alpha
  Column Size Size
  Column Species Alpha
  Column Light Light
  Column Other Int
  Column Repair Int
  Column Cost Int
  Column Speed Int Default 0
EndTable
Loop #Strikes# [#c# Strike..] AggVal(Strike* Dim:#d# #i#)
{/AddStrike()
  Context Add Strike:{new}
  BFAggregate< Strike* #Strikes# >
}/AddStrike
Include "PATH" Table Strikes

[Weight Size.. Light..]           1.0
[Weight Size:Medium Light..]      1.5
[Weight Size:Large Light..]       2.5
[Weight Size:Large Light:Night]   4.0
[Weight Size:Small Light:Dusk]    0.25
[Weighed Strike..] {Strike.Cost * [Weight Strike.Size Strike.Light]}
Eval Tally(Strike.. (Sum::Strike.Weighed By::Strike.State Dim:Num Bind::[Total] ByList::[States]))
Eval Enum([States] @EchoT(State* [Total]))
"""
BY_SIZE = {"Medium": 1.5, "Large": 2.5}
EXCEPTIONS = {("Large", "Night"): 4.0, ("Small", "Dusk"): 0.25}
strikes = data / "birdstrikes.csv"
costs: dict[str, float] = {}
with strikes.open(newline="", encoding="utf-8") as file:
    for strike in csv.DictReader(file):
        size, state = strike["Wildlife Size"], strike["Origin State"]
        weight = EXCEPTIONS.get((size, strike["Time of day"]), BY_SIZE.get(size, 1.0))
        costs[state] = costs.get(state, 0) + weight * int(strike["Cost Total $"])
totals = [line.split("\t") for line in run("-e", WEIGHED.replace("PATH", str(strikes))).splitlines()]
assert sorted((state, float(total)) for state, total in totals) == sorted(costs.items()), (totals, costs)
print(f"the weighed costs of {len(costs)} states agree, and come to {sum(costs.values()):,}")
EOF
