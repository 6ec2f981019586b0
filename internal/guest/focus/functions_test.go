package focus

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/function"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/calendar"
)

var update = flag.Bool("update", false, "write docs/focus-functions.md again")

// The functions of "WebFOCUS Using Functions", version 7 release 1, chapter by chapter.
const (
	reportingNames = `ARGLEN ASIS BITSON BITVAL BYTVAL CHKFMT CTRAN CTRFLD EDIT GETTOK LCWORD LJUST LOCASE OVRLAY PARAG POSIT REVERSE RJUST
		SOUNDEX SPELLNM SQUEEZ STRIP SUBSTR TRIM UPCASE LENV LOCASV POSITV SUBSTV TRIMV UPCASV
		DECODE FIND LAST LOOKUP
		DATEADD DATECVT DATEDIF DATEMOV DATETRAN HADD HCNVRT HDATE HDIFF HDTTM HGETC HHMMSS HINPUT HMIDNT HNAME HPART HSETPT HTIME TIMETOTS TODAY
		AYM AYMD CHGDAT DADMY DADYM DAMDY DAMYD DAYDM DAYMD DMY MDY YMD DOWK DOWKL DTDMY DTDYM DTMDY DTMYD DTYDM DTYMD GREGDT JULDAT YM
		ATODBL FTOA HEXBYT ITONUM ITOPACK ITOZ PCKOUT PTOA UFMT
		ABS BAR CHKPCK DMOD FMOD IMOD EXP EXPN FMLINFO FMLLIST FMLFOR FMLCAP INT LOG MAX MIN MIRR NORMSDST NORMSINV PRDNOR PRDUNI RDNORM RDUNIF SQRT XIRR
		FEXERR FGETENV FINDMEM FPUTENV GETPDS GETUSER MVSDYNAM SPAWN SYSTEM`
	maintainNames = `CHAR2INT INT2CHAR LCWORD LCWORD2 LENGTH LJUST LOWER MASK NLSCHR OVRLAY POSIT RJUST SELECTS STRAN STRCMP STRICMP STRNCMP STRTOKEN
		SUBSTR TRIM TRIMLEN UPCASE
		HHMMSS Initial_HHMMSS Initial_TODAY TODAY TODAY2 ADD DAY JULIAN MONTH QUARTER SETMDY SUB WEEKDAY YEAR
		IWC.FindAppCGIValue IWC.GetAppCGIValue IWCLink IWCSwitchToSecure IWCSwitchToUnsecure IWCTrigger`
)

// evaluate returns the value of an expression as its format displays it.
func evaluate(r *expr.Run, dialect parse.Dialect, source string) (string, error) {
	e, err := parse.Expression(parse.Line{File: "example", Number: 1, Text: source}, dialect)
	if err != nil {
		return "", err
	}
	code, err := (&expr.Compiler{Run: r, Dialect: dialect}).Compile(e)
	if err != nil {
		return "", err
	}
	shown := strings.TrimRight(r.Display(code.Eval(nil), code.Format), " ")
	if !code.Format.IsText() {
		shown = strings.TrimLeft(shown, " ")
	}
	return shown, r.Err
}

// inRequest checks a function that needs records.
func inRequest(t *testing.T, name string) {
	c, ok := map[string]struct{ define, compute, want string }{
		"FIND":   {"X/I1 = FIND(SHOP IN SHOPS);", "X;", "1.000 1.000 .000"},
		"LOOKUP": {"X/I1 = LOOKUP(SHOPS.SHOP);", "X;", "1.000 1.000 .000"},
		"LAST":   {"", "LAST CASH;", ".000 -1000.000 1100.500"},
		"MIRR":   {"", "MIRR(CASH, .1, .1, R); WITHIN TABLE", ".103 .103 .103"},
		"XIRR":   {"", "XIRR(CASH, DAY, 0, 0, R); WITHIN TABLE", ".107 .107 .107"},
	}[name]
	if !ok {
		t.Fatalf("%s has no example", name)
	}
	data := sales()
	data["shops.mas"], data["shops.ftm"] = "FILE=SHOPS, SUFFIX=COM, $\nFIELD=SHOP, , A5, $\n", "north\n"
	out, _, err := run(folder(t, true, data), "JOIN SHOP IN SALES TO SHOP IN SHOPS\nDEFINE FILE SALES\n"+c.define+
		"\nEND\nTABLE FILE SALES\nPRINT COMPUTE R/D9.3 = "+c.compute+"\nON TABLE PCHOLD FORMAT COMMA\nEND\n")
	if got := strings.Join(strings.Fields(out), " "); got != c.want || err != nil {
		t.Errorf("%s: got %q, %v; want %q", name, got, err, c.want)
	}
}

