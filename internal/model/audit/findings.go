package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Findings are what may be wrong with some rules.
type Findings struct {
	Dormant   []*Rule // they need a point, such as a scenario, that the context lacks; the other findings leave them out
	NeverUsed []*Rule // they could win, but won no record
	NeverWin  []Shadow
	CouldTie  [][2]*Rule
	Unknown   []Unknown
	// Incomplete says that there may be more that can never win, or could tie, as the search was too long.
	Incomplete bool
}

// A Shadow is a rule, and the others that beat it wherever it fits.
type Shadow struct {
	*Rule
	By []*Rule
}

// An Unknown is a value that no record has, and the first rule that names it.
type Unknown struct {
	*Rule
	Value point.Point
	known []point.Point
}

// The bounds of each search among the rules. The effort is a few seconds.
const (
	mostEffort = 20_000_000
	mostTies   = 10_000
)

func (r *Result) find() error {
	var active []*Rule
	for _, rule := range r.Rules {
		if r.isDormant(rule) {
			r.Dormant = append(r.Dormant, rule)
		} else {
			active = append(active, rule)
		}
	}
	boxed := giveBoxes(active)
	if len(boxed) > 0 && len(boxed[0].box) > mostSides {
		boxed = nil
	}
	r.Incomplete = len(boxed) < len(active)
	ix := newIndex(boxed)
	shadowed := r.findShadows(ix, boxed)
	for _, rule := range active {
		if rule.Won == 0 && !shadowed[rule] {
			r.NeverUsed = append(r.NeverUsed, rule)
		}
	}
	r.findTies(ix, boxed)
	return cmp.Or(r.c.Poll(), r.findUnknown(active))
}

func (r *Result) isDormant(rule *Rule) bool {
	return slices.ContainsFunc(rule.Points, func(p point.Point) bool {
		return !slices.Contains(r.dims, p.Dim()) && !rule.Fits(p, r.slots[p.Dim().ID].Point)
	})
}

// settle is bind.Settle for a context that just these rules fit.
func (r *Result) settle(rules ...*Rule) (winner *bind.Binding, tied []*bind.Binding) {
	matches := make([]*bind.Binding, len(rules))
	for i, rule := range rules {
		matches[i] = rule.Binding
	}
	return bind.Settle(matches, r.slots)
}

// settleEffort is about how many comparisons of boxes one settle is worth.
const settleEffort = 2

func (r *Result) findShadows(ix *index, rules []*Rule) map[*Rule]bool {
	shadowed := map[*Rule]bool{}
	e := effort(mostEffort)
	for _, rule := range rules {
		if rule.Won > 0 {
			continue
		}
		betters := ix.around(rule.box, &e, func(other *Rule) bool {
			if other == rule || !e.spend(settleEffort) {
				return false
			}
			winner, _ := r.settle(rule, other)
			return winner == other.Binding
		})
		if e.covered(rule.box, betters) {
			slices.SortFunc(betters, byNumber)
			r.NeverWin = append(r.NeverWin, Shadow{rule, betters})
			shadowed[rule] = true
		}
	}
	r.Incomplete = r.Incomplete || e <= 0
	return shadowed
}

// findTies finds the pairs that tie in some context where no third rule settles it.
func (r *Result) findTies(ix *index, rules []*Rule) {
	e := effort(mostEffort)
	for _, rule := range rules {
		p := patternOf(rule.box)
		for _, f := range ix.families {
			if !slices.Contains(f.weights, rule.Weight) {
				continue
			}
			for _, other := range f.near(rule.box, p) {
				if !e.spend(1) || len(r.CouldTie) >= mostTies {
					r.Incomplete = true
					return
				}
				if other.number > rule.number && r.couldTie(ix, rule, other, &e) {
					r.CouldTie = append(r.CouldTie, [2]*Rule{rule, other})
				}
			}
		}
	}
	slices.SortFunc(r.CouldTie, func(a, b [2]*Rule) int { return cmp.Or(byNumber(a[0], b[0]), byNumber(a[1], b[1])) })
}

