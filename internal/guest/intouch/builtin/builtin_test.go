package builtin

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
)

func number(f float64) datum.Value {
	v, _ := datum.Float(f)
	return v
}

func code(err error) datum.Code {
	if e, ok := errors.AsType[*datum.Exception](err); ok {
		return e.Code
	}
	return 0
}

func TestMasks(t *testing.T) {
	str := datum.Str
	for _, c := range []struct {
		mask string
		item datum.Value
		want string
	}{
		{"##,###", number(8290), " 8,290"},
		{"#,###", number(-123), " -123"},
		{"#,###", number(-1234), "*****"},
		{"#.##", number(-0.004), " .00"},
		{".##", number(0.5), ".50"},
		{".##", number(-0.5), "***"},
		{"###.", number(2.5), "  3."},
		{"%%%", number(-19), "-19"},
		{"%,%%%", number(5), "0,005"},
		{"%,%%%", number(-5), "-0005"},
		{"##%.##", number(0.5), "  0.50"},
		{"***.##", number(-5), "-*5.00"},
		{"$***.##", number(5), "**$5.00"},
		{"$***.##", number(-5), "-*$5.00"},
		{"$%%%", number(5), "$005"},
		{"**,***", number(1234), "*1,234"},
		{"$#,###.##", number(123.45), "  $123.45"},
		{"$###", number(1234), "****"},
		{"$###", number(-123), "****"},
		{"$-###", number(-5), "  $-5"},
		{"-$###", number(5), "   $5"},
		{"$###.##-", number(-5), "  $5.00-"},
		{"+##", number(0), " +0"},
		{"<###", number(5), "   5"},
		{"%%/%%/%%", number(10203), "01/02/03"},
		{"(###~)~ ###~-####", datum.Int(6195551234), "(619) 555-1234"},
		{"###################", datum.Int(1234567890123456789), "1234567890123456789"},
		{"$ ## - ok", number(7), "$  7 - ok"},
		{"##-##", number(7), " 7"},
		{"[?]", number(-0.5), "[-.5]"},
		{"#####", str("007"), " 007 "},
		{"##,###", str("007"), "     7"},
		{"##.##", str("abc"), "ab.c "},
		{">#:##", str("abc"), " a:bc"},
		{"#~-#", str("abc"), "***"},
		{"{DATE}?", str("19950230"), "19950230"},
		{"{date dmoncy}?", datum.Int(20240229), "29-Feb-2024"},
		{"{TIME}?", str("25:00"), "25:00"},
		{"{ROTATE 9}{UCASE}?", str("ab"), "AB"},
		{"{other} ?", str("x"), "{other} x"},
	} {
		if got, err := Format(c.mask, []datum.Value{c.item}); err != nil || got != c.want {
			t.Errorf("%s in %q: got %q, %v; want %q", c.item, c.mask, got, err, c.want)
		}
	}
	for _, mask := range []string{"no field", "{DATE SOON}?", "{ROTATE}?"} {
		if _, err := Format(mask, []datum.Value{number(1)}); code(err) != datum.IllegalArgument {
			t.Errorf("%q: got %v, want exception -4002", mask, err)
		}
	}
}