func TestEveryFunctionOfTheManualGivesItsExample(t *testing.T) {
	for dialect, names := range map[parse.Dialect]string{parse.Reporting: reportingNames + " TRUNCATE", parse.Maintain: maintainNames} {
		for _, name := range strings.Fields(names) {
			forms := function.Lookup(name)
			i := slices.IndexFunc(forms, func(f *function.Function) bool { return f.InMaintain == (dialect == parse.Maintain) })
			switch {
			case i < 0:
				t.Errorf("the table lacks %s", name)
			case forms[i].Example == "":
				inRequest(t, name)
			case !strings.Contains(forms[i].Example, name) || forms[i].Help == "":
				t.Errorf("%s has no help, or an example that does not call it", name)
			default:
				if got, err := evaluate(newRun(t.Context(), nil), dialect, forms[i].Example); got != forms[i].Want || err != nil {
					t.Errorf("%s: got %q, %v; want %q", forms[i].Example, got, err, forms[i].Want)
				}
			}
		}
	}
	if got, want := len(slices.DeleteFunc(function.All(), isNewer)), len(strings.Fields(reportingNames+" TRUNCATE "+maintainNames)); got != want {
		t.Errorf("the table has %d functions, but %d were checked", got, want)
	}
}

func isNewer(f *function.Function) bool {
	return strings.HasPrefix(f.Family, "Simplified") || f.Family == "Report" || f.Family == "Later"
}

// Those that need a report are in testdata/cases/focus-published.cases.
func TestEveryNewerFunctionGivesItsExample(t *testing.T) {
	for _, f := range function.All() {
		if !isNewer(f) || f.Do == nil {
			continue
		}
		got, err := evaluate(newRun(t.Context(), nil), parse.Reporting, f.Example)
		if got != f.Want || err != nil || !strings.Contains(f.Example, f.Name) {
			t.Errorf("%s: got %q, %v; want %q", f.Example, got, err, f.Want)
		}
	}
}

func TestHelpShowsEachForm(t *testing.T) {
	for _, want := range []string{"TRIM(where, s, len, pat, patlen, out)", "TRIM (WebFOCUS Maintain function)", "'A5') gives 420\n"} {
		if help := FunctionHelp("trim"); !strings.Contains(help, want) {
			t.Errorf("the help lacks %q:\n%s", want, help)
		}
	}
	if names := FunctionNames(); !slices.Contains(names, "IWCLink") || FunctionHelp("NOSUCH") != "" {
		t.Errorf("got the names %v", names)
	}
}

