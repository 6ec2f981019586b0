package report

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

const (
	maxColumns = 16384   // the most that a span may cover, and that a workbook has
	lastDay    = 3652059 // 31 December 9999
)

// A record is one line of a results file, with its continuations.
type record struct {
	line int
	code string // in upper case
	text string
}

// section splits a BS record into the section's name in upper case, and what follows it.
func (r record) section() (name, rest string) {
	name, rest, _ = strings.Cut(r.text, " ")
	return strings.ToUpper(name), rest
}

// scanRecords calls visit with each record of in, until it returns an error.
func scanRecords(in io.Reader, visit func(record) error) error {
	lines := bufio.NewScanner(charset.NewReader(in, charset.Encoding{}))
	lines.Buffer(nil, limits.Line)
	var joined strings.Builder
	number, first := 0, 0 // first is the line on which a continued record began
	emit := func(text string) error {
		if needsPadding(text) {
			text = strings.TrimSuffix(text, " ")
		}
		cut := min(2, len(text))
		r := record{first, strings.ToUpper(text[:cut]), text[cut:]}
		joined.Reset()
		first = 0
		return visit(r)
	}
	for lines.Scan() {
		line := lines.Text()
		number++
		if first == 0 {
			if strings.TrimSpace(line) == "" || line[0] == '!' || line[0] == '/' {
				continue
			}
			first = number
		}
		if start, continues := strings.CutSuffix(line, `\`); continues {
			joined.WriteString(start + "\n")
			if joined.Len() > limits.Line {
				return fmt.Errorf("line %d: a record is longer than "+limits.LineSize, first)
			}
		} else if err := emit(joined.String() + line); err != nil {
			return err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d: a record is longer than "+limits.LineSize, number+1)
	}
	if lines.Err() != nil || first == 0 {
		return lines.Err()
	}
	return emit(joined.String())
}

// A numberedFormat is the content of a BSFormat section.
type numberedFormat struct {
	Format
	kind Kind
	span int
}

// whole reads a record's number, kept within low and high; what is no number is 0.
func whole(text string, low, high int) int {
	n, _ := strconv.Atoi(strings.TrimSpace(text))
	return min(max(n, low), high)
}

// decimal reads a record's real number; what is no number is 0.
func decimal(text string) float64 {
	f, _ := parseReal(strings.TrimSpace(text))
	return f
}

func parseReal(text string) (float64, bool) {
	f, err := strconv.ParseFloat(text, 64)
	if err != nil || strings.Trim(text, "0123456789+-.eE") != "" || strings.ContainsAny(text, "xX_") {
		return 0, false
	}
	return f, true
}

// wordIndex returns the place of word in names, in any case, or -1.
func wordIndex(names []string, word string) int {
	word = strings.TrimSpace(word)
	return slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, word) })
}

func (f *numberedFormat) read(r record) {
	switch r.code {
	case "PT":
		f.kind = kindOfNumber(r.text)
	case "FM":
		f.Mask = r.text
	case "HA":
		f.Align = Align(max(0, wordIndex(alignNames, r.text)))
	case "VA":
		f.VAlign = VAlign(max(0, wordIndex(vAlignNames, r.text)))
	case "WA":
		f.Wrap = Wrap(max(0, wordIndex(wrapNames, r.text)))
	case "CA":
		for word := range strings.SplitSeq(strings.ToLower(r.text), ",") {
			if bit := wordIndex(faceNames, strings.Replace(word, "through", "thru", 1)); bit >= 0 {
				f.Face |= 1 << bit
			}
		}
	case "UL":
		f.Underline = uint8(whole(r.text, 0, 2))
	case "TC":
		f.TextColor, _ = ParseColor(r.text)
	case "BK":
		f.CellColor, _ = ParseColor(r.text)
	case "FO":
		f.Font = r.text
	case "FS":
		f.FontSize = decimal(r.text)
	case "WI":
		f.Width = whole(r.text, 0, 355)
	case "BO":
		for i, b := range borders {
			if strings.EqualFold(b.name, strings.TrimSpace(r.text)) {
				f.Border = Border(i)
			}
		}
	case "SP":
		f.span = whole(r.text, 0, maxColumns)
	case "CS":
		f.CSS = joinCSS(f.CSS, r.text)
	case "CL":
		f.Class = r.text
	case "ID":
		f.ID = r.text
	case "LA":
		f.Country = whole(r.text, 0, 999)
	}
}

// anyDate is the kind of a value that is a Date or a DateTime, as its fraction decides.
const anyDate = Error + 1

// kindOfNumber returns the kind for a PT number.
func kindOfNumber(text string) Kind {
	n, err := strconv.Atoi(strings.TrimSpace(text))
	if n == 62 {
		return anyDate
	}
	for kind := String; kind <= Error && err == nil; kind++ {
		if valueTypes[kind].number == n {
			return kind
		}
	}
	return String
}

// kindOfLetter returns the kind for a format letter.
func kindOfLetter(letter string) (Kind, bool) {
	i := strings.Index("IRFDLXA", letter)
	if len(letter) != 1 || i < 0 {
		return String, false
	}
	return [...]Kind{Int, Real, Fixed, anyDate, Logical, Error, String}[i], true
}

// parseValue reads text as a value of the given kind, or else as text.
func parseValue(kind Kind, text string) Value {
	if kind == String {
		return TextValue(text)
	}
	digits := strings.TrimSpace(text)
	n, err := strconv.ParseInt(digits, 10, 64)
	switch kind {
	case Int, Delta, Year:
		if err == nil {
			return Value{Kind: kind, Int: n}
		}
	case Logical:
		if err == nil {
			return LogicalValue(n > 0)
		}
	case Error:
		if n == 8 {
			return Value{}
		} else if n >= 1 && n <= 7 {
			return Value{Kind: Error, Int: n}
		}
	case Fixed:
		if v, ok := parseFixed(digits); ok {
			return v
		}
		fallthrough
	case Real:
		if f, ok := parseReal(digits); ok {
			return RealValue(f)
		}
	default:
		if f, ok := parseReal(digits); ok && (f == 0 || f >= 1 && f < lastDay+1) {
			if kind == anyDate {
				kind = DateTime
				if f == math.Floor(f) {
					kind = Date
				}
			}
			return Value{Kind: kind, Real: f}
		}
	}
	return TextValue(text)
}

// parseFixed reads "2D125" or "1.25".
func parseFixed(text string) (Value, bool) {
	count, units, scaled := strings.Cut(strings.ToUpper(text), "D")
	places, err := strconv.Atoi(count)
	if !scaled {
		before, after, _ := strings.Cut(text, ".")
		units = before + after
		places = len(after)
		err = nil
	}
	n, unitsErr := strconv.ParseInt(units, 10, 64)
	return FixedValue(n, places), err == nil && unitsErr == nil && places >= 0 && places <= 18
}
