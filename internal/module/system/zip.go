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
	Help: "Writes and lists zip archives. Create:: starts one, which appears when Close? or the end of the run finishes " +
		"it; Id:: chooses among several. Data:: or Text:: adds a file unchanged, under a Name:: that follows or else its " +
		"own, and untagged text is added under its Name::; each gives the stored size divided by the original size. No " +
		"entry's name leads out of the folder where the archive is unpacked. Open:: with ListOf? lists " +
		"(name bytes time storedbytes) for each entry. One call may do several of these, and gives the last result.",
	Examples: []eval.Example{{
		Source: "Eval Zip(Create::\"notes.zip\" \"hello\" Name::\"a.txt\" Close?)\n= ListSize(Zip(Open::\"notes.zip\" ListOf?))",
		Output: "Int:1",
	}},
	Max: eval.Many, Tags: "Create:: Id:: Text:: Data:: Name:: Close? Open:: ListOf?", Reach: sandbox.Files, Run: runZip,
}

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
}

func runZip(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	z := &zipCall{Ctx: c, archives: point.State[archives](c.Space)}
	for len(args) > 0 && err == nil {
		arg := args[0]
		switch args = args[1:]; form(arg) {
		case "Id::":
			err = z.choose(arg)
		case "Create::":
			result, err = z.create(arg, args)
		case "Open::":
			z.reading, err = c.AsText(arg)
		case "ListOf?":
			result, err = z.list()
		case "Close?":
			var a *archive
			if a, err = z.current(); err == nil {
				result, err, z.chosen = c.Alpha.Text(a.name), z.finish(a), nil
			}
		case "Name::":
			err = eval.Failf("Name:: must follow the file or text that it names")
		default:
			var name point.Point
			if len(args) > 0 && form(args[0]) == "Name::" {
				name, args = args[0], args[1:]
			}
			result, err = z.add(arg, name)
		}
	}
	if err == nil && !result.Valid() {
		err = eval.Failf("there is nothing to do; add Create::, a file or text to add, Close? or ListOf?")
	}
	return result, err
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
func (z *zipCall) create(arg point.Point, rest []point.Point) (point.Point, error) {
	name, err := z.AsText(arg)
	if at := slices.IndexFunc(rest, func(p point.Point) bool { return form(p) == "Id::" }); err == nil && at >= 0 && (z.id == "" || z.chosen != nil) {
		err = z.choose(rest[at])
	}
	if err != nil {
		return nothing, err
	}
	if z.id != "" && z.chosen != nil {
		return nothing, eval.Failf("an archive with the id %s is open already", z.id)
	}
	target, err := z.Guard.Place(name)
	if err != nil {
		return nothing, err
	}
	file, err := atomicfile.Create(target)
	if err != nil {
		return nothing, err
	}
	a := &archive{id: z.id, name: name, file: file, buffer: bufio.NewWriterSize(file, 64<<10)}
	a.writer = zip.NewWriter(a.buffer)
	a.writer.RegisterCompressor(zip.Deflate, func(out io.Writer) (_ io.WriteCloser, err error) {
		a.entry = &deflater{out: out}
		a.entry.Writer, err = flate.NewWriter((*deflated)(a.entry), flate.DefaultCompression)
		return a.entry, err
	})
	z.open, z.chosen = append(z.open, a), a
	return z.Alpha.Text(name), nil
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
	switch name = entryName(name); {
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

func (z *zipCall) list() (point.Point, error) {
	if z.reading == "" {
		return nothing, eval.Failf("ListOf? needs Open:: before it")
	}
	source, err := z.Guard.Find(z.reading)
	if err != nil {
		return nothing, err
	}
	r, err := zip.OpenReader(source)
	if r == nil {
		return nothing, eval.Failf("%s cannot be read as a zip archive: %w", z.reading, err)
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
	return z.MakeList(entries...), nil
}