func TestEdgesOfFunctions(t *testing.T) {
	for source, want := range map[string]string{
		"ARGLEN(-1, 'abc', 'I2')":                                   "0",
		"CHKFMT(4, 'a1', 'X$$9', 'I2')":                             "4",
		"CHKFMT(4, 'a1??', 'A9', 'I2')":                             "0",
		"EDIT('ab', '9$99-') | '.'":                                 "a  -.",
		"GETTOK(',,a,,b,, ', 9, -1, ',;', 1, 'A2')":                 "b",
		"GETTOK('a b', 3, 1, ' ', 0, 'A2')":                         "",
		"PARAG(10, 'abcdefgh i', '/', 3, 'A10')":                    "abc/efg/ i",
		"UPCASE(5, 'café', 'A5')":                                   "CAFé",
		"SOUNDEX(3, '123', 'A4')":                                   "",
		"SPELLNM(99, '-3000000021.999', 'A99')":                     "MINUS THREE BILLION TWENTY-TWO DOLLARS AND NO CENTS",
		"SPELLNM(5, 60, 'A9')":                                      "SIXTY",
		"TRIM('T', 'abab', 5, 'ab', 2, 'A5')":                       "abab",
		"TRIM('b', 'ababxab', 7, 'ab', 2, 'A5')":                    "x",
		"ATODBL('1.2.3', '5', 'D4')":                                "0",
		"ITOZ(2, -1200, 'A2')":                                      "0p",
		"UFMT(PCKOUT(123456.5, 2, 'A2'), 2, 'A4')":                  "457C",
		"DATEADD('20240501', 'X', 1)":                               "",
		"DATEADD('MAY 4 2024', 'WD', 1)":                            "2024/05/07",
		"DATEADD(1, 'D', 1.9)":                                      "1901/01/02",
		"DATEADD('99991231', 'D', 1)":                               "",
		"DATEDIF('20240229', '20250228', 'Y')":                      "1",
		"DATEDIF('20240530', '20240331', 'M')":                      "-1",
		"DATEMOV('20240505', 'PWD')":                                "2024/05/02",
		"DATEMOV('20240505', 'WD-')":                                "2024/05/03",
		"DATECVT('050124', 'A6MDY', 'I8YYMD')":                      "1924/05/01",
		"DATECVT(2, 'YYM', 'YYMD')":                                 "1901/02/01",
		"DATECVT('x', 'A6YMD', 'A8YYMD') | '.'":                     "        .",
		"DATETRAN('20240501', '(YYMD)', '()', 'EN', 10, 'A10')":     "2024-05-01",
		"DATETRAN('20240501', '(MDY)', '(md/)', 'EN', 10, 'A10')":   "5/1/24",
		"DATETRAN('20240501', '(YYMD)', '(YD)', 'EN', 20, 'A20')":   "2024, 05 01",
		"DATETRAN('20240501', '(DM)', '(Tp|XR)', 'SV', 20, 'A20')":  "01MAJ. ONSDAG",
		"DATETRAN('20240501', '(W)', '()', 'PT', 1, 'A1')":          "3",
		"DATETRAN('20240501', '(YYMD)', '(Kxr)', 'ZH', 30, 'A30')":  "2024年05月01日 星期三",
		"DATETRAN('20240512', '(MD)', '(tdo)', 'EN', 20, 'A20')":    "May 12th",
		"HPART(DT(2024/05/04), 'dw', 'I1')":                         "7",
		"HPART(DT(2024/01/05), 'wk', 'I2')":                         "52",
		"HPART(DT(2024/01/06), 'wk', 'I2')":                         "1",
		"HNAME(DT(2024/01/06 1:02:03.000045), 'mc', 'A6')":          "000045",
		"HSETPT(DT(2023/02/01), 'day', 29, 8, 'HYYMD')":             "",
		"HSETPT(DT(2024/02/01), 'dy', 366, 8, 'HYYMD')":             "2024/12/31",
		"HSETPT(DT(2024/05/01), 'weekday', 1, 8, 'HYYMD')":          "2024/04/28",
		"HADD(DT(2024/05/01), 'mc', -1, 10, 'HYYMDm')":              "2024/04/30 23:59:59.999999",
		"HDIFF(DT(2024/05/01 0:00:01), DT(2024/05/01), 'mc', 'I9')": "1000000",
		"AYM(13, 1, 'I4')":                                          "0",
		"CHGDAT('YM', 'YYMD', '9602', 'A8')":                        "19960229",
		"CHGDAT('Y', 'MDY', '96', 'A8')":                            "123196",
		"CHGDAT('MD', 'DMT', '0704', 'A8')":                         "04 JUL",
		"CHGDAT('MD', 'YMD', '0704', 'A8')":                         "",
		"DTYMD(0, 'I8')":                                            "0",
		"YMD('991231', 20000101)":                                   "1",
		"1 / 0 + 0 ** -1":                                           "0",
	} {
		if got, err := evaluate(newRun(t.Context(), nil), parse.Reporting, source); got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", source, got, err, want)
		}
	}
}

