package model

import (
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// A keyValue is a point as keys compare: numbers as numbers, and text by its spelling, whatever their dimensions.
type keyValue struct {
	family string // "numbers", "text", "dates" and so on; only keys of one family compare
	whole  int64
	real   float64
	text   string
}

func keyValueOf(p point.Point) keyValue {
	n, isNumber := p.Number()
	switch t := p.Type(); {
	case p.IsName():
		return keyValue{family: "text", text: p.Name()}
	case p.IsText():
		return keyValue{family: "text", text: p.Text()}
	case t == point.UDate || t == point.DateTime || t == point.Calendar:
		date, _ := p.Date()
		civil := date.Civil()
		return keyValue{family: "dates", whole: int64(civil.Day), real: math.Round(civil.Seconds)}
	case !t.IsNumber() || !isNumber:
		return keyValue{family: "values of type " + t.String(), whole: p.Int(), text: p.Key().Text()}
	case !n.IsReal && n.Units%point.Pow10(n.Decimals) == 0:
		return keyValue{family: "numbers", whole: n.Units / point.Pow10(n.Decimals)}
	}
	if whole, ok := point.ExactUnits(n.Float(), 0); ok {
		return keyValue{family: "numbers", whole: whole}
	}
	return keyValue{family: "numbers", real: n.Float()}
}

// A keyCoder turns one part of a key into an integer, which is the same for the near and far values that agree.
type keyCoder struct {
	own    *point.Class // if all far values are of this class, their bits are their codes
	codes  map[keyValue]int64
	family string
	sample point.Point
}

func newKeyCoder(pool *vector.Pool, bits []int64, tags []uint32) *keyCoder {
	coder := new(keyCoder)
	first := slices.IndexFunc(tags, func(tag uint32) bool { return tag != vector.Failed })
	if first < 0 {
		return coder
	}
	coder.sample = pool.Point(accum.Cell{Bits: bits[first], Tag: tags[first]})
	coder.family = keyValueOf(coder.sample).family
	class := coder.sample.Class()
	uniform := !slices.ContainsFunc(tags, func(tag uint32) bool { return tag != vector.Failed && tag != class.ID })
	if uniform && (class.Type == point.Integer || class.Rep == point.RepName || class.Type == point.UDate) {
		coder.own = class
		return coder
	}
	coder.codes = map[keyValue]int64{}
	for i, tag := range tags {
		if tag == vector.Failed {
			continue
		}
		value := keyValueOf(pool.Point(accum.Cell{Bits: bits[i], Tag: tag}))
		if _, known := coder.codes[value]; !known {
			coder.codes[value] = int64(len(coder.codes))
		}
		bits[i] = coder.codes[value]
	}
	return coder
}

// shares reports whether the bits of a class's points are their codes.
func (k *keyCoder) shares(class *point.Class) bool {
	return k.own != nil && class != nil && class.Kind == point.Single && class.Type == k.own.Type && class.Dim.Dict == k.own.Dim.Dict
}

// code returns the code of a near value, and whether a far value could have it.
func (k *keyCoder) code(value keyValue) (int64, bool) {
	switch {
	case k.own == nil:
		code, known := k.codes[value]
		return code, known
	case k.own.Rep == point.RepName:
		return k.own.Dim.Dict.Find(value.text)
	case k.own.Type == point.UDate:
		return value.whole - keyValueOf(k.own.Point(1)).whole + 1, value.real == 0
	}
	return value.whole, value.real == 0
}

// indexFar indexes the far records by their keys.
func (l *link) indexFar() (*records.Index, []*keyCoder, error) {
	if index, coders := l.indexStored(); index != nil {
		return index, coders, nil
	}
	count, terms := l.far.Len(), l.keyTerms(true)
	keys, tags := make([][]int64, len(terms)), make([][]uint32, len(terms))
	for k := range terms {
		keys[k], tags[k] = memory.Zeros[int64](count), memory.Zeros[uint32](count)
	}
	pool := l.m.pool
	err := l.m.eachBatch(l.far, "Link", plainTerms(terms), func(b sweep.Batch) batchFunc {
		return func(position int, rows []uint16) error {
			for k := range terms {
				values := b.Values(k, rows)
				copy(keys[k][position:], values.Bits)
				for i := range rows {
					tags[k][position+i] = values.At(i).Tag
					if tags[k][position+i] == vector.Fatal {
						return &recordError{l.far.At(position + i)}
					}
				}
			}
			return nil
		}
	})
	if err != nil {
		return nil, nil, l.m.explain(err, terms)
	}
	keyless := make([]bool, count)
	var coders []*keyCoder
	for k := range terms {
		coder := newKeyCoder(pool, keys[k], tags[k])
		coders = append(coders, coder)
		for i, tag := range tags[k] {
			if tag == vector.Failed {
				keyless[i], keys[k][i] = true, coder.sample.Int()
			}
		}
	}
	index, twice := records.NewIndex(keys, keyless)
	if twice != nil {
		first, second := l.far.At(twice.First), l.far.At(twice.Second)
		return nil, nil, eval.Faultf("%s and %s both have %s, so a %s could link to either; take one out, or link On more fields",
			l.far.Describe(first), l.far.Describe(second), l.describeKey(first, true), l.from.Name)
	}
	return index, coders, nil
}

// A keyFinder looks up the keys of near records, on one goroutine.
type keyFinder struct {
	*link
	index  *records.Index
	coders []*keyCoder
	pool   *vector.Pool
	keys   [][]int64
	room   [][vector.Batch]int64
	lost   [vector.Batch]int32 // noMatch or noKey, or 0 for a row that is to be looked up
}

func newKeyFinder(l *link, index *records.Index, coders []*keyCoder) *keyFinder {
	return &keyFinder{link: l, index: index, coders: coders, pool: l.m.pool, keys: make([][]int64, len(coders)), room: make([][vector.Batch]int64, len(coders))}
}

func (f *keyFinder) find(b sweep.Batch, position int, rows []uint16, found []int32) error {
	anyLost := false
	for k, coder := range f.coders {
		values := b.Values(k, rows)
		if values.Tags == nil && values.Tag != vector.Fatal && coder.shares(f.pool.Class(values.Tag)) {
			f.keys[k] = values.Bits
			continue
		}
		if !anyLost {
			anyLost = true
			clear(f.lost[:])
		}
		f.keys[k] = f.room[k][:len(rows)]
		for i := range rows {
			if err := f.encode(k, i, values.At(i), position+i); err != nil {
				return err
			}
		}
	}
	found = found[:len(rows)]
	f.index.Find(f.keys, found)
	for i := 0; anyLost && i < len(found); i++ {
		if f.lost[i] != 0 {
			found[i] = f.lost[i]
		}
	}
	return nil
}

func (f *keyFinder) encode(k, i int, cell accum.Cell, position int) error {
	coder := f.coders[k]
	switch {
	case cell.Tag == vector.Fatal:
		return &recordError{f.near.At(position)}
	case cell.Tag == vector.Failed:
		f.lost[i] = noKey
		return nil
	case coder.shares(f.pool.Class(cell.Tag)):
		f.keys[k][i] = cell.Bits
		return nil
	}
	p := f.pool.Point(cell)
	value := keyValueOf(p)
	if value.family != coder.family && coder.sample.Valid() {
		return f.mismatch(k, p, value.family)
	}
	code, known := coder.code(value)
	f.keys[k][i] = code
	if !known {
		f.lost[i] = min(f.lost[i], noMatch)
	}
	return nil
}

func (f *keyFinder) mismatch(k int, near point.Point, family string) error {
	coder, key := f.coders[k], f.link.keys[k]
	cure := "make a field that converts one of them with :=, and link On that"
	if families := family + coder.family; strings.Contains(families, "text") && strings.Contains(families, "numbers") {
		numbers := near.Dim()
		if family == "text" {
			numbers = coder.sample.Dim()
		}
		cure = "to read both as text, put Dim " + numbers.Name + " Dictionary CaseSensitive before the Load"
	}
	return eval.Faultf("%s.%s holds %s, such as %s, and %s.%s holds %s, such as %s, so they can never agree; %s",
		f.from.Name, key.Near, family, near.Bare(), f.to.Name, key.Far, coder.family, coder.sample.Bare(), cure)
}
