package source

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/richardlehane/mscfb"

	"github.com/v4lang/v4lang/internal/lib/charset"
)

// headSize is how much of a file is looked at to tell its kind.
const headSize = 512

// AddFile reads a file of any kind, which it tells by the contents. The name is for messages, and
// its extension breaks ties.
func (d *Data) AddFile(name string, r io.Reader) error {
	return d.add(name, func(f *File) error {
		if d.Copybook != "" {
			return d.readByCopybook(f, r)
		}
		f.extension = extension(name)
		return d.readAnyKind(f, r)
	})
}

func extension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

func (d *Data) readAnyKind(f *File, r io.Reader) error {
	in, err := unpack(r)
	if err != nil {
		return err
	}
	head, err := in.Peek(headSize)
	if err != nil && err != io.EOF {
		return err
	}
	start, binary := string(head), bytes.IndexByte(head, 0) >= 0
	switch {
	case strings.HasPrefix(start, "PK\x03\x04"):
		return d.readWhole(f, r, in, d.readZip)
	case strings.HasPrefix(start, "PAR1") && binary, strings.HasPrefix(start, "PARE") && (binary || f.extension == ".parquet"):
		return d.readWhole(f, r, in, d.readParquet)
	case strings.HasPrefix(start, "\xd0\xcf\x11\xe0"):
		return d.readWhole(f, r, in, refuseCompoundFile)
	case strings.HasPrefix(start, "SQLite format 3\x00"):
		return fmt.Errorf(`this is an SQLite database; read it with: Load %q As Row Query "select * from …"`, "sqlite:"+f.Name)
	}
	if err := refuseByStart(start, otherFiles); err != nil {
		return err
	}
	if len(head) > 0 && (f.extension == ".xlsx" || f.extension == ".parquet") {
		return cmp.Or(refuseText(head), fmt.Errorf("this is not a %s file, whatever its name says; if it is text, rename it", f.extension))
	}
	return d.readText(f, in)
}

// readWhole is for the formats that are read out of order. Unless r is a plain file that holds
// just what in gives, the whole of it is first read into memory.
func (d *Data) readWhole(f *File, r io.Reader, in *bufio.Reader, read func(*File, io.ReaderAt, int64) error) error {
	if file, ok := r.(interface {
		io.ReaderAt
		Stat() (fs.FileInfo, error)
	}); ok {
		var head [2]byte
		info, err := file.Stat()
		if err == nil && info.Mode().IsRegular() {
			if _, err := file.ReadAt(head[:], 0); err == nil && !isGzip(head[:]) {
				return read(f, file, info.Size())
			}
		}
	}
	all, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	return read(f, bytes.NewReader(all), int64(len(all)))
}

// sampleSize is how much of a text is looked at to find its form.
const sampleSize = 256 << 10

func (d *Data) readText(f *File, in io.Reader) error {
	text, err := NewDecoder(in, d.encoding())
	if err != nil {
		return err
	}
	w := window{src: text}
	w.fill(sampleSize, sampleSize)
	head := w.rest()
	if looksBinary(head) {
		return errors.New("this is not text, an .xlsx workbook or a Parquet file; if it is a mainframe's records, add the option Copybook")
	}
	if w.err != nil {
		return w.err
	}
	if text.Guess() != nil && !bytes.ContainsAny(head, "\r\n 0123456789") {
		return errors.New(`the text has no line ends, blanks or digits in ASCII; if it is EBCDIC, add the option Copybook, or Encoding "cp037"`)
	}
	if err := refuseText(head); err != nil && d.Delimiter == "" {
		return err
	}
	if d.Delimiter == "" && looksLikeJSON(head, f.extension) {
		err = d.readJSON(f, w)
	} else {
		err = d.readDelimited(f, w)
	}
	if err != nil {
		return err
	}
	f.Encoding = text.Encoding()
	d.warnOfEncoding(f, text.Guess())
	return nil
}

func (d *Data) warnOfEncoding(f *File, guess *charset.Guess) {
	if guess != nil {
		d.warn(f, guess.Line, 0, `%w; the option Encoding "windows-1252" confirms this, or names another`, guess)
	}
}

// looksBinary reports whether head has more control characters than a text would.
func looksBinary(head []byte) bool {
	head = head[:min(len(head), 1024)]
	odd := 0
	for _, c := range head {
		if c > 0 && c < '\t' || c > '\r' && c < 0x1a {
			odd++
		}
	}
	return odd > 8 && odd > len(head)/32 && bytes.IndexByte(head, 0) >= 0 || len(head) > 0 && head[0] == 0
}

// A foreignKind is a kind of file that is no table to us, known by how it starts.
type foreignKind struct {
	what, advice string
	starts       []string
}

const (
	saveAgain = "open it in a spreadsheet program and save it as .xlsx or CSV"
	askForCSV = "ask for the data as CSV"
)

var (
	otherFiles = []foreignKind{
		{"a PDF document", askForCSV, []string{"%PDF-"}},
		{"an archive other than zip or gzip", "unpack it", []string{"7z\xbc\xaf", "Rar!\x1a", "\xfd7zXZ", "\x28\xb5\x2f\xfd", "BZh91AY"}},
		{"an Arrow, Avro or ORC file", "save it as Parquet", []string{"ARROW1\x00", "Obj\x01", "ORC\x0a\x06"}},
	}
	// otherTexts are matched in lower case.
	otherTexts = []foreignKind{
		{"a web archive (MHTML) or a mail message", saveAgain, []string{"mime-version:", "from: <saved by"}},
		{"an OFX bank statement", askForCSV, []string{"ofxheader:", "<ofx>", "<?ofx"}},
		{"a QIF bank statement", askForCSV, []string{"!type:", "!account\n", "!account\r", "!option:"}},
		{"an MT940 bank statement", askForCSV, []string{":20:", "{1:f01"}},
		{"an RTF document", askForCSV, []string{`{\rtf`}},
		{"a SYLK or DIF spreadsheet", saveAgain, []string{"id;pwxl", "id;pcalcooo", "table\r\n0,1\r\n", "table\n0,1\n"}},
		{"XML or a web page", saveAgain + ", or read XML with Include … XML",
			[]string{"<?xml", "<!doctype", "<!--", "<html", "<table", "<meta ", "<head>", "<body", "<style", "<div"}},
	}
)

func refuseByStart(start string, kinds []foreignKind) error {
	for _, kind := range kinds {
		if slices.ContainsFunc(kind.starts, func(mark string) bool { return strings.HasPrefix(start, mark) }) {
			return fmt.Errorf("this is %s; %s", kind.what, kind.advice)
		}
	}
	return nil
}

// refuseText knows the texts that are no table, as many an export named .xls or .csv is not.
func refuseText(head []byte) error {
	head = bytes.TrimSpace(head)
	start := strings.ToLower(string(head[:min(len(head), headSize)]))
	if declared := strings.Index(start, "<?ofx"); declared >= 0 {
		start = start[declared:]
	}
	return refuseByStart(start, otherTexts)
}

// refuseCompoundFile is for the container of old workbooks, which also holds a new one that has a password.
func refuseCompoundFile(_ *File, r io.ReaderAt, _ int64) error {
	if container, err := mscfb.New(r); err == nil {
		if slices.ContainsFunc(container.File, func(part *mscfb.File) bool { return part.Name == "EncryptedPackage" }) {
			return errors.New("the workbook is encrypted; open it with its password, and save it without one")
		}
	}
	return errors.New("this is an old .xls workbook; save it as .xlsx or CSV")
}
