package keyed

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Record is one record as it was when it was read or written.
type Record struct {
	ID     int64
	Values map[Place]Value // a place that is missing holds the zero Value
}

func (l *Layout) encode(values map[Place]Value) (string, error) {
	object := make(map[string]any, len(values))
	for p, v := range values {
		name := strconv.FormatInt(p.Field, 10)
		if p.Occurrence > 0 {
			name += "." + strconv.FormatInt(p.Occurrence, 10)
		}
		switch f := l.Fields[p.Field]; {
		case f.IsText():
			object[name] = v.Text
		case f.IsReal():
			object[name] = v.Real
		default:
			object[name] = v.Units
		}
	}
	data, err := json.Marshal(object)
	return string(data), err
}

func (l *Layout) decode(id int64, data string) (*Record, error) {
	var object map[string]json.RawMessage
	err := json.Unmarshal([]byte(data), &object)
	r := &Record{ID: id, Values: make(map[Place]Value, len(object))}
	for name, raw := range object {
		var p Place
		var v Value
		field, occurrence, _ := strings.Cut(name, ".")
		p.Field, _ = strconv.ParseInt(field, 10, 64)
		p.Occurrence, _ = strconv.ParseInt(occurrence, 10, 64)
		var f Field
		f, err = l.At(p)
		switch {
		case err != nil:
		case f.IsText():
			err = json.Unmarshal(raw, &v.Text)
		case f.IsReal():
			err = json.Unmarshal(raw, &v.Real)
		default:
			err = json.Unmarshal(raw, &v.Units)
		}
		r.Values[p] = v
		if err != nil {
			break
		}
	}
	if err != nil {
		return nil, fmt.Errorf("record %d of the store is damaged: %w", id, err)
	}
	return r, nil
}

// keyBytes encodes the first parts of a key so that the bytes sort as the values do.
func (l *Layout) keyBytes(number int64, parts []Value) []byte {
	b := []byte{}
	for i, v := range parts {
		switch f := l.Fields[l.Keys[number][i]]; {
		case f.IsText():
			b = append(append(b, strings.ReplaceAll(v.Text, "\x00", "\x00\xff")...), 0, 0)
		case f.IsReal() && v.Real < 0:
			b = binary.BigEndian.AppendUint64(b, ^math.Float64bits(v.Real))
		case f.IsReal():
			b = binary.BigEndian.AppendUint64(b, math.Float64bits(v.Real)|1<<63)
		default:
			b = binary.BigEndian.AppendUint64(b, uint64(v.Units)^1<<63)
		}
	}
	return b
}

// keyOf is the whole of one key of a record.
func (l *Layout) keyOf(number int64, values map[Place]Value) []byte {
	var parts []Value
	for _, field := range l.Keys[number] {
		parts = append(parts, values[Place{Field: field}])
	}
	return l.keyBytes(number, parts)
}
