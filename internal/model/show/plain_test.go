package show_test

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// This file is the plain side of the property test: each measure worked out straight from the made-up rows.

// A field is an axis of the made-up records, other than their date.
type field int

const (
	region    field = iota // inherited from the customer
	country                // inherited through two links
	product                // loaded
	size                   // computed
	account                // in a hierarchy
	rebate                 // a number with empty cells
	isLarge                // a test of the sale, in Where
	isTrusted              // a test of its customer, in Where
	fields
)

var fieldNames = [fields]string{"Region", "Country", "Product", "Size", "Code", "Rebate"}

// A record is a sale or a line of the budget. A value that it lacks is "".
type record struct {
	values     [fields]string
	day        time.Time
	buyer      string
	qty, price float64
	rebate     float64
}

// A period is the days from first to last.
type period struct{ first, last time.Time }

func (p period) holds(day time.Time) bool { return !day.Before(p.first) && !day.After(p.last) }

// A question is the context of one cell.
type question struct {
	filters [fields]func(value string) bool
	period  *period
	undated bool // only the records without a date
}

func (q question) within(p period) question {
	if q.period != nil && q.period.first.After(p.first) {
		p.first = q.period.first
	}
	if q.period != nil && q.period.last.Before(p.last) {
		p.last = q.period.last
	}
	q.period = &p
	return q
}

func (q question) selects(r *record) bool {
	if q.undated && !r.day.IsZero() || q.period != nil && (r.day.IsZero() || !q.period.holds(r.day)) {
		return false
	}
	for f, accepts := range &q.filters {
		if accepts != nil && !accepts(r.values[f]) {
			return false
		}
	}
	return true
}

// A world is the made-up rows, and the one binding that changes between questions.
type world struct {
	sales, budget []record
	parents       map[string]string
	markup        float64
}

// blank is the value of a cell that fails.
var blank = math.NaN()

// values lists a term for the sales that a question selects, leaving out blanks.
func (w *world) values(q question, term func(*record) float64) (values []float64) {
	for i := range w.sales {
		if r := &w.sales[i]; q.selects(r) && !math.IsNaN(term(r)) {
			values = append(values, term(r))
		}
	}
	return values
}

func sum(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}

func mean(values []float64) float64 { return sum(values) / float64(len(values)) }

func percentile(values []float64, fraction float64) float64 {
	if len(values) == 0 {
		return blank
	}
	slices.Sort(values)
	below, part := math.Modf(fraction * float64(len(values)-1))
	low, high := values[int(below)], values[min(int(below)+1, len(values)-1)]
	return low + part*(high-low)
}

func quotient(a, b float64) float64 {
	if b == 0 {
		return blank
	}
	return a / b
}

func qtyOf(r *record) float64    { return r.qty }
func rebateOf(r *record) float64 { return r.rebate }

func (w *world) net(r *record) float64 { return r.qty * r.price * w.markup }

func (w *world) revenue(q question) float64 { return sum(w.values(q, w.net)) }

// revenueIn is the revenue in a period that is made from the question's.
func (w *world) revenueIn(q question, move func(period) period) float64 {
	if q.period == nil || q.undated || q.period.first.After(q.period.last) {
		return blank
	}
	moved := move(*q.period)
	q.period = &moved
	return w.revenue(q)
}

// monthsBefore moves the last day of a month to the last day of an earlier one.
func monthsBefore(last time.Time, months int) time.Time {
	return last.AddDate(0, 0, 1).AddDate(0, -months, -1)
}

// A measure is a binding, and what it should come to.
type measure struct {
	name, source string
	plain        func(w *world, q question) float64
	adds         bool // its rows add up to its total
	moves        bool // it totals other records than its cell selects
	needsPeriod  bool
}

