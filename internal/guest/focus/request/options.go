package request

// Options are the SET parameters that bear on a request. The zero Options are the defaults.
type Options struct {
	RepeatSorts bool // BYDISPLAY
}
