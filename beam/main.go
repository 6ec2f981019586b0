// V4-beam runs a V4 program whose files are too large for one machine, on Apache Beam. docs/scaling.md is its manual.
//
// The program runs here, in the driver, as it does under v4, but for the steps that read those files. A Load of a pattern
// becomes a job that surveys the files, and leaves their records where they are. A Tally of those
// records becomes a job in which a worker tallies each file, and the totals are merged by key. So does a
// question of the model, such as a Total or the passes of a Show, whose answers are merged whole. A worker
// comes to the driver's state by running the program again, in a sandbox, up to that step.
//
//	run.go       what all runs of the program share    plan.go    what the driver tells the workers
//	driver.go    the user's run                        replay.go  a worker's run
//	rehearse.go  a run that looks for refusals         state.go   whether two runs have come to the same state
//	pipeline.go  the shape of a job                    work.go    what its workers do
//	storage.go   Beam's file systems                   names.go   names in the cloud and on Windows
//	cancel.go    a job on a cluster, and Ctrl-C
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/harness"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/util/hooks"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"
)

const usage = `Usage: v4-beam [flag…] PROGRAM [ARG…]

Runs a V4 program as v4 does, but leaves the files of each Load of a pattern to
Apache Beam's workers, which do the Tallies, Totals and Shows of their records.

  --split A,B     spread the Loads with these names after As, and no others
  --work FOLDER   a folder that this machine and all workers can read and write;
                  needed unless the workers run in this process
  --verbose       show Beam's log, and the size of each file's result
  -rpX VALUE      set the parameter #X#
  -rs A,B         set the section names

Beam's own flags choose the runner: --runner (prism, flink, spark, dataflow),
--endpoint, --environment_type and so on. --beam_help lists them all.

The exit status is 0, 1 if the program had an error, and 2 for a wrong command line.
`

// options is the command line, apart from Beam's flags.
type options struct {
	program
	work    string
	verbose bool
}

func main() {
	o, beamHelp := defineFlags()
	flag.Parse()
	beam.Init() // in a worker's process, this does not return
	if *beamHelp {
		flag.CommandLine.SetOutput(os.Stdout)
		flag.PrintDefaults()
		return
	}
	if err := o.complete(flag.Args()); err != nil {
		fmt.Fprintf(os.Stderr, "v4-beam: %v\nRun v4-beam --help to see how it is used.\n", err)
		os.Exit(2)
	}
	if !o.verbose {
		slog.SetDefault(slog.New(slog.DiscardHandler))
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(drive(ctx, o))
}

func defineFlags() (o *options, beamHelp *bool) {
	o = &options{program: program{Parameters: map[string]string{}}}
	list := func(into *[]string) func(string) error {
		return func(value string) error {
			*into = strings.Split(value, ",")
			return nil
		}
	}
	flag.Func("split", "the names of the Loads to spread", list(&o.Split))
	flag.Func("rs", "the section names", list(&o.Sections))
	flag.StringVar(&o.work, "work", "", "a folder that the driver and all workers share")
	flag.BoolVar(&o.verbose, "verbose", false, "show Beam's log")
	for _, letter := range strings.Split("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz", "") {
		flag.Func("rp"+letter, "the parameter #"+letter+"#", func(value string) error {
			o.Parameters[strings.ToUpper(letter)] = value
			return nil
		})
	}
	flag.Usage = func() { fmt.Fprint(flag.CommandLine.Output(), usage) }
	return o, flag.Bool("beam_help", false, "list all flags")
}

// complete takes the words after the flags, and checks the whole.
func (o *options) complete(words []string) error {
	settleRunner()
	switch {
	case len(words) == 0:
		return errors.New("give the program to run")
	case len(words) > 1 && flag.Lookup(flagName(words[1])) != nil:
		return fmt.Errorf("put the flag %s before the program; to pass it to the program, put -- before it", words[1])
	case *jobopts.Async:
		return errors.New("--async cannot be used, as the program needs each job's results to go on")
	case o.work == "" && !jobopts.IsLoopback():
		return errors.New("the workers run elsewhere, so give --work and a folder that they share with this machine")
	}
	o.File, o.Args = words[0], words[1:]
	if len(o.Args) > 0 && o.Args[0] == "--" {
		o.Args = o.Args[1:]
	}
	if err := o.observe(); err != nil {
		return err
	}
	return o.checkShared(o.work, jobopts.IsLoopback())
}

func isPrism() bool { return *runners.Runner == "prism" || *runners.Runner == "PrismRunner" }

// runsInProcess reports whether the runner is Prism in this process. It must be asked before the first job, which sets the endpoint.
func runsInProcess() bool { return isPrism() && *jobopts.Endpoint == "" }

// settleRunner fills in Beam's flags.
func settleRunner() {
	*runners.Runner = cmp.Or(*runners.Runner, "prism")
	if isPrism() {
		if *jobopts.Endpoint == "" {
			*jobopts.EnvironmentType = cmp.Or(*jobopts.EnvironmentType, "loopback")
		}
		// Prism has one worker, and a file takes all its cores. Splitting slow bundles would only hold up to eight files in memory at once.
		*jobopts.Experiments = strings.Join(append(jobopts.GetExperiments(), "prism_disable_sdf_split"), ",")
	}
	if jobopts.IsLoopback() {
		// The workers would send this process's log to the runner, and complain on standard error if that hung up first.
		hooks.DisableHook(harness.DefaultRemoteLoggingHook)
	}
}

// flagName returns the name in a word such as --work=folder, or "" if it is no flag.
func flagName(word string) string {
	if !strings.HasPrefix(word, "-") {
		return ""
	}
	name, _, _ := strings.Cut(strings.TrimLeft(word, "-"), "=")
	return name
}