func (r *Result) couldTie(ix *index, a, b *Rule, e *effort) bool {
	if a.Weight != b.Weight || bind.SameValue(a.Value, b.Value) || !a.box.meets(b.box) || !e.spend(settleEffort) {
		return false
	}
	if winner, _ := r.settle(a, b); winner != nil {
		return false
	}
	both := a.box.shared(b.box)
	settlers := ix.around(both, e, func(third *Rule) bool {
		if third == a || third == b || third.Weight < a.Weight && third.Rule == nil || !e.spend(settleEffort) {
			return false
		}
		_, tied := r.settle(a, b, third)
		return !slices.Contains(tied, a.Binding) || !slices.Contains(tied, b.Binding)
	})
	return !e.covered(both, settlers) && *e > 0
}

func (r *Result) findUnknown(rules []*Rule) error {
	for _, d := range r.dims {
		var values []point.Point
		first := map[point.Key]*Rule{}
		for _, rule := range rules {
			if !rule.Has(int32(d.ID)) {
				continue
			}
			for _, p := range model.ValuesNamedBy(rule.On(d)) {
				if first[p.Key()] == nil {
					first[p.Key()] = rule
					values = append(values, p)
				}
			}
		}
		unknown, known, err := r.m.Unknown([]*model.Kind{r.m.KindOf(r.kind.Dim)}, d, values)
		if err != nil {
			return err
		}
		for _, p := range unknown {
			r.Unknown = append(r.Unknown, Unknown{first[p.Key()], p, known})
		}
	}
	return nil
}

func (f *Findings) hasFindings() bool {
	return len(f.NeverUsed)+len(f.NeverWin)+len(f.CouldTie)+len(f.Unknown) > 0 || f.Incomplete
}

// mostLines is how many findings of each kind are printed. A file has all.
const mostLines = 5

// Notes puts all the findings in words.
func (r *Result) Notes() []string { return r.notes(true) }

// notes puts the findings in words.
func (r *Result) notes(all bool) (lines []string) {
	section := func(title string, count int, line func(i int) string) {
		shown := count
		if !all && count > mostLines+1 {
			shown = mostLines
		}
		for i := range shown {
			lines = append(lines, title+": "+line(i))
		}
		if shown < count {
			lines = append(lines, fmt.Sprintf(`%s: %s more; To "audit.xlsx" lists all.`, title, humanize.Comma(int64(count-shown))))
		}
	}
	section("Never used", len(r.NeverUsed), func(i int) string { return described(r.NeverUsed[i]) + "." })
	section("Can never win", len(r.NeverWin), func(i int) string {
		return fmt.Sprintf("%s always loses to %s.", described(r.NeverWin[i].Rule), inWords(places(r.NeverWin[i].By), "or"))
	})
	section("Could tie", len(r.CouldTie), func(i int) string {
		return described(r.CouldTie[i][0]) + " and " + described(r.CouldTie[i][1]) + "."
	})
	section("No record has", len(r.Unknown), func(i int) string {
		u, hint := r.Unknown[i], ""
		if i < mostLines {
			hint = show.NearestValue(u.Value, u.known)
		}
		return fmt.Sprintf("%s %s, at %s%s", u.Value.Dim().Name, show.KeyText(u.Value), u.Place(), cmp.Or(hint, "."))
	})
	if r.Incomplete {
		lines = append(lines, "The rules overlap in too many ways to try them all, so more may tie or never win.")
	}
	if !r.hasFindings() {
		lines = append(lines, "Every rule in force is used, and no two could tie.")
	}
	if len(r.Dormant) > 0 {
		lines = append(lines, fmt.Sprintf("Not in force here: %s; Where gives them their points.", inWords(places(r.Dormant), "and")))
	}
	return lines
}

func described(rule *Rule) string {
	return rule.Place() + " (" + strings.Trim(model.Conditions(rule.Binding), "()") + ")"
}

func places(rules []*Rule) (texts []string) {
	const most = 3
	for i, rule := range rules {
		if i == most && len(rules) > most+1 {
			return append(texts, humanize.Comma(int64(len(rules)-most))+" more")
		}
		texts = append(texts, rule.Place())
	}
	return texts
}

func inWords(texts []string, conjunction string) string {
	last := len(texts) - 1
	if last == 0 {
		return texts[0]
	}
	return strings.Join(texts[:last], ", ") + " " + conjunction + " " + texts[last]
}
