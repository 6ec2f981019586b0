package request

import (
	"encoding/binary"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A once sees to it that a parent's value, which comes with each of its children, is summed or counted once.
// A nil once is for a field whose values do not come again.
type once struct {
	identity  data.Identity
	instances []string // of the waiting records
	seen      map[string]bool
}

func (p *plan) newOnce(m *measure) *once {
	if m.field == nil || m.other != nil || m.picks() && m.prefix != "MDE" || m.prefix == "CNT.DST" {
		return nil
	}
	identity := p.view.Repeated(m.field)
	if identity == nil {
		return nil
	}
	return &once{identity, make([]string, batchSize), map[string]bool{}}
}

// note keeps which instance a waiting record has.
func (o *once) note(row int, record []value.Value) {
	if o != nil {
		o.instances[row] = string(o.identity.AppendKey(nil, record))
	}
}

// only returns the values of the waiting records, with those missing that their groups already have.
func (o *once) only(ids []int32, values []value.Value) []value.Value {
	if o == nil {
		return values
	}
	values = slices.Clone(values)
	var key []byte
	for row := range values {
		key = append(binary.AppendVarint(key[:0], int64(ids[row])), o.instances[row]...)
		if o.seen[string(key)] {
			values[row] = value.Missing()
		} else {
			o.seen[string(key)] = true
		}
	}
	return values
}
