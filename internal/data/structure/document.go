package structure

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// The keys of a structure and of a field. Those in integerKeys take an integer.
const (
	structureKeys = "version engine dataset dictionary classification record_length terminator records when encoding byte_order float"
	fieldKeys     = "name class description type position length occurs depending_on sign semantics prompt heading print_mask screen_mask help validation access key"
	integerKeys   = "version record_length position length occurs"
)

func among(words, word string) bool { return slices.Contains(strings.Fields(words), word) }

// A Document is a structure file as it is written: no default is filled in, and
// its comments are kept, so that it can be changed and written again.
type Document struct {
	Path   string
	Head   Section   // the keys of the structure
	Fields []Section // the [[field]] tables
	end    []string  // comments after the last key
}

// NewDocument returns a structure file with nothing in it. Its mistakes are reported as those of path.
func NewDocument(path string) *Document { return &Document{Path: path, Head: Section{file: path}} }

// AddField adds an empty field, whose mistakes are reported at a line. It is good until the next is added.
func (d *Document) AddField(line int) *Section {
	d.Fields = append(d.Fields, Section{file: d.Path, header: entry{line: line}})
	return &d.Fields[len(d.Fields)-1]
}

// Overrides are values for the keys of the same names, given apart from a structure file.
type Overrides struct{ Encoding, Records, When string }

// Override sets the keys for which o has a value.
func (d *Document) Override(o Overrides) {
	if o.Records != "" && !strings.EqualFold(o.Records, "lines") {
		d.Head.Unset("terminator")
	}
	for _, e := range []entry{{key: "encoding", value: o.Encoding}, {key: "records", value: strings.ToLower(o.Records)}, {key: "when", value: o.When}} {
		if e.value != "" {
			d.Head.Unset(e.key) // so that a mistake in the value is not laid at its line
			d.Head.Set(e.key, e.value)
		}
	}
}

// A Section is a list of keys with their values, integers as their digits.
type Section struct {
	file    string
	header  entry // the [[field]] line
	entries []entry
}

type entry struct {
	key, value string
	line       int
	above      []string // comment lines
	beside     string   // a comment on the same line
}

func (s *Section) find(key string) int {
	return slices.IndexFunc(s.entries, func(e entry) bool { return e.key == key })
}

// Lookup returns the value of key, and whether it is given.
func (s *Section) Lookup(key string) (string, bool) {
	if i := s.find(key); i >= 0 {
		return s.entries[i].value, true
	}
	return "", false
}

// Get returns the value of key, or otherwise if it is not given.
func (s *Section) Get(key, otherwise string) string {
	if value, ok := s.Lookup(key); ok {
		return value
	}
	return otherwise
}

// Set gives key a value.
func (s *Section) Set(key, value string) {
	s.entries = slices.Clone(s.entries) // copies of a Section stay as they were
	if i := s.find(key); i >= 0 {
		s.entries[i].value = value
		return
	}
	s.entries = append(s.entries, entry{key: key, value: value})
}

// Unset removes key.
func (s *Section) Unset(key string) {
	s.entries = slices.DeleteFunc(slices.Clone(s.entries), func(e entry) bool { return e.key == key })
}

// errorf reports a mistake in the value of key, at its line or else the section's.
func (s *Section) errorf(key, format string, args ...any) error {
	e := &DefinitionError{File: s.file, Line: s.header.line, Key: key, Text: fmt.Sprintf(format, args...)}
	if i := s.find(key); i >= 0 && s.entries[i].line > 0 {
		e.Line = s.entries[i].line
	}
	if name := s.Get("name", ""); name != "" {
		e.Text = "field " + name + ": " + e.Text
	}
	return e
}

// ReadDocument reads the structure file at path.
func ReadDocument(guard *sandbox.Guard, path string) (*Document, error) {
	file, err := guard.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(file)
	if err != nil {
		return nil, err
	}
	return ParseDocument(path, text)
}

