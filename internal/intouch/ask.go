package intouch

import (
	"maps"
	"slices"

	"github.com/v4lang/v4lang/internal/intouch/value"
	"github.com/v4lang/v4lang/internal/structure"
)

// structureItems returns what ASK STRUCTURE can tell of a structure.
func structureItems() map[string]func(*table) value.Value {
	return map[string]func(*table) value.Value{
		"FIELDS":     func(t *table) value.Value { return value.Int(len(t.Fields)) },
		"RECORDSIZE": func(t *table) value.Value { return value.Int(t.RecordLength) },
		"EXTRACTED":  func(t *table) value.Value { return value.Int(len(t.liveList())) },
		"ENGINE":     func(t *table) value.Value { return value.Str(t.Engine) },
		"DATAFILE":   func(t *table) value.Value { return value.Str(t.Dataset) },
	}
}

// fieldItems returns what ASK STRUCTURE can tell of a field.
func fieldItems(f *structure.Field) map[string]value.Value {
	return map[string]value.Value{
		"NAME": value.Str(f.Name), "DATATYPE": value.Str(f.Type), "CLASSIFICATION": value.Str(f.Class),
		"NUMBER": value.Int(f.Number), "POSITION": value.Int(f.Position), "LENGTH": value.Int(f.Length),
		"OCCURS": value.Int(f.Occurs), "KEYED": value.Bool(f.Key != ""),
		"DESCRIPTION": value.Str(f.Description), "PROMPT": value.Str(f.Prompt), "HEADING": value.Str(f.Heading),
		"PRINTMASK": value.Str(f.PrintMask), "SCREENMASK": value.Str(f.ScreenMask), "HELP": value.Str(f.Help),
		"ACCESS": value.Str(f.Access), "VRULES": value.Str(f.Validation), "ATTRIBUTES": value.Str(f.Semantics),
	}
}

// fieldOption reads the ", FIELD f" that may follow the name of a structure.
func (p *parser) fieldOption() fieldName {
	if !p.peek().is(",") || !p.after().is("FIELD") {
		return nil
	}
	p.next()
	p.next()
	return p.fieldName()
}

func (p *parser) ask() {
	name := p.structureName()
	field := p.fieldOption()
	p.expect(":")
	p.emit(all(list(p, func() func() error {
		if field == nil {
			items := structureItems()
			tell, to := items[p.expect(slices.Sorted(maps.Keys(items))...)], p.assignable()
			return name.with(func(t *table) error { return to.set(tell(t)) })
		}
		item, to := p.expect(slices.Sorted(maps.Keys(fieldItems(&structure.Field{})))...), p.assignable()
		return name.with(func(t *table) error {
			f, err := field(t)
			if err != nil {
				return err
			}
			return to.set(fieldItems(f)[item])
		})
	})))
}
