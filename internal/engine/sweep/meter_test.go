package sweep

import (
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
)

func TestBarIsOnlyForALongSweepOnATerminal(t *testing.T) {
	for _, test := range []struct {
		terminal, traced, long, want bool
	}{
		{terminal: true, long: true, want: true},
		{terminal: true},
		{long: true},
		{terminal: true, traced: true, long: true},
	} {
		var screen strings.Builder
		c := eval.New(eval.Config{Stderr: &screen, Terminal: test.terminal})
		if err := c.SetTrace("Log", test.traced); err != nil {
			t.Fatal(err)
		}
		m := NewMeter(c, "Tally", c.MakeList(c.True, c.False).List())
		if m != nil {
			m.start = m.start.Add(map[bool]time.Duration{true: -time.Hour, false: time.Hour}[test.long])
		}
		m.Add(1)
		m.Close()
		if strings.Contains(screen.String(), "(1/2)") != test.want {
			t.Errorf("%+v: got %q", test, screen.String())
		}
	}
}
