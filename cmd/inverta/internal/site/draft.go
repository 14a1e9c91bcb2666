package site

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/internal/nucleus"
)

// DraftOptions say how to draft a plan.
type DraftOptions struct {
	Loader Loader
	// Settings are flags of load for the whole site. An entry gets those that suit its format.
	Settings []Setting
	// Ignored are files and folders that are no part of the site, such as the store.
	Ignored []string
	// Progress, if not nil, is told before each unload is tried.
	Progress func(done, total int)
}

type drafter struct {
	DraftOptions
	plan *Plan
	used map[*item]bool
}

// Draft makes the plan for a folder and its subfolders. The same files always
// give the same plan.
func Draft(ctx context.Context, folder string, options DraftOptions) (*Plan, error) {
	items, err := survey(ctx, folder, options)
	if err != nil {
		return nil, err
	}
	d := &drafter{DraftOptions: options, plan: &Plan{Folder: folder}, used: make(map[*item]bool)}
	all := pair(items)
	paired := slices.DeleteFunc(slices.Clone(all), func(p *pairing) bool { return p.layout() == nil })
	slices.SortStableFunc(paired, comparePairings)
	places := newPlaces(paired)
	for i, p := range paired {
		if d.Progress != nil {
			d.Progress(i, len(paired))
		}
		d.plan.Entries = append(d.plan.Entries, d.entry(ctx, p, places.of(p)))
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	d.listLeftovers(items, all)
	return d.plan, nil
}

// comparePairings puts files in the order of their numbers, the firm ones first
// so that they keep theirs, and the parts of one in their own.
func comparePairings(a, b *pairing) int {
	rank := func(p *pairing) int {
		switch {
		case p.id.firm:
			return 0
		case p.id.number != 0:
			return 1
		}
		return 2
	}
	return cmp.Or(
		cmp.Compare(rank(a), rank(b)), cmp.Compare(a.id.number, b.id.number),
		cmp.Compare(a.layout().String(), b.layout().String()), cmp.Compare(a.unload.id.part, b.unload.id.part),
	)
}

// entry takes the first choice of definitions that the unload fits.
func (d *drafter) entry(ctx context.Context, p *pairing, at place) Entry {
	choices := p.choices()
	var failed Entry
	for i, definitions := range choices {
		e := newEntry(p, at, definitions)
		if e.Problem == "" {
			if err := d.findForm(ctx, &e); err != nil {
				e.Problem = err.Error()
			}
		}
		if i == 0 {
			failed = e
		} else {
			e.Notes = append(e.Notes, fmt.Sprintf("it does not load with %s: %s", failed.Flags("file", "dbid", "name"), failed.Problem))
		}
		if e.Problem == "" {
			d.use(p, definitions)
			return e
		}
	}
	d.use(p, choices[0])
	return failed
}

// choices returns the sets of definitions to try, the likeliest first. A program
// may have written the unload in a layout of its own, so a copybook comes after
// an FDT, and before a DDM alone, which does not know the order of the fields.
func (p *pairing) choices() (choices [][]*item) {
	table, ddm, copybook := p.definition(fdtKind), p.definition(ddmKind), p.definition(copybookKind)
	add := func(applies bool, definitions ...*item) {
		if applies {
			definitions = append(definitions, p.definition(fduKind))
			choices = append(choices, slices.DeleteFunc(definitions, func(it *item) bool { return it == nil }))
		}
	}
	add(copybook != nil && table == nil, copybook)
	add(len(p.views) > 0, slices.Concat([]*item{table, ddm}, p.views)...)
	add(table != nil || ddm != nil, table, ddm)
	add(copybook != nil && table != nil, copybook)
	return choices
}

func (d *drafter) use(p *pairing, definitions []*item) {
	d.used[p.unload] = true
	for _, it := range definitions {
		d.used[it] = true
	}
}

func newEntry(p *pairing, at place, definitions []*item) Entry {
	e := Entry{Input: p.unload.path, Problem: p.problem, Notes: slices.Clone(at.notes)}
	if p.gap != "" {
		e.Notes = append(e.Notes, p.gap)
	}
	if at.database > 1 {
		e.add("dbid", strconv.Itoa(at.database))
	}
	ddms := slices.DeleteFunc(slices.Clone(definitions), func(it *item) bool { return it.kind != ddmKind })
	if at.number == 0 {
		e.add("file", at.name)
	} else {
		e.add("file", strconv.Itoa(at.number))
	}
	// A name would choose just one of the views that a SYSTRANS file has.
	if at.number != 0 && (len(ddms) < 2 || ddms[0].alone) {
		e.add("name", at.name)
	}
	for _, it := range definitions {
		if !slices.Contains(e.Settings, Setting{Flag: string(it.kind), Value: it.path}) {
			e.add(string(it.kind), it.path)
		}
		if it.kind == copybookKind && !it.alone {
			e.add("layout", it.name)
		}
	}
	if len(ddms) == 1 && !ddms[0].alone {
		e.add("ddm-name", ddms[0].name)
	}
	for _, c := range p.claims {
		if note := c.caveat(at.number); note != "" && slices.Contains(definitions, c.definition) && !slices.Contains(e.Notes, note) {
			e.Notes = append(e.Notes, note)
		}
	}
	return e
}

// caveat says what is weak about a claim, for a file that gets a number.
func (c claim) caveat(number int) string {
	switch d := c.definition; {
	case d.id.firm && number != 0 && d.id.number != number:
		return fmt.Sprintf("%v is for file %d, but has the same name", d, d.id.number)
	case c.weight() == sameFolder:
		return fmt.Sprintf("%v is taken only for being alone with it in a folder", d)
	case c.weight() < likelyNumber:
		return fmt.Sprintf("%v is taken for a part of its name", d)
	}
	return ""
}

func (d *drafter) listLeftovers(items []*item, pairings []*pairing) {
	reasons := make(map[*item]string)
	for _, p := range pairings {
		reasons[p.unload] = "no definition has its number or name"
		lost := slices.SortedFunc(maps.Keys(p.lost), func(a, b *item) int { return cmp.Compare(a.String(), b.String()) })
		if len(lost) > 0 {
			reasons[p.unload] = fmt.Sprintf("%v matches %s better", lost[0], p.lost[lost[0]].unload.path)
		}
	}
	for _, it := range items {
		if d.used[it] || it.kind == copybookKind && d.isCovered(it) {
			continue
		}
		reason := cmp.Or(it.fault, reasons[it], "no unload is loaded with this definition")
		d.plan.Unpaired = append(d.plan.Unpaired, Leftover{it.String(), reason})
	}
}

// isCovered reports whether an entry has the whole of a copybook of which the
// item is a record, or a record of one that it is the whole of.
func (d *drafter) isCovered(copybook *item) bool {
	for it := range d.used {
		if it.path == copybook.path && it.alone != copybook.alone {
			return true
		}
	}
	return false
}

// place is where in the store a file goes.
type place struct {
	database, number int // a number of 0 leaves the choice to the run
	name             string
	notes            []string
}

// places hands out numbers and names that no two files share.
type places struct {
	byLayout      map[*item]place
	numbers       map[[2]int]string
	names         map[string]bool
	manyDatabases bool
}

// newPlaces keeps the site's database numbers only if the file numbers would collide without them.
func newPlaces(pairings []*pairing) *places {
	ps := &places{byLayout: make(map[*item]place), numbers: make(map[[2]int]string), names: make(map[string]bool)}
	databases := make(map[int]int)
	for _, p := range pairings {
		if other, found := databases[p.id.number]; p.id.firm && found && other != p.id.database {
			ps.manyDatabases = true
		}
		databases[p.id.number] = p.id.database
	}
	return ps
}

func (ps *places) of(p *pairing) place {
	if at, found := ps.byLayout[p.layout()]; found {
		return at
	}
	at := place{database: 1, number: p.id.number}
	if ps.manyDatabases && p.id.database <= nucleus.MaxDatabase {
		at.database = max(p.id.database, 1)
	}
	if other, taken := ps.numbers[[2]int{at.database, at.number}]; taken && at.number != 0 {
		at.notes = append(at.notes, fmt.Sprintf("%s has the number %d too, so this file gets a free one", other, at.number))
		at.number = 0
	}
	wanted := p.name()
	at.name = wanted
	for n := 2; ps.names[spaced(at.name)]; n++ {
		at.name = wanted + "_" + strconv.Itoa(n)
	}
	if at.name != wanted {
		at.notes = append(at.notes, fmt.Sprintf("another file is named %s, so this one is %s", wanted, at.name))
	}
	ps.byLayout[p.layout()], ps.numbers[[2]int{at.database, at.number}], ps.names[spaced(at.name)] = at, p.unload.path, true
	return at
}

var partSuffix = lazy.Regexp(`(?i)[-_. ]+(?:part|pt|vol)[-_. ]?\d+$`)

// name returns that of the DDM, or else the unload's base name or, if that is
// only a word such as "data", its folder's.
func (p *pairing) name() string {
	if ddm := p.definition(ddmKind); ddm != nil && ddm.name != "" {
		return ddm.name
	}
	name := partSuffix().ReplaceAllString(stemOf(p.unload.path), "")
	if folder := path.Base(path.Dir(p.unload.path)); len(identifyName(name).names) == 0 && len(identifyName(folder).names) > 0 {
		name = folder
	}
	if strings.Trim(name, "+-0123456789") == "" {
		return "file_" + cmp.Or(strings.TrimLeft(name, "0"), "0") // a name of digits would be read as a number
	}
	return strings.ToValidUTF8(name, "_")
}
