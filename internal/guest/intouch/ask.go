package intouch

import (
	"maps"
	"slices"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
)

// structureItems returns what ASK STRUCTURE can tell of a structure.
func structureItems() map[string]func(*table) datum.Value {
	return map[string]func(*table) datum.Value{
		"FIELDS":     func(t *table) datum.Value { return datum.Int(len(t.Fields)) },
		"RECORDSIZE": func(t *table) datum.Value { return datum.Int(t.RecordLength) },
		"EXTRACTED":  func(t *table) datum.Value { return datum.Int(len(t.liveList())) },
		"ENGINE":     func(t *table) datum.Value { return datum.Str(t.Engine) },
		"DATAFILE":   func(t *table) datum.Value { return datum.Str(t.Dataset) },
	}
}

// fieldItems returns what ASK STRUCTURE can tell of a field.
func fieldItems(f *structure.Field) map[string]datum.Value {
	return map[string]datum.Value{
		"NAME": datum.Str(f.Name), "DATATYPE": datum.Str(f.Type), "CLASSIFICATION": datum.Str(f.Class),
		"NUMBER": datum.Int(f.Number), "POSITION": datum.Int(f.Position), "LENGTH": datum.Int(f.Length),
		"OCCURS": datum.Int(f.Occurs), "KEYED": datum.Bool(f.Key != ""),
		"DESCRIPTION": datum.Str(f.Description), "PROMPT": datum.Str(f.Prompt), "HEADING": datum.Str(f.Heading),
		"PRINTMASK": datum.Str(f.PrintMask), "SCREENMASK": datum.Str(f.ScreenMask), "HELP": datum.Str(f.Help),
		"ACCESS": datum.Str(f.Access), "VRULES": datum.Str(f.Validation), "ATTRIBUTES": datum.Str(f.Semantics),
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
	if p.askScreen() {
		return
	}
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
