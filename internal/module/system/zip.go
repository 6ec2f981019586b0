package system

import (
	"archive/zip"
	"bufio"
	"cmp"
	"compress/flate"
	"io"
	"os"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var zipModule = &eval.Module{
	Name:  "Zip",
	Usage: "Zip(Create::file [Id::x])\nZip([Id::x] Data::file [Name::n])\nZip([Id::x] text Name::n)\nZip([Id::x] Close?)\nZip(Open::file ListOf?)",
	Help: "Writes and lists zip archives. The arguments act from left to right, and the call gives the last result. To add an " +
		"entry gives its stored size divided by its original size. No entry's name leads out of the folder where the archive is " +
		"unpacked.",
	Examples: []eval.Example{{
		Source: "Eval Zip(Create::\"notes.zip\" \"hello\" Name::\"a.txt\" Close?)\n= ListSize(Zip(Open::\"notes.zip\" ListOf?))",
		Output: "Int:1",
	}},
	Max: eval.Many, Params: zipParams, Reach: sandbox.Files, Run: runZip,
}

var zipParams = eval.Declare(func(z *zipCall) []eval.Param {
	return []eval.Param{
		eval.Action("Create::file", z, (*zipCall).create, "starts an archive, which appears when Close? or the end of the run finishes it"),
		eval.Action("Id::x", z, (*zipCall).choose, "names a new archive, or chooses among those that are open"),
		eval.Action("Data::file, Text::file", z, (*zipCall).addEntry, "adds a file unchanged, under the Name:: that follows or else its own"),
		eval.InOrder("text…", "is added under the Name:: that follows"),
		eval.Action("Name::n", z, (*zipCall).strayName, "names the entry before it"),
		eval.Action("Close?", z, (*zipCall).closeCurrent, "finishes the archive"),
		eval.Arg("Open::file", &z.reading, "the archive for ListOf?"),
		eval.Action("ListOf?", z, (*zipCall).list, "lists (name bytes time storedbytes) for each entry"),
	}
})

// An archive is a zip file that is being written.
type archive struct {
	id, name string
	file     *atomicfile.File
	buffer   *bufio.Writer
	writer   *zip.Writer
	entry    *deflater // of the entry being written
	spoiled  error     // an entry is incomplete, so the archive must not appear
}

// A deflater counts its output. It can be closed early, to learn an entry's size before the next one starts.
type deflater struct {
	*flate.Writer
	out    io.Writer
	size   int64
	closed bool
}

type deflated deflater

func (d *deflated) Write(b []byte) (int, error) {
	d.size += int64(len(b))
	return d.out.Write(b)
}

func (d *deflater) Close() error {
	if d.closed {
		return nil
	}
	d.closed = true
	return d.Writer.Close()
}

type archives struct{ open []*archive }

// Close finishes the archives that the program has left open.
func (z *archives) Close() (err error) {
	for len(z.open) > 0 {
		err = cmp.Or(err, z.finish(z.open[0]))
	}
	return err
}

func (z *archives) finish(a *archive) error {
	z.open = slices.DeleteFunc(z.open, func(other *archive) bool { return other == a })
	defer a.file.Abort()
	if err := cmp.Or(a.spoiled, a.writer.Close(), a.buffer.Flush()); err != nil {
		return eval.Failf("%s is not written: %w", a.name, err)
	}
	return a.file.Commit()
}

// zipCall is one call of Zip.
type zipCall struct {
	*eval.Ctx
	*archives
	id      string
	chosen  *archive
	reading string // the name given by Open::

	rest   []point.Point // the arguments after the one that is acting
	result point.Point
}

func runZip(c *eval.Ctx, args []point.Point) (_ point.Point, err error) {
	z := &zipCall{Ctx: c, archives: point.State[archives](c.Space), rest: args}
	for len(z.rest) > 0 {
		if arg := z.next(); arg.Tag() == nil {
			err = z.addEntry(arg)
		} else {
			err = zipParams.ReadTag(c, arg, z)
		}
		if err != nil {
			return nothing, err
		}
	}
	if !z.result.Valid() {
		return nothing, eval.Failf("there is nothing to do; add Create::, a file or text to add, Close? or ListOf?")
	}
	return z.result, nil
}

func (z *zipCall) next() point.Point {
	arg := z.rest[0]
	z.rest = z.rest[1:]
	return arg
}

func (z *zipCall) addEntry(arg point.Point) (err error) {
	var name point.Point
	if len(z.rest) > 0 && form(z.rest[0]) == "Name::" {
		name = z.next()
	}
	z.result, err = z.add(arg, name)
	return err
}

// strayName meets a Name:: that addEntry has not taken.
func (*zipCall) strayName(point.Point) error {
	return eval.Failf("Name:: must follow the file or text that it names")
}

func (z *zipCall) closeCurrent(point.Point) error {
	a, err := z.current()
	if err != nil {
		return err
	}
	z.chosen = nil
	z.result = z.Alpha.Text(a.name)
	return z.finish(a)
}

func (z *zipCall) choose(arg point.Point) error {
	id, err := z.AsText(arg)
	z.id, z.chosen = strings.ToLower(id), nil
	for _, a := range z.open {
		if a.id == z.id {
			z.chosen = a
		}
	}
	return err
}

func (z *zipCall) current() (*archive, error) {
	switch {
	case z.chosen != nil:
		return z.chosen, nil
	case z.id != "":
		return nil, eval.Failf("no archive with the id %s is open", z.id)
	case len(z.open) != 1:
		return nil, eval.Failf("%d archives are open; start one with Create::, or choose one with Id::", len(z.open))
	}
	return z.open[0], nil
}

// create starts an archive, whose id stands before the tag or among the rest of the arguments.
func (z *zipCall) create(arg point.Point) error {
	name, err := z.AsText(arg)
	at := slices.IndexFunc(z.rest, func(p point.Point) bool { return form(p) == "Id::" })
	if err == nil && at >= 0 && (z.id == "" || z.chosen != nil) {
		err = z.choose(z.rest[at])
	}
	if err != nil {
		return err
	}
	if z.id != "" && z.chosen != nil {
		return eval.Failf("an archive with the id %s is open already", z.id)
	}
	target, err := z.Guard.Place(name)
	if err != nil {
		return err
	}
	file, err := atomicfile.Create(target)
	if err != nil {
		return err
	}
	a := &archive{id: z.id, name: name, file: file, buffer: bufio.NewWriterSize(file, 64<<10)}
	a.writer = zip.NewWriter(a.buffer)
	a.writer.RegisterCompressor(zip.Deflate, func(out io.Writer) (_ io.WriteCloser, err error) {
		a.entry = &deflater{out: out}
		a.entry.Writer, err = flate.NewWriter((*deflated)(a.entry), flate.DefaultCompression)
		return a.entry, err
	})
	z.open = append(z.open, a)
	z.chosen = a
	z.result = z.Alpha.Text(name)
	return nil
}

// add stores a file or a text. named is the Name:: tag, or nothing.
func (z *zipCall) add(arg, named point.Point) (point.Point, error) {
	a, err := z.current()
	if err != nil {
		return nothing, err
	}
	text, err := z.AsText(arg)
	name := text[len(sandbox.LogicalPrefix(text)):]
	if err == nil && named.Valid() {
		name, err = z.AsText(named)
		if err == nil && slices.Contains(strings.Split(strings.ReplaceAll(name, `\`, "/"), "/"), "..") {
			err = eval.Failf("the name %s would lead out of the folder where the archive is unpacked", name)
		}
	}
	name = entryName(name)
	switch {
	case err != nil:
		return nothing, err
	case arg.Tag() == nil && !named.Valid() || name == "":
		return nothing, eval.Failf("the entry needs a name; put Name:: after it")
	case arg.Tag() == nil:
		header := &zip.FileHeader{Name: name, Modified: time.Now()}
		header.SetMode(0o644)
		return z.write(a, header, strings.NewReader(text))
	}
	source, err := z.Guard.Find(text)
	if err != nil {
		return nothing, err
	}
	file, err := os.Open(source)
	if err != nil {
		return nothing, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil || info.IsDir() {
		return nothing, cmp.Or(err, eval.Failf("%s is a folder; add its files with OSFile(… ListOf? Nest?)", text))
	}
	header := &zip.FileHeader{Name: name, Modified: info.ModTime()}
	header.SetMode(info.Mode().Perm())
	return z.write(a, header, file)
}

// entryName drops whatever would put an entry outside its folder: a drive, a leading slash, and "..".
func entryName(name string) string {
	if len(name) >= 2 && name[1] == ':' {
		name = name[2:]
	}
	return path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:]
}

func (z *zipCall) write(a *archive, header *zip.FileHeader, content io.Reader) (point.Point, error) {
	header.Method = zip.Deflate
	w, err := a.writer.CreateHeader(header)
	var size, n int64
	for ; err == nil; size += n {
		if n, err = io.CopyN(w, content, 4<<20); err == nil {
			err = z.Poll()
		}
	}
	if err == io.EOF {
		err = a.entry.Close()
	}
	if err != nil || size == 0 {
		a.spoiled = cmp.Or(a.spoiled, err)
		return z.Num.Real(0), err
	}
	return z.Num.Real(float64(a.entry.size) / float64(size)), nil
}

func (z *zipCall) list(point.Point) error {
	if z.reading == "" {
		return eval.Failf("ListOf? needs Open:: before it")
	}
	source, err := z.Guard.Find(z.reading)
	if err != nil {
		return err
	}
	r, err := zip.OpenReader(source)
	if r == nil {
		return eval.Failf("%s cannot be read as a zip archive: %w", z.reading, err)
	}
	defer r.Close()
	var entries []point.Point
	for _, f := range r.File {
		// Without an extended time stamp an entry has only the time on its maker's clock, which reads as UTC.
		when, _ := localTime(z.Ctx, f.Modified)
		if f.Modified.Location() == time.UTC {
			when, _ = z.UDT.Read(f.Modified.Format("02-Jan-2006:15:04:05"))
		}
		if !when.Valid() {
			when = z.UDT.Date(z.UDT.DateType().None())
		}
		entries = append(entries, z.MakeList(z.Alpha.Text(f.Name), z.Int.Int(int64(f.UncompressedSize64)), when, z.Int.Int(int64(f.CompressedSize64))))
	}
	z.result = z.MakeList(entries...)
	return nil
}
