package system

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"hash/crc32"
	"hash/fnv"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var osFileModule = &eval.Module{
	Name:  "OSFile",
	Usage: "OSFile(name)\nOSFile(name tag)\nOSFile(pattern ListOf? [Dim:d] [tags])",
	Help: "Asks about a file or acts on it. With no tag it gives the absolute path. The tags act from left to right, and one that " +
		"gives a result ends the call; lists and Table:: wait for the last, so their modifiers may follow them.",
	Examples: []eval.Example{
		{Source: `= OSFile("reports/may.csv" Name?)`, Output: `Alpha:"may"`},
		{Source: `= OSFile("reports/may.csv" Exists?)`, Output: "Logical:No"},
	},
	Min: 1, Max: 2, Reach: sandbox.Files, Run: osFile,
	Params: osFileParams,
}

var osFileParams = eval.Declare(func(f *fileCall) []eval.Param {
	return []eval.Param{
		eval.InOrder("name", "the file, or a pattern with * and ?"),
		eval.Action("IC::logical", f, (*fileCall).setCase, "true puts the name's last part in lower case, and false keeps it from being sought so"),
		eval.Question("FullPathName?", f, (*fileCall).fullPath, "gives the absolute path"),
		eval.Question("Path?", f, (*fileCall).folder, "gives the folders in the name"),
		eval.Question("FileName?", f, (*fileCall).base, "gives the name without its folders"),
		eval.Question("Name?", f, (*fileCall).stem, "gives the name without its folders and extension"),
		eval.Question("Extension?", f, (*fileCall).extension, "gives what follows the last dot"),

		eval.Question("Exists?", f, (*fileCall).exists, "tells whether there is such a file or folder"),
		eval.Question("Directory?", f, (*fileCall).isFolder, "tells whether it is a folder"),
		eval.Question("Bytes?", f, (*fileCall).length, "gives its size"),
		eval.Question("Update?", f, (*fileCall).updated, "tells when it was last changed"),
		eval.Question("Access?", f, (*fileCall).accessed, "tells when it was last read"),
		eval.Answer("Hash::kind", f, (*fileCall).hash, "digests it, by MD5, SHA1, SHA256, CRC, 32 or 64"),
		eval.Question("HashMD5?", f, (*fileCall).hashMD5, "the same as Hash::MD5"),
		eval.ArgAs("Table::t", &f.table, layout.Named, "counts the lines that do not fit the table"),
		eval.Arg("Num::n, Number::n", &f.rows, "makes Table:: check only the first n lines; with 0, the first bad line fails"),

		eval.Answer("Copy::to", f, (*fileCall).copy, "copies the file"),
		eval.Answer("Move::to", f, (*fileCall).move, "moves the file; with three colons it replaces a target that exists"),
		eval.Answer("Rename::to", f, (*fileCall).rename, "moves the file, and fails if the target exists"),
		eval.Question("Delete?", f, (*fileCall).remove, "deletes the file"),
		eval.Answer("Directory::action", f, (*fileCall).directory, "acts on a folder: Exists, Create, CreateIf, or Remove (also Delete)"),

		eval.Action("ListOf?", f, (*fileCall).chooseListing, "lists the files that match a name with * or ?, and for any other name the lines"),
		eval.Word("ListOf::what", &f.listing, []string{"Files", "Contents"}, "lists the files or the lines, whatever the name"),
		eval.Arg("dimension", &f.dim, "that of the list's points; Alpha by default").Of(""),
		eval.Arg("Dim::d", &f.dim, "the same as the dimension alone").Of(""),
		eval.Arg("Hidden?", &f.hidden, "also lists names that start with a dot"),
		eval.Arg("Nest?", &f.nest, "lists all the files beneath each folder that matches"),
		eval.ArgAs("Bytes::sizes", &f.size, asSizes, "lists only files of that size: a value, a range or a comparison"),
		eval.ArgAs("Update::times", &f.update, asTimes, "lists only files that were last changed then"),
		eval.ArgAs("Filter::@x", &f.filter, asFilter, "is evaluated for each line: true keeps it, false drops it, UV4:none ends the list, and anything else replaces it"),
		eval.Ignored("Width::n", "lines are kept whole"),
	}
})

// fileCall is one call of OSFile.
type fileCall struct {
	*eval.Ctx
	eval.Answered
	name  string
	exact bool // the name is not sought in lower case

	// Lists and table checks wait for the last tag, as their modifiers may follow them.
	listing      string // "Files" or "Contents"
	dim          *point.Dim
	hidden, nest bool
	size, update point.Point
	filter       point.Point
	table        *layout.Table
	rows         int64 // how many to check against the table; -1 if not given
}

