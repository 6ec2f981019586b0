package memory

import (
	"math"
	"os"
	"strconv"
	"strings"
	"syscall"
)

// tightenBySystem applies what other programs leave free, and the bounds of ulimit -v and -d.
func (l *Limit) tightenBySystem(now usage) {
	process := readSizes("/proc/self/status")
	machine := readSizes("/proc/meminfo")
	if available := machine.bytes("MemAvailable"); available > 0 {
		l.tighten(available+process.bytes("RssAnon"), 0, "the machine has free")
	}
	for resource, counted := range map[int]string{syscall.RLIMIT_AS: "VmSize", syscall.RLIMIT_DATA: "VmData"} {
		var bound syscall.Rlimit
		if syscall.Getrlimit(resource, &bound) != nil || bound.Cur > math.MaxInt64/2 {
			continue
		}
		mapped := process.bytes(counted)
		l.addresses = min(l.addresses, int64(bound.Cur)-mapped)
		l.tighten(int64(bound.Cur), max(mapped-now.used-now.idle, 0), "ulimit allows")
	}
}

// resident is the memory of the process that the system cannot drop.
func resident(usage) int64 { return readSizes("/proc/self/status").bytes("RssAnon") }

// sizes is a file of lines such as "VmSize:  1024 kB".
type sizes string

func readSizes(path string) sizes {
	text, _ := os.ReadFile(path) // without /proc, every size is 0
	return sizes(text)
}

func (s sizes) bytes(name string) int64 {
	_, rest, _ := strings.Cut(string(s), "\n"+name+":")
	number, _, _ := strings.Cut(rest, "kB")
	kibibytes, _ := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
	return kibibytes << 10
}
