package mask

import "testing"

func TestExcelNumberFormats(t *testing.T) {
	for text, want := range map[string]string{
		"#,##0.00":       "#,##0.00",
		"#,###":          "#,###",
		"0000":           "0000",
		"0.0%":           `0.0"%"`,
		"$#,##0":         `"$"#,##0;"$"-#,##0`,
		"(0.00)":         `0.00_);\(0.00\)`,
		"0;[red](0);nil": `0;[Red]\(0\);"nil"`,
		"0.0;0.0 CR":     `0.0;0.0" CR"`,
		"%.2f":           "0.00",
		"%05d":           "00000",
		"%.3e":           "0.000E+00",
		"%+d":            "+0;-0",
		"XXXX":           "",
		"w":              "",
	} {
		m, err := ParseNumber(text, Separators{})
		if err != nil {
			t.Fatal(err)
		}
		if got, ok := m.Excel(Int(1)); got != want || ok != (want != "") {
			t.Errorf("%s: got %s, %v, want %s", text, got, ok, want)
		}
	}
}

func TestExcelDateFormats(t *testing.T) {
	for text, want := range map[string]string{
		"yyyy-0m-0d":      "yyyy-mm-dd",
		"www d mmmm, yy":  `ddd d mmmm"," yy`,
		"m/d/yy hh:mm:0s": "m/d/yy hh:mm:ss",
		"H:0n a":          "h:mm AM/PM",
		"H:0n":            "",
		`yyyy"Q"q`:        "",
	} {
		if got, ok := ParseDate(text).Excel(); got != want || ok != (want != "") {
			t.Errorf("%s: got %s, %v, want %s", text, got, ok, want)
		}
	}
}
