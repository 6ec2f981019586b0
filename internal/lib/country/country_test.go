package country

import (
	"strings"
	"testing"
)

func TestEveryCodeFindsItsCountry(t *testing.T) {
	for _, c := range codes {
		byTwo, _ := Parse(strings.ToLower(c.two))
		byThree, _ := Parse(c.three)
		byNumber, _ := FromNumber(int64(c.number))
		if byTwo != c.number || byThree != c.number || byNumber.String() != c.three {
			t.Errorf("%v gives %v, %v and %v", c, byTwo, byThree, byNumber)
		}
	}
	if uk, _ := Parse("uk"); uk != 826 || uk.Customs().Dialling != "44" {
		t.Errorf("UK is %d, with %+v", uk, uk.Customs())
	}
	if c, ok := FromNumber(1<<16 + 840); ok {
		t.Errorf("a number out of range is %v", c)
	}
}
