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
	Help: "Connects to a record type of a store, as a point on a V4IS dimension. Open:: is Read (the default), Update, " +
		"Write, or Create, which first makes the store and the type if need be, from the Element and Structure commands " +
		"for its FileRef:: and from the keys given. Key 1 is unique. Get::, Put:: and Lock:: set defaults for V4ISOp, and " +
		"Share::0 keeps every other connection out. Open::Close closes a connection, and tells whether it was open.",
	Examples: []eval.Example{{Source: exampleSetup + "= Stock*", Output: "Stock:V4IS(stock.dat)"}},
	Max:      1, Tags: "Dim:: Area:: FileRef:: Open:: KeyNum:: Key:: Get:: Put:: Lock:: Share::", Reach: sandbox.Files, Run: connect,
}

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
	s.open, con.closed = slices.DeleteFunc(s.open, func(other *connection) bool { return other == con }), true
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
	keyed.Options
	subject point.Point
	mode    string
	keys    map[int64][]int64
	key     int64 // the one that Key:: adds to
}

func connect(c *eval.Ctx, args []point.Point) (point.Point, error) {
	s := point.State[stores](c.Space)
	o := &opening{connection: connection{get: "Keyed", put: "Keyed", lastKey: 1}, mode: "Read", keys: map[int64][]int64{}}
	for _, arg := range args {
		if err := o.read(c, arg); err != nil {
			return nothing, err
		}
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
	con.number, s.open = s.opened, append(s.open, con)
	return d.Object(handle{connection: con}), nil
}

func (o *opening) read(c *eval.Ctx, arg point.Point) (err error) {
	if arg.Tag() == nil {
		o.subject = arg.Open()
		return nil
	}
	switch arg.Tag().Name {
	case "Dim":
		o.subject, err = c.Get(arg)
	case "Area":
		o.file, err = c.AsText(arg)
	case "FileRef":
		o.FileRef = new(int64)
		*o.FileRef, err = c.AsInt(arg)
	case "Open":
		o.mode, err = readMode(c, arg, openModes)
	case "Get":
		o.get, err = readMode(c, arg, getModes)
	case "Put":
		o.put, err = readMode(c, arg, putModes)
	case "Lock":
		o.locking, err = c.AsBool(arg)
	case "Share":
		var shared bool
		shared, err = c.AsBool(arg)
		o.Exclusive = !shared
	case "KeyNum":
		o.key, err = c.AsIntIn(arg, 1, 1<<31)
	case "Key":
		if o.key == 0 {
			return eval.Failf("Key:: needs KeyNum:: before it")
		}
		var field int64
		field, err = c.AsInt(arg)
		o.keys[o.key] = append(o.keys[o.key], field)
	}
	return err
}

func (o *opening) open(c *eval.Ctx) (*connection, error) {
	con := &o.connection
	o.Create, con.reads, con.writes = o.mode == "Create", o.mode != "Write", o.mode != "Read"
	if o.FileRef != nil {
		o.Layout = Declared(c, *o.FileRef)
	}
	o.Layout.Keys = o.keys
	find := c.Guard.Find
	if con.writes {
		find = c.Guard.FindExact
	}
	path, err := find(o.file)
	if o.Create && errors.Is(err, fs.ErrNotExist) {
		path, err = c.Guard.Place(o.file)
	}
	if err == nil {
		con.Conn, err = keyed.Open(path, o.Options)
	}
	return con, err
}
