package source

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"
)

// readZip reads a workbook, or else the one data file that an archive holds.
func (d *Data) readZip(f *File, r io.ReaderAt, size int64) error {
	archive, err := zip.NewReader(r, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return fmt.Errorf("the workbook or zip file is damaged or cut short: %w", err)
	}
	archive.RegisterDecompressor(zip.Deflate, flate.NewReader) // faster than the standard one
	const encrypted = 1                                        // a bit of a member's flags
	if slices.ContainsFunc(archive.File, func(member *zip.File) bool { return member.Flags&encrypted != 0 }) {
		return errors.New("the zip file is encrypted; unpack it with its password")
	}
	parts := map[string]*zip.File{}
	for _, member := range archive.File {
		parts[strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(member.Name, `\`, "/"), "/"))] = member
	}
	switch {
	case parts["xl/workbook.xml"] != nil || parts["_rels/.rels"] != nil:
		return d.readWorkbook(f, parts, size)
	case parts["content.xml"] != nil && parts["mimetype"] != nil:
		return errors.New("this is an OpenDocument file, such as .ods; save it as .xlsx or CSV")
	case f.Member != "":
		return errors.New("this is a zip file inside another; unpack it")
	}
	member, err := onlyDataFile(archive.File)
	if err != nil {
		return err
	}
	content, err := member.Open()
	if err != nil {
		return fmt.Errorf("%s cannot be unpacked: %w", member.Name, err)
	}
	defer content.Close()
	f.Member, f.extension = member.Name, extension(member.Name)
	return d.readAnyKind(f, content)
}

// onlyDataFile passes over folders, hidden files and the documents that come with data.
func onlyDataFile(members []*zip.File) (*zip.File, error) {
	var found *zip.File
	var names []string
	for _, member := range members {
		name := strings.ToLower(path.Base(member.Name))
		stem := strings.TrimSuffix(name, path.Ext(name))
		switch {
		case member.FileInfo().IsDir(), strings.HasPrefix(name, "."), name == "thumbs.db":
		case slices.Contains([]string{"readme", "license", "licence"}, stem):
		case slices.Contains([]string{".md", ".pdf", ".html", ".htm", ".docx", ".rtf"}, path.Ext(name)):
		default:
			found, names = member, append(names, member.Name)
		}
	}
	switch len(names) {
	case 0:
		return nil, errors.New("the zip file holds no data file")
	case 1:
		return found, nil
	}
	return nil, fmt.Errorf("the zip file holds %d files (%s); unpack it, and load one of them or a pattern", len(names), clip(strings.Join(names, ", ")))
}
