package system

import (
	"cmp"
	"encoding/binary"
	"net"
	"os"
	"os/user"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var osInfoModule = &eval.Module{
	Name:  "OSInfo",
	Usage: "OSInfo(tag)\nOSInfo(Volume::path tag)",
	Help: "Tells of the machine and the process: OS?, CPU?, Bits?, Endian?, Processors?, Name? (the host's), User?, Id? " +
		"and ComFileExt?. Environment::name gives a logical name or an environment variable, and Environment? the names " +
		"of the variables. CommandLine? lists the program's arguments, and CommandLine::All the whole command. " +
		"Directory? is the working folder; Directory:: changes it and gives the old one. IPAddress? is the machine's " +
		"address, and IPAddress::V4 or V6 all of them. Volume? lists the drives on Windows. After Volume::path, Bytes? " +
		"gives (size free available) in millions of bytes, and Id?, Name? and Type? describe the volume.",
	Examples: []eval.Example{{Source: "= {OSInfo(Processors?) >= 1}", Output: "Logical:Yes"}},
	Reach:    sandbox.Files, Run: osInfo,
	Tags: "OS? CPU? Bits? Endian? Processors? Name? User? Id? ComFileExt? Environment? Environment:: ListOf:: " +
		"CommandLine? CommandLine:: Directory? Directory:: IPAddress? IPAddress:: Volume? Volume:: Bytes? Type?",
}

// A volume describes a file system. A text that the system cannot tell is "".
type volume struct {
	size, free, available uint64 // in bytes
	id, name, kind        string
}

func osInfo(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var disk *volume
	p, err := leftToRight(args, func(arg point.Point) (point.Point, error) {
		switch f := form(arg); {
		case f == "Volume::":
			name, err := c.AsText(arg)
			if err == nil {
				name, err = c.Guard.Find(name)
			}
			if err == nil {
				disk, err = volumeOf(name)
			}
			return nothing, err
		case disk != nil && slices.Contains([]string{"Bytes?", "Id?", "Name?", "Type?"}, f):
			return disk.answer(c, f)
		}
		return aboutProcess(c, arg)
	})
	if err == nil && !p.Valid() {
		err = eval.Failf("nothing is asked; add a tag such as OS? or Bytes?")
	}
	return p, err
}

func (v *volume) answer(c *eval.Ctx, question string) (point.Point, error) {
	millions := func(n uint64) point.Point { return c.Num.Real(float64(n) / 1e6) }
	switch {
	case question == "Bytes?":
		return c.MakeList(millions(v.size), millions(v.free), millions(v.available)), nil
	case question == "Id?" && v.id != "":
		return c.Alpha.Text(v.id), nil
	case question == "Name?" && v.name != "":
		return c.Alpha.Text(v.name), nil
	case question == "Type?" && v.kind != "":
		return c.UV4.Named(v.kind), nil
	}
	return nothing, eval.Failf("the system cannot answer %s for this volume", question)
}

func aboutProcess(c *eval.Ctx, arg point.Point) (point.Point, error) {
	switch form(arg) {
	case "Id?":
		return c.Int.Int(int64(os.Getpid())), nil
	case "User?":
		if u, err := user.Current(); err == nil {
			return c.Alpha.Text(u.Username), nil
		}
		return c.Alpha.Text(cmp.Or(os.Getenv("USER"), strconv.Itoa(os.Getuid()))), nil
	case "Environment?":
		return environment(c), nil
	case "Environment::":
		name, err := c.AsText(arg)
		value, ok := c.Guard.Logical(name)
		if err == nil && !ok {
			err = eval.Failf("%s is neither a logical name nor an environment variable", name)
		}
		return c.Alpha.Text(value), err
	case "ListOf::":
		what, err := c.AsWord(arg, "Environment", "Volumes")
		if what == "Environment" {
			return environment(c), nil
		}
		return c.Texts(drives()), err
	case "CommandLine?":
		if len(c.Args) == 0 {
			return nothing, eval.Failf("the program was given no arguments")
		}
		return c.Texts(c.Args), nil
	case "CommandLine::":
		_, err := c.AsWord(arg, "All")
		return c.Texts(os.Args), err
	case "Directory?", "Directory::":
		earlier, err := filepath.Abs(c.Guard.Dir())
		if err == nil && !arg.Tag().Asks() {
			var name string
			if name, err = c.AsText(arg); err == nil {
				err = c.Guard.Chdir(name)
			}
		}
		return c.Alpha.Text(filepath.ToSlash(earlier)), err
	}
	return aboutMachine(c, arg)
}

func aboutMachine(c *eval.Ctx, arg point.Point) (point.Point, error) {
	switch form(arg) {
	case "OS?":
		return c.UV4.Named(cmp.Or(map[string]string{"windows": "WINNT", "darwin": "MACOS"}[runtime.GOOS], strings.ToUpper(runtime.GOOS))), nil
	case "CPU?":
		return c.UV4.Named(cmp.Or(map[string]string{"386": "x86", "amd64": "x86", "arm": "ARM", "arm64": "ARM"}[runtime.GOARCH], runtime.GOARCH)), nil
	case "Bits?":
		return c.Int.Int(strconv.IntSize), nil
	case "Processors?":
		return c.Int.Int(int64(runtime.NumCPU())), nil
	case "Endian?":
		if binary.NativeEndian.Uint16([]byte{1, 0}) == 1 {
			return c.NId.Named("Little"), nil
		}
		return c.NId.Named("Big"), nil
	case "ComFileExt?":
		return c.Alpha.Text(commandExtension), nil
	case "Name?":
		name, err := os.Hostname()
		return c.Alpha.Text(name), err
	case "Volume?":
		return c.Texts(drives()), nil
	case "IPAddress?":
		found, err := addresses(c, "V4")
		if err == nil && len(found) > 0 {
			return c.Alpha.Text(found[0]), nil
		}
		return nothing, cmp.Or(err, eval.Failf("the machine has no IPv4 address"))
	case "IPAddress::":
		version, err := c.AsWord(arg, "V4", "V6")
		if err != nil {
			return nothing, err
		}
		found, err := addresses(c, version)
		return c.Texts(found), err
	}
	return nothing, eval.Failf("%s needs Volume:: before it", form(arg))
}

func environment(c *eval.Ctx) point.Point {
	var names []string
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); name != "" {
			names = append(names, name)
		}
	}
	return c.Texts(names)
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
