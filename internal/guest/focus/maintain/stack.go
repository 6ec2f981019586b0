package maintain

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// maxGap is how far past its last row a stack may be written to. Further is surely a mistake.
const maxGap = 1 << 20

// A stack is a table in memory. Its rows count from 1.
type stack struct {
	name    string
	columns []*column
	count   int
	index   expr.Slot // FocIndex
}

type column struct {
	name   string
	format value.Format
	values []value.Value // may stop short of the last row
}

func (c *column) get(row int) value.Value {
	if row < 1 || row > len(c.values) {
		return c.format.Zero()
	}
	return c.values[row-1]
}

func (s *stack) set(c *column, row int, v value.Value) error {
	if row < 1 || row > s.count+maxGap {
		return fmt.Errorf("there can be no row %d of %s, which has %d", row, s.name, s.count)
	}
	for len(c.values) < row {
		c.values = append(c.values, c.format.Zero())
	}
	c.values[row-1], s.count = v, max(s.count, row)
	return nil
}

func (s *stack) find(name string) *column {
	for _, c := range s.columns {
		if c.name == name {
			return c
		}
	}
	return nil
}

// declare returns the column with a name, which it adds if need be.
func (s *stack) declare(name string, format value.Format) *column {
	if s.find(name) == nil {
		s.columns = append(s.columns, &column{name: name, format: format})
	}
	return s.find(name)
}

// stack returns the stack with a name, which it makes if need be.
func (p *program) stack(name string) *stack {
	if p.stacks[name] == nil {
		p.stacks[name] = &stack{name: name, index: p.newSlot(value.MustFormat("I9"))}
		p.row.Now[p.stacks[name].index.Index] = value.Int(1)
		p.variables[name+".FOCINDEX"] = p.stacks[name].index
	}
	return p.stacks[name]
}

func stackName(reference string) string {
	name, _, _ := strings.Cut(reference, "(")
	return name
}

// rowOf compiles stack, stack(row) or stack(): its first row, that row, or the row of its FocIndex.
func (p *program) rowOf(reference string) (*stack, func() int, error) {
	name, text, indexed := strings.Cut(reference, "(")
	s := p.stacks[name]
	text = strings.TrimSpace(strings.TrimSuffix(text, ")"))
	switch {
	case s == nil:
		return nil, nil, fmt.Errorf("there is no stack %s; NEXT or INFER with INTO makes one", name)
	case !indexed:
		return s, func() int { return 1 }, nil
	case text == "":
		text = name + ".FOCINDEX"
	}
	e, err := parse.Expression(parse.Line{Text: text}, parse.Maintain)
	if err != nil {
		return nil, nil, errors.Unwrap(err)
	}
	row, err := p.integer(e)
	if err != nil {
		return nil, nil, errors.Unwrap(err)
	}
	return s, row, nil
}

// An element is a column of a stack at some row. With no column it is the stack's FocCount.
type element struct {
	stack  *stack
	column *column
	row    func() int
}

// element compiles the name of an element, or returns nil if the name is not that of one.
func (p *program) element(name string) (_ *element, err error) {
	dot := strings.LastIndexByte(name, '.')
	if dot < 0 || p.stacks[stackName(name[:dot])] == nil && !strings.Contains(name, "(") {
		return nil, nil
	}
	e := &element{}
	if e.stack, e.row, err = p.rowOf(name[:dot]); err != nil {
		return nil, err
	}
	if e.column = e.stack.find(name[dot+1:]); e.column == nil && name[dot+1:] != "FOCCOUNT" {
		return nil, fmt.Errorf("the stack %s has no column %s", e.stack.name, name[dot+1:])
	}
	return e, nil
}

// load returns a slot that will have the value of an element, which may be nil.
func (p *program) load(e *element) (slot expr.Slot) {
	switch {
	case e == nil:
	case e.column == nil:
		slot = p.newSlot(value.MustFormat("I9"))
		p.loads = append(p.loads, func() { p.row.Now[slot.Index] = value.Int(e.stack.count) })
	default:
		slot = p.newSlot(e.column.format)
		p.loads = append(p.loads, func() { p.row.Now[slot.Index] = e.column.get(e.row()) })
	}
	return slot
}

