package area

import (
	"runtime"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A dictionary is the names that a file holds for one point.Dict: those of its segments, in order.
// It implements point.StoredNames.
type dictionary struct {
	segments []*segment
	count    int
}

func (d *dictionary) Len() int { return d.count }

func (d *dictionary) Name(number int) string {
	for _, s := range d.segments {
		if number < s.count {
			return s.name(number)
		}
		number -= s.count
	}
	return ""
}

func (d *dictionary) Candidate(hash uint64, after int) int {
	first := 0
	for _, s := range d.segments {
		if i := s.candidate(uint32(hash), after-first); i >= 0 {
			return first + i
		}
		first += s.count
	}
	return -1
}

func (d *dictionary) Digest() string {
	var digests []byte
	for _, s := range d.segments {
		digests = append(digests, s.digest...)
	}
	return string(digests)
}

// loadDict makes a dictionary's names known, without reading them.
func (a *Area) loadDict(d *point.Decoder) error {
	dim := d.Dim()
	if dim == nil {
		return point.ErrMalformed
	}
	if a.file.format == 1 {
		return a.loadNameTable(dim, a.blockFrom(d))
	}
	names := new(dictionary)
	for range d.Count() {
		s := &segment{area: a.Name, count: int(d.Int()), digest: d.Text(), block: a.blockFrom(d)}
		if d.Err != nil || !s.open(a.file.bytes(s.block)) {
			return point.ErrMalformed
		}
		names.segments = append(names.segments, s)
		names.count += s.count
	}
	a.dicts[dim.Dict] = names
	a.names[dim.Dict] = dim.Dict.Attach(point.StoredNameTable(names, dim.Dict.Folds()))
	return nil
}

// detachDicts lets the file's names outlive the area. Few are copied. For many, the file stays mapped while they are in use.
func (a *Area) detachDicts() {
	const few = 1 << 20 // bytes
	var segments []*segment
	size := 0
	for _, d := range a.dicts {
		for _, s := range d.segments {
			segments = append(segments, s)
			size += len(s.data)
		}
	}
	if size <= few || mapsHoldFiles {
		for _, s := range segments {
			s.data = slices.Clone(s.data)
		}
		return
	}
	for _, s := range segments {
		s.mapping = a.file.mapping
	}
	runtime.AddCleanup(a.file.mapping, unmapFile, a.file.mapping.data)
	a.file.mapping = nil
}

// A savedDict numbers the names that a save stores for one point.Dict. Those that the file had keep their numbers.
type savedDict struct {
	dim      *point.Dim      // any dimension that uses the dictionary
	recoding *point.Recoding // of the names that the file had, or nil
	old      *dictionary
	added    *point.NameTable    // the names after those of old
	numbers  []*[pageCodes]int32 // by code, the name's number plus 1; in pages, as an append needs few of them
}

const pageCodes = 1 << 12

// dict returns the file's numbering of d's names. It starts with the names that the file had and those
// made while the area was open, so that their spelling and order last.
func (s *saver) dict(d *point.Dim) *savedDict {
	for _, saved := range s.saved {
		if saved.dim.Dict == d.Dict {
			return saved
		}
	}
	saved := &savedDict{dim: d, recoding: s.names[d.Dict], old: new(dictionary), added: point.NewNameTable(d.Dict.Folds())}
	if old := s.dicts[d.Dict]; old != nil {
		saved.old = old
	} else if saved.recoding != nil { // format 1
		saved.added = saved.recoding.Table().Clone()
	}
	from := int64(1)
	if d.Dict == d.Space.Names {
		from = s.mark
	}
	d.Dict.Made(from, func(name string) { saved.intern(name) })
	s.saved = append(s.saved, saved)
	return saved
}

func (d *savedDict) intern(name string) int {
	if d.old.count > 0 {
		if number, ok := d.recoding.Table().Find(name); ok {
			return number
		}
	}
	return d.old.count + d.added.Intern(name)
}

// number returns the file's number for the name that has a code.
func (d *savedDict) number(code int64) int64 {
	if d.recoding != nil {
		if number, ok := d.recoding.Number(code); ok {
			return number
		}
	}
	if d.numbers == nil {
		d.numbers = make([]*[pageCodes]int32, d.dim.Dict.Len()/pageCodes+1)
	}
	page, at := uint64(code)/pageCodes, uint64(code)%pageCodes
	if d.numbers[page] == nil {
		d.numbers[page] = new([pageCodes]int32)
	}
	known := &d.numbers[page][at]
	if *known == 0 {
		*known = int32(d.intern(d.dim.Dict.Name(code))) + 1
	}
	return int64(*known - 1)
}

// segments divides the names between old segments that stay and one new one. That takes in the latest
// old ones until the one before is over twice its size, so n names have at most log n segments.
func (d *savedDict) segments() (kept []*segment, fresh []string) {
	kept = d.old.segments
	count := d.added.Len()
	for len(kept) > 0 && kept[len(kept)-1].count <= 2*count {
		count += kept[len(kept)-1].count
		kept = kept[:len(kept)-1]
	}
	fresh = make([]string, 0, count)
	for _, s := range d.old.segments[len(kept):] {
		for i := range s.count {
			fresh = append(fresh, s.name(i))
		}
	}
	for i := range d.added.Len() {
		fresh = append(fresh, d.added.Name(i))
	}
	return kept, fresh
}

func (s *saver) dictsTo(e *point.Encoder) {
	segmentTo := func(count int, digest string, b block) {
		e.Count(count)
		e.Text(digest)
		e.Int(b.number)
	}
	e.Count(len(s.saved))
	for _, d := range s.saved {
		kept, fresh := d.segments()
		e.Dim(d.dim)
		e.Count(len(kept) + min(len(fresh), 1))
		for _, old := range kept {
			segmentTo(old.count, old.digest, s.w.keep(old.block))
		}
		if len(fresh) > 0 {
			data, digest := encodeSegment(fresh, d.added.Hash)
			segmentTo(len(fresh), digest, s.w.add(data))
		}
	}
}
