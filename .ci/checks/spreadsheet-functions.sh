#!/usr/bin/env bash
# Compares the Fin and Stat modules with LibreOffice Calc's functions on random arguments.
set -euo pipefail
. .ci/lib.sh
need_packages libreoffice-calc python3

dir=$(mktemp -d)
trap 'rm -rf "$dir"' EXIT
python3 .ci/checks/spreadsheet_functions.py "$V4" "$dir"
