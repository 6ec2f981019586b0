package syntax

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Block describes a text block.
type Block struct {
	End string     // the word of its end mark
	Dim *point.Dim // from the Dim option

	indent, comment                  string
	joined, skipEmpty, compactScript bool
}

// BlockOptions reads a block's options, up to ">" or the line's end.
func (p *Parser) BlockOptions(b *Block) {
	for p.err == nil && p.Peek() != 0 && !p.Touch(">") {
		option := p.NeedKeyword("an option of a text block", "NewLine", "Indent", "EmptyLine", "Comment", "Javascript", "Dim")
		if option != "Javascript" {
			p.Expect("=")
		}
		switch option {
		case "NewLine":
			b.joined = p.NeedKeyword("a way to treat line ends", "Input", "NL", "None") == "None"
		case "Indent":
			b.indent = p.NeedKeyword("a way to treat indentation", "Input", "Ignore", "Blank", "Tab")
		case "EmptyLine":
			b.skipEmpty = p.NeedKeyword("a way to treat empty lines", "Keep", "Ignore") == "Ignore"
		case "Comment":
			b.comment = p.NeedString("the start of a comment")
		case "Javascript":
			b.compactScript = true
		case "Dim":
			if b.Dim = p.NeedDim(); b.Dim.Type != point.BigText {
				p.Errorf("%s is not a BigText dimension", b.Dim.Name)
			}
		}
	}
}

// BlockText reads a block's lines, from the next line to its end mark.
func (p *Parser) BlockText(b *Block) string {
	start, mark := p.Pos(), "</"+b.End+">"
	var text strings.Builder
	for first := true; ; first = false {
		line, ok := p.RawLine()
		if !ok {
			p.ErrorAt(start, fmt.Errorf("this text block has no closing %s", mark))
			return ""
		}
		at := indexFold(line, mark)
		if at >= 0 {
			line, p.pos = line[:at], at+len(mark)
		}
		text.WriteString(b.edit(line, first, at < 0))
		if at >= 0 {
			return text.String()
		}
	}
}

func indexFold(text, mark string) int {
	for i := 0; i+len(mark) <= len(text); i++ {
		if text[i] == '<' && strings.EqualFold(text[i:i+len(mark)], mark) {
			return i
		}
	}
	return -1
}

// edit applies the options to a line; whole is false for the line of the end mark.
func (b *Block) edit(line string, first, whole bool) string {
	trimmed := strings.TrimLeft(line, " \t")
	if b.skipEmpty && trimmed == "" || b.comment != "" && strings.HasPrefix(line, b.comment) {
		return ""
	}
	switch {
	case b.indent == "Blank" && !first:
		line = " " + trimmed
	case b.indent == "Ignore" || b.indent == "Blank":
		line = trimmed
	case b.indent == "Tab":
		line = strings.TrimPrefix(line, "\t")
	}
	if b.compactScript {
		var ends bool
		line, ends = strings.CutSuffix(textual.CompactScript(line, true), "\n")
		whole = whole && ends
	}
	if whole && !b.joined {
		line += "\n"
	}
	return line
}

// block reads <word options> and the lines after it.
func (p *Parser) block(d *point.Dim) point.Point {
	p.Skip(1)
	b := &Block{End: p.NeedWord("a word to name the text block"), Dim: d}
	p.BlockOptions(b)
	return p.blockPoint(b)
}

// standingBlock reads a block whose header is the dimension's Attributes.
func (p *Parser) standingBlock(d *point.Dim) point.Point {
	header := *p
	header.Scanner = NewScanner("the Attributes of "+d.Name, 1, TextLines(d.Attributes))
	b := &Block{End: header.NeedWord("a word to name the text block"), Dim: d}
	header.BlockOptions(b)
	p.ErrorAt(p.Pos(), header.err)
	return p.blockPoint(b)
}

func (p *Parser) blockPoint(b *Block) point.Point {
	text := p.BlockText(b)
	if p.err != nil {
		return p.Space.None
	}
	return b.Dim.Text(text)
}
