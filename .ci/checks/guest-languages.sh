#!/usr/bin/env bash
# Runs WebFOCUS, INTOUCH and V4 over the public data files, if they are at hand, and compares their answers.
set -euo pipefail
[ -n "$SHARED" ] || exit 0

dir=$(mktemp -d)
trap 'rm -rf "$dir"' EXIT
cp "$SHARED"/data/{birdstrikes.csv,transactions.ebcdic,transactions.txt} "$dir"
cd "$dir"

# A TABLE request and the V4 program for it give the same totals, which are awk's too.
cat >strikes.mas <<'EOF'
FILENAME=STRIKES, SUFFIX=COMT, DATASET=birdstrikes.csv, $
FIELD=AIRPORT, , A50, $
FIELD=MODEL, , A30, $
FIELD=DAMAGE, , A20, $
FIELD=FLOWN, , YYMD, $
FIELD=OPERATOR, , A40, $
FIELD=STATE, , A20, $
FIELD=PHASE, , A20, $
FIELD=SIZE, , A10, $
FIELD=SPECIES, , A40, $
FIELD=DAYLIGHT, , A10, $
FIELD=OTHER, , I9, $
FIELD=REPAIR, , I9, $
EOF
cat >strikes.fex <<'EOF'
DEFINE FILE STRIKES
COST/I12 = OTHER + REPAIR;
END
TABLE FILE STRIKES
SUM COST CNT.COST MAX.COST
BY STATE BY PHASE
WHERE SIZE NE 'Small'
ON TABLE PCHOLD FORMAT COMMA
END
EOF
cat >strikes.v4 <<'EOF'
Load "birdstrikes.csv" As Strike
[Strike.. Cost] {Strike.CostOther + Strike.CostRepair}
Eval Tally(Strike.. If::{Strike.WildlifeSize <> WildlifeSize:Small}
  (Sum::Strike.Cost By::(Strike.OriginState Strike.PhaseOfFlight) Bind::[Total] ByList::[Seen])
  (Count::Strike* By::(Strike.OriginState Strike.PhaseOfFlight) Bind::[Strikes])
  (Max::Strike.Cost By::(Strike.OriginState Strike.PhaseOfFlight) Bind::[Worst]))
Eval Enum([Seen] ContextP::List* @Echo(OriginState* "," PhaseOfFlight* "," [Total] "," [Strikes] "," [Worst]))
EOF
"$V4" focus strikes.fex | tr -d '"' | sort >focus.out
"$V4" strikes.v4 | sort >v4.out
awk -F, 'NR > 1 && $8 != "Small" { k = $6 "," $7; c = $11 + $12; sum[k] += c; n[k]++; if (c > most[k]) most[k] = c }
	END { for (k in n) printf "%s,%d,%d,%d\n", k, sum[k], n[k], most[k] }' birdstrikes.csv | sort >awk.out
diff focus.out v4.out
diff focus.out awk.out
awk -F, '{ sum += $3; n += $4 } END { printf "%d groups of %d strikes, costing %d, agree\n", NR, n, sum; exit NR == 0 }' focus.out

# structure describes the transactions, given the file, its terminator, and its types for text and for signed digits.
structure() {
	printf 'dataset = "%s"\nterminator = "%s"\nrecord_length = 350\n' "$1" "$2"
	printf '[[field]]\nname = "%s"\ntype = "'"$3"'"\nlength = %d\n' ID 16 KIND 2 CATEGORY 4 ORIGIN 10 DESCRIPTION 100
	printf '[[field]]\nname = "AMOUNT"\ntype = "%s"\nlength = 11\nsemantics = "NUM:2"\n' "$4"
	printf '[[field]]\nname = "MERCHANT"\ntype = "%s"\nlength = 119\n' "$3"
}
structure transactions.ebcdic '' EB ZE >ebcdic.str
structure transactions.txt '\n' CH RO >ascii.str

for name in ebcdic ascii; do
	cat >list.int <<EOF
OPEN STRUCTURE t: NAME '$name'
EXTRACT STRUCTURE t
  PRINT t(id); t(kind); t(category); t(origin); t(description); t(amount); t(merchant)
  total = total + t(amount)
END EXTRACT
PRINT STR\$(_EXTRACTED); ' '; FORMAT\$(total, '######.##')
EOF
	cat >sum.v4 <<EOF
Load "$name.str" As Sale
Eval Tally(Sale.. (Sum::Sale.Amount Dim:Num Bind::[Total]))
Eval Echo(ListSize(Sale..) " " [Total])
EOF
	"$V4" setup check $name
	"$V4" intouch list.int >$name.intouch
	"$V4" peek $name.str --rows >$name.rows
	diff <(tail -n 1 $name.intouch) <(echo 300 104801.54)
	diff <("$V4" sum.v4) <(echo 300 104801.54)
done
diff ebcdic.intouch ascii.intouch
diff ebcdic.rows ascii.rows

cat >sales.mas <<'EOF'
FILENAME=SALES, SUFFIX=FIX, CODEPAGE=37, $
FIELD=FILLER, , A132, A132, $
FIELD=AMOUNT, , P12.2, Z11.2, $
EOF
printf '%s\n' 'FILEDEF SALES DISK transactions.ebcdic (LRECL 350 RECFM F' 'TABLE FILE SALES' \
	'SUM CNT.AMOUNT AMOUNT' 'ON TABLE PCHOLD FORMAT COMMA' END >sales.fex
diff <("$V4" focus sales.fex) <(echo 300,104801.54)
echo "the 300 transactions agree, and sum to 104801.54"
