#!/usr/bin/env bash
# Opens the management report in headless Chromium, wide and narrow, and checks what a reader sees.
set -euo pipefail
. .ci/lib.sh
need_packages chromium

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp examples/management-report/report.v4 "$work"
# One product is named with markup, which has to show as text.
sed 's|Clothing|<img src=x onerror=window.ran=1><b>Clothing</b>|' examples/management-report/sales.csv >"$work/sales.csv"
total=$(awk -F, 'NR > 1 { sum += $4 } END { printf "%.0f", sum }' "$work/sales.csv")
# Two more pages have the views of Default::.
for view in 4 -1; do
	sed "s|Rpt(Out::sales|& Default::$view|; s|sales\.html|view$view.html|; /^Eval.*xlsx/d" "$work/report.v4" >"$work/view$view.v4"
done
(cd "$work" && "$V4" report.v4 && "$V4" view4.v4 && "$V4" view-1.v4)

# The page is shown in a frame, since Chromium has no window as narrow as a phone.
cat >"$work/check.html" <<END
<!DOCTYPE html>
<body data-total="$total"><iframe src="sales.html" width="1200" height="300" style="border:0"></iframe><pre>not run</pre>
<script>$(cat .ci/checks/report-page.js)</script>
END
sandbox=()
[ "$(id -u)" != 0 ] || sandbox=(--no-sandbox) # Chromium's sandbox does not run as root
chromium --headless "${sandbox[@]}" --disable-gpu --disable-background-networking --allow-file-access-from-files \
	--user-data-dir="$work/profile" --virtual-time-budget=20000 --dump-dom "file://$work/check.html" >"$work/dom.html" 2>"$work/log" ||
	{ cat "$work/log"; exit 1; }
verdict=$(sed -n 's|.*<pre>\(.*\)</pre>.*|\1|p' "$work/dom.html")
echo "report page: $verdict"
[[ $verdict == passed* ]]