var measures = []measure{
	{name: "Revenue", source: "Total(Sale.Net)", adds: true, plain: (*world).revenue},
	{name: "Orders", source: "Total(Sale..)", adds: true, plain: func(w *world, q question) float64 {
		return float64(len(w.values(q, qtyOf)))
	}},
	{name: "Rebates", source: "Total(Sale.Rebate)", adds: true, plain: func(w *world, q question) float64 {
		return sum(w.values(q, rebateOf))
	}},
	{name: "Bulk", source: "Total(Sale.Qty If::{Sale.Qty > 20})", adds: true, plain: func(w *world, q question) float64 {
		return sum(slices.DeleteFunc(w.values(q, qtyOf), func(qty float64) bool { return qty <= 20 }))
	}},
	{name: "MeanRebate", source: "Total(Average::Sale.Rebate)", plain: func(w *world, q question) float64 {
		return mean(w.values(q, rebateOf))
	}},
	{name: "Middle", source: "Total(Median::Sale.Net)", plain: func(w *world, q question) float64 {
		return percentile(w.values(q, w.net), 0.5)
	}},
	{name: "Upper", source: "Total(Percentile::(Sale.Rebate 0.9))", plain: func(w *world, q question) float64 {
		return percentile(w.values(q, rebateOf), 0.9)
	}},
	{name: "Most", source: "Total(Maximum::Sale.Net)", plain: func(w *world, q question) float64 {
		return percentile(w.values(q, w.net), 1)
	}},
	{name: "Buyers", source: "Total(UCount::Sale.CustomerId)", plain: func(w *world, q question) float64 {
		buyers := map[string]bool{}
		for i := range w.sales {
			if r := &w.sales[i]; r.buyer != "" && q.selects(r) {
				buyers[r.buyer] = true
			}
		}
		return float64(len(buyers))
	}},
	{name: "UnitPrice", source: "{[Revenue] / Total(Sale.Qty)}", plain: func(w *world, q question) float64 {
		return quotient(w.revenue(q), sum(w.values(q, qtyOf)))
	}},
	{name: "Share", source: "{[Revenue] % [Revenue | Region~]}", moves: true, plain: func(w *world, q question) float64 {
		part := w.revenue(q)
		q.filters[region] = nil
		return quotient(100*part, w.revenue(q))
	}},
	{name: "Plan", source: "Total(Budget.Target)", moves: true, plain: func(w *world, q question) (total float64) {
		own := question{period: q.period, undated: q.undated}
		own.filters[product] = q.filters[product]
		for i := range w.budget {
			if own.selects(&w.budget[i]) {
				total += w.budget[i].qty
			}
		}
		return total
	}},
	{name: "LastYear", source: "Period([Revenue] Back::Year)", adds: true, moves: true, needsPeriod: true, plain: func(w *world, q question) float64 {
		return w.revenueIn(q, func(p period) period { return period{p.first.AddDate(-1, 0, 0), monthsBefore(p.last, 12)} })
	}},
	{name: "SoFar", source: "Period([Revenue] ToDate::Year)", moves: true, needsPeriod: true, plain: func(w *world, q question) float64 {
		return w.revenueIn(q, func(p period) period { return period{month(p.last.Year(), 1), p.last} })
	}},
	{name: "Rolling", source: "Period([Revenue] Last::(3 Month))", moves: true, needsPeriod: true, plain: func(w *world, q question) float64 {
		return w.revenueIn(q, func(p period) period { return period{monthsBefore(p.last, 3).AddDate(0, 0, 1), p.last} })
	}},
}

func month(year, number int) time.Time {
	return time.Date(year, time.Month(number), 1, 0, 0, 0, 0, time.UTC)
}

func months(first time.Time, count int) period { return period{first, first.AddDate(0, count, -1)} }

// An axis is a field, or else a unit of the records' date.
type axis struct {
	name   string
	field  field
	months int // in its unit
}

// keysOf lists the rows in which a record is counted: in a hierarchy, those above its own too.
func (w *world) keysOf(a axis, r *record) []string {
	year, number := r.day.Year(), int(r.day.Month())
	switch {
	case a.months == 0 && a.field == account:
		return w.lineOf(r.values[account])
	case a.months == 0:
		return []string{r.values[a.field]}
	case r.day.IsZero():
		return []string{""}
	case a.months == 1:
		return []string{fmt.Sprintf("%d-%02d", year, number)}
	case a.months == 3:
		return []string{fmt.Sprintf("%dQ%d", year, (number+2)/3)}
	}
	return []string{fmt.Sprint(year)}
}

// lineOf lists an account and those above it.
func (w *world) lineOf(code string) []string {
	line := []string{code}
	for above := w.parents[code]; above != ""; above = w.parents[above] {
		line = append(line, above)
	}
	return line
}

// at adds a row's or an Across point, as data has it, to a question.
func (w *world) at(q question, a axis, key string) question {
	switch {
	case a.months == 0 && a.field == account:
		q.filters[account] = func(code string) bool { return slices.Contains(w.lineOf(code), key) }
	case a.months == 0:
		q.filters[a.field] = func(value string) bool { return value == key }
	case key == "":
		q.undated = true
	default:
		var year, mark, part int
		if n, _ := fmt.Sscanf(key, "%d%c%d", &year, &mark, &part); n < 3 {
			part = 1
		}
		q = q.within(months(month(year, 1+(part-1)*a.months), a.months))
	}
	return q
}
