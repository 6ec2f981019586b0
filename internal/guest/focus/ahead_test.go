package focus

import (
	"fmt"
	"strings"
	"testing"
)

func TestALargeFileIsReadAsASmallOneIs(t *testing.T) {
	const records = 60_000
	var csv strings.Builder
	cents := 0
	for i := range records {
		fmt.Fprintf(&csv, "shop %d,2024-01-%02d,%d.%02d\n", i%3, 1+i%28, i%500, i%100)
		cents += i%500*100 + i%100
	}
	data := sales()
	data["sales.csv"] = csv.String() + "shop 0,never,0\n"
	data["bad.csv"] = csv.String() + "shop 0,,many\n"
	guard := folder(t, true, data)
	request := "TABLE FILE SALES\nSUM CASH CNT.DST.SHOP MAX.DAY\n%s\nON TABLE PCHOLD FORMAT COMMA\nEND\n"

	out, warnings, err := run(guard, fmt.Sprintf(request, ""))
	if want := fmt.Sprintf("%d.%02d,3,20240128\n", cents/100, cents%100); out != want || err != nil {
		t.Errorf("got %q, %v; want %q", out, err, want)
	}
	wantAll(t, warnings, `sales.csv, line 60001: "never" is not a date`)

	request = "FILEDEF SALES DISK bad.csv\n" + request
	_, _, err = run(guard, fmt.Sprintf(request, ""))
	wantAll(t, fmt.Sprint(err), `bad.csv, line 60001, column 3 (CASH): got "many", want a number`)
	for limit, want := range map[int]string{2: "1.01,2,20240102\n", records: out} {
		if out, _, err := run(guard, fmt.Sprintf(request, fmt.Sprint("WHERE RECORDLIMIT EQ ", limit))); out != want || err != nil {
			t.Errorf("up to record %d: got %q, %v; want %q", limit, out, err, want)
		}
	}
}
