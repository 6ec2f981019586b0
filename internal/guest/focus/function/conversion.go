package function

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/encoding"
)

func conversionFunctions() []*Function {
	return []*Function{
		define("ATODBL(s:text, len:either, out)", number, func(c *Call) value.Value { return numberIn(c.sized(0, 1)) }).
			doc("The number in the first len bytes of s, or 0 if there is none.", "ATODBL(' -12.5 kg', 6, 'F6.1')", "-12.5"),
		define("FTOA(n, format:text, out)", text, showNumber).
			doc("n displayed in a numeric format.", "FTOA(9876.5, '(D8.2M)', 'A10')", " $9,876.50"),
		define("HEXBYT(n, out)", text, func(c *Call) value.Value { return value.Text(byteOf(c.int(0))) }).
			doc("The byte whose code is n modulo 256.", "HEXBYT(35, 'A1')", "#"),
		define("ITONUM(k, s:text, out)", number, func(c *Call) value.Value { return value.Exact(c.binary()) }).
			doc("The last k of the 8 bytes of s, as a signed big-endian integer.", "ITONUM(2, 'xxxxxx00', 'I6')", "12336"),
		define("ITOPACK(k, s:text, out)", number, func(c *Call) value.Value { return c.scaled(c.binary()) }).
			doc("As ITONUM, but the integer gives the digits of the result, so the decimals of out scale it.", "ITOPACK(2, 'xxxxxx00', 'P7.2')", "123.36"),
		define("ITOZ(len, n, out)", text, func(c *Call) value.Value {
			return c.encode(c.Args[1].Decimal().Truncate(0), c.length(0), encoding.Dibol.Encode)
		}).doc("The whole part of n as len zoned digits. The last digit of a negative number is p to y.", "ITOZ(4, -35, 'A4')", "003u"),
		define("PCKOUT(n, len, out)", text, func(c *Call) value.Value {
			return c.encode(c.Args[0].Decimal().Round(0), c.length(1), encoding.EncodePacked)
		}).doc("n rounded, as packed decimal in len bytes.", "UFMT(PCKOUT(-35, 2, 'A2'), 2, 'A4')", "035D"),
		define("PTOA(n, format:text, out)", text, showNumber).
			doc("n displayed in a numeric format, with every digit of a packed field.", "PTOA(-9876.5, '(P7.1B)', 'A9')", " (9876.5)"),
		define("UFMT(s:text, len, out)", text, sized(0, 1, func(s string) string { return fmt.Sprintf("%X", s) })).
			doc("The bytes of s in hexadecimal.", "UFMT('V4', 2, 'A4')", "5634"),
	}
}

func numberIn(s string) value.Value {
	n, _ := value.ParseNumber(s)
	return n
}

func editShape(c *Call) (value.Format, error) {
	switch {
	case c.Formats[0].Kind == value.DateTime:
		return text, errors.New("got a date-time, want text or a number; HCNVRT turns a date-time into text")
	case len(c.Args) == 1 && (c.Dialogue || c.Formats[0].IsText()):
		return number, nil
	}
	return text, nil
}

// edit is EDIT in all its forms. If it is the whole right side of a text field, Out is that field's format.
func edit(c *Call) value.Value {
	x, f := c.Args[0], c.Formats[0]
	switch {
	case x.IsText() && len(c.Args) == 1:
		return numberIn(x.Trimmed())
	case x.IsText():
		return value.Text(applyMask(x.String(), c.text(1)))
	case c.Dialogue && len(c.Args) == 1:
		return x
	}
	digits, _ := x.Decimal().Digits()
	width := f.Width
	if f.Kind == value.Date {
		width = 8
	}
	digits = value.ZeroFill(cmp.Or(digits, "0"), width)
	switch {
	case len(c.Args) == 2:
		return value.Text(applyMask(digits, c.text(1)))
	case c.Out.Kind == value.Alpha:
		return value.Text(lastDigits(digits, c.Out.Width))
	}
	return value.Text(digits)
}

func lastDigits(digits string, n int) string {
	return value.ZeroFill(digits[max(0, len(digits)-n):], n)
}

func showNumber(c *Call) value.Value {
	f, ok := c.format(1)
	if !ok || !f.IsNumber() {
		return c.failf("the format is %s, want a numeric one such as (D12.2)", f)
	}
	n := c.Args[0]
	if f.Kind == value.Integer {
		n = value.Exact(n.Decimal().Truncate(0))
	}
	return value.Text(c.Display(n, f))
}

// binary returns the integer of ITONUM and ITOPACK.
func (c *Call) binary() encoding.Decimal {
	const size = 8
	k := c.int(0)
	if k < 1 || k > size {
		c.failf("k is %d, want 1 to %d", k, size)
		return encoding.Decimal{}
	}
	n, _ := encoding.BigEndian.DecodeInt([]byte(value.Padded(c.text(1), size).String()[size-k:]))
	return n
}

// scaled returns the number whose digits, in the output format, are those of an integer.
func (c *Call) scaled(digits encoding.Decimal) value.Value {
	return value.Exact(digits.Shift(-c.Out.Decimals))
}

// encode writes the integer n into a field of size bytes, losing the digits that do not fit.
func (c *Call) encode(n encoding.Decimal, size int, write func([]byte, encoding.Decimal) error) value.Value {
	whole, _ := n.Digits()
	field := make([]byte, len(whole)+size+1)
	if err := write(field, n); err != nil {
		return c.failf("%w", err)
	}
	return value.Text(string(field[len(field)-size:]))
}
