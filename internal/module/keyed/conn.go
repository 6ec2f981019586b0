package keyed

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/v4lang/v4lang/internal/sys/filelock"
)

// ErrNotFound says that there is no record to read.
var ErrNotFound = errors.New("there is no such record")

// ErrLocked says that another connection has locked the record.
var ErrLocked = errors.New("the record is locked by another connection")

// A Conn is a connection to one record type of a store. One goroutine at a time may use it.
type Conn struct {
	Layout Layout

	file     *os.File // the store itself, opened again for locks
	db       *sql.DB
	link     *sql.Conn
	prepared map[string]*sql.Stmt
	number   int64 // of the record type within the store
	locked   int64 // the id of the record that it has locked, or 0
}

// lockOffset is the byte that stands for a record; type 0 is for the whole store. All lie far beyond SQLite's own.
func lockOffset(recordType, id int64) int64 { return (recordType+1)<<44 + id }

// Close ends the connection and its locks.
func (c *Conn) Close() (err error) {
	for _, s := range c.prepared {
		err = cmp.Or(err, s.Close())
	}
	if c.link != nil {
		err = cmp.Or(err, c.link.Close())
	}
	if c.db != nil {
		err = cmp.Or(err, c.db.Close())
	}
	return cmp.Or(err, c.file.Close())
}

func (c *Conn) prepare(query string) (s *sql.Stmt, err error) {
	if s = c.prepared[query]; s == nil {
		if s, err = c.link.PrepareContext(context.Background(), query); err == nil {
			c.prepared[query] = s
		}
	}
	return s, err
}

func (c *Conn) exec(query string, args ...any) error {
	s, err := c.prepare(query)
	if err == nil {
		_, err = s.Exec(args...)
	}
	return err
}

func (c *Conn) scan(query string, args []any, into ...any) error {
	s, err := c.prepare(query)
	if err == nil {
		err = s.QueryRow(args...).Scan(into...)
	}
	if errors.Is(err, sql.ErrNoRows) {
		return ErrNotFound
	}
	return err
}

func (c *Conn) record(query string, args ...any) (*Record, error) {
	var id int64
	var data string
	if err := c.scan(query, args, &id, &data); err != nil {
		return nil, err
	}
	return c.Layout.decode(id, data)
}

const byKey = "select r.id, r.data from record_key k cross join record r on r.type = k.type and r.id = k.id where k.type = ? and k.key = ? and "

// ByID reads the record that has an id.
func (c *Conn) ByID(id int64) (*Record, error) {
	return c.record("select id, data from record where type = ? and id = ?", c.number, id)
}

// ByKey reads the first record whose key has the parts given.
func (c *Conn) ByKey(key int64, parts []Value) (*Record, error) {
	return c.withKey(key, c.Layout.keyBytes(key, parts))
}

func (c *Conn) withKey(key int64, value []byte) (*Record, error) {
	return c.record(byKey+"k.value = ? order by k.id limit 1", c.number, key, value)
}

// From reads the first record whose key is at least the parts given, which may be only its first ones.
func (c *Conn) From(key int64, parts []Value) (*Record, error) {
	return c.beyond(key, c.Layout.keyBytes(key, parts), 0)
}

func (c *Conn) beyond(key int64, value []byte, id int64) (*Record, error) {
	return c.record(byKey+"(k.value, k.id) > (?, ?) order by k.value, k.id limit 1", c.number, key, value, id)
}

// After reads the record that follows r by a key, or for key 0 by insertion. r need not exist any more; nil gives the first.
func (c *Conn) After(key int64, r *Record) (*Record, error) {
	switch {
	case key == 0:
		return c.record("select id, data from record where type = ? and id > ? order by id limit 1", c.number, cmp.Or(r, &Record{}).ID)
	case r == nil:
		return c.From(key, nil)
	}
	return c.beyond(key, c.Layout.keyOf(key, r.Values), r.ID)
}

// Locking does a read, and locks its record in place of any other.
func (c *Conn) Locking(read func() (*Record, error)) (*Record, error) {
	for {
		// Until the lock is had, the record may change or go; so it is read again.
		r, err := read()
		if err != nil || r.ID == c.locked {
			return r, err
		}
		if err := c.Unlock(); err != nil {
			return nil, err
		}
		if err := c.take(r.ID); err != nil {
			return nil, err
		}
		c.locked = r.ID
	}
}

