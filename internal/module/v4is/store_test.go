package v4is_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// withSample starts a run that has a copy of the sample store, as s.dat.
func withSample(t testing.TB) *runtest.Run {
	sample, err := os.ReadFile("testdata/version1.dat")
	if err != nil {
		t.Fatal(err)
	}
	r := runtest.Start(t)
	r.Write("s.dat", string(sample))
	r.Want("Dim V V4IS")
	return r
}

const openSample = `Context Add V4ISCon(Dim:V Area::"s.dat" Open::Update)` + "\n"

func TestSampleOfVersion1(t *testing.T) {
	r := withSample(t)
	r.Want(openSample+`Eval Enum(List(V* KeyNum::2) @EchoT(V* V4ISVal(V* Dim:Alpha 1) V4ISVal(V* Dim:Num 2) V4ISVal(V* Dim:Num 3) V4ISVal(V* Dim:Int 4 2)))`,
		"V4IS(s.dat,4)\trefund\t-3\t0\t0", "V4IS(s.dat,3)\tbolt\t1.25\t-2.5\t0", "V4IS(s.dat,1)\técrou\t1.25\t0.5\t17")
	r.Want(`= V4ISOp(V* Key::"écrou" DataId?)`+"\n"+`= V4ISOp(V* KeyNum::2 Key::1.25 Key::Num:-2.5 DataId?)`, "Int:1", "Int:3")
	r.Want(`= V4ISOp(V* Put::Insert Field::1 Value::"new")`, "V:V4IS(s.dat,5)")
}

// A store that is written today must hold what the sample does, or the format needs a new version.
func TestFormatIsStillVersion1(t *testing.T) {
	program, err := os.ReadFile("testdata/version1.v4")
	if err != nil {
		t.Fatal(err)
	}
	r := withSample(t)
	maker := runtest.StartWith(t, runtest.Options{Dir: r.Dir})
	maker.Want(string(program))
	maker.End()
	dump := func(file string) string {
		stdout, stderr, failed := r.Do(fmt.Sprintf(`Eval DBConnect(DSN::"sqlite:%s")
			Eval Enum(("select application_id || ' ' || user_version from pragma_application_id, pragma_user_version" "select coalesce(sql, name) from sqlite_schema"
				"select concat_ws(' ', number, fileref, layout, last_id) from record_type" "select concat_ws(' ', type, id, data) from record"
				"select concat_ws(' ', type, key, hex(value), id) from record_key") @Enum(DBGet(SQL::Alpha*) @Echo(DBVal(UDB* 1))))
			Eval DBFree(All?)`, file))
		if failed {
			t.Fatal(stderr)
		}
		return stdout
	}
	if got, want := dump("version1.dat"), dump("s.dat"); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestStoreThatCannotBeRead(t *testing.T) {
	for change, want := range map[string]string{
		"pragma user_version = 2":                  "format version 2; this v4 reads version 1",
		"pragma application_id = 0":                "not a V4IS store",
		"update record_type set layout = '{}'":     "description of its records is damaged",
		`update record set data = '{\"9\":1}'`:     "record 1 of the store is damaged",
		`update record set data = '{\"2\":\"x\"}'`: "record 1 of the store is damaged",
	} {
		r := withSample(t)
		r.Want(`Eval Do(DBConnect(DSN::"sqlite:s.dat") DBXct(SQL::"` + change + `" Close?))`)
		r.WantError(openSample+"= V4ISOp(V* DataId::1)", want)
	}
}

func TestCreateLeavesOtherFilesAlone(t *testing.T) {
	r := withSample(t)
	for _, text := range []string{"", "some notes\n"} {
		r.Write("notes.txt", text)
		r.WantError("Element 1 1 1 id 4 0 1 0\n"+`= V4ISCon(Dim:V Area::"notes.txt" FileRef::1 Open::Create KeyNum::1 Key::1)`, "V4IS store")
		r.WantFile("notes.txt", text)
	}
}

func TestFailedWriteChangesNothing(t *testing.T) {
	r := withSample(t)
	r.Want(openSample + `Eval V4ISOp(V* Key::"bolt")`)
	for tags, want := range map[string]string{
		`Field::1 Value::"refund"`:       "same key 1",
		`Field::1 Value::"too long"`:     "longer than",
		`Field::4 Index::1 Value::40000`: "too large",
		`Field::4 Index::4 Value::1`:     "occurrence from 1 to 3",
		`Field::3 Value::"heavy"`:        "want a number",
	} {
		r.WantError(`= V4ISOp(V* Put::Update Field::2 Value::9 `+tags+`)`, want)
	}
	r.Want(`= V4ISVal(V* Dim:Num 2)`+"\n"+`= V4ISOp(V* KeyNum::2 Key::1.25 Key::Num:-2.5)`, "Num:1.25", "V:V4IS(s.dat,3)")
}

func BenchmarkRead(b *testing.B) {
	r := withSample(b)
	r.Want(openSample)
	b.ResetTimer()
	r.Want(fmt.Sprintf(`Eval Enum(Int:1..%d @V4ISVal(V4ISOp(V* Key::"bolt") Dim:Num 2))`, b.N))
}

func BenchmarkWrite(b *testing.B) {
	r := withSample(b)
	r.Want(openSample)
	b.ResetTimer()
	r.Want(fmt.Sprintf(`Eval Enum(Int:1..%d @V4ISOp(V* Put::Insert Field::1 Value::Int*))`, b.N))
}
