package eval

import (
	"errors"
	"math/bits"
	"reflect"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Signature is a module's arguments and tags. There are three ways to make one:
//
//   - Declare, for a module that reads its arguments into a struct and then does its job;
//   - Cases, for one that walks its arguments in order and looks up what each tag stands for;
//   - Listed, for one whose tags are all InOrder or Ignored.
//
// All runtimes share it, and it does not change.
type Signature interface {
	table() *paramTable
}

type paramTable struct {
	params []Param

	// The rest is built at first use, since a run calls few of the modules.
	once     sync.Once
	byName   []tagRows // a hash table: see find
	forms    []string
	untagged []*Param
}

// tagRows holds the positions in params, from 1, of a name's two forms. It has 0 for a form that is not declared.
type tagRows struct {
	name              string
	withValue, asking int32
}

func (s *paramTable) table() *paramTable { return s }

func (s *paramTable) index() {
	for i := range s.params {
		p := &s.params[i]
		if !p.IsTag() && p.store != nil {
			s.untagged = append(s.untagged, p)
		}
		s.forms = slices.AppendSeq(s.forms, p.tagForms())
	}
	s.byName = make([]tagRows, 2<<bits.Len(uint(len(s.forms))))
	for i, p := range s.params {
		for form := range p.tagForms() {
			name := strings.TrimRight(form, ":?")
			rows := s.find(name)
			rows.name = name
			if strings.HasSuffix(form, "?") {
				rows.asking = int32(i + 1)
			} else {
				rows.withValue = int32(i + 1)
			}
		}
	}
}

// find returns the slot that has a name, or the empty one where it would go. Every tag of every call comes
// through here, and a map would take longer over the hash than many modules do over their work.
func (s *paramTable) find(name string) *tagRows {
	at := len(name)
	if at > 0 {
		at = 31*at + 7*int(name[0]) + int(name[at-1])
	}
	for ; ; at++ {
		if rows := &s.byName[at&(len(s.byName)-1)]; rows.name == name || rows.name == "" {
			return rows
		}
	}
}

// row returns the position in params of the tag's declaration, or -1.
func (s *paramTable) row(t *point.Tag) int {
	s.once.Do(s.index)
	rows := s.find(t.Name)
	if t.Asks() {
		return int(rows.asking) - 1
	}
	return int(rows.withValue) - 1
}

// All lists the parameters. The caller must not change the result.
func (s *paramTable) All() []Param { return s.params }

// Takes reports whether the tag is declared.
func (s *paramTable) Takes(t *point.Tag) bool { return s.row(t) >= 0 }

// Unknown is the failure for a tag that is not declared. Only a module with AnyTags meets one.
func (s *paramTable) Unknown(t *point.Tag) error {
	return Failf("it does not take the tag %s%s", t.Form(), lazyText(func() string { return s.Hint(t) }))
}

// Hint suggests a declared tag in place of one that is not, as spell.Hint does.
func (s *paramTable) Hint(t *point.Tag) string {
	s.once.Do(s.index)
	return spell.Hint(t.Form(), s.forms)
}

// Listed makes the signature of a module that stores and looks up nothing.
func Listed(params ...Param) Signature { return &paramTable{params: params} }

// A Section is the tags for one part of a call, such as a group of Tally.
type Section struct {
	Title string
	Tags  Signature
}

// Sections makes the signature of a module that reads each part of a call in its own way. The same tag may be in several.
func Sections(sections ...Section) Signature {
	var params []Param
	for _, section := range sections {
		for _, p := range section.Tags.table().params {
			p.Section = section.Title
			params = append(params, p)
		}
	}
	return Listed(params...)
}

// Under puts parameters under a heading in the help, to divide a long table.
func Under(title string, params ...Param) []Param {
	for i := range params {
		params[i].Section = title
	}
	return params
}

// Params is the signature of a module that reads its arguments into a T.
type Params[T any] struct{ *paramTable }

// Declare makes a signature from a function that lists the parameters, and points each at its field of a T.
// The function runs once, on a model that no call uses: it must take the addresses of fields, and keep nothing else of it.
func Declare[T any](list func(model *T) []Param) Params[T] {
	model := new(T)
	params := list(model)
	for i := range params {
		p := &params[i]
		if p.meaning != nil {
			panic("eval: " + p.Forms + " is a Case, which belongs in Cases")
		}
		if p.store == nil {
			continue
		}
		p.offset = uintptr(p.place) - uintptr(unsafe.Pointer(model))
		if p.offset >= unsafe.Sizeof(*model) {
			panic("eval: the place of " + p.Forms + " is no field of the model")
		}
	}
	return Params[T]{&paramTable{params: params}}
}

// ErrAnswered is what an Action returns to end Read without a failure, as the call has its result.
var ErrAnswered = errors.New("the call has its result")

// Read takes the arguments from left to right into a call's state, in which the caller has put the defaults.
// It warns of the arguments that it drops: those after ErrAnswered, a tag whose place a later one takes, and untagged ones
// beyond the last that is declared. If none is declared with a place, the untagged ones are left to the module.
func (s Params[T]) Read(c *Ctx, args []point.Point, state *T) error {
	s.once.Do(s.index)
	call, untagged := c.calling, s.untagged
	var unread unreadFields
	for i, arg := range args {
		var err error
		switch {
		case arg.Tag() != nil:
			row := s.row(arg.Tag())
			if row >= 0 && unread.overwrittenBy(row, &s.params[row]) && !arg.Tag().Asks() {
				c.Dropped(call, "a later tag takes its place", arg)
			}
			err = s.readRow(c, row, arg, state)
		case len(untagged) > 0:
			p := untagged[0]
			if !strings.HasSuffix(p.Forms, "…") {
				untagged = untagged[1:]
			}
			if !p.replaces {
				unread = 0
			}
			err = p.store(c, unsafe.Add(unsafe.Pointer(state), p.offset), arg)
		case len(s.untagged) > 0:
			c.Dropped(call, "there is no place for another untagged argument", arg)
		}
		if err == ErrAnswered {
			c.DroppedAfter(call, arg, args[i+1:])
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// unreadFields has a bit for each of a signature's first 64 parameters that has set its field
// since anything last ran that could have looked at it.
type unreadFields uint64

// overwrittenBy notes that a parameter is about to be read, and reports whether that loses a value.
func (u *unreadFields) overwrittenBy(row int, p *Param) bool {
	if !p.replaces {
		*u = 0
		return false
	}
	bit := unreadFields(1) << row
	lost := *u&bit != 0
	*u |= bit
	return lost
}

// ReadTag is Read for one tag, for a module that walks its arguments itself.
func (s Params[T]) ReadTag(c *Ctx, tag point.Point, state *T) error {
	return s.readRow(c, s.row(tag.Tag()), tag, state)
}

func (s Params[T]) readRow(c *Ctx, row int, tag point.Point, state *T) error {
	if row < 0 {
		return s.Unknown(tag.Tag())
	}
	p := &s.params[row]
	if p.store == nil {
		return nil
	}
	return p.store(c, unsafe.Add(unsafe.Pointer(state), p.offset), tag)
}

// A Switch is the signature of a module whose tags each stand for a V: an action, an operation, a row of facts.
type Switch[V any] struct {
	*paramTable
	meanings []V // for each of params
}

// Cases makes a signature from parameters that are each a Case with a V, InOrder or Ignored.
func Cases[V any](params ...Param) Switch[V] {
	meanings := make([]V, len(params))
	for i, p := range params {
		if p.store != nil {
			panic("eval: " + p.Forms + " has a place, and so belongs in Declare")
		}
		if p.meaning != nil {
			// An assignment, unlike an assertion, lets a plain function be a V that is a named function type.
			reflect.ValueOf(&meanings[i]).Elem().Set(reflect.ValueOf(p.meaning))
		}
	}
	return Switch[V]{&paramTable{params: params}, meanings}
}

// Of returns what a tag stands for. It reports false for one that is InOrder, Ignored or not declared. It allocates nothing.
func (s Switch[V]) Of(t *point.Tag) (meaning V, ok bool) {
	row := s.row(t)
	if row < 0 {
		return meaning, false
	}
	return s.meanings[row], s.params[row].meaning != nil
}

// Parameters lists the module's arguments and tags as they are declared. The caller must not change the result.
func (m *Module) Parameters() []Param {
	if m.Params == nil {
		return nil
	}
	return m.Params.table().params
}

// TagForms lists the tags that the module declares, as "Head::" and "All?".
func (m *Module) TagForms() []string {
	var forms []string
	for _, p := range m.Parameters() {
		forms = slices.AppendSeq(forms, p.tagForms())
	}
	return forms
}

// param returns the declaration of a tag, or nil.
func (m *Module) param(t *point.Tag) *Param {
	if m.Params == nil {
		return nil
	}
	table := m.Params.table()
	if row := table.row(t); row >= 0 {
		return &table.params[row]
	}
	return nil
}
