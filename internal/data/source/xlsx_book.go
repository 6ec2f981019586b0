package source

import (
	"archive/zip"
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/sys/parallel"
)

// workbook is an open .xlsx file. Its sheets are streamed, with each cell's stored type and format,
// which is what tells a date from a number.
type workbook struct {
	parts        map[string]*zip.File // by name in lower case
	sheets       []sheet
	strings      []string
	styles       []numberStyle
	is1904       bool
	uncalculated bool        // it asks to be calculated when it is opened
	merged       mergedCells // in the sheet read last, those lowest down that span several rows
}

type sheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  string
}

func damaged(err error) error { return fmt.Errorf("the workbook is damaged: %w", err) }

func openWorkbook(parts map[string]*zip.File, size int64) (*workbook, error) {
	// Sheets shrink to about a tenth. The zip reader holds each part to its declared size.
	const always, ratio = 32 << 20, 200
	book := &workbook{parts: parts}
	room := uint64(max(always, ratio*size))
	for _, part := range parts {
		if part.UncompressedSize64 > room {
			return nil, fmt.Errorf("the workbook inflates to more than %d times its size, which is the limit; if it is genuine, save it as CSV", ratio)
		}
		room -= part.UncompressedSize64
	}
	main := "xl/workbook.xml"
	if links, err := book.links(""); err == nil && links["officeDocument"] != "" {
		main = links["officeDocument"]
	}
	switch {
	case path.Ext(main) == ".bin":
		return nil, errors.New("this is a binary .xlsb workbook; save it as .xlsx or CSV")
	case book.parts[main] == nil || path.Ext(main) != ".xml":
		return nil, errors.New("this is an Office document but not an .xlsx workbook; save the table as .xlsx or CSV")
	}
	return book, book.readIndex(main)
}

func (book *workbook) readIndex(main string) error {
	var index struct {
		Properties struct {
			Is1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad string `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []sheet `xml:"sheets>sheet"`
	}
	if err := book.unmarshal(main, &index); err != nil {
		return err
	}
	links, err := book.links(main)
	if err != nil {
		return err
	}
	book.is1904 = isTrue(index.Properties.Is1904)
	book.uncalculated = isTrue(index.Calculation.OnLoad)
	for _, s := range index.Sheets {
		s.part = links[s.ID]
		book.sheets = append(book.sheets, s)
	}
	if len(book.sheets) == 0 {
		return errors.New("this is not a workbook with sheets")
	}
	locate := func(kind string) string {
		if links[kind] != "" {
			return links[kind]
		}
		return strings.ToLower(path.Join(path.Dir(main), kind+".xml"))
	}
	if name := locate("styles"); book.parts[name] != nil {
		if err := book.readStyles(name); err != nil {
			return err
		}
	}
	if name := locate("sharedStrings"); book.parts[name] != nil {
		return book.readStrings(name)
	}
	return nil
}

// links returns the parts that a part refers to, by id and also by the last word of their type.
func (book *workbook) links(from string) (map[string]string, error) {
	var list struct {
		Links []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	dir, name := path.Split(from)
	err := book.unmarshal(dir+"_rels/"+name+".rels", &list)
	links := map[string]string{}
	for _, link := range list.Links {
		target, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			target = path.Join(dir, target)
		}
		links[link.ID], links[path.Base(link.Type)] = strings.ToLower(target), strings.ToLower(target)
	}
	return links, err
}

// open calls read with the content of one part.
func (book *workbook) open(name string, read func(io.Reader) error) error {
	part := book.parts[name]
	if part == nil {
		return damaged(fmt.Errorf("the part %q is missing", name))
	}
	r, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer r.Close()
	err = read(r)
	if _, placed := err.(*Error); err != nil && !placed {
		return damaged(err)
	}
	return err
}

func (book *workbook) unmarshal(name string, into any) error {
	return book.open(name, func(r io.Reader) error {
		dec, err := NewXMLDecoder(r)
		if err != nil {
			return err
		}
		return dec.Decode(into)
	})
}

// scan calls read with the tags of one part. It may return the io.EOF that follows the last.
func (book *workbook) scan(name string, read func(*tagScanner) error) error {
	return book.open(name, func(r io.Reader) error {
		// Unpacking takes as long as scanning, so another core does it.
		unpacked, w := io.Pipe()
		var unpacking parallel.Group
		unpacking.Go(func() {
			defer w.Close()
			large := bufio.NewWriterSize(w, 32<<10)
			_, err := large.ReadFrom(charset.NewReader(r, charset.Encoding{}))
			w.CloseWithError(cmp.Or(err, large.Flush()))
		})
		defer unpacking.Wait()
		defer unpacked.Close()
		if err := read(&tagScanner{window: window{src: unpacked}}); err != io.EOF {
			return err
		}
		return nil
	})
}

func (book *workbook) readStrings(name string) error {
	return book.scan(name, func(tags *tagScanner) error {
		var content cellContent
		for {
			if err := tags.next(); err != nil {
				return err
			}
			if !tags.opens || !tags.is("si") {
				continue
			}
			if err := content.read(tags); err != nil {
				return err
			}
			book.strings = append(book.strings, unescapeCell(string(content.text)))
		}
	})
}
