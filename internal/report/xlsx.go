package report

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

// A workbook is made in two steps. First excelize builds all but the rows: the
// sheets, styles, page set-up, notes, images and charts. Then that small archive
// is copied out, and each sheet's rows, merges and links are streamed into it from
// the spool (xlsx_rows.go). Left to excelize, the whole archive and every link
// would be held in memory.
type workbook struct {
	*document
	file   *excelize.File
	styles map[cellStyle]workbookStyle
	names  map[string]bool       // of sheets, in lower case
	parts  map[string]*worksheet // by their paths in the archive
	err    error                 // excelize's first
}

// The limits of a worksheet.
const (
	maxSheetRows  = 1 << 20
	maxCellText   = 32767
	maxSheetLinks = 65530
	maxSheetName  = 31
	maxOutline    = 7
	maxPageBreaks = 1026
)

func (b *workbook) check(err error) {
	if b.err == nil && err != nil {
		b.err = fmt.Errorf("cannot make the workbook: %w", err)
	}
}

func writeWorkbook(d *document, w io.Writer) error {
	b := &workbook{document: d, file: excelize.NewFile(), styles: map[cellStyle]workbookStyle{}, names: map[string]bool{}, parts: map[string]*worksheet{}}
	defer b.file.Close()
	var sheets []*worksheet
	for i, s := range d.all {
		ws := &worksheet{book: b, Sheet: s, name: b.sheetName(s.label())}
		if i == 0 {
			b.check(b.file.SetSheetName("Sheet1", ws.name))
		} else {
			_, err := b.file.NewSheet(ws.name)
			b.check(err)
		}
		sheets, b.parts[fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)] = append(sheets, ws), ws
	}
	for _, ws := range sheets {
		ws.prepare()
	}
	b.check(b.file.SetDocProps(&excelize.DocProperties{Title: d.title(), Creator: d.setting(SetUser), Description: d.setting(SetMemo), Version: d.setting(SetVersion)}))
	frame, err := b.file.WriteToBuffer()
	b.check(err)
	if b.err != nil {
		return b.err
	}
	return b.fill(frame.Bytes(), w)
}

// sheetName makes a name legal and unique.
func (b *workbook) sheetName(wanted string) string {
	wanted = strings.Map(func(c rune) rune {
		if isControl(c) || strings.ContainsRune(`:\/?*[]`, c) {
			return '_'
		}
		return c
	}, wanted)
	for n, suffix := 2, ""; ; n++ {
		name := []rune(wanted)
		for len(utf16.Encode(name))+len(suffix) > maxSheetName {
			name = name[:len(name)-1]
		}
		text := strings.Trim(string(name), "' ") + suffix
		if key := strings.ToLower(text); text != "" && key != "history" && !b.names[key] {
			b.names[key] = true
			return strings.TrimSpace(text)
		}
		suffix = " (" + strconv.Itoa(n) + ")"
	}
}

// fill copies the archive that excelize made, adding the rows.
func (b *workbook) fill(frame []byte, w io.Writer) error {
	in, err := zip.NewReader(bytes.NewReader(frame), int64(len(frame)))
	if err != nil {
		return err
	}
	out := zip.NewWriter(w)
	out.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, 2) })
	for _, entry := range in.File {
		dir, base := path.Split(entry.Name)
		if ws := b.parts[entry.Name]; ws != nil {
			err = ws.fill(in, out, entry.Name)
		} else if owner := b.parts["xl/worksheets/"+strings.TrimSuffix(base, ".rels")]; dir != "xl/worksheets/_rels/" || owner == nil || owner.links == 0 {
			err = out.Copy(entry)
		}
		if err != nil {
			return err
		}
	}
	return out.Close()
}

// splice writes one part of the archive: the text of its frame, with what insert writes in place of mark.
func splice(out *zip.Writer, name, frame, mark string, insert func(*bufio.Writer)) error {
	before, after, found := strings.Cut(frame, mark)
	if !found {
		return fmt.Errorf("cannot make the workbook: %s lacks %s", name, mark)
	}
	part, err := out.Create(name)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(part, 64<<10)
	w.WriteString(before)
	insert(w)
	w.WriteString(after)
	return w.Flush()
}
