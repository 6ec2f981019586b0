package source

import "strings"

// numberStyle is what a cell's number format says of its value.
type numberStyle struct {
	date, time bool
	elapsed    bool // hours go on past 24
	zeros      int  // the format is just this many zeros, as for postal codes
}

func (book *workbook) readStyles(name string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Formats []format `xml:"numFmts>numFmt"`
		Cells   []format `xml:"cellXfs>xf"`
	}
	if err := book.unmarshal(name, &styles); err != nil {
		return err
	}
	custom := map[int]numberStyle{}
	for _, f := range styles.Formats {
		custom[f.ID] = parseNumberStyle(f.Code)
	}
	for _, cell := range styles.Cells {
		style, ok := custom[cell.ID]
		if !ok {
			style = builtInStyle(cell.ID)
		}
		book.styles = append(book.styles, style)
	}
	return nil
}

func builtInStyle(id int) numberStyle {
	within := func(low, high int) bool { return low <= id && id <= high }
	return numberStyle{
		date:    within(14, 17) || id == 22 || within(27, 31) || within(34, 36) || within(50, 58),
		time:    within(18, 22) || within(32, 33) || within(45, 47),
		elapsed: id == 46,
	}
}

func parseNumberStyle(code string) (style numberStyle) {
	if strings.Trim(code, "0") == "" {
		return numberStyle{zeros: len(code)}
	}
	code = strings.ReplaceAll(strings.ToLower(code), "general", "")
	month := false
	for i := 0; i < len(code) && code[i] != ';'; i++ {
		switch code[i] {
		case '\\', '_', '*':
			i++
		case '"':
			literal, _, _ := strings.Cut(code[i+1:], `"`)
			i += len(literal) + 1
		case '[':
			inside, _, _ := strings.Cut(code[i+1:], "]")
			i += len(inside) + 1
			if inside != "" && strings.Trim(inside, "hms") == "" {
				style.time, style.elapsed = true, true
			}
		case '#', '?':
			return numberStyle{}
		case 'y', 'd':
			style.date = true
		case 'h', 's':
			style.time = true
		case 'm':
			month = true
		}
	}
	style.date = style.date || month && !style.time
	return style
}
