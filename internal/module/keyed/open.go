package keyed

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/filelock"
)

const (
	applicationID = 0x56344953 // "V4IS"
	formatVersion = 1
)

const schema = `
create table record_type (number integer primary key, fileref integer not null unique, layout text not null, last_id integer not null);
create table record (type integer, id integer, data text not null, primary key (type, id)) without rowid;
create table record_key (type integer, key integer, value blob, id integer, primary key (type, key, value, id)) without rowid;`

// Options say how to open a store.
type Options struct {
	FileRef   *int64 // nil for the first record type
	Create    bool   // make the store and the record type if need be
	Exclusive bool
	// Layout is that of a new record type. For one that exists, the keys in it must agree with the stored ones.
	Layout Layout
}

// Open connects to a record type of the store at path.
func Open(path string, o Options) (_ *Conn, err error) {
	if _, err := os.Stat(path); o.Create && errors.Is(err, fs.ErrNotExist) {
		if err := o.checkNew(); err != nil {
			return nil, err
		}
		if err := create(path); err != nil {
			return nil, err
		}
	}
	c := &Conn{prepared: map[string]*sql.Stmt{}}
	if c.file, err = os.OpenFile(path, os.O_RDWR, 0); err != nil {
		if c.file, err = os.Open(path); err != nil {
			return nil, err
		}
	}
	if err = c.share(o.Exclusive); err == nil {
		err = c.connect(path)
	}
	if err == nil {
		err = c.chooseType(o)
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func (o Options) checkNew() error {
	if o.FileRef == nil {
		return errors.New("a new record type needs FileRef:: to number it")
	}
	return o.Layout.check()
}

// create makes an empty store that appears whole. If another process makes one first, that one stays.
func create(path string) error {
	file, err := atomicfile.Create(path)
	if err != nil {
		return err
	}
	defer file.Abort()
	db, err := database.OpenSQLiteFile(file.TempName(), "mode=rw")
	if err != nil {
		return err
	}
	_, err = db.Exec(fmt.Sprintf("begin; pragma application_id = %d; pragma user_version = %d; %s commit", applicationID, formatVersion, schema))
	if err = cmp.Or(err, db.Close()); err != nil {
		return err
	}
	if err := os.Link(file.TempName(), path); err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return file.Commit() // the file system has no links
}

func (c *Conn) share(exclusive bool) error {
	mode := filelock.Shared
	if exclusive {
		mode = filelock.Exclusive
	}
	ok, err := filelock.TryByte(c.file, lockOffset(0, 0), mode)
	if err == nil && !ok {
		err = errors.New("the store is in use, and one of the two connections is exclusive (Share::0)")
	}
	return err
}

func (c *Conn) connect(path string) (err error) {
	if c.db, err = database.OpenSQLiteFile(path, "mode=rw&_pragma=synchronous(extra)&_pragma=trusted_schema(0)"); err != nil {
		return err
	}
	var application, version int64
	if c.link, err = c.db.Conn(context.Background()); err == nil {
		err = c.scan("select * from pragma_application_id, pragma_user_version", nil, &application, &version)
	}
	switch {
	case err != nil:
		return fmt.Errorf("cannot read the file as a V4IS store: %w", err)
	case application != applicationID:
		return errors.New("the file is not a V4IS store")
	case version != formatVersion:
		return fmt.Errorf("the store has format version %d; this v4 reads version %d", version, formatVersion)
	}
	return nil
}

func (c *Conn) chooseType(o Options) error {
	var stored string
	find := func() error {
		return c.scan("select number, layout from record_type where fileref = coalesce(?, fileref) order by number limit 1",
			[]any{o.FileRef}, &c.number, &stored)
	}
	err := find()
	if errors.Is(err, ErrNotFound) && o.Create {
		layout, _ := json.Marshal(o.Layout) // it holds only numbers and text
		if err = o.checkNew(); err == nil {
			err = c.exec("insert or ignore into record_type (fileref, layout, last_id) values (?, ?, 0)", o.FileRef, string(layout))
		}
		if err == nil {
			err = find()
		}
	}
	if errors.Is(err, ErrNotFound) {
		return errors.New("the store has no such record type; Open::Create makes one")
	} else if err != nil {
		return err
	}
	if err := cmp.Or(json.Unmarshal([]byte(stored), &c.Layout), c.Layout.check()); err != nil {
		return fmt.Errorf("the store's description of its records is damaged: %w", err)
	}
	for number, parts := range o.Layout.Keys {
		if !slices.Equal(parts, c.Layout.Keys[number]) {
			return fmt.Errorf("key %d is given as the fields %v, but in the store it is %v", number, parts, c.Layout.Keys[number])
		}
	}
	return nil
}
