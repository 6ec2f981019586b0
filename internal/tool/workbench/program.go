package workbench

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var dataExtensions = []string{".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".parquet", ".json", ".jsonl", ".ndjson", ".gz", ".zip", ".zst"}

// watch runs the program again whenever its files have changed, and have then stayed as they are for a moment.
func (s *Server) watch(ctx context.Context, files *fileSet) {
	tick := time.NewTicker(s.options.PollEvery)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
		if files.haveSettled() {
			wasOvertaken := files.overtaken
			files = s.load(ctx)
			if wasOvertaken && files.overtaken { // twice in a row, so the program changes them itself
				files.accept()
			}
		}
	}
}

// load runs the program, publishes the outcome, and returns the files that it used.
func (s *Server) load(ctx context.Context) *fileSet {
	files := newFileSet()
	model, err := s.run(ctx, files)
	files.finish()
	s.publish(func(now *state) {
		if err != nil {
			now.problem = problemOf(err)
			return
		}
		now.good, now.problem = model, nil
	})
	return files
}

func (s *Server) run(ctx context.Context, files *fileSet) (*loaded, error) {
	o := s.options
	guard, err := sandbox.New(o.Dir, o.Confined)
	if err != nil {
		return nil, err
	}
	var log warningLog
	c := eval.New(eval.Config{Stderr: io.MultiWriter(o.Log, &log), Guard: guard, Args: o.Args}, o.Families...)
	c.Interrupt = ctx
	stream.Of(c) // which has a use for OnUse too
	files.follow(guard)
	in := command.New(c)
	var views []view
	in.OnShow = func(showing command.Showing) error {
		views = append(views, viewOf(c, showing))
		if showing.As == "" {
			return nil
		}
		return show.Run(c, showing.Request)
	}
	// Each of these has reported and counted its error.
	if slices.Contains(dataExtensions, strings.ToLower(filepath.Ext(o.File))) {
		_ = in.RunLines(o.File, syntax.TextLines(loadingProgram(o.File)))
	} else {
		_ = in.RunFile(o.File)
	}
	in.Strict = in.EndedStrict
	model := newLoaded(in, o)
	if err := model.settle(ctx); err != nil {
		failure := problemOf(err)
		if in.FirstError == nil {
			fmt.Fprint(o.Log, failure.Detail)
		}
		model.close()
		return nil, failure
	}
	model.description.Warnings = log.take()
	if views != nil {
		model.description.Views = views
	}
	return model, nil
}

// settle ends the program's dealings with the world, and describes its model.
func (l *loaded) settle(ctx context.Context) error {
	in := l.original
	closing := in.Protect(in.Close)
	in.Areas.Unlock()
	if err := cmp.Or(in.FirstError, closing); err != nil {
		return err
	}
	if in.ExitStatus > 0 {
		return fmt.Errorf("the program set its exit status to %d", in.ExitStatus)
	}
	return l.borrow(ctx, "", func(s *session) (err error) {
		l.description, err = s.describe()
		return err
	})
}

// loadingProgram is the program that a file of data stands for.
func loadingProgram(file string) string {
	return "Set Strict\nLoad " + point.QuoteText(filepath.ToSlash(file)) + " As Records"
}

// A warningLog takes what a run writes to standard error, and keeps its first warnings.
type warningLog struct{ warnings []string }

const mostWarnings = 100

// Write gets each warning whole.
func (l *warningLog) Write(text []byte) (int, error) {
	line := strings.TrimSpace(string(text))
	if strings.Contains(line, "warning: ") && len(l.warnings) < mostWarnings {
		l.warnings = append(l.warnings, line)
	}
	return len(text), nil
}

func (l *warningLog) take() []string {
	warnings := orEmpty(l.warnings)
	l.warnings = nil
	return warnings
}
