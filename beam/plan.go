package main

import (
	"os"
	"runtime"
	"time"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/module/load"
)

// A program is a V4 program, and the surroundings that each run of it must have alike.
type program struct {
	File       string
	Args       []string
	Parameters map[string]string
	Sections   []string
	Split      []string // the names of the Loads to spread; if there are none, all that have a pattern

	Dir      string
	Windows  bool      // the driver's names are those of Windows
	Now      time.Time // the clock stands still, so that {now} is the same in every run
	TZ       string
	ZoneFile []byte // the machine's zone, if TZ is not set
}

// observe takes the surroundings from this machine.
func (p *program) observe() (err error) {
	var hasTZ bool
	if p.TZ, hasTZ = os.LookupEnv("TZ"); !hasTZ {
		p.ZoneFile, _ = os.ReadFile("/etc/localtime") // without it a worker keeps its own zone, and its state tells if that matters
	}
	p.Windows = runtime.GOOS == "windows"
	p.Now = time.Now()
	p.Dir, err = os.Getwd()
	return err
}

func (p *program) zone() *time.Location {
	if zone, err := time.LoadLocationFromTZData("Local", p.ZoneFile); err == nil {
		return zone
	}
	return calendar.ZoneOf(p.TZ)
}

// A plan is what a worker needs to come to the driver's state. The driver writes one for each job.
type plan struct {
	Program program
	Files   map[string][]byte // those that the program has read, by their absolute names
	Names   map[string]string // what the driver calls them, which the field of a rule's place gives
	Steps   []*step           // the last is the job's own
	Folder  string            // for the job's results
}

type stepKind int

const (
	loading stepKind = iota
	tallying
	asking // for a Total, the passes of a Show or an Audit, or the check of a Link
)

// A step is a Load that is spread, or something that reads its records.
type step struct {
	Kind  stepKind
	State uint64 // of the driver, as it came to the step
	Asked uint64 // the checksum of a question's terms and context

	Inputs  []input  // of a Load
	AsNames []string // the columns whose texts the survey must list, however they look in one file
	Survey  *source.Survey

	Load    int      // the step that loaded its source
	Results []string // the files that hold its totals
	Answer  []byte   // in their place, for a question of the first file alone
}

// An input is one of the files of a Load.
type input struct {
	Name, Path string // for messages; for Beam's file systems

	// The survey finds these.
	Sum    uint32
	Before int64 // the records in earlier files
}

// A surveyed is the result of surveying some files.
type surveyed struct {
	Survey   *source.Survey
	Sums     []uint32
	Headings []load.Heading // before Rename
}

func (p *plan) last() *step { return p.Steps[len(p.Steps)-1] }

// inputs lists the files that the job reads.
func (p *plan) inputs() []input {
	if s := p.last(); s.Kind != loading {
		return p.Steps[s.Load].Inputs
	}
	return p.last().Inputs
}

// maxShards bounds the pieces that a file's totals are cut into, and so the workers that can merge at once.
const maxShards = 64

// shards is the number of sets into which the job's keys are divided.
func (p *plan) shards() int {
	if p.last().Kind == tallying {
		return min(len(p.inputs()), maxShards)
	}
	return 1
}