// No arguments of the right types make a function panic.
func TestFunctionsTakeAnyArguments(t *testing.T) {
	numbers := rapid.SampledFrom([]string{"0", "1", "-1", "3", "8", "10", "2.5", "45000", "99991231", "-700000", "1E18", "-1E300", "9223372036854775807"})
	texts := rapid.SampledFrom(strings.Split("''|' '|'M'|'BD'|'B'|'wk'|'yy'|'(YYMD)'|'(HYYMDS)'|'(D9.2)'|'(wrtc)'|'EN'|'YMD'|'I6YMD'|'20240229'|'é 1:2'", "|"))
	all := slices.DeleteFunc(function.All(), func(f *function.Function) bool { return f.Do == nil || f.Family == "System" || f.Name == "SLEEP" })
	rapid.Check(t, func(t *rapid.T) {
		for _, f := range all {
			var args []string
			for _, param := range f.Params {
				choices := map[function.Type]*rapid.Generator[string]{
					function.Text: texts, function.Number: numbers, function.Moment: rapid.SampledFrom([]string{"''", "DT(00010101)", "DT(99991231 23:59)"}),
				}[param.Type]
				if choices == nil {
					choices = rapid.OneOf(numbers, texts)
				}
				args = append(args, choices.Draw(t, f.Name))
			}
			if f.Output {
				args = append(args, rapid.SampledFrom([]string{"'A9'", "'A9V'", "'I9'", "'P9.2'", "'YYMD'", "'HYYMDm'"}).Draw(t, "out"))
			}
			dialect := parse.Reporting
			if f.InMaintain {
				dialect = parse.Maintain
			}
			source := f.Name + "(" + strings.Join(args, ", ") + ")"
			if _, err := evaluate(newRun(t.Context(), nil), dialect, source); err != nil && !strings.HasPrefix(err.Error(), "example:1: ") {
				t.Fatalf("%s: the error has no place: %v", source, err)
			}
		}
	})
}

func TestDateFunctionsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		day := calendar.Day(rapid.Int64Range(int64(calendar.Date(1910, 1, 1)), int64(calendar.Date(9900, 1, 1))).Draw(t, "day"))
		ymd := value.Pack(value.CivilOf(day), "YMD", true)
		names := strings.NewReplacer(
			"$ymd", ymd, "$date", "DATEADD('"+ymd+"', 'D', 0)", "$n", fmt.Sprintf("(%d)", rapid.IntRange(-100, 100).Draw(t, "n")),
			"$order", rapid.SampledFrom([]string{"YMD", "YDM", "MDY", "MYD", "DMY", "DYM"}).Draw(t, "order"),
			"$unit", rapid.SampledFrom(strings.Fields("dy dd wk dw hh mi ss ms mc")).Draw(t, "unit"),
			"$part", rapid.SampledFrom(strings.Fields("yy qq mm dy dd wk dw hh mi ss ms mc")).Draw(t, "part"),
			"$time", fmt.Sprintf("HADD(DT(%s), 'mc', %d, 10, 'H20')", ymd, rapid.Int64Range(0, int64(value.Day)-1).Draw(t, "time")))
		for _, property := range []string{
			"DATEDIF($date, DATEADD($date, 'D', $n), 'D') EQ $n",
			"DATEDIF($date, DATEADD($date, 'M', ABS($n)), 'M') EQ ABS($n)",
			"DATEDIF(DATEMOV($date, 'WD+'), DATEADD(DATEMOV($date, 'WD+'), 'WD', $n), 'WD') EQ $n",
			"DATEMOV(DATEMOV($date, 'EOQ') + 1, 'BOQ') EQ DATEMOV($date, 'EOQ') + 1",
			"DATECVT(DATECVT($date, 'YYMD', 'A8DMYY'), 'A8DMYY', 'I8YYMD') EQ $ymd",
			"DATECVT(DATECVT($ymd, 'I8YYMD', 'I8'), 'I8', 'MDYY') EQ $date",
			"AYMD(AYMD($ymd, $n, 'I8'), -$n, 'I8') EQ $ymd AND YMD($ymd, AYMD($ymd, $n, 'I8')) EQ $n",
			"YM(INT($ymd / 100), AYM(INT($ymd / 100), $n, 'I6'), 'I4') EQ $n",
			"GREGDT(JULDAT($ymd, 'I7'), 'I8') EQ $ymd",
			"DTYMD(DA$order(DT$order(DAYMD($ymd, 'I8'), 'I8'), 'I8'), 'I8') EQ $ymd",
			"CHGDAT('MDYY', 'YYMD', CHGDAT('YYMD', 'MDYY', '$ymd', 'A8'), 'A8') EQ '$ymd'",
			"DOWKL($ymd, 'A9') EQ DATETRAN($date, '(W)', '(WR)', 'EN', 9, 'A9')",
			"HDATE(HDTTM($date, 8, 'H8'), 'YYMD') EQ $date",
			"HDIFF(HADD($time, '$unit', $n, 10, 'H20'), $time, '$unit', 'I9') EQ $n",
			"HINPUT(26, HCNVRT($time, '(HYYMDm)', 26, 'A26'), 10, 'H20') EQ $time",
			"HSETPT($time, '$part', HPART($time, '$part', 'I6'), 10, 'H20') EQ $time",
			"HADD(HMIDNT($time, 10, 'H20'), 'mc', HTIME(10, $time, 'I12'), 10, 'H20') EQ $time",
		} {
			if got, err := evaluate(newRun(t.Context(), nil), parse.Reporting, names.Replace(property)); got != "1" || err != nil {
				t.Fatalf("%s: got %q, %v", names.Replace(property), got, err)
			}
		}
	})
}