func osFile(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if args[0].Tag() != nil {
		return nothing, eval.Want(args[0], "a file's name first")
	}
	f := &fileCall{Ctx: c, name: args[0].Plain(), dim: c.Alpha, rows: -1}
	if f.name == "" {
		return nothing, eval.Failf("the file's name is empty")
	}
	switch err := osFileParams.Read(c, args[1:], f); {
	case err != nil || f.Result.Valid():
		return f.Result, err
	case len(args) == 1:
		return f.fullPath()
	case f.table != nil:
		return f.checkTable()
	case f.listing == "Files":
		return f.listFiles()
	case f.listing == "Contents":
		return f.listLines()
	}
	return nothing, eval.Failf("there is nothing to do; add a tag such as ListOf? or Exists?")
}

func (f *fileCall) setCase(tag point.Point) error {
	lower, err := f.AsBool(tag)
	if lower {
		folder, base := splitName(f.name)
		f.name = folder + strings.ToLower(base)
	}
	f.exact = !lower
	return err
}

func (f *fileCall) folder() (point.Point, error) {
	folder, _ := splitName(f.name)
	return f.Alpha.Text(folder), nil
}

func (f *fileCall) base() (point.Point, error) {
	_, base := splitName(f.name)
	return f.Alpha.Text(base), nil
}

func (f *fileCall) stem() (point.Point, error) {
	_, base := splitName(f.name)
	return f.Alpha.Text(strings.TrimSuffix(base, filepath.Ext(base))), nil
}

func (f *fileCall) extension() (point.Point, error) {
	_, base := splitName(f.name)
	return f.Alpha.Text(strings.TrimPrefix(filepath.Ext(base), ".")), nil
}

// splitName cuts a V4 file name after its folders and logical name.
func splitName(name string) (folder, base string) {
	cut := strings.LastIndexAny(name, "/"+string(filepath.Separator)) + 1
	if cut == 0 {
		cut = len(sandbox.LogicalPrefix(name))
	}
	return name[:cut], name[cut:]
}

func (f *fileCall) find() (string, error) {
	if f.exact {
		return f.Guard.FindExact(f.name)
	}
	return f.Guard.Find(f.name)
}

func (f *fileCall) stat() (fs.FileInfo, error) {
	path, err := f.find()
	if err != nil {
		return nil, err
	}
	return os.Stat(path)
}

func (f *fileCall) fullPath() (point.Point, error) {
	path, err := f.find()
	if errors.Is(err, fs.ErrNotExist) {
		path, err = f.Guard.Place(f.name)
	}
	if err == nil {
		path, err = filepath.Abs(path)
	}
	info, statErr := os.Stat(path)
	path = filepath.ToSlash(path)
	if statErr == nil && info.IsDir() || strings.HasSuffix(f.name, "/") {
		path = strings.TrimSuffix(path, "/") + "/"
	}
	return f.Alpha.Text(path), err
}

// guardedStat is stat for the questions that Secure(OSFileInfo::) forbids.
func (f *fileCall) guardedStat() (fs.FileInfo, error) {
	if err := f.Guard.Allow(sandbox.OSFileInfo); err != nil {
		return nil, err
	}
	return f.stat()
}

func (f *fileCall) exists() (point.Point, error) {
	_, err := f.guardedStat()
	if errors.Is(err, fs.ErrNotExist) {
		return f.False, nil
	}
	return f.True, err
}

func (f *fileCall) isFolder() (point.Point, error) {
	info, err := f.stat()
	if err != nil {
		return nothing, err
	}
	return f.Bool(info.IsDir()), nil
}

func (f *fileCall) length() (point.Point, error) {
	info, err := f.guardedStat()
	if err != nil {
		return nothing, err
	}
	return f.Num.Real(float64(info.Size())), nil
}

func (f *fileCall) updated() (point.Point, error) {
	info, err := f.guardedStat()
	if err != nil {
		return nothing, err
	}
	return localTime(f.Ctx, info.ModTime())
}

func (f *fileCall) accessed() (point.Point, error) {
	path, err := f.find()
	if err != nil {
		return nothing, err
	}
	accessed, err := accessTime(path)
	if err != nil {
		return nothing, err
	}
	return localTime(f.Ctx, accessed)
}

func (f *fileCall) directory(arg point.Point) (point.Point, error) {
	action, err := f.AsWord(arg, "Exists", "Create", "CreateIf", "Remove", "Delete")
	if err == nil {
		err = f.Guard.Allow(sandbox.OSFileInfo)
	}
	if err != nil {
		return nothing, err
	}
	f.exact = f.exact || action != "Exists"
	info, err := f.stat()
	isFolder := err == nil && info.IsDir()
	switch {
	case errors.Is(err, sandbox.ErrRefused):
		return nothing, err
	case action == "Exists":
		return f.Bool(isFolder), nil
	case action == "CreateIf" && isFolder:
		return f.False, nil
	case action == "Create" || action == "CreateIf":
		path, err := f.Guard.Place(f.name)
		if err == nil {
			err = os.Mkdir(path, 0o777)
		}
		return f.True, err
	case !isFolder:
		return nothing, eval.Failf("there is no folder %s", f.name)
	}
	path, err := f.Guard.FindEntry(f.name)
	if err == nil {
		err = os.Remove(path)
	}
	return f.True, err
}

