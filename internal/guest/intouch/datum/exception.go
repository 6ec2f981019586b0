package datum

import "fmt"

// A Code is the number of an exception, as EXTYPE gives it.
type Code int64

// The exceptions that v4 raises. The positive numbers are those of ANSI BASIC.
const (
	FloatOverflow    Code = 1002
	IntegerOverflow  Code = 1011
	BadSubscript     Code = 2001
	DivisionByZero   Code = 3001
	NegativePower    Code = 3002
	BadLogarithm     Code = 3004
	NegativeRoot     Code = 3005
	IllegalNumber    Code = 4001
	NotOpen          Code = 7004
	FileNotFound     Code = 7110
	OutOfData        Code = 8001
	EndOfFile        Code = 8011
	NonNumericInput  Code = 8103
	BadOnIndex       Code = 10001
	NoGosub          Code = 10002
	NoCase           Code = 10004
	Mismatch         Code = -4001
	IllegalArgument  Code = -4002
	Syntax           Code = -4003
	NoCurrentRecord  Code = -4010
	NoSuchField      Code = -4011
	TooLongForField  Code = -4012
	InvalidFieldData Code = -4013
	DuplicateKey     Code = -4014
	AccessDenied     Code = -4015
	FileFailure      Code = -4016
	IllegalRule      Code = -4021
)

var texts = [...]struct {
	code Code
	text string
}{
	{FloatOverflow, "Floating point error or overflow"},
	{IntegerOverflow, "Integer overflow"},
	{BadSubscript, "Subscript out of bounds"},
	{DivisionByZero, "Division by zero"},
	{NegativePower, "Negative number raised to non-integral power"},
	{BadLogarithm, "Logarithm of zero or negative number"},
	{NegativeRoot, "Square root of negative number"},
	{IllegalNumber, "Illegal number"},
	{NotOpen, "Channel not open"},
	{FileNotFound, "File not found"},
	{OutOfData, "Out of data"},
	{EndOfFile, "End of file"},
	{NonNumericInput, "Non-numeric input"},
	{BadOnIndex, "ON index out of range"},
	{NoGosub, "RETURN without GOSUB"},
	{NoCase, "SELECT found no matching CASE"},
	{Mismatch, "Data type mismatch"},
	{IllegalArgument, "Illegal argument"},
	{Syntax, "Syntax error"},
	{NoCurrentRecord, "No current record"},
	{NoSuchField, "No such field"},
	{TooLongForField, "Data too long for field"},
	{InvalidFieldData, "Invalid data in field"},
	{DuplicateKey, "Duplicate key"},
	{AccessDenied, "Access denied"},
	{FileFailure, "File operation failed"},
	{IllegalRule, "Illegal validation rule"},
}

// Text returns the code's text, as EXTEXT$ gives it.
func (c Code) Text() string {
	for _, known := range texts {
		if known.code == c {
			return known.text
		}
	}
	return fmt.Sprintf("Exception %d", c)
}

// An Exception is an error that a program can handle.
type Exception struct {
	Code   Code
	Detail string // what went wrong this time, for the user to whom it is reported
}

// Raise returns an *Exception whose detail is formatted as by fmt.Sprintf.
func Raise(code Code, format string, args ...any) error {
	return &Exception{code, fmt.Sprintf(format, args...)}
}

func (e *Exception) Error() string {
	text := fmt.Sprintf("%s (exception %d)", e.Code.Text(), e.Code)
	if e.Detail == "" {
		return text
	}
	return text + ": " + e.Detail
}
