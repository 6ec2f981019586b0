package function

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/mask"
)

// dateNames returns a language's twelve months and then its seven days from Monday.
func dateNames(language string) []string {
	const numberedMonths = "1月,2月,3月,4月,5月,6月,7月,8月,9月,10月,11月,12月,"
	var names string
	switch language {
	case "EN":
		names = "January,February,March,April,May,June,July,August,September,October,November,December," +
			"Monday,Tuesday,Wednesday,Thursday,Friday,Saturday,Sunday"
	case "DE":
		names = "Januar,Februar,März,April,Mai,Juni,Juli,August,September,Oktober,November,Dezember," +
			"Montag,Dienstag,Mittwoch,Donnerstag,Freitag,Samstag,Sonntag"
	case "ES":
		names = "enero,febrero,marzo,abril,mayo,junio,julio,agosto,septiembre,octubre,noviembre,diciembre," +
			"lunes,martes,miércoles,jueves,viernes,sábado,domingo"
	case "FR":
		names = "janvier,février,mars,avril,mai,juin,juillet,août,septembre,octobre,novembre,décembre," +
			"lundi,mardi,mercredi,jeudi,vendredi,samedi,dimanche"
	case "PT":
		names = "janeiro,fevereiro,março,abril,maio,junho,julho,agosto,setembro,outubro,novembro,dezembro," +
			"segunda-feira,terça-feira,quarta-feira,quinta-feira,sexta-feira,sábado,domingo"
	case "DU":
		names = "januari,februari,maart,april,mei,juni,juli,augustus,september,oktober,november,december," +
			"maandag,dinsdag,woensdag,donderdag,vrijdag,zaterdag,zondag"
	case "SV":
		names = "januari,februari,mars,april,maj,juni,juli,augusti,september,oktober,november,december," +
			"måndag,tisdag,onsdag,torsdag,fredag,lördag,söndag"
	case "NO":
		names = "januar,februar,mars,april,mai,juni,juli,august,september,oktober,november,desember," +
			"mandag,tirsdag,onsdag,torsdag,fredag,lørdag,søndag"
	case "GR":
		names = "Ιανουάριος,Φεβρουάριος,Μάρτιος,Απρίλιος,Μάιος,Ιούνιος,Ιούλιος,Αύγουστος,Σεπτέμβριος,Οκτώβριος,Νοέμβριος,Δεκέμβριος," +
			"Δευτέρα,Τρίτη,Τετάρτη,Πέμπτη,Παρασκευή,Σάββατο,Κυριακή"
	case "HE":
		names = "ינואר,פברואר,מרץ,אפריל,מאי,יוני,יולי,אוגוסט,ספטמבר,אוקטובר,נובמבר,דצמבר," +
			"שני,שלישי,רביעי,חמישי,שישי,שבת,ראשון"
	case "JA":
		names = numberedMonths + "月曜日,火曜日,水曜日,木曜日,金曜日,土曜日,日曜日"
	case "ZH":
		names = numberedMonths + "星期一,星期二,星期三,星期四,星期五,星期六,星期日"
	default:
		return nil
	}
	return strings.Split(names, ",")
}

// A wording is the meaning of DATETRAN's options.
type wording struct {
	month, before, after string // the options that name the month, and the day before or after the date
	day                  string // d, dp, do or ""
	delimiter            string // as written
	flags                string // of m, e, D and Y
	commas               string // the first letters, in upper case, of the options that c followed
}

func parseWording(options string) (w wording, err error) {
	for last := ""; options != ""; options = options[len(last):] {
		previous := last
		last = options[:1]
		if pair := cut(options, 2); slices.Contains(strings.Fields("TR Tp tr tp WR Wp wr wp XR Xp xr xp dp do"), pair) {
			last = pair
		}
		switch last[0] {
		case 'T', 't':
			w.month = last
		case 'W', 'w':
			w.before = last
		case 'X', 'x':
			w.after = last
		case 'd':
			w.day = last
		case 'B', '.', '-', '/', '|', 'K':
			w.delimiter = last
		case 'm', 'e', 'D', 'Y':
			w.flags += last
		case 'c':
			w.commas += upper(cut(previous, 1))
		default:
			return w, fmt.Errorf("%q is no option", last)
		}
	}
	return w, nil
}