// ParseDocument reads text as the structure file at path.
func ParseDocument(path string, text []byte) (*Document, error) {
	text = []byte(charset.File(text, charset.Encoding{}))
	doc := NewDocument(path)
	section, allowed := &doc.Head, structureKeys
	parser := unstable.Parser{KeepComments: true}
	parser.Reset(text)
	for parser.NextExpression() {
		node := parser.Expression()
		if node.Kind == unstable.Comment {
			doc.end = append(doc.end, strings.TrimSpace(string(node.Data)))
			continue
		}
		e := readKey(&parser, node)
		e.above, doc.end = doc.end, nil
		var err error
		switch {
		case node.Kind == unstable.ArrayTable && e.key == "field":
			doc.Fields = append(doc.Fields, Section{file: path, header: e})
			section, allowed = &doc.Fields[len(doc.Fields)-1], fieldKeys
		case node.Kind != unstable.KeyValue:
			err = fmt.Errorf("unknown table %s; each field starts with [[field]]", e.key)
		default:
			err = section.add(e, node.Value(), allowed)
		}
		if err != nil {
			return nil, &DefinitionError{File: path, Line: e.line, Text: err.Error()}
		}
	}
	if err := parser.Error(); err != nil {
		line, cause := 0, err.Error()
		if syntax, ok := errors.AsType[*unstable.ParserError](err); ok {
			offset := min(max(cap(text)-cap(syntax.Highlight), 0), len(text))
			line = 1 + bytes.Count(text[:offset], []byte("\n"))
			if bytes.HasPrefix(text[offset:], []byte("\u00a0")) {
				cause = "got a no-break space (U+00A0), want a plain one"
			}
		}
		return nil, &DefinitionError{File: path, Line: line, Text: "not valid TOML: " + cause}
	}
	return doc, nil
}

// readKey returns the key, line and comment of a header or a key with its value.
func readKey(parser *unstable.Parser, node *unstable.Node) entry {
	var e entry
	var parts []string
	for key := node.Key(); key.Next(); {
		parts = append(parts, string(key.Node().Data))
		e.line = 1 + bytes.Count(parser.Data()[:key.Node().Raw.Offset], []byte("\n"))
	}
	e.key = strings.Join(parts, ".")
	if next := node.Next(); next != nil && next.Kind == unstable.Comment {
		e.beside = strings.TrimSpace(string(next.Data))
	}
	return e
}

func (s *Section) add(e entry, value *unstable.Node, allowed string) error {
	e.value = string(value.Data)
	switch {
	case !among(allowed, e.key) && among(structureKeys, e.key):
		return fmt.Errorf("%s belongs to the structure; move it above the first [[field]]", e.key)
	case !among(allowed, e.key):
		return fmt.Errorf("unknown key %s; the keys here are %s", e.key, strings.ReplaceAll(allowed, " ", ", "))
	case s.find(e.key) >= 0:
		return fmt.Errorf("%s is given twice", e.key)
	case among(integerKeys, e.key) && value.Kind == unstable.Integer:
		n, err := strconv.ParseInt(e.value, 0, 64)
		if err != nil {
			return fmt.Errorf("%s is too large", e.key)
		}
		e.value = strconv.FormatInt(n, 10)
	case among(integerKeys, e.key) && value.Kind != unstable.String:
		return fmt.Errorf("%s must be a whole number", e.key)
	case value.Kind != unstable.String:
		return fmt.Errorf("%s must be text in quotes", e.key)
	}
	s.entries = append(s.entries, e)
	return nil
}

// Bytes returns the text of the file.
func (d *Document) Bytes() []byte {
	var out bytes.Buffer
	write := func(e entry, text string) {
		for _, comment := range e.above {
			fmt.Fprintln(&out, comment)
		}
		fmt.Fprintln(&out, strings.TrimSpace(text+" "+e.beside))
	}
	for i, section := range append([]Section{d.Head}, d.Fields...) {
		if out.Len() > 0 {
			out.WriteByte('\n')
		}
		if i > 0 {
			write(section.header, "[[field]]")
		}
		for _, e := range section.entries {
			if n, err := strconv.Atoi(e.value); err == nil && among(integerKeys, e.key) {
				write(e, e.key+" = "+strconv.Itoa(n))
			} else {
				write(e, e.key+" = "+quote(e.value))
			}
		}
	}
	for _, comment := range d.end {
		fmt.Fprintln(&out, comment)
	}
	return out.Bytes()
}

// quote writes s as a TOML string in double quotes.
func quote(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch i := strings.IndexRune("\"\\\n\r\t", r); {
		case i >= 0:
			b.WriteString(`\` + `"\nrt`[i:i+1])
		case r < ' ' || r == 0x7F:
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}
