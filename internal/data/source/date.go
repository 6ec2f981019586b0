package source

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lib/charset"
)

// order is the order of the parts of a date.
type order uint8

const (
	dayFirst order = iota
	monthFirst
	yearFirst
)

var orderNames = [...]string{"DMY", "MDY", "YMD"}

const secondsPerDay = 24 * 60 * 60

// stamp is a text that has been read as a date, in each order that it fits.
type stamp struct {
	fits [3]bool
	day  [3]int64 // seconds from 1970 to the start of the day
	// century says that the year has two digits, and that programs disagree about its century.
	century [3]bool
	short   [3]bool // the year has two digits
	// unusual says that the year is seldom first in a date spelled like this one: 24/01/15.
	unusual bool

	timed    bool
	clock    int64 // seconds into the day
	offset   int64 // of its zone, in seconds east
	fraction bool  // part of a second was dropped
}

// instant is the moment in seconds since 1970, in UTC if it has a zone.
func (s *stamp) instant(o order) int64 { return s.day[o] + s.clock - s.offset }

// parseStamp reads a date, and the time after it if there is one.
func parseStamp(text string) (s stamp, ok bool) {
	if len(text) < 6 || len(text) > 96 {
		return s, false
	}
	if s.readISODay(text) {
		return s, len(text) == len(time.DateOnly) || text[len(time.DateOnly):] == "." || s.readTime(text[len(time.DateOnly):])
	}
	if !charset.IsASCII([]byte(text)) {
		text = strings.Map(plainDateRune, text)
	}
	if word, rest := leadingLetters(text); isWeekday(word) {
		text = yearBeforeTime(strings.TrimLeft(rest, "., "))
	}
	text = strings.Replace(separateStamp(text), " de ", " ", 2)
	var parts [3]string
	var gaps [2]string
	for i := range parts {
		if parts[i], text = leadingDigits(text); parts[i] == "" {
			parts[i], text = leadingLetters(text)
		} else if word, rest := leadingLetters(text); i < 2 && isOrdinal(word) {
			text = rest
		}
		if i < 2 {
			rest := strings.TrimLeft(text, "-/., ")
			gaps[i], text = text[:len(text)-len(rest)], rest
		}
		if parts[i] == "" {
			return s, false
		}
	}
	s.readParts(parts, gaps)
	if s.fits == [3]bool{} {
		return s, false
	}
	return s, text == "" || text == "." || s.readTime(text)
}

// readISODay is a short way for the commonest spelling, 2024-01-15, when no more than ASCII follows.
func (s *stamp) readISODay(text string) bool {
	if len(text) < 10 || text[4] != '-' || text[7] != '-' || len(text) > 10 && isDigit(text[10]) || !charset.IsASCII([]byte(text)) {
		return false
	}
	n := 0
	for _, i := range [...]int{0, 1, 2, 3, 5, 6, 8, 9} {
		if !isDigit(text[i]) {
			return false
		}
		n = n*10 + int(text[i]-'0')
	}
	day, ok := startOfDay(n/10000, n/100%100, n%100)
	s.day, s.fits = [3]int64{day, day, day}, [3]bool{ok, ok, ok}
	return ok
}

// yearBeforeTime puts in the usual order the words of Unix's "Jan 15 10:30:00 UTC 2024".
func yearBeforeTime(text string) string {
	words := strings.Fields(text)
	last := len(words) - 1
	if last < 3 || !strings.Contains(words[2], ":") {
		return text
	}
	return strings.Join(slices.Insert(words[:last], 2, words[last]), " ")
}

// separateStamp puts the separators into 20240115T103000Z.
func separateStamp(text string) string {
	day, rest := leadingDigits(text)
	if len(day) != 8 || !strings.HasPrefix(rest, "T") {
		return text
	}
	clock, zone := leadingDigits(rest[1:])
	if len(clock) != 6 {
		return text
	}
	return day[:4] + "-" + day[4:6] + "-" + day[6:] + "T" + clock[:2] + ":" + clock[2:4] + ":" + clock[4:] + zone
}

func plainDateRune(r rune) rune {
	switch r {
	case 'ä':
		return 'a'
	case 'é':
		return 'e'
	case 'û':
		return 'u'
	case 'ç':
		return 'c'
	case '年', '月':
		return '-'
	case '日':
		return -1
	}
	return plainRune(r)
}

func (s *stamp) readParts(parts [3]string, gaps [2]string) {
	a := parts[0]
	b := parts[1]
	c := parts[2]
	always := func(year, month, day string) {
		for o := range s.fits {
			s.set(order(o), year, month, day)
		}
	}
	switch gap := strings.TrimRight(gaps[0], " "); {
	case isLetter(a[0]):
		always(c, a, b)
	case !isLetter(b[0]) && (gaps[0] != gaps[1] || len(gap) != 1 || gap == ","):
	case len(a) == 4:
		always(a, b, c)
	case isLetter(b[0]):
		always(c, b, a)
		if len(c) <= 2 {
			s.set(yearFirst, a, b, c)
			s.unusual = true
		}
	case gap == "." && len(c) == 2 && len(a)+len(b) < 4: // a version: 1.2.10
	default:
		s.set(dayFirst, c, b, a)
		s.set(monthFirst, c, a, b)
		s.set(yearFirst, a, b, c)
		s.unusual = gap != "-"
	}
}

