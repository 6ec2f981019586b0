#!/usr/bin/env bash
# A load that takes over a second shows a progress bar on a terminal, and nowhere else.
set -euo pipefail
. .ci/lib.sh
need_packages python3

python3 - "$V4" <<'EOF'
import os
import pty
import subprocess
import sys
import time

ROWS = b"Ann,1\n" * 200_000


def load(on_terminal: bool) -> bytes:
    """Loads two lots of rows that come over a second apart, and returns what went to standard error."""
    ours, theirs = pty.openpty() if on_terminal else os.pipe()
    program = 'Load "-" As Row; Eval Echo(ListSize(Row..))'
    with subprocess.Popen([sys.argv[1], "-e", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=theirs) as v4:
        os.close(theirs)
        assert v4.stdin
        v4.stdin.write(b"name,qty\n" + ROWS)
        v4.stdin.flush()
        time.sleep(1.2)
        out, _ = v4.communicate(ROWS, timeout=60)
    assert (v4.returncode, out) == (0, b"400000\n"), out
    shown = b""
    try:
        while more := os.read(ours, 4096):
            shown += more
    except OSError:  # how a terminal tells that its other end is closed
        pass
    os.close(ours)
    return shown


shown = load(on_terminal=True)
assert b"standard input" in shown, shown
assert not shown.rstrip(b"\r").rsplit(b"\r", 1)[-1].strip(), f"the bar is left on the screen: {shown!r}"
assert load(on_terminal=False) == b""
print("the bar shows on a terminal only, and is cleared")
EOF
