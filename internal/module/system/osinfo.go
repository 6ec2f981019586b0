package system

import (
	"cmp"
	"encoding/binary"
	"net"
	"os"
	"os/user"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var osInfoModule = &eval.Module{
	Name:     "OSInfo",
	Usage:    "OSInfo(tag)\nOSInfo(Volume::path tag)",
	Help:     "Tells of the machine and the process, or after Volume:: of a file system. The first question ends the call.",
	Examples: []eval.Example{{Source: "= {OSInfo(Processors?) >= 1}", Output: "Logical:Yes"}},
	Reach:    sandbox.Files, Run: osInfo,
	Params: osInfoParams,
}

var osInfoParams = eval.Declare(func(q *inquiry) []eval.Param {
	return []eval.Param{
		eval.Question("OS?", q, (*inquiry).system, "gives the operating system: LINUX, WINNT, MACOS or another"),
		eval.Question("CPU?", q, (*inquiry).processor, "gives the kind of processor: x86, ARM or another"),
		eval.Question("Bits?", q, (*inquiry).bits, "gives 32 or 64"),
		eval.Question("Endian?", q, (*inquiry).byteOrder, "gives Little or Big"),
		eval.Question("Processors?", q, (*inquiry).processors, "counts the processors"),
		eval.Question("Name?", q, (*inquiry).name, "gives the host's name, or the volume's"),
		eval.Question("User?", q, (*inquiry).user, "gives the user's name"),
		eval.Question("Id?", q, (*inquiry).id, "gives the process's id, or the volume's"),
		eval.Question("ComFileExt?", q, (*inquiry).commandFiles, "gives the extension of command files"),
		eval.Question("Environment?", q, (*inquiry).variables, "lists the names of the environment variables"),
		eval.Answer("Environment::name", q, (*inquiry).variable, "gives the value of a logical name or an environment variable"),
		eval.Answer("ListOf::what", q, (*inquiry).list, "for Environment the same as Environment?, and for Volumes as Volume?"),
		eval.Question("CommandLine?", q, (*inquiry).arguments, "lists the program's arguments"),
		eval.Answer("CommandLine::All", q, (*inquiry).command, "lists the words of the whole command"),
		eval.Question("Directory?", q, (*inquiry).workingFolder, "gives the working folder"),
		eval.Answer("Directory::folder", q, (*inquiry).changeFolder, "changes the working folder, and gives the old one"),
		eval.Question("IPAddress?", q, (*inquiry).firstAddress, "gives the machine's address"),
		eval.Answer("IPAddress::version", q, (*inquiry).allAddresses, "lists all its addresses, for V4 or V6"),
		eval.Question("Volume?", q, (*inquiry).volumes, "lists the drives on Windows"),
		eval.Action("Volume::path", q, (*inquiry).chooseVolume, "chooses the volume that holds the path, for the question that follows"),
		eval.Question("Bytes?", q, (*inquiry).volumeSize, "gives the volume's (size free available), in millions of bytes"),
		eval.Question("Type?", q, (*inquiry).volumeType, "gives the volume's type"),
	}
})

// An inquiry is one call of OSInfo.
type inquiry struct {
	*eval.Ctx
	eval.Answered
	disk *volume // nil before Volume::
}

// A volume describes a file system. A text that the system cannot tell is "".
type volume struct {
	size, free, available uint64 // in bytes
	id, name, kind        string
}

func osInfo(c *eval.Ctx, args []point.Point) (point.Point, error) {
	q := &inquiry{Ctx: c}
	err := osInfoParams.Read(c, args, q)
	if err == nil && !q.Result.Valid() {
		err = eval.Failf("nothing is asked; add a tag such as OS? or Bytes?")
	}
	return q.Result, err
}

func (q *inquiry) system() (point.Point, error) {
	names := map[string]string{"windows": "WINNT", "darwin": "MACOS"}
	return q.UV4.Named(cmp.Or(names[runtime.GOOS], strings.ToUpper(runtime.GOOS))), nil
}

func (q *inquiry) processor() (point.Point, error) {
	names := map[string]string{"386": "x86", "amd64": "x86", "arm": "ARM", "arm64": "ARM"}
	return q.UV4.Named(cmp.Or(names[runtime.GOARCH], runtime.GOARCH)), nil
}

func (q *inquiry) bits() (point.Point, error)         { return q.Int.Int(strconv.IntSize), nil }
func (q *inquiry) processors() (point.Point, error)   { return q.Int.Int(int64(runtime.NumCPU())), nil }
func (q *inquiry) commandFiles() (point.Point, error) { return q.Alpha.Text(commandExtension), nil }
func (q *inquiry) volumes() (point.Point, error)      { return q.Texts(drives()), nil }

func (q *inquiry) byteOrder() (point.Point, error) {
	if binary.NativeEndian.Uint16([]byte{1, 0}) == 1 {
		return q.NId.Named("Little"), nil
	}
	return q.NId.Named("Big"), nil
}

func (q *inquiry) name() (point.Point, error) {
	if q.disk != nil {
		return q.Alpha.Text(q.disk.name), known(q.disk.name, "Name?")
	}
	name, err := os.Hostname()
	return q.Alpha.Text(name), err
}

func (q *inquiry) id() (point.Point, error) {
	if q.disk != nil {
		return q.Alpha.Text(q.disk.id), known(q.disk.id, "Id?")
	}
	return q.Int.Int(int64(os.Getpid())), nil
}

func (q *inquiry) user() (point.Point, error) {
	if u, err := user.Current(); err == nil {
		return q.Alpha.Text(u.Username), nil
	}
	return q.Alpha.Text(cmp.Or(os.Getenv("USER"), strconv.Itoa(os.Getuid()))), nil
}

func (q *inquiry) variables() (point.Point, error) {
	var names []string
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); name != "" {
			names = append(names, name)
		}
	}
	return q.Texts(names), nil
}

