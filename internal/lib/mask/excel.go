package mask

import "strings"

// Excel returns the spreadsheet number format that shows numbers of n's kind as
// the mask does. There is none for words, ordinals and other bases.
func (m *NumberMask) Excel(n Number) (code string, ok bool) {
	if m.printf != nil {
		return m.printf.excel()
	}
	both := m.sections(n)
	positive, negative := &both[0], &both[0]
	if m.hasNegative {
		negative = &both[1]
	}
	for _, s := range []*Section{positive, negative} {
		if s.Base != 0 || s.Ordinal || s.Words {
			return "", false
		}
	}
	code = positive.excel(false, "")
	if m.hasNegative {
		code += ";" + negative.excel(true, "")
	} else if m.hasZero || positive.Parens || positive.Front != "" {
		code += ";" + negative.excel(true, "-")
	}
	if m.hasZero {
		code += ";" + excelText(m.zero)
	}
	return code, true
}

func (s *Section) excel(negative bool, sign string) string {
	digits := excelDigits(s.Zeros, s.Decimals, s.Grouped)
	switch {
	case s.Parens && negative:
		digits = `\(` + digits + `\)`
	case s.Parens:
		digits += "_)"
	default:
		digits = sign + digits
	}
	color := ""
	for _, name := range []string{"Black", "Blue", "Cyan", "Green", "Magenta", "Red", "White", "Yellow"} {
		if strings.EqualFold(s.Color, name) {
			color = "[" + name + "]"
		}
	}
	return color + excelText(s.Front) + digits + excelText(s.Behind)
}

func excelDigits(zeros, decimals int, grouped bool) string {
	digits := strings.Repeat("0", min(zeros, 30))
	if grouped {
		digits = strings.Repeat("#", max(0, 4-zeros)) + digits
		digits = digits[:len(digits)-3] + "," + digits[len(digits)-3:]
	} else if zeros == 0 {
		digits = "#"
	}
	if decimals > 0 {
		digits += "." + strings.Repeat("0", min(decimals, 30))
	}
	return digits
}

// excelText quotes text, so that none of it is read as a code.
func excelText(text string) string {
	if text == "" {
		return ""
	}
	return `"` + strings.ReplaceAll(text, `"`, `"\""`) + `"`
}

func (f *printfFormat) excel() (code string, ok bool) {
	zeros, decimals := 1, f.precision
	if decimals < 0 {
		decimals = 6
	}
	switch f.verb {
	case 'd', 'i', 'u':
		zeros, decimals = max(1, f.precision), 0
	case 'f', 'F':
	case 'e', 'E':
		code = "E+00"
	case 'g', 'G':
		return excelText(f.front) + "General" + excelText(f.behind), true
	default:
		return "", false
	}
	if strings.Contains(f.flags, "0") && code == "" {
		zeros = max(zeros, f.width-decimals-min(decimals, 1))
	}
	code = excelDigits(zeros, decimals, false) + code + excelText(f.behind)
	front := excelText(f.front)
	switch {
	case strings.Contains(f.flags, "+"):
		return front + "+" + code + ";" + front + "-" + code, true
	case front != "":
		return front + code + ";" + front + "-" + code, true
	}
	return code, true
}

// Excel returns the spreadsheet number format that shows dates as the mask does.
// There is none if the mask has a field that spreadsheets lack, such as the quarter.
func (m *DateMask) Excel() (code string, ok bool) {
	var b strings.Builder
	afterHour := false
	for i, f := range m.fields {
		number := 1 // of letters, for a field that is a number
		if f.zeros && f.width > 1 {
			number = 2
		}
		switch letter := f.letter | 0x20; {
		case f.letter == 0 && len(f.text) == 1 && strings.Contains("-:/ ", f.text):
			b.WriteString(f.text)
		case f.letter == 0:
			b.WriteString(excelText(f.text))
		case letter == 'y' && f.width <= 2:
			b.WriteString("yy")
		case letter == 'y':
			b.WriteString("yyyy")
		case letter == 'm' && f.width > 2:
			b.WriteString("mmmm"[:min(f.width, 4)])
		case letter == 'w' && f.width > 2:
			b.WriteString("dddd"[:min(f.width, 4)])
		case letter == 'n' && afterHour:
			b.WriteString("mm"[:number])
		case f.letter == 'H' && !m.has('a', i), letter == 'm' && afterHour:
			return "", false // a spreadsheet would show 24 hours, or minutes
		case strings.IndexByte("dmhs", letter) >= 0:
			b.WriteString(strings.Repeat(string(rune(letter)), number))
		case letter == 'a':
			b.WriteString("AM/PM")
		default:
			return "", false
		}
		if f.letter != 0 {
			afterHour = f.letter|0x20 == 'h'
		}
	}
	return b.String(), true
}

// has reports whether a field from the given one on has the letter, in either case.
func (m *DateMask) has(letter byte, from int) bool {
	for _, f := range m.fields[from:] {
		if f.letter|0x20 == letter {
			return true
		}
	}
	return false
}