func TestRules(t *testing.T) {
	for _, c := range []struct{ rules, pass, fail string }{ // texts are separated by |
		{"number", " 1.5 |-1E3|.5", "| |1,000|1e"},
		{"integer", "-2147483648|+7", "2147483648|1.0||1_0"},
		{"integer  word", "32767", "32768"},
		{"decimals 2", "1|1.25", "1.250|x|"},
		{"minlength 2; maxlength 3;", "ab|abc", "a|abcd"},
		{"allow 1, 5 to 7, red, a to c, 'Pink'", "1.0|06|Red|b|Pink", "8|pink|d|"},
		{"allow 'a;b', 'x to y', new york", "a;b|x to y|New York", "x|a"},
		{"disallow 0, none", "1|some|", "0.0|None"},
		{"yes/no", "y|No|YES", "ye|"},
		{"date dmy", "29022000|280299", "290299|"},
		{"date dmoncy", "01-JAN-1999", "01-Jan-99|01-January-1999"},
		{"fulltime", "991231 235959", "991231 2359|991231"},
		{"characters abc", "CAB|", "cab"},
		{"pattern 'a;{<b|c>}'", "xa;c", "a;d"},
		{"filter ltrim, replace 'St'='Street', lcase; allow 'elm street'", " Elm St", "Elm St "},
		{"filter change ',='='..'; number", "1,5|1=5", "1,5,"},
	} {
		rules, err := ParseRules(c.rules)
		if err != nil {
			t.Fatal(err)
		}
		for want, texts := range map[bool]string{true: c.pass, false: c.fail} {
			for text := range strings.SplitSeq(texts, "|") {
				if got := rules.Broken(text, nil) == ""; got != want {
					t.Errorf("%q under %q: got %v, want %v", text, c.rules, got, want)
				}
			}
		}
	}
	for _, rules := range []string{"digits 3", "length", "length x", "date ydm", "filter", "filter shout", "allow", "allow a,,b", "characters 'ab", "required; nonsense", "pattern '{a'"} {
		if _, err := ParseRules(rules); code(err) != datum.IllegalRule {
			t.Errorf("%q: got %v, want exception -4021", rules, err)
		}
	}
}

func TestPatternsAgreeWithRegexp(t *testing.T) {
	items := [][2]string{{"a", "a"}, {"b", "b"}, {"?", "."}, {"~*", `\*`}, {"{a-b}", "[ab]"}, {"{^a~}}", "[^a}]"}, {"{<ab|a|bc>}", "(?:ab|a|bc)"}}
	rapid.Check(t, func(t *rapid.T) {
		var source, expression string
		for _, item := range rapid.SliceOfN(rapid.SampledFrom(items), 1, 5).Draw(t, "items") {
			star := rapid.SampledFrom([]string{"", "*"}).Draw(t, "star")
			source, expression = source+item[0]+star, expression+item[1]+star
		}
		text := rapid.StringMatching(`[abc*}]{0,10}`).Draw(t, "text")
		p, err := parsePattern(source)
		if err != nil {
			t.Fatal(err)
		}
		re := regexp.MustCompile(expression)
		re.Longest()
		at, want := p.find(text), re.FindStringIndex(text)
		if (at == 0) != (want == nil) || at > 0 && (at-1 != want[0] || p.ends(text)[at-1] != want[1]) {
			t.Fatalf("%q in %q: got position %d, want the offsets %v", source, text, at, want)
		}
	})
}

func TestDatesRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		day, style := rapid.IntRange(1, 3068037).Draw(t, "day"), datum.Int(rapid.IntRange(0, 4).Draw(t, "style"))
		text, err := dateText(nil, args{datum.Int(day), style})
		if back, _ := dayNumber(args{text, style}); err != nil || back != day {
			t.Fatalf("day %d is %s, %v, which is day %d", day, text, err, back)
		}
	})
}

// FuzzSmallLanguages checks that any mask, pattern or rule gives a result or an exception.
func FuzzSmallLanguages(f *testing.F) {
	for _, seed := range []string{"$#,###.##-", "{DATE MDY}##/##", "{^a-z}*~?{<a|b>}", "allow 1 to 5, 'x'; filter change 'a'='b'", "%%~-%%.**"} {
		f.Add(seed, "-12.5")
	}
	f.Fuzz(func(t *testing.T, source, text string) {
		_, maskErr := Format(source, []datum.Value{datum.Str(text), number(-1234.5)})
		_, patternErr := replace(args{datum.Str(text), datum.Str(source + "=x")})
		rules, rulesErr := ParseRules(source)
		rules.Broken(text, func(string) bool { return true })
		for _, err := range []error{maskErr, patternErr, rulesErr} {
			if err != nil && code(err) == 0 {
				t.Fatalf("%v is not an exception", err)
			}
		}
	})
}