func (q *inquiry) variable(tag point.Point) (point.Point, error) {
	name, err := q.AsText(tag)
	if err != nil {
		return nothing, err
	}
	value, ok := q.Guard.Logical(name)
	if !ok {
		return nothing, eval.Failf("%s is neither a logical name nor an environment variable", name)
	}
	return q.Alpha.Text(value), nil
}

func (q *inquiry) list(tag point.Point) (point.Point, error) {
	switch what, err := q.AsWord(tag, "Environment", "Volumes"); {
	case err != nil:
		return nothing, err
	case what == "Environment":
		return q.variables()
	}
	return q.volumes()
}

func (q *inquiry) arguments() (point.Point, error) {
	if len(q.Args) == 0 {
		return nothing, eval.Failf("the program was given no arguments")
	}
	return q.Texts(q.Args), nil
}

func (q *inquiry) command(tag point.Point) (point.Point, error) {
	_, err := q.AsWord(tag, "All")
	return q.Texts(os.Args), err
}

func (q *inquiry) workingFolder() (point.Point, error) {
	path, err := filepath.Abs(q.Guard.Dir())
	return q.Alpha.Text(filepath.ToSlash(path)), err
}

func (q *inquiry) changeFolder(tag point.Point) (point.Point, error) {
	earlier, err := q.workingFolder()
	if err != nil {
		return nothing, err
	}
	name, err := q.AsText(tag)
	if err != nil {
		return nothing, err
	}
	return earlier, q.Guard.Chdir(name)
}

func (q *inquiry) chooseVolume(tag point.Point) error {
	name, err := q.AsText(tag)
	if err != nil {
		return err
	}
	path, err := q.Guard.Find(name)
	if err == nil {
		q.disk, err = volumeOf(path)
	}
	return err
}

func (q *inquiry) volumeSize() (point.Point, error) {
	if q.disk == nil {
		return nothing, eval.Failf("Bytes? needs Volume:: before it")
	}
	millions := func(n uint64) point.Point { return q.Num.Real(float64(n) / 1e6) }
	return q.MakeList(millions(q.disk.size), millions(q.disk.free), millions(q.disk.available)), nil
}

func (q *inquiry) volumeType() (point.Point, error) {
	if q.disk == nil {
		return nothing, eval.Failf("Type? needs Volume:: before it")
	}
	if err := known(q.disk.kind, "Type?"); err != nil {
		return nothing, err
	}
	return q.UV4.Named(q.disk.kind), nil
}

// known fails for a fact about a volume that the system has not told.
func known(fact, question string) error {
	if fact == "" {
		return eval.Failf("the system cannot answer %s for this volume", question)
	}
	return nil
}

func (q *inquiry) firstAddress() (point.Point, error) {
	found, err := addresses(q.Ctx, "V4")
	if err != nil || len(found) == 0 {
		return nothing, cmp.Or(err, eval.Failf("the machine has no IPv4 address"))
	}
	return q.Alpha.Text(found[0]), nil
}

func (q *inquiry) allAddresses(tag point.Point) (point.Point, error) {
	version, err := q.AsWord(tag, "V4", "V6")
	if err != nil {
		return nothing, err
	}
	found, err := addresses(q.Ctx, version)
	return q.Texts(found), err
}

// addresses lists the addresses of the machine's own interfaces, with loopback last.
func addresses(c *eval.Ctx, version string) ([]string, error) {
	if err := c.Guard.Allow(sandbox.Network); err != nil {
		return nil, err
	}
	all, err := net.InterfaceAddrs()
	var outer, loopback []string
	for _, a := range all {
		switch network, ok := a.(*net.IPNet); {
		case !ok || (network.IP.To4() != nil) != (version == "V4"):
		case network.IP.IsLoopback():
			loopback = append(loopback, network.IP.String())
		default:
			outer = append(outer, network.IP.String())
		}
	}
	return append(outer, loopback...), err
}
