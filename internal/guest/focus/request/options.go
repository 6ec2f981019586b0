package request

// Options are the SET parameters that bear on a request. The zero Options are the defaults.
type Options struct {
	RepeatSorts bool       // BYDISPLAY
	EmptyReport bool       // headings and titles are shown even if there are no rows
	NoRetrieval bool       // XRETRIEVAL is OFF
	HoldMissing bool       // HOLDMISS
	HoldList    ColumnList // HOLDLIST
	Notation    ColumnList // CNOTATION: the columns that C1, C2... count
	SumPrefix   string     // how SUM treats text and dates; LST if empty
	ForMultiple bool       // a record counts in every FML row that it fits
	Partition   string     // PARTITION_ON; PENULTIMATE if empty
	RecordLimit int        // for a request that has none of its own; 0 is no limit
	Chart       string     // LOOKGRAPH
}

// A ColumnList says which columns count, besides those that are printed.
type ColumnList uint8

const (
	AllItems  ColumnList = iota // NOPRINT items, and the fields that a COMPUTE only refers to
	Explicit                    // NOPRINT items
	AllKeys                     // as AllItems, and NOPRINT sort fields
	PrintOnly                   // none
)

// A visibility says why a column is not printed.
type visibility uint8

const (
	printed visibility = iota
	noPrint
	implied // a COMPUTE refers to it
	hiddenSort
)

func (l ColumnList) has(v visibility) bool {
	switch v {
	case noPrint:
		return l != PrintOnly
	case implied:
		return l == AllItems || l == AllKeys
	case hiddenSort:
		return l == AllKeys
	}
	return true
}
