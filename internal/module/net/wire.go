package net

import (
	"bufio"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const (
	separator  = "\x19"
	terminator = "\x1a"
	unixDay    = 719163 // 1 January 1970 as a calendar number
)

// A packet is a message as it travels.
type packet struct {
	sender     string
	awaits     bool
	due        time.Time // the zero Time for at once
	dim, value string
}

func (p packet) encode() ([]byte, error) {
	if strings.ContainsAny(p.sender, separator+terminator) || strings.Contains(p.value, terminator) {
		return nil, errors.New("a message cannot hold the character 26, nor a name 25")
	}
	awaits, due := "0", "0"
	if p.awaits {
		awaits = "1"
	}
	if !p.due.IsZero() {
		due = strconv.FormatFloat(unixDay+float64(p.due.UnixMilli())/86400e3, 'f', 9, 64)
	}
	return []byte(strings.Join([]string{p.sender, awaits, due, p.dim, p.value}, separator) + terminator), nil
}

// readText reads up to the terminator, and drops that.
func readText(r io.Reader) (string, error) {
	data, err := bufio.NewReader(io.LimitReader(r, limits.Line)).ReadBytes(terminator[0])
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	return strings.TrimSuffix(validText(data), terminator), err
}

func readPacket(r io.Reader) (p packet, ok bool) {
	text, err := readText(r)
	fields := strings.SplitN(text, separator, 5)
	if err != nil || len(fields) != 5 {
		return p, false
	}
	p = packet{sender: fields[0], awaits: fields[1] == "1", dim: fields[3], value: fields[4]}
	day, err := strconv.ParseFloat(fields[2], 64)
	if day > 0 && day < 4e6 {
		p.due = time.UnixMilli(int64(math.Round((day - unixDay) * 86400e3)))
	}
	return p, err == nil
}

// displayText is how a value travels: as it is shown, unless that would read back as another.
func displayText(p point.Point) string {
	text := p.Bare()
	switch back, err := p.Dim().Read(text); {
	case p.IsList():
		return strings.TrimPrefix(p.Full(), p.Dim().Name+":")
	case !p.IsSingle() || err == nil && point.Equal(back, p):
	case p.Is(point.Real):
		return strconv.FormatFloat(p.Real(), 'g', -1, 64)
	case p.Type().IsDate():
		n, _ := p.Number()
		return "#" + strconv.FormatFloat(n.Float(), 'f', -1, 64)
	case p.Type().IsNumber():
		n, _ := p.Number()
		return n.Rat().FloatString(n.Decimals)
	}
	return text
}

// distrusting runs f with every switch of the guard set. Reading a list, and taking its elements'
// values, evaluates what another process wrote; that must not reach files, processes or the network.
func distrusting(c *eval.Ctx, f func() (point.Point, error)) (p point.Point, ok bool, err error) {
	defer func(before sandbox.Reach) { c.Guard.Forbidden = before }(c.Guard.Forbidden)
	c.Guard.Forbidden = ^sandbox.Reach(0)
	return c.Try(f)
}

// point reads the value on its dimension, or as Alpha if that cannot be done.
func (p packet) point(c *eval.Ctx) (point.Point, error) {
	d := c.Lookup(p.dim)
	if d == nil {
		return c.Alpha.Text(p.value), nil
	}
	value, ok, err := distrusting(c, func() (point.Point, error) {
		if d.Type == point.ListType {
			return c.ParseList(d, strings.TrimPrefix(p.value, "`"))
		}
		if value, err := d.Read(p.value); err == nil {
			return value, nil
		}
		parser := c.TextParser(p.value)
		value := parser.Value(d)
		if parser.AtEnd() && parser.Err() == nil {
			return value, nil
		}
		return nothing, eval.Failf("it is no value of %s", d.Name)
	})
	if !ok {
		return c.Alpha.Text(p.value), err
	}
	return value, nil
}

// announce adds the point to the context, or for a list with a backtick the value of each element.
func (p packet) announce(c *eval.Ctx) error {
	value, err := p.point(c)
	if err != nil {
		return err
	}
	if !value.IsList() || !strings.HasPrefix(p.value, "`") {
		c.Announce(value)
		return nil
	}
	return value.List().Each(func(element point.Point) error {
		value, ok, err := distrusting(c, func() (point.Point, error) { return c.Eval(element) })
		if ok {
			c.Announce(value)
		} else if err == nil {
			c.Warn("a message held %s, which has no value here", element.Brief())
		}
		return err
	})
}
