package focus

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// TestTotalsAgreeWithRationals sums more records than one batch holds. Some groups have
// only missing values, some pass 64 bits in their total, and some in single values.
func TestTotalsAgreeWithRationals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var csv strings.Builder
	groups := map[string][]*big.Rat{}
	for range 5000 {
		size, number := random.IntN(4), random.IntN(60)
		key, text := fmt.Sprintf(`"%c",%d`, 'a'+size, 10+number), ""
		if _, ok := groups[key]; !ok {
			groups[key] = nil
		}
		if size > 0 && random.IntN(5) > 0 {
			text = fmt.Sprintf("%s%d%s.%02d", []string{"-", "", ""}[random.IntN(3)], 1+random.IntN(8), strings.Repeat("7", []int{0, 0, 16, 24}[size]), random.IntN(3))
			x, _ := new(big.Rat).SetString(text)
			groups[key] = append(groups[key], x)
		}
		fmt.Fprintf(&csv, "%s,%s\n", key, text)
	}
	var want []string
	for _, key := range slices.Sorted(maps.Keys(groups)) {
		want = append(want, key+","+measuresOf(groups[key]))
	}
	guard := folder(t, false, files{
		"t.mas": "FILE=T, SUFFIX=COM, $\nFIELD=K, , A1, $\nFIELD=N, , D3, $\nFIELD=X, , P31.2, MISSING=ON, $\n",
		"t.ftm": csv.String(),
	})
	out, _, err := run(guard, "SET CENT-ZERO = ON\nTABLE FILE T\nSUM X AVE.X MIN.X MAX.X FST.X LST.X CNT.X CNT.DST.X BY K BY N\nON TABLE PCHOLD FORMAT COMMA\nEND")
	got := strings.Fields(out)
	if err != nil || len(got) != len(want) {
		t.Fatalf("got %d rows and %v, want %d rows", len(got), err, len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Errorf("got  %s\nwant %s", got[i], want[i])
		}
	}
}

func measuresOf(values []*big.Rat) string {
	if len(values) == 0 {
		return ",,,,,,0,0"
	}
	sum, distinct := new(big.Rat), map[string]bool{}
	for _, x := range values {
		sum.Add(sum, x)
		distinct[x.String()] = true
	}
	mean := new(big.Rat).Quo(sum, big.NewRat(int64(len(values)), 1))
	text := ""
	for _, x := range []*big.Rat{sum, mean, slices.MinFunc(values, (*big.Rat).Cmp), slices.MaxFunc(values, (*big.Rat).Cmp), values[0], values[len(values)-1]} {
		text += x.FloatString(2) + ","
	}
	return fmt.Sprintf("%s%d,%d", text, len(values), len(distinct))
}

func TestTotalsOfRealsKeepSmallParts(t *testing.T) {
	guard := folder(t, false, files{
		"t.mas": "FILE=T, SUFFIX=COM, $\nFIELD=X, , D20.2, $\n",
		"t.ftm": "100000000000000000\n.25\n-100000000000000000\n",
	})
	for _, request := range []string{"SUM X", "PRINT X/D25.2 ON TABLE COLUMN-TOTAL"} {
		out, _, err := run(guard, "TABLE FILE T\n"+request+"\nEND")
		if err != nil || !strings.HasSuffix(out, " .25\n") {
			t.Errorf("%s: got %q, %v; want the total .25", request, out, err)
		}
	}
}

func TestATotalBeyondRealsIsAnError(t *testing.T) {
	_, _, err := run(folder(t, false, sales()), "DEFINE FILE SALES\nX = 10 ** 308;\nEND\nTABLE FILE SALES\nSUM X\nEND")
	if err == nil || !strings.Contains(err.Error(), "too large") {
		t.Errorf("got %v, want an error about the size", err)
	}
}
