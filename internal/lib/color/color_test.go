package color

import "testing"

func TestEveryNameReadsBack(t *testing.T) {
	for _, known := range named {
		if c, ok := Parse(known.name); !ok || c.String() != known.name || c.RGB() != known.rgb {
			t.Errorf("%s reads as %v, %v", known.name, c, ok)
		}
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"dark slate GREY": "DarkSlateGray", "#00FFFF": "Aqua", "#000000": "Black", "#123ABC": "#123abc",
		"#fff": "", "#1000000": "", "reddish": "", "": "",
	} {
		if c, ok := Parse(text); ok != (want != "") || ok && c.String() != want {
			t.Errorf("%q: got %v, %v; want %q", text, c, ok, want)
		}
	}
}
