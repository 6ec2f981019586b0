package v4is

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/keyed"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var conModule = &eval.Module{
	Name:  "V4ISCon",
	Usage: "V4ISCon(Dim:v Area::file [FileRef::n] [Open::mode] [KeyNum::k Key::field...] [tags])\nV4ISCon(connection Open::Close)",
	Help: "Connects to a record type of a store, as a point on a V4IS dimension. Open::Close closes a connection, and tells " +
		"whether it was open.",
	Examples: []eval.Example{{Source: exampleSetup + "= Stock*", Output: "Stock:V4IS(stock.dat)"}},
	Max:      1, Params: conParams, Reach: sandbox.Files, Run: connect,
}

var conParams = eval.Declare(func(o *opening) []eval.Param {
	return []eval.Param{
		eval.Action("v", o, (*opening).setSubject, "the V4IS dimension, or the connection to close"),
		eval.Arg("Dim::v", &o.subject, "the same as v alone"),
		eval.Arg("Area::file", &o.file, "the store"),
		eval.Arg("FileRef::n", &o.fileRef, "the record type; by default the first that was made"),
		modeParam("Open::mode", &o.mode, openModes,
			"Read by default; Create first makes the store and the type if need be, from the Element and Structure commands for its FileRef:: and from the keys given"),
		eval.Bounded("KeyNum::k", &o.key, 1, 1<<31, "the key whose fields follow; key 1 is unique"),
		eval.Action("Key::field", o, (*opening).addKeyField, "adds a field to that key"),
		modeParam("Get::mode", &o.get, getModes, "the default for V4ISOp"),
		modeParam("Put::mode", &o.put, putModes, "the default for V4ISOp"),
		eval.Arg("Lock::logical", &o.locking, "the default for V4ISOp"),
		eval.Arg("Share::0", &o.shared, "keeps every other connection out").Of(""),
	}
})

// stores is what a run keeps: its connections, and the layouts declared for each FileRef.
type stores struct {
	open    []*connection
	opened  int
	layouts map[int64]keyed.Layout
}

// Close closes the connections that are still open.
func (s *stores) Close() (err error) {
	for len(s.open) > 0 {
		err = cmp.Or(err, s.disconnect(s.open[0]))
	}
	return err
}

func (s *stores) disconnect(con *connection) error {
	s.open = slices.DeleteFunc(s.open, func(other *connection) bool { return other == con })
	con.closed = true
	return con.Close()
}

// Declared returns the layout of a FileRef, whose Fields and Groups the Element and Structure commands fill.
func Declared(c *eval.Ctx, fileRef int64) keyed.Layout {
	s := point.State[stores](c.Space)
	if s.layouts == nil {
		s.layouts = map[int64]keyed.Layout{}
	}
	if s.layouts[fileRef].Fields == nil {
		s.layouts[fileRef] = keyed.Layout{Fields: map[int64]keyed.Field{}, Groups: map[int64]int64{}}
	}
	return s.layouts[fileRef]
}

// An opening is a call of V4ISCon.
type opening struct {
	connection
	c       *eval.Ctx
	subject point.Point
	fileRef eval.Optional[int64]
	mode    string
	shared  bool
	keys    map[int64][]int64
	key     int64 // the one that Key:: adds to
}

func connect(c *eval.Ctx, args []point.Point) (point.Point, error) {
	s := point.State[stores](c.Space)
	o := &opening{c: c, mode: "Read", shared: true, keys: map[int64][]int64{}}
	o.connection = connection{get: "Keyed", put: "Keyed", lastKey: 1}
	if err := conParams.Read(c, args, o); err != nil {
		return nothing, err
	}
	if o.mode == "Close" {
		if o.subject.Type() != point.V4IS {
			return nothing, eval.Want(o.subject, "a connection to close")
		} else if h, err := handleOf(o.subject); err == nil {
			return c.True, s.disconnect(h.connection)
		}
		return c.False, nil
	}
	if !o.subject.Valid() || o.file == "" {
		return nothing, eval.Failf("want a V4IS dimension and Area::file")
	}
	d, err := c.AsDim(o.subject)
	if err != nil || d.Type != point.V4IS {
		return nothing, eval.Want(o.subject, "a dimension of type V4IS")
	}
	con, err := o.open(c)
	if err != nil {
		return nothing, eval.Failf("cannot open %s: %w", o.file, err)
	}
	s.opened++
	con.number = s.opened
	s.open = append(s.open, con)
	return d.Object(handle{connection: con}), nil
}

func (o *opening) setSubject(arg point.Point) error {
	o.subject = arg.Open()
	return nil
}

func (o *opening) addKeyField(tag point.Point) error {
	if o.key == 0 {
		return eval.Failf("Key:: needs KeyNum:: before it")
	}
	field, err := o.c.AsInt(tag)
	o.keys[o.key] = append(o.keys[o.key], field)
	return err
}

func (o *opening) open(c *eval.Ctx) (*connection, error) {
	con := &o.connection
	con.reads = o.mode != "Write"
	con.writes = o.mode != "Read"
	options := keyed.Options{Create: o.mode == "Create", Exclusive: !o.shared}
	if o.fileRef.Given {
		options.FileRef = &o.fileRef.Value
		options.Layout = Declared(c, o.fileRef.Value)
	}
	options.Layout.Keys = o.keys
	find := c.Guard.Find
	if con.writes {
		find = c.Guard.FindExact
	}
	path, err := find(o.file)
	if options.Create && errors.Is(err, fs.ErrNotExist) {
		path, err = c.Guard.Place(o.file)
	}
	if err == nil {
		con.Conn, err = keyed.Open(path, options)
	}
	return con, err
}
