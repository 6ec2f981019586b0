package command

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
	data "github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/point"
)

var loadCommands = []*Command{{
	Name: "Load", Usage: "Load file As name [option…]\nLoad `point As name [option…]\nLoad address As name Query \"select …\"",
	Help: "Reads delimited text, an Excel workbook, Parquet, JSON or a record structure. The name becomes a dimension with a point " +
		"for each row, and each column a field: Name.Field. The file may be a pattern, or - for standard input. What cannot be told " +
		"from the file is given by the options Delimiter \";\", Encoding \"windows-1250\", Sheet \"Q1\", Skip 2, NoHeader, " +
		"Dates DMY|MDY|YMD, Decimal \",\" and Escape Backslash. A mainframe extract is read by Copybook \"orders.cpy\", with " +
		"Records Fixed|Variable|Lines, Layout Detail and When Kind=\"D\". To see how a file will be read, run v4 peek on it. With Query, the rows come from " +
		"a database, whose address is written as for DBConnect. Rename Old=New… renames fields. Unpivot UMonth Into Budget turns " +
		"columns that are headed by months into a record each. To look at the records, write Show and their name.",
	Examples: []eval.Example{{
		Source: "Eval Echo(\"Item,Qty\\nnut,12\\nbolt,30\") >stock.csv\nLoad \"stock.csv\" As Stock\nShow Stock\n= Total(Stock.Qty)",
		Output: "Item  Qty\n----  ---\nnut    12\nbolt   30\nInt:42",
	}},
	Read: (*Interp).readLoad,
}}

// loading is the Load command.
type loading struct {
	file      string
	value     point.Point // gives the file's name
	name      string
	query     point.Point // gives the SQL, if the file is a database
	options   data.Options
	renamings []load.Renaming
	unpivot   load.Unpivot
}

func (in *Interp) readLoad(p *syntax.Parser) Statement {
	l := new(loading)
	l.readFile(p)
	if p.Keyword("As") == "" {
		p.Want(`As and a name for the records, as in: Load "sales.csv" As Sale`)
	}
	l.name = p.NeedWord("a name for the records")
	for !p.AtEnd() {
		option := p.NeedKeyword("an option of Load", append(loadOptions(), "Unpivot")...)
		if option == "Unpivot" {
			l.unpivot.Across = p.NeedDim()
			p.NeedKeyword("Into and a name for the cells", "Into")
			l.unpivot.Into = p.NeedWord("a name for the cells")
		} else {
			l.readOption(p, option)
		}
	}
	if p.Prompted {
		return &promptedLoading{l}
	}
	return l
}

func (l *loading) readFile(p *syntax.Parser) {
	p.More()
	if p.Touch("`") {
		l.value = p.Point()
	} else {
		l.file = p.FileName()
	}
}

// loadOptions lists the options that tell how a file is read.
func loadOptions() []string { return append(data.ValueOptions(), "NoHeader", "Query", "Rename") }

func (l *loading) readOption(p *syntax.Parser, option string) {
	switch option {
	case "Query":
		p.More()
		p.Touch("`")
		l.query = p.Point()
	case "NoHeader":
		l.options.NoHeader = true
	case "Rename":
		l.readRenamings(p)
	default:
		p.Peek()
		pos := p.Pos()
		value := optionValue(p, option)
		if option == "When" && p.Accept("=") {
			value += `="` + optionValue(p, "=") + `"`
		}
		p.ErrorAt(pos, l.options.Set(option, value))
	}
}

func (l *loading) readRenamings(p *syntax.Parser) {
	for first := true; first || p.AtString() || atPair(p); first = false {
		var r load.Renaming
		if p.AtString() {
			r.Old = p.NeedString("a heading")
		} else {
			r.Old = p.NeedWord("the name of a field, as in Rename Amt=Amount")
		}
		p.Expect("=")
		r.New = p.NeedWord("the field's new name")
		l.renamings = append(l.renamings, r)
	}
}

// atPair reports whether a word and an equals sign come next.
func atPair(p *syntax.Parser) bool {
	word := p.PeekWord()
	return word != "" && strings.HasPrefix(strings.TrimLeft(p.Rest()[len(word):], " \t"), "=")
}

// fileName gives the name of the file, or the address of the database.
func (l *loading) fileName(in *Interp) (string, error) {
	if !l.value.Valid() {
		return l.file, nil
	}
	p, err := in.Arg(l.value)
	if err != nil {
		return "", err
	}
	return p.Plain(), nil
}

func optionValue(p *syntax.Parser, after string) string {
	if p.AtString() {
		return p.NeedString("text")
	}
	value := p.Run("-+.")
	if value == "" {
		p.Want("a word or a string after " + after)
	}
	return value
}

func (l *loading) Run(in *Interp) error {
	file, err := l.fileName(in)
	if err != nil {
		return err
	}
	if err := load.CheckName(in.Ctx, l.name); err != nil {
		return err
	}
	if spread := point.State[load.Spreader](in.Space).Load; spread != nil {
		order := load.Order{File: file, Query: l.query.Valid() || database.IsAddress(file), Name: l.name, Options: l.options, Pos: in.where}
		order.Renamings, order.Unpivot = l.renamings, l.unpivot
		if done, err := spread(order); done || err != nil {
			return err
		}
	}
	rows, err := l.read(in, file)
	if err != nil {
		return err
	}
	records := in.Lookup(l.name)
	if records == nil {
		return l.store(in, rows)
	}
	undo, before := in.Areas.Undo(records), in.Areas.Records(records).Len()
	if err = l.store(in, rows); err == nil {
		err = model.Of(in.Ctx).CheckLinks(records, before)
	}
	if err != nil {
		undo()
	}
	return err
}

func (l *loading) store(in *Interp, rows *data.Data) error {
	if l.unpivot.Across != nil {
		return l.unpivot.Store(in.Ctx, rows, l.name, in.where)
	}
	return load.Store(in.Ctx, rows, l.name, in.where)
}

func (l *loading) read(in *Interp, file string) (*data.Data, error) {
	rows, err := l.readRows(in, file)
	if err != nil {
		return nil, err
	}
	return rows, load.Rename(rows, l.renamings)
}

func (l *loading) readRows(in *Interp, file string) (*data.Data, error) {
	if !l.query.Valid() && database.IsAddress(file) {
		return nil, errors.New(`loading from a database needs a query, as in: Query "select * from sale"`)
	} else if !l.query.Valid() {
		rows, err := l.readFiles(in, file)
		if errors.Is(err, fs.ErrNotExist) {
			err = fmt.Errorf("%w%s", err, in.Guard.Hint(file))
		}
		return rows, err
	}
	query, err := in.Arg(l.query)
	if err != nil {
		return nil, err
	}
	rows := &data.Data{Options: l.options}
	err = database.Load(in.Interrupt, in.Guard, file, query.Plain(), rows)
	return rows, cmp.Or(in.Interrupted(), err)
}

func (l *loading) readFiles(in *Interp, file string) (*data.Data, error) {
	if l.name == "" || l.unpivot.Across != nil { // the cells are needed at once
		return load.Read(in.Ctx, file, l.options)
	}
	return load.ReadFor(in.Ctx, l.name, file, l.options)
}
