// Package system holds the modules that meet the operating system, and those about the run itself.
//
//	osfile.go, oslist.go    OSFile: one file; lists of files and of lines
//	osinfo.go               OSInfo
//	spawn.go, child.go      Spawn, and the processes that it starts
//	osext.go                OSExt
//	zip.go                  Zip
//	lock.go, locktable.go   Lock, and the table that processes share
//	secure.go, limit.go     Secure, and its limits on time and traffic
//	timer.go, gui.go        Timer; GuiAlert and GuiMsgBox
//	v4.go, v4point.go       V4: about the run; about a point or dimension
//	os_*.go                 what differs between systems
package system

import (
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family lists the modules.
var Family = eval.Family{
	Name: "Files, processes and the run",
	Modules: []*eval.Module{osFileModule, osInfoModule, osExtModule, spawnModule, zipModule, lockModule,
		secureModule, timerModule, v4Module, guiAlertModule, guiMsgBoxModule},
}

// nothing goes with an error, or says that a tag gave no result.
var nothing point.Point

// form is a tag's "Name::" or "Name?", and "" for an untagged argument.
func form(arg point.Point) string {
	if t := arg.Tag(); t != nil {
		return t.Form()
	}
	return ""
}

// localTime is t as a point on UDT.
func localTime(c *eval.Ctx, t time.Time) (point.Point, error) {
	v, err := c.UDT.DateType().FromUnix(float64(t.Unix()))
	return c.UDT.Date(v), err
}