// name writes a month's or day's name as an option says.
func (w wording) name(name, option string) string {
	letters := []rune(name)
	if !strings.ContainsAny(option, "Rr") {
		name = string(letters[:min(3, len(letters))])
	}
	if option[0] < 'a' {
		name = strings.ToUpper(name)
	}
	if strings.HasSuffix(option, "p") {
		name += "."
	}
	return name
}

func comma(wanted bool) string {
	if wanted {
		return ","
	}
	return ""
}

func (w wording) separator() string {
	switch {
	case strings.Contains(w.flags, "e") && strings.HasPrefix(w.month, "T"):
		return " DE "
	case strings.Contains(w.flags, "e"):
		return " de "
	case w.delimiter == "|" || w.delimiter == "K":
		return ""
	case w.delimiter == "B" || w.delimiter == "" && (w.month+w.before+w.after+w.commas != "" || strings.ContainsAny(w.flags, "DY")):
		return " "
	}
	return cmp.Or(w.delimiter, "-")
}

// part writes the year, month or day of a date.
func (w wording) part(date value.Civil, part byte, fullYear bool, language string, names []string) string {
	digits, sign := value.Pack(date, string(part), fullYear), "年"
	switch part {
	case 'M':
		sign = "月"
		if w.month != "" {
			digits = w.name(names[max(1, date.Month)-1], w.month) + comma(strings.Contains(w.commas, "T"))
		} else if strings.Contains(w.flags, "m") {
			digits = strings.TrimPrefix(digits, "0")
		}
	case 'D':
		sign = "日"
		if w.day != "" {
			digits = strings.TrimPrefix(digits, "0")
		}
		if w.day == "dp" {
			digits += "."
		} else if w.day == "do" && language == "EN" {
			digits = mask.Ordinal(int64(max(1, date.Day)))
		}
	}
	if w.delimiter == "K" && !strings.Contains(digits, sign) {
		return digits + sign
	}
	return digits
}

func translateDate(c *Call) value.Value {
	layout, language := strings.Trim(c.word(1), "()"), c.word(3)
	names := dateNames(language)
	w, err := parseWording(strings.Trim(c.Args[2].Trimmed(), " ()"))
	switch {
	case !slices.Contains(strings.Fields("W M YYM YM MYY MY YYMD YMD DMYY DMY MDYY MDY MD DM"), layout):
		return c.failf("the type is %q, want W, M, or an order of parts such as YYMD, MYY or DM", layout)
	case names == nil:
		return c.failf("the language is %q, want EN, DE, ES, FR, PT, DU, SV, NO, GR, HE, JA or ZH", language)
	case err != nil:
		return c.failf("%w", err)
	}
	date, ok := c.Civil(c.Args[0], c.Formats[0])
	day, whole := date.Start()
	if whole {
		date.Weekday = day.Weekday()
	}
	needsWeekday := layout == "W" || w.before+w.after != ""
	if !ok || needsWeekday && date.Weekday == 0 || !whole && layout != "W" && (layout != "M" || date.Month == 0) {
		return value.Text("")
	}
	if shown := w.write(date, layout, language, names); len(shown) <= c.int(4) {
		return value.Text(shown)
	}
	return value.Text("")
}

func (w wording) write(date value.Civil, layout, language string, names []string) string {
	dayName := func(option string) string { return w.name(names[11+date.Weekday], option) }
	if option := cmp.Or(w.before, w.after); layout == "W" && option != "" {
		return dayName(option)
	} else if layout == "W" {
		return strconv.Itoa(date.Weekday)
	}
	parts := strings.Replace(layout, "YY", "Y", 1)
	var pieces []string
	for i, part := range []byte(parts) {
		followed := i < len(parts)-1 || w.after != "" && !strings.Contains(w.commas, "X")
		pieces = append(pieces, w.part(date, part, parts != layout, language, names)+comma(followed && strings.IndexByte(w.flags, part) >= 0))
	}
	shown := strings.Join(pieces, w.separator())
	if w.before != "" {
		shown = dayName(w.before) + comma(strings.Contains(w.commas, "W")) + " " + shown
	}
	if w.after != "" {
		shown += comma(strings.Contains(w.commas, "X")) + " " + dayName(w.after)
	}
	return shown
}