func (c *Conn) take(id int64) error {
	ok, err := filelock.TryByte(c.file, lockOffset(c.number, id), filelock.Exclusive)
	if err == nil && !ok {
		return ErrLocked
	}
	return err
}

// Unlock releases the connection's lock, if it has one.
func (c *Conn) Unlock() error {
	id := c.locked
	c.locked = 0
	if id == 0 {
		return nil
	}
	return filelock.ReleaseByte(c.file, lockOffset(c.number, id))
}

// A Change is one write.
type Change struct {
	Action  Action
	ID      int64           // of the record to Update or Delete
	Values  map[Place]Value // each has passed Layout.At and Field.Fit
	Locking bool            // it respects the locks of others
}

// Action is a kind of write.
type Action uint8

// The actions. Write updates the record that has the values' key 1, or else inserts one.
const (
	Insert Action = iota
	Update
	Write
	Delete
)

// Apply makes a change, whole or not at all, and returns the record's id. Success ends the connection's lock.
func (c *Conn) Apply(change Change) (id int64, err error) {
	if err := c.exec("begin immediate"); err != nil {
		return 0, err
	}
	old, err := c.subject(change)
	if err == nil && old != nil && change.Locking && old.ID != c.locked {
		// The lock is held until the commit, so that nobody locks the record and reads it as it was.
		if err = c.take(old.ID); err == nil {
			defer func() { err = cmp.Or(err, filelock.ReleaseByte(c.file, lockOffset(c.number, old.ID))) }()
		}
	}
	if err == nil {
		id, err = c.replace(old, change)
	}
	if err == nil {
		err = c.exec("commit")
	}
	if err != nil {
		_ = c.exec("rollback") // SQLite may have done so already
		return 0, err
	}
	return id, c.Unlock()
}

// subject returns the record that a change replaces, or nil.
func (c *Conn) subject(change Change) (*Record, error) {
	switch change.Action {
	case Insert:
		return nil, nil
	case Write:
		if i := slices.IndexFunc(c.Layout.Keys[1], func(field int64) bool { _, given := change.Values[Place{Field: field}]; return !given }); i >= 0 {
			return nil, fmt.Errorf("writing by key needs a value for field %d of key 1; Put::Update changes the current record", c.Layout.Keys[1][i])
		}
		r, err := c.withKey(1, c.Layout.keyOf(1, change.Values))
		if errors.Is(err, ErrNotFound) {
			return nil, nil
		}
		return r, err
	}
	return c.ByID(change.ID)
}

func (c *Conn) replace(old *Record, change Change) (int64, error) {
	r := &Record{Values: map[Place]Value{}}
	if old == nil {
		if err := c.scan("update record_type set last_id = last_id + 1 where number = ? returning last_id", []any{c.number}, &r.ID); err != nil {
			return 0, err
		}
	} else {
		r.ID, r.Values = old.ID, maps.Clone(old.Values)
		if err := c.forKeys("delete from record_key where type = ? and key = ? and value = ? and id = ?", old); err != nil {
			return 0, err
		}
	}
	if change.Action == Delete {
		return r.ID, c.exec("delete from record where type = ? and id = ?", c.number, r.ID)
	}
	maps.Copy(r.Values, change.Values)
	if _, err := c.withKey(1, c.Layout.keyOf(1, r.Values)); !errors.Is(err, ErrNotFound) {
		return 0, cmp.Or(err, errors.New("another record has the same key 1"))
	}
	data, err := c.Layout.encode(r.Values)
	if err == nil {
		err = c.exec("insert or replace into record values (?, ?, ?)", c.number, r.ID, data)
	}
	if err == nil {
		err = c.forKeys("insert into record_key values (?, ?, ?, ?)", r)
	}
	return r.ID, err
}

func (c *Conn) forKeys(query string, r *Record) error {
	for key := range c.Layout.Keys {
		if err := c.exec(query, c.number, key, c.Layout.keyOf(key, r.Values), r.ID); err != nil {
			return err
		}
	}
	return nil
}
