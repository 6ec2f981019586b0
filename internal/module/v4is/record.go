// Package v4is holds the V4IS modules, for keyed records. They read arguments, keep each
// connection's current record, and turn points into fields and back; package keyed is the store.
//
//	connect.go   V4ISCon, and the layouts that the Element and Structure commands declare
//	op.go        V4ISOp
//	val.go       V4ISVal, and values for fields
//	list.go      List of a connection
package v4is

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/keyed"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family lists the modules.
var Family = eval.Family{Name: "Keyed records", Modules: []*eval.Module{conModule, opModule, valModule}}

// nothing goes with an error.
var nothing point.Point

const exampleSetup = "Dim Stock V4IS\nElement 1 1 1 code 6 0 3 0\nElement 1 1 2 qty 4 6 1 0\n" +
	"Context Add V4ISCon(Dim:Stock Area::\"stock.dat\" FileRef::1 Open::Create KeyNum::1 Key::1)\n"

// A connection is an open record type, and the program's place in it.
type connection struct {
	*keyed.Conn
	number        int
	file          string
	reads, writes bool
	closed        bool

	get, put string // the default modes
	locking  bool

	current int64         // the id of the current record, or 0
	last    *keyed.Record // the last one read, as it was then
	lastKey int64
}

// A handle is the value of a V4IS point: a connection, one of its records, or an occurrence in that.
type handle struct {
	*connection
	id, occurrence int64
}

// Key implements point.Object.
func (h handle) Key() string { return fmt.Sprint(h.number, h.id, h.occurrence) }

func (h handle) String() string {
	text := h.file
	for _, n := range []int64{h.id, h.occurrence} {
		if n > 0 {
			text += fmt.Sprint(",", n)
		}
	}
	return "V4IS(" + text + ")"
}

// handleOf reads a point of an open connection.
func handleOf(p point.Point) (handle, error) {
	h, ok := p.Open().Object().(handle)
	switch {
	case !ok:
		return h, eval.Want(p, "a connection from V4ISCon, or one of its records")
	case h.closed:
		return h, eval.Failf("the connection to %s has been closed", h.file)
	}
	return h, nil
}

// record is the id of the handle's own record, or else of the current one.
func (h handle) record() (int64, error) {
	switch {
	case h.id != 0:
		return h.id, nil
	case h.current == 0:
		return 0, eval.Failf("the connection to %s has no current record; read one first", h.file)
	}
	return h.current, nil
}

func (con *connection) mayRead() error {
	if !con.reads {
		return eval.Failf("%s is open only for writing", con.file)
	}
	return nil
}

// A mode is a word that a tag takes, and the number that means the same; 0 if it has none.
type mode struct {
	name   string
	number int64
}

var (
	openModes = []mode{{"Read", 1}, {"Update", 2}, {"Close", 3}, {"Write", 0}, {"Create", 0}}
	getModes  = []mode{{"Keyed", 1}, {"Next", 2}, {"BOF", 4}, {"KeyedPartial", 7}}
	putModes  = []mode{{"Keyed", 1}, {"Delete", 9}, {"Update", 10}, {"Insert", 11}, {"Write", 12}, {"Unlock", 15}}
)

// modeParam declares a tag that takes one of the modes, by its name or its number.
func modeParam(forms string, into *string, modes []mode, help string) eval.Param {
	var names []string
	for _, m := range modes {
		names = append(names, m.name)
	}
	choices := "one of " + strings.Join(names, ", ")
	read := func(c *eval.Ctx, tag point.Point) (string, error) {
		p, err := c.Get(tag)
		if err != nil {
			return "", err
		}
		for _, m := range modes {
			if p.Is(point.Integer) && p.Int() == m.number && m.number > 0 || strings.EqualFold(p.Bare(), m.name) {
				return m.name, nil
			}
		}
		return "", eval.Wrong(tag, p, choices)
	}
	return eval.ArgAs(forms, into, read, help).Of(choices)
}