func (s *stamp) set(o order, yearText, monthText, dayText string) {
	s.fits[o] = false
	if len(yearText) != 2 && len(yearText) != 4 || len(dayText) > 2 || !isDigit(yearText[0]) {
		return
	}
	year, _ := strconv.Atoi(yearText)
	day, _ := strconv.Atoi(dayText)
	month := monthNumber(monthText)
	s.short[o] = len(yearText) == 2
	s.century[o] = s.short[o] && year >= 30 && year < 69
	if s.short[o] {
		year = 1950 + (year+50)%100
	}
	s.day[o], s.fits[o] = startOfDay(year, month, day)
}

func startOfDay(year, month, day int) (int64, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return t.Unix(), year >= 1 && month >= 1 && month <= 12 && t.Day() == day
}

// compactDate reads yyyymmdd.
func compactDate(n int64) (int64, bool) {
	if n < 1000_01_01 || n > 9999_12_31 {
		return 0, false
	}
	return startOfDay(int(n/10000), int(n/100%100), int(n%100))
}

func monthNumber(text string) int {
	if isDigit(text[0]) {
		if len(text) > 2 {
			return 0
		}
		n, _ := strconv.Atoi(text)
		return n
	}
	found := 0
	for i, names := range monthNames {
		if !slices.ContainsFunc(names, func(name string) bool { return abbreviates(text, name) }) {
			continue
		}
		if found != 0 {
			return 0 // "jui" is June or July
		}
		found = i + 1
	}
	return found
}

// monthNames are English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
var monthNames = [12][]string{
	{"january", "janvier", "enero", "gennaio", "janeiro", "januari"},
	{"february", "fevrier", "febrero", "febbraio", "fevereiro", "februari"},
	{"march", "mrz", "mars", "marzo", "marco", "maart", "mrt"},
	{"april", "avril", "abril", "aprile"},
	{"mayo", "maio", "maggio", "mei"},
	{"june", "juin", "junio", "giugno", "junho"},
	{"july", "juillet", "julio", "luglio", "julho"},
	{"augustus", "aout", "agosto"},
	{"september", "septembre", "septiembre", "settembre", "setembro"},
	{"october", "oktober", "octobre", "octubre", "ottobre", "outubro"},
	{"november", "novembre", "noviembre", "novembro"},
	{"december", "dezember", "decembre", "diciembre", "dicembre", "dezembro"},
}

func isWeekday(word string) bool {
	for d := time.Sunday; d <= time.Saturday; d++ {
		if abbreviates(word, d.String()) {
			return true
		}
	}
	return false
}

func abbreviates(word, name string) bool {
	return len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)])
}

func isOrdinal(word string) bool { return word == "st" || word == "nd" || word == "rd" || word == "th" }

func leadingLetters(text string) (word, rest string) {
	i := 0
	for i < len(text) && isLetter(text[i]) {
		i++
	}
	return text[:i], text[i:]
}

// readTime reads what follows a date: "T14:30:05.25+01:00", " 2:30 PM", " at 3pm", "-14.30.05".
func (s *stamp) readTime(text string) bool {
	lead := text
	hours, text := leadingDigits(strings.TrimPrefix(strings.TrimLeft(text, "Tt ,:-"), "at "))
	if len(hours) == 0 || len(hours) > 2 {
		return false
	}
	hour, _ := strconv.Atoi(hours)
	gap := byte(':')
	if strings.HasPrefix(text, ".") {
		gap = '.'
	}
	minute, text, isTime := sixtieths(text, gap)
	second, text, ok := sixtieths(text, gap)
	if (gap == '.' || lead[0] == '-') && !ok { // an amount or a zone, not a time
		return false
	}
	if ok && len(text) > 1 && (text[0] == '.' || text[0] == ',') {
		var digits string
		digits, text = leadingDigits(text[1:])
		s.fraction = strings.Trim(digits, "0") != ""
	}
	text = strings.ToUpper(strings.TrimLeft(text, " "))
	for i, half := range [...]string{"AM", "PM", "A.M.", "P.M."} {
		if rest, found := strings.CutPrefix(text, half); found && hour <= 12 {
			hour, text = hour%12+i%2*12, strings.TrimLeft(rest, " ")
			isTime = true
			break
		}
	}
	s.timed, s.clock = true, int64(hour*3600+minute*60+second)
	return isTime && s.clock <= secondsPerDay && s.readZone(text)
}

// sixtieths reads ":30".
func sixtieths(text string, gap byte) (n int, rest string, ok bool) {
	if len(text) < 3 || text[0] != gap || text[1]-'0' > 5 || !isDigit(text[2]) {
		return 0, text, false
	}
	return int(text[1]-'0')*10 + int(text[2]-'0'), text[3:], true
}

func (s *stamp) readZone(text string) bool {
	if offset, name, named := strings.Cut(text, " ("); named && strings.HasSuffix(name, " TIME)") {
		text = offset // as JavaScript writes it: GMT+0100 (Central European Standard Time)
	}
	for _, name := range [...]string{"Z", "UTC", "GMT"} {
		text = strings.TrimPrefix(text, name)
	}
	if text = strings.TrimSuffix(text, " UTC"); text == "" {
		return true
	}
	digits, rest := leadingDigits(strings.Replace(text[1:], ":", "", 1))
	if text[0] != '+' && text[0] != '-' || rest != "" || digits == "" || len(digits) > 4 {
		return false
	}
	n, _ := strconv.Atoi(digits)
	if len(digits) <= 2 {
		n *= 100
	}
	s.offset = int64(n/100*3600 + n%100*60)
	if text[0] == '-' {
		s.offset = -s.offset
	}
	return n <= 1400 && n%100 < 60
}