func (f *fileCall) remove() (point.Point, error) {
	path, err := f.Guard.FindEntry(f.name)
	if err != nil {
		return nothing, err
	}
	if info, err := os.Lstat(path); err == nil && info.IsDir() {
		return nothing, eval.Failf("%s is a folder; use Directory::Remove", f.name)
	}
	return f.Alpha.Text("Deleted " + f.name), os.Remove(path)
}

// target reads the name that a file is to get, and finds its place.
func (f *fileCall) target(tag point.Point) (name, path string, err error) {
	if name, err = f.AsText(tag); err == nil {
		path, err = f.Guard.Place(name)
	}
	return name, path, err
}

func (f *fileCall) copy(tag point.Point) (point.Point, error) {
	name, to, err := f.target(tag)
	if err != nil {
		return nothing, err
	}
	from, err := f.find()
	if err != nil {
		return nothing, err
	}
	return f.Alpha.Text("Copied " + f.name + " to " + name), copyFile(from, to)
}

func (f *fileCall) move(tag point.Point) (point.Point, error) {
	return f.relocate(tag, tag.Tag().Marked)
}
func (f *fileCall) rename(tag point.Point) (point.Point, error) { return f.relocate(tag, false) }

func (f *fileCall) relocate(tag point.Point, replace bool) (point.Point, error) {
	name, to, err := f.target(tag)
	if err != nil {
		return nothing, err
	}
	from, err := f.Guard.FindEntry(f.name)
	if err != nil {
		return nothing, err
	}
	if _, err := os.Lstat(to); err == nil && !replace {
		return nothing, eval.Failf("%s exists already; Move::: with three colons replaces it", name)
	}
	if err = os.Rename(from, to); errors.Is(err, errOtherVolume) {
		if err = copyFile(from, to); err == nil {
			err = os.Remove(from)
		}
	}
	return f.Alpha.Text("Moved " + f.name + " to " + name), err
}

func copyFile(from, to string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	out, err := atomicfile.Create(to)
	if err != nil {
		return err
	}
	defer out.Abort()
	if _, err := io.Copy(out, in); err != nil {
		return err
	}
	if _, err := os.Stat(to); err == nil {
		return out.Commit()
	}
	// A new copy is as private, and as executable, as its original.
	info, err := in.Stat()
	if err == nil {
		err = out.Chmod(info.Mode().Perm())
	}
	if err != nil {
		return err
	}
	return out.Commit()
}

func (f *fileCall) open() (*os.File, error) {
	path, err := f.find()
	if err != nil {
		return nil, err
	}
	return os.Open(path)
}

func (f *fileCall) hashMD5() (point.Point, error) { return f.digest("MD5") }

func (f *fileCall) hash(tag point.Point) (point.Point, error) {
	kind, err := f.AsWord(tag, "MD5", "SHA1", "SHA256", "CRC", "32", "64")
	if err != nil {
		return nothing, err
	}
	return f.digest(kind)
}

func (f *fileCall) digest(kind string) (point.Point, error) {
	file, err := f.open()
	if err != nil {
		return nothing, err
	}
	defer file.Close()
	h := map[string]hash.Hash{"MD5": md5.New(), "SHA1": sha1.New(), "SHA256": sha256.New(),
		"CRC": crc32.NewIEEE(), "32": fnv.New32(), "64": fnv.New64()}[kind]
	for err == nil {
		if _, err = io.CopyN(h, file, 16<<20); err == nil {
			err = f.Poll()
		}
	}
	if err != io.EOF {
		return nothing, err
	}
	switch h := h.(type) {
	case hash.Hash32:
		return f.Int.Int(int64(int32(h.Sum32()))), nil
	case hash.Hash64:
		return f.Int2.Pair(int64(int32(h.Sum64())), int64(h.Sum64())>>32), nil
	}
	return f.Alpha.Text(hex.EncodeToString(h.Sum(nil))), nil
}

func (f *fileCall) checkTable() (point.Point, error) {
	if _, err := f.find(); err != nil {
		return nothing, err
	}
	bad, first, err := layout.CountBad(f.Ctx, f.table, f.name, int(f.rows))
	if err == nil && f.rows == 0 {
		err = first
	}
	return f.Int.Int(int64(bad)), err
}
