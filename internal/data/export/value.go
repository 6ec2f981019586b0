package export

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/data/database"
)

const secondsPerDay = 24 * 60 * 60

// sqlValue makes a cell a parameter for the column target, unless the database would change it without a word.
func sqlValue(c Column, cell Cell, target database.Column) (database.Value, error) {
	if cell.Null {
		return database.Value{}, nil
	}
	switch c.Kind {
	case Integer:
		return database.IntValue(cell.Int), nil
	case Logical:
		return database.LogicalValue(cell.Int != 0), nil
	case Real:
		if math.IsNaN(cell.Real) || math.IsInf(cell.Real, 0) {
			return database.Value{}, fmt.Errorf("%v is no number that a table can hold", cell.Real)
		}
		return database.RealValue(cell.Real), checkRealPlaces(cell.Real, target)
	case Decimal:
		digits := decimalText(cell.Int, c.Places)
		return database.Value{Kind: database.Decimal, Text: digits}, checkPlaces(digits, target)
	case Date:
		day := time.Unix(cell.Int*secondsPerDay, 0).UTC().Format(time.DateOnly)
		return database.Value{Kind: database.Date, Text: day}, nil
	case DateTime:
		moment := time.Unix(cell.Int, 0).UTC().Format(time.DateTime)
		if target.Kind == database.Date && cell.Int%secondsPerDay != 0 {
			return database.Value{}, fmt.Errorf("the table's column holds dates, and would drop the time of %s; change its type", moment)
		}
		return database.Value{Kind: database.Timestamp, Text: moment}, nil
	}
	return database.TextValue(cell.Text), nil
}

func decimalText(scaled int64, places int) string {
	digits, negative := strings.CutPrefix(strconv.FormatInt(scaled, 10), "-")
	if places > 0 {
		digits = strings.Repeat("0", max(0, places+1-len(digits))) + digits
		point := len(digits) - places
		digits = digits[:point] + "." + digits[point:]
	}
	if negative {
		return "-" + digits
	}
	return digits
}

func rounds(target database.Column) bool {
	return target.Kind == database.Integer || target.Kind == database.Decimal
}

// checkRealPlaces judges a real by its first 15 digits, so that 0.1 + 0.2 fits a column of cents.
func checkRealPlaces(x float64, target database.Column) error {
	if !rounds(target) {
		return nil
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	return checkPlaces(strconv.FormatFloat(x, 'f', -1, 64), target)
}

func checkPlaces(digits string, target database.Column) error {
	_, fraction, _ := strings.Cut(digits, ".")
	if rounds(target) && int64(len(strings.TrimRight(fraction, "0"))) > target.Scale {
		return fmt.Errorf("the table's column has %d decimal places, and would round %s; round the value first, or change the column's type",
			target.Scale, digits)
	}
	return nil
}
