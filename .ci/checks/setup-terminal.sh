#!/usr/bin/env bash
# Drives v4 setup, and an INTOUCH program that asks for input, in a real terminal.
set -euo pipefail
. .ci/lib.sh
need_packages tmux

dir=$(mktemp -d)
terminal() { tmux -S "$dir/socket" -f /dev/null "$@"; }
trap 'terminal kill-session -t v4 2>/dev/null || true; rm -rf "$dir"' EXIT

# answer waits until the last line of the screen starts with a prompt, and types a reply.
answer() {
	local screen
	for _ in $(seq 200); do
		screen=$(terminal capture-pane -p -t v4)
		if [[ ${screen##*$'\n'} == "$1"* ]]; then
			terminal send-keys -t v4 -- "$2" Enter
			return
		fi
		sleep 0.05
	done
	printf 'The prompt "%s" did not come. The screen is:\n%s\n' "$1" "$screen" >&2
	exit 1
}

cat >"$dir/add.int" <<'EOF'
OPEN STRUCTURE s: NAME 'stock', ACCESS OUTIN
ADD STRUCTURE s
  INPUT 'Price', VALID 'number': s(price)
END ADD
CLOSE STRUCTURE s
INPUT 'Stored': reply$
EOF
terminal new-session -d -s v4 -x 120 -y 80 -c "$dir" "'$V4' setup stock && '$V4' intouch add.int"

for prompt in 'Database engine [RMS]' 'Dataset [stock.dat]' 'Data dictionary' 'Procedure [Define fields]'; do answer "$prompt" ''; done
answer 'Field name' price
answer Classification ''
answer 'Description [Price]' ''
answer 'Data type [CH]' zn
answer 'First position [1]' '\'
answer 'Data type [ZN]' c3
answer 'First position [1]' ''
answer Length 3
answer Occurs ''
answer Semantics num:2
for prompt in Prompt Report Print Screen Help Access Validation Key; do answer "$prompt" ''; done
answer 'Field name' exit
answer 'Procedure?' exit
answer Price -12.5
answer Stored ''

[ "$(od -An -tx1 "$dir/stock.dat" | tr -d ' ')" = 01250d ]
