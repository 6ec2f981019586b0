package casefile

import (
	"strings"
	"testing"
)

func TestAFailureMustCheckItsMessage(t *testing.T) {
	for _, test := range []struct{ sections, want string }{
		{"--- fails\n", "any would pass"},
		{"--- fails\n--- err\n\n", "any would pass"},
		{"--- fails\n--- err\nno such file\n", `lacks "no such file"`},
		{"--- fails\n--- err\ndivision by zero\n", ""},
	} {
		cases, err := Parse("=== one\n= {1 / 0}\n" + test.sections)
		if err != nil {
			t.Fatal(err)
		}
		err = cases[0].Check(1, "", "error: division by zero\n")
		if (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q gives %v, want %q", test.sections, err, test.want)
		}
	}
}
