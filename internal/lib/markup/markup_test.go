package markup

import (
	"strings"
	"testing"
)

func outline(source string, mode Mode) string {
	var b strings.Builder
	for token, err := range Tokens(source, mode) {
		if err != nil {
			return err.Error()
		}
		b.WriteString([...]string{"(" + token.Value + " ", ")", "'" + token.Value + "'"}[token.Kind])
		for _, a := range token.Attributes {
			b.WriteString(a.Name + "=" + a.Value + " ")
		}
	}
	return b.String()
}

func TestTokens(t *testing.T) {
	for _, c := range []struct {
		mode         Mode
		source, want string
	}{
		{XML, "\ufeff<?xml?><!DOCTYPE a [<!ENTITY e 'x'>]>\n<a k = '>'><!-- <b> --> x &amp; <c/></a >", "(a k=> 'x &amp; '(c ))"},
		{XML, "<a><![CDATA[ <b>]]></a>", "(a ' <b>')"},
		{XML, "<a>\n<b></a>", "line 2 of the markup: got </a>, want </b>"},
		{XML, "<a>", "line 1 of the markup: got the end of the text, want </a>"},
		{XML, "<a k=1/>", `line 1 of the markup: the tag <a is not well formed; want attributes as name="value", and then >`},
		{Fragment, "x</a><b>", "'x')(b "},
		{HTML, "<UL><li>1 < 2<br><li class=a hidden>b</ul></i>", "(UL (li '1 < 2'(br ))(li class=a hidden= 'b'))"},
		{HTML, "<tr><td>1<td>2<tr><script>a<b</SCRIPT>", "(tr (td '1')(td '2'))(tr (script 'a<b'))"},
	} {
		if got := outline(c.source, c.mode); got != c.want {
			t.Errorf("%q:\n got %s\nwant %s", c.source, got, c.want)
		}
	}
}

func FuzzElementsBalance(f *testing.F) {
	f.Add("<a k='1'><p>x<br/></a><!-- -->")
	f.Fuzz(func(t *testing.T, source string) {
		for _, mode := range []Mode{XML, HTML} {
			depth := 0
			for token, err := range Tokens(source, mode) {
				if err != nil {
					depth = 0
					break
				}
				depth += [...]int{1, -1, 0}[token.Kind]
			}
			if depth != 0 {
				t.Errorf("mode %d leaves %d elements open", mode, depth)
			}
		}
	})
}
