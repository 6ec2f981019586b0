package source

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

func looksLikeJSON(head []byte, ext string) bool {
	switch ext {
	case ".json", ".jsonl", ".ndjson":
		return true
	}
	head = bytes.TrimSpace(head)
	for isAside(head) {
		head = bytes.TrimSpace(head[lineEnd(head, 0):])
	}
	if inside, ok := bytes.CutPrefix(head, []byte("[")); ok {
		head = bytes.TrimSpace(inside)
		if string(head) == "]" || bytes.HasPrefix(head, []byte("[")) && bytes.HasPrefix(bytes.TrimSpace(head[1:]), []byte(`"`)) {
			return true
		}
	}
	inside, ok := bytes.CutPrefix(head, []byte("{"))
	return ok && bytes.HasPrefix(bytes.TrimSpace(inside), []byte(`"`))
}

// isAside reports whether text starts with a comment or a fence of Markdown.
func isAside(text []byte) bool {
	return bytes.HasPrefix(text, []byte("//")) || bytes.HasPrefix(text, []byte(codeFence))
}

// jsonReader reads records from an array of objects or arrays, or from objects that follow one another.
// It has its own scanner in order to keep the order of keys, the spelling of numbers and the line.
type jsonReader struct {
	window
	line    int // of rest
	builder builder
	columns map[string]int // by the path of keys
	path    []byte

	width       int // of the first row, if rows are arrays
	warnedShort bool
}

func (d *Data) readJSON(f *File, w window) error {
	f.Kind = "JSON"
	if err := d.allowOnly(f.Kind, "Encoding", "NoHeader"); err != nil {
		return err
	}
	r := &jsonReader{window: w, line: 1, builder: builder{data: d, file: f}, columns: map[string]int{}}
	if err := r.document(); err != nil {
		return atLine(r.line, err)
	}
	if d.NoHeader && len(r.columns) > 0 {
		return d.allowOnly("JSON objects", "Encoding")
	}
	r.builder.flush()
	r.dropNullObjects()
	return nil
}

func (r *jsonReader) skip(size int) {
	r.line += bytes.Count(r.rest()[:size], []byte{'\n'})
	r.pos += size
}

// peek skips the white space and asides between records, and returns the next byte.
func (r *jsonReader) peek() (byte, error) {
	for {
		r.skip(spaceSize(r.rest()))
		if rest := r.rest(); len(rest) > 0 {
			if rest[0] != '/' && rest[0] != '`' {
				return rest[0], nil
			}
			if end := lineEnd(rest, 0); end < len(rest) || r.final() {
				if !isAside(rest) {
					return rest[0], nil
				}
				r.skip(end)
				continue
			}
		}
		if r.final() {
			return 0, io.EOF
		}
		if err := r.more(); err != nil {
			return 0, err
		}
	}
}

func (r *jsonReader) document() error {
	for first := true; ; first = false {
		c, err := r.peek()
		switch {
		case err == io.EOF && first:
			return errNoData
		case err == io.EOF:
			return nil
		case err == nil && c == '[':
			err = r.array()
		case err == nil && c == ',' && !first:
			r.skip(1)
		case err == nil:
			err = r.record(first)
		}
		if err != nil {
			return err
		}
	}
}

var errJSONCutShort = errors.New("the JSON is cut short: a string, object or array is never closed")

func (r *jsonReader) array() error {
	r.skip(1)
	for wantComma := false; ; wantComma = !wantComma {
		c, err := r.peek()
		switch {
		case err == io.EOF:
			return errJSONCutShort
		case err != nil:
		case c == ']':
			r.skip(1)
			return nil
		case !wantComma:
			err = r.record(false)
		case c == ',':
			r.skip(1)
		default:
			err = unexpected(r.rest(), "a comma or ]")
		}
		if err != nil {
			return err
		}
	}
}

func (r *jsonReader) record(first bool) error {
	isArray := r.rest()[0] == '[' && len(r.columns) == 0
	if !isArray && (r.rest()[0] != '{' || r.width > 0) {
		return unexpected(r.rest(), "a row like the others, as the JSON must be an array of objects or of arrays, or one object a line")
	}
	size := valueSize(r.rest())
	for ; size < 0; size = valueSize(r.rest()) {
		if r.final() {
			return errJSONCutShort
		}
		if err := r.more(); err != nil {
			return err
		}
	}
	text := r.rest()[:size]
	if isArray {
		if err := r.row(text); err != nil {
			return err
		}
		r.skip(size)
		return nil
	}
	if first && r.isLast(size) && r.unwrap(text) {
		return r.array()
	}
	if rest, err := r.object(text, 0); err != nil {
		r.skip(size - len(rest))
		return err
	}
	r.builder.endRow(r.line)
	r.skip(size)
	return nil
}

func (r *jsonReader) isLast(size int) bool {
	after := bytes.TrimSpace(r.rest()[size:])
	return r.final() && (len(after) == 0 || string(after) == codeFence)
}

// wrapped is an array of objects inside an object.
type wrapped struct {
	path       string
	start, end int // counted back from the end of the outermost object
}

// unwrap is for a file that is one object with arrays of objects in it: {"data": […]}. It narrows
// the input to the longest of them.
func (r *jsonReader) unwrap(object []byte) bool {
	data, file := r.builder.data, r.builder.file
	if file.extension == ".jsonl" || file.extension == ".ndjson" {
		return false
	}
	var best wrapped
	plain, err := findWrapped(object, "", &best)
	if err != nil {
		return false
	}
	if best.path == "" {
		if plain == 0 && len(object) > len("{}") {
			data.warn(file, r.line, 0, "the file is one object, and is read as one record; for a table, save it as an array of objects")
		}
		return false
	}
	r.buf = r.buf[:r.pos+len(object)-best.end]
	r.skip(len(object) - best.start)
	data.warn(file, r.line, 0, "the records are taken from the array %s, and the rest of the object is left out", Quote(best.path[1:]))
	return true
}