// elementTarget returns the function that assigns to an element, or nil if the assignment is to none. A format makes a column.
func (p *program) elementTarget(a *parse.Assignment) (store func(value.Value) error, format value.Format, err error) {
	dot := strings.LastIndexByte(a.Name, '.')
	if _, variable := p.variables[a.Name]; dot < 0 || variable {
		return nil, format, nil
	}
	if a.Format != "" {
		if format, err = expr.FormatOf(a, nil); err != nil {
			return nil, format, err
		}
		p.stack(stackName(a.Name[:dot])).declare(a.Name[dot+1:], format)
	}
	e, err := p.element(a.Name)
	switch {
	case e == nil:
		return nil, format, err
	case e.column == nil:
		return nil, format, errors.New("a stack's FocCount cannot be assigned; use STACK CLEAR")
	}
	return func(v value.Value) error { return e.stack.set(e.column, e.row(), v) }, e.column.format, nil
}

func (p *program) compileStackCommand(s parse.Statement) (step, error) {
	switch s.Verb {
	case "SORT":
		return p.compileSort(s)
	case "COPY":
		return p.compileCopy(s)
	}
	var stacks []*stack
	for _, name := range s.Fields {
		stacks = append(stacks, p.stack(name))
	}
	return func() error {
		for _, s := range stacks {
			s.count, p.row.Now[s.index.Index] = 0, value.Int(1)
			for _, c := range s.columns {
				c.values = nil
			}
		}
		return nil
	}, nil
}

func (p *program) compileSort(statement parse.Statement) (step, error) {
	s, _, err := p.rowOf(statement.From)
	if err != nil {
		return nil, err
	}
	var orders []func(a, b int) int
	for _, name := range statement.Fields {
		name, descending := strings.CutPrefix(name, "-")
		c := s.find(name)
		if c == nil {
			return nil, fmt.Errorf("the stack %s has no column %s", s.name, name)
		}
		orders = append(orders, func(a, b int) int {
			if descending {
				a, b = b, a
			}
			return value.Compare(c.get(a), c.get(b))
		})
	}
	return func() error {
		rows := make([]int, s.count)
		for i := range rows {
			rows[i] = i + 1
		}
		for _, order := range slices.Backward(orders) {
			slices.SortStableFunc(rows, order)
		}
		for _, c := range s.columns {
			sorted := make([]value.Value, len(rows))
			for i, row := range rows {
				sorted[i] = c.get(row)
			}
			c.values = sorted
		}
		return nil
	}, nil
}

// compileCopy compiles COPY between stacks. Its WHERE reads the row in hand as stack.column.
func (p *program) compileCopy(s parse.Statement) (step, error) {
	from, first, err := p.rowOf(s.From)
	if err != nil || s.Into == "" {
		return nil, cmp.Or(err, errors.New("COPY needs INTO and a stack"))
	}
	var targets []*column
	var slots []expr.Slot
	for _, c := range from.columns {
		targets = append(targets, p.stack(stackName(s.Into)).declare(c.name, c.format))
		slots = append(slots, p.newSlot(c.format))
		p.variables[from.name+"."+c.name] = slots[len(slots)-1]
	}
	wanted, testErr := p.test(s.Expr, true)
	for _, c := range from.columns {
		delete(p.variables, from.name+"."+c.name)
	}
	into, start, intoErr := p.rowOf(s.Into)
	count, countErr := p.count(s)
	return func() error {
		to := start()
		left := count()
		last := from.count
		for row := first(); row <= last && left > 0; row++ {
			for i, slot := range slots {
				p.row.Now[slot.Index] = from.columns[i].get(row)
			}
			if !wanted() {
				continue
			}
			for i, c := range targets {
				v, err := p.run.Convert(p.row.Now[slots[i].Index], slots[i].Format, c.format)
				if err = cmp.Or(err, into.set(c, to, v)); err != nil {
					return err
				}
			}
			to, left = to+1, left-1
		}
		return nil
	}, cmp.Or(testErr, intoErr, countErr)
}
