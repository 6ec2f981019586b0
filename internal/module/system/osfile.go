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
	Help: "Asks about a file or acts on it. Alone, or with FullPathName?, it gives the absolute path; Path?, FileName?, " +
		"Name? and Extension? give parts of the name. Exists?, Directory?, Bytes?, Update? and Access? ask about the file, " +
		"and Hash:: (MD5, SHA1, SHA256, CRC, 32 or 64) digests it. Copy::, Move:: (Move::: replaces the target), Rename:: " +
		"and Delete? act on it, and Directory:: takes Exists, Create, CreateIf or Remove. ListOf? lists the files that " +
		"match a name with * or ?, narrowed by Bytes:: and Update:: and widened by Hidden? and Nest?; for any other name it " +
		"lists the lines, through Filter:: if that is given. Table:: counts the lines that do not fit a table, among the " +
		"first Num::. IC:: true puts the name's last part in lower case, and false keeps it from being sought so.",
	Examples: []eval.Example{
		{Source: `= OSFile("reports/may.csv" Name?)`, Output: `Alpha:"may"`},
		{Source: `= OSFile("reports/may.csv" Exists?)`, Output: "Logical:No"},
	},
	Min: 1, Max: 2, Reach: sandbox.Files, Run: osFile,
	Tags: "FullPathName? Path? FileName? Name? Extension? Exists? Directory? Directory:: Bytes? Update? Access? " +
		"Copy:: Move:: Rename:: Delete? Hash:: HashMD5? Table:: Num:: Number:: IC:: " +
		"ListOf? ListOf:: Dim:: Hidden? Nest? Bytes:: Update:: Filter:: Width::",
}

// fileCall is one call of OSFile.
type fileCall struct {
	*eval.Ctx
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
	switch p, err := leftToRight(args[1:], f.act); {
	case err != nil || p.Valid():
		return p, err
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

func (f *fileCall) act(arg point.Point) (p point.Point, err error) {
	folder, base := splitName(f.name)
	stem, extension := base, ""
	if dot := strings.LastIndexByte(base, '.'); dot >= 0 {
		stem, extension = base[:dot], base[dot+1:]
	}
	switch form(arg) {
	case "FullPathName?":
		return f.fullPath()
	case "Path?":
		return f.Alpha.Text(folder), nil
	case "FileName?":
		return f.Alpha.Text(base), nil
	case "Name?":
		return f.Alpha.Text(stem), nil
	case "Extension?":
		return f.Alpha.Text(extension), nil
	case "Exists?", "Directory?", "Bytes?", "Update?", "Access?":
		return f.describe(arg.Tag().Name)
	case "Directory::":
		return f.directory(arg)
	case "Copy::", "Move::", "Rename::":
		return f.transfer(arg)
	case "Delete?":
		return f.remove()
	case "HashMD5?":
		return f.digest("MD5")
	case "Hash::":
		kind, err := f.AsWord(arg, "MD5", "SHA1", "SHA256", "CRC", "32", "64")
		if err != nil {
			return nothing, err
		}
		return f.digest(kind)
	case "IC::":
		var lower bool
		if lower, err = f.AsBool(arg); lower {
			f.name = folder + strings.ToLower(base)
		}
		f.exact = !lower
	case "Table::":
		f.table, err = layout.Named(f.Ctx, arg)
	case "Num::", "Number::":
		f.rows, err = f.AsInt(arg)
	default:
		err = f.listOption(arg)
	}
	return nothing, err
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
	if path = filepath.ToSlash(path); statErr == nil && info.IsDir() || strings.HasSuffix(f.name, "/") {
		path = strings.TrimSuffix(path, "/") + "/"
	}
	return f.Alpha.Text(path), err
}

func (f *fileCall) describe(what string) (point.Point, error) {
	if err := f.Guard.Allow(sandbox.OSFileInfo); err != nil && what != "Directory" && what != "Access" {
		return nothing, err
	}
	switch info, err := f.stat(); {
	case what == "Exists" && (err == nil || errors.Is(err, fs.ErrNotExist)):
		return f.Bool(err == nil), nil
	case err != nil:
		return nothing, err
	case what == "Directory":
		return f.Bool(info.IsDir()), nil
	case what == "Bytes":
		return f.Num.Real(float64(info.Size())), nil
	case what == "Update":
		return localTime(f.Ctx, info.ModTime())
	}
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

func (f *fileCall) transfer(arg point.Point) (point.Point, error) {
	name, err := f.AsText(arg)
	if err != nil {
		return nothing, err
	}
	to, err := f.Guard.Place(name)
	if err != nil {
		return nothing, err
	}
	if form(arg) == "Copy::" {
		from, err := f.find()
		if err == nil {
			err = copyFile(from, to)
		}
		return f.Alpha.Text("Copied " + f.name + " to " + name), err
	}
	from, err := f.Guard.FindEntry(f.name)
	if err != nil {
		return nothing, err
	}
	if _, err := os.Lstat(to); err == nil && (!arg.Tag().Marked || form(arg) == "Rename::") {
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