// findWrapped looks a few objects deep for a longer array than best. It counts the members of the
// object at the start of text that are neither objects nor arrays.
func findWrapped(text []byte, path string, best *wrapped) (plain int, err error) {
	const deepest = 3
	_, err = members(text, func(key, text []byte) (rest []byte, err error) {
		size := max(valueSize(text), 0)
		switch {
		case text[0] == '{' && strings.Count(path, ".") < deepest:
			_, err = findWrapped(text, path+"."+string(key), best)
		case text[0] != '[':
			plain++
		case bytes.HasPrefix(skipSpace(text[1:]), []byte("{")) && size > best.start-best.end:
			*best = wrapped{path + "." + string(key), len(text), len(text) - size}
		}
		return text[size:], err
	})
	return plain, err
}

// dropNullObjects forgets the column of a key whose value is null where it is not an object.
func (r *jsonReader) dropNullObjects() {
	for path := range r.columns {
		for end := range len(path) {
			if path[end] != '.' {
				continue
			}
			if i, ok := r.columns[path[:end]]; ok && (i >= len(r.builder.sets) || r.builder.sets[i] == nil) {
				r.builder.file.columns[i] = nil
			}
		}
	}
}

// object sets the cells of the object at the start of text, and returns what follows it, or the
// text at the fault. The keys of an object inside it extend the path: address.city.
func (r *jsonReader) object(text []byte, depth int) ([]byte, error) {
	const deepest = 1000
	if depth > deepest {
		return text, fmt.Errorf("objects nest more than %d deep", deepest)
	}
	outer := len(r.path)
	defer func() { r.path = r.path[:outer] }()
	return members(text, func(key, text []byte) ([]byte, error) {
		r.path = append(r.path[:outer], key...)
		if text[0] == '{' {
			r.path = append(r.path, '.')
			return r.object(text, depth+1)
		}
		size := max(valueSize(text), 0)
		cell, ok := jsonCell(text[:size])
		if !ok {
			return text, unexpected(text, "a JSON value")
		}
		i, known := r.columns[string(r.path)]
		if !known {
			i = len(r.columns)
			r.columns[string(r.path)] = i
			r.builder.data.column(r.builder.file, i, string(r.path))
		}
		if !r.builder.set(i, cell) {
			return text, fmt.Errorf("the object has the key %s twice", Quote(string(r.path)))
		}
		return text[size:], nil
	})
}

// members calls value with each key of the object at the start of text, and the text from its value
// on. Both return the text that is left.
func members(text []byte, value func(key, text []byte) ([]byte, error)) ([]byte, error) {
	for text = skipSpace(text[1:]); len(text) > 0; text = skipSpace(text[1:]) {
		if text[0] == '}' {
			return text[1:], nil
		}
		size := max(valueSize(text), 0)
		key, ok := jsonString(text[:size])
		if !ok {
			return text, unexpected(text, "a key in double quotes")
		}
		if text = skipSpace(text[size:]); len(text) == 0 || text[0] != ':' {
			return text, unexpected(text, "a colon")
		}
		if text = skipSpace(text[1:]); len(text) == 0 {
			break
		}
		var err error
		if text, err = value(key, text); err != nil {
			return text, err
		}
		text = skipSpace(text)
		switch {
		case len(text) > 0 && text[0] == '}':
			return text[1:], nil
		case len(text) == 0 || text[0] != ',':
			return text, unexpected(text, "a comma or }")
		}
	}
	return text, errJSONCutShort
}

func jsonCell(text []byte) (Cell, bool) {
	switch string(text) {
	case "":
		return Cell{}, false
	case "null", "NaN":
		return Cell{}, true
	case "true", "false":
		return LogicalCell(text[0] == 't'), true
	case "Infinity", "-Infinity":
		return TextCell(string(text)), true
	}
	switch text[0] {
	case '"':
		s, ok := jsonString(text)
		return typedText(string(s)), ok
	case '[', '{':
		var compact bytes.Buffer
		err := json.Compact(&compact, text)
		return TextCell(compact.String()), err == nil
	}
	return NumberCell(string(text)), json.Valid(text)
}

func jsonString(text []byte) ([]byte, bool) {
	if len(text) < 2 || text[0] != '"' {
		return nil, false
	}
	if bytes.IndexByte(text, '\\') < 0 && lineEnd(text, 0) == len(text) {
		return text[1 : len(text)-1], true
	}
	var s string
	err := json.Unmarshal(text, &s)
	return []byte(s), err == nil
}

// valueSize returns the size of the value at the start of text, by its brackets and quotes alone,
// or -1 if it is not closed.
func valueSize(text []byte) int {
	depth := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
			if depth == 0 && i < len(text) {
				return i + 1
			}
		case '{', '[':
			depth++
		case '}', ']':
			depth--
			if depth <= 0 {
				return i + 1 + depth
			}
		case ',', ':', ' ', '\t', '\r', '\n':
			if depth == 0 {
				return i
			}
		}
	}
	return -1
}

func spaceSize(text []byte) int {
	i := 0
	for i < len(text) && (text[i] == ' ' || text[i] == '\n' || text[i] == '\r' || text[i] == '\t') {
		i++
	}
	return i
}

func skipSpace(text []byte) []byte { return text[spaceSize(text):] }

func unexpected(text []byte, want string) error {
	text = text[:min(len(text), 20*utf8.UTFMax)]
	return fmt.Errorf("got %s, want %s", Quote(string(text[:lineEnd(text, 0)])), want)
}
