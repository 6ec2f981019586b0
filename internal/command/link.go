package command

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
)

var linkCommands = []*Command{{
	Name: "Link", Usage: "Link Records To Records On field… [As Name] [Hierarchy]\nLink Records To Records On near=far…",
	Help: "Joins two kinds of record, as a lookup does: each of the first gets a field that leads to the one of the second whose key fields agree, " +
		"and gets that record's fields as its own. Two records with one key are an error, so a link never multiplies rows. A record with no " +
		"match is kept, with a warning. As names the link, where there are two to the same records. With Hierarchy, records link to their " +
		"parents, and a key then stands for all that is below it.",
	Examples: []eval.Example{{
		Source: someSales + "Eval Echo(\"Region,Boss\\nEast,Ito\\nWest,Roy\") >zones.csv\nLoad \"zones.csv\" As Zone\nLink Sale To Zone On Region\nShow Qty By Boss To CSV",
		Output: "Boss,Qty\nIto,10\nRoy,5",
	}},
	Read: (*Interp).readLink,
}}

func (in *Interp) readLink(p *syntax.Parser) Statement {
	const form = "; write Link Sale To Customer On CustomerId"
	r := newClauseReader(p, []string{"As", "Hierarchy"})
	var link model.Link
	link.From = p.NeedDim()
	if p.Keyword("To") == "" {
		p.Want("To" + form)
	}
	link.To = p.NeedDim()
	if !r.GoesOn(r.indent) || p.Keyword("On") == "" {
		p.Want("On and the key" + form)
	}
	r.items("the name of a key field", func() {
		near := p.NeedWord("the name of a key field")
		far := near
		if p.Accept("=") {
			far = p.NeedWord("the name of a field of " + link.To.Name)
		}
		p.Touch(",")
		link.Keys = append(link.Keys, model.KeyPair{Near: near, Far: far})
	})
	for clause := r.clause("Link"); clause != ""; clause = r.clause("Link") {
		if clause == "As" {
			link.Name = p.NeedWord("a name for the link")
		} else {
			link.Hierarchy = true
		}
	}
	return action(func() error { return model.Of(in.Ctx).Define(link, in.where) })
}