// Business days are counted by formula; this counts them one at a time.
func TestBusinessDaysAgreeWithCounting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		week := rapid.StringMatching(`[S_][M_][T_]W[T_][F_][S_]`).Draw(t, "week")
		near := rapid.Map(rapid.Int64Range(0, 40), func(n int64) calendar.Day { return calendar.Date(2024, 1, 1) + calendar.Day(n) })
		holidays := rapid.SliceOf(near).Draw(t, "holidays")
		start := near.Draw(t, "start")
		n := rapid.IntRange(-15, 15).Draw(t, "n")
		r := newRun(t.Context(), nil)
		r.SetHolidays(holidays)
		if err := r.SetBusinessDays(week); err != nil {
			t.Fatal(err)
		}
		step := calendar.Day(1)
		left := n
		day := start
		if n < 0 {
			step, left = -1, -n
		}
		for ; ; day += step {
			if week[day.Weekday()%7] != '_' && !slices.Contains(holidays, day) {
				left--
				if left < 0 {
					break
				}
			}
		}
		source := fmt.Sprintf("DATEADD(%d, 'BD', %d) - %d", start-value.Epoch, n, day-value.Epoch)
		if got, err := evaluate(r, parse.Reporting, "0 + ABS("+source+")"); got != "0" || err != nil {
			t.Fatalf("%s: got %q, %v", source, got, err)
		}
	})
}

func TestReferenceIsCurrent(t *testing.T) {
	const path = "../../../docs/focus-functions.md"
	var b strings.Builder
	b.WriteString("# WebFOCUS functions\n\nThese can be called from [procedures](focus.md), and from V4 as `Focus(\"NAME\" argument...)`. `v4 help NAME` explains one.\n\n" +
		"`out` is the format of the result, in quotes, or a field that has it; `Focus` leaves it out. A text is cut or padded to the `len` that goes\n" +
		"with it. Positions start at 1 and count bytes. An invalid date gives 0 or blanks. Inside `MAINTAIN`, a name in the last table means that form.\n\n" +
		"This page is made from the table of functions by `go test ./internal/guest/focus -update`, and a test checks each example.\n")
	family, cell := "", strings.NewReplacer("|", `\|`)
	for _, f := range function.All() {
		if f.Family != family {
			family = f.Family
			fmt.Fprintf(&b, "\n## %s functions\n\n| Function | Result | Example |\n|---|---|---|\n", family)
		}
		example := ""
		if f.Example != "" {
			example = fmt.Sprintf("`%s` gives `%s`", f.Example, shownResult(f))
		}
		fmt.Fprintf(&b, "| `%s` | %s | %s |\n", f.Syntax, cell.Replace(f.Help), cell.Replace(example))
	}
	if *update {
		if err := os.WriteFile(path, []byte(b.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(page), "\r\n", "\n") != b.String() {
		t.Errorf("%s is out of date (%v); run go test ./internal/guest/focus -update", path, err)
	}
}
