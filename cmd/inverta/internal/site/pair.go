package site

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"
)

// pairing is an unload with the definitions that are its.
type pairing struct {
	unload *item
	id     identity // joined from the unload's and the definitions'
	claims []claim  // at most one of each kind, the surest first
	views  []*item  // further DDMs of the same file
	lost   map[*item]*pairing
	// problem is set where the evidence leaves a choice open.
	problem string
	// gap names the parts that are missing before this one.
	gap string
}

// claim is the evidence that a definition is an unload's.
type claim struct {
	definition *item
	match
}

func (p *pairing) definition(k kind) *item {
	for _, c := range p.claims {
		if c.definition.kind == k {
			return c.definition
		}
	}
	return nil
}

// layout returns the definition that gives the fields, or nil.
func (p *pairing) layout() *item {
	return cmp.Or(p.definition(fdtKind), p.definition(copybookKind), p.definition(ddmKind))
}

// pairer pairs the items of a folder.
type pairer struct {
	definitions []*item
	pairings    []*pairing
	census      map[folderKind]int
}

type folderKind struct {
	folder string
	kind   kind
}

// pair gives each unload the definitions that match it best. A definition goes
// to the unload with the strongest claim, and the others choose again without it.
func pair(items []*item) []*pairing {
	pr := &pairer{census: make(map[folderKind]int)}
	for _, it := range items {
		pr.census[folderKind{path.Dir(it.path), it.kind}]++
		switch it.kind {
		case unloadKind:
			pr.pairings = append(pr.pairings, &pairing{unload: it, lost: make(map[*item]*pairing)})
		case otherKind:
		default:
			pr.definitions = append(pr.definitions, it)
		}
	}
	for open := pr.pairings; len(open) > 0; open = pr.outbid() {
		for _, p := range open {
			pr.choose(p)
		}
	}
	pr.refuseTies()
	pr.addViews()
	return pr.pairings
}

// choose takes one definition after another. Each adds its names and number to
// those by which the next is sought: an unload named by its number finds a DDM,
// and the DDM's name an FDT.
func (pr *pairer) choose(p *pairing) {
	p.id, p.claims, p.problem = p.unload.id, nil, ""
	for {
		candidates := pr.candidates(p)
		if len(candidates) == 0 {
			return
		}
		best := candidates[0]
		p.problem = cmp.Or(p.problem, doubtAmong(candidates))
		if len(p.claims) > 0 && best.compare(p.claims[0].match) > 0 {
			best.match = p.claims[0].match // a chain is no surer than its first link
		}
		p.claims, p.id = append(p.claims, best), p.id.joined(best.definition.id)
	}
}

// candidates returns the definitions of the kinds that p lacks, the best first.
func (pr *pairer) candidates(p *pairing) (claims []claim) {
	for _, d := range pr.definitions {
		if p.lost[d] != nil || p.definition(d.kind) != nil {
			continue
		}
		m := p.id.match(d.id)
		if len(p.claims) > 0 && m.byName < sameCore {
			m.byName = 0 // STAFF-HISTORY with an FDT of its own has no use for the DDM STAFF
		}
		if m.weight() == 0 && !m.conflict && pr.aloneTogether(p.unload, d) {
			m.byName = sameFolder
		}
		if m.conflict && stemOf(d.path) == stemOf(p.unload.path) && d.alone {
			m.conflict = false // a DDM often has the number of another database
		}
		if m.weight() > 0 {
			claims = append(claims, claim{d, m})
		}
	}
	slices.SortStableFunc(claims, func(a, b claim) int { return b.compare(a.match) })
	return claims
}

func (pr *pairer) aloneTogether(unload, definition *item) bool {
	folder := path.Dir(unload.path)
	return pr.census[folderKind{folder, unloadKind}] == 1 && folder == path.Dir(definition.path) && pr.census[folderKind{folder, definition.kind}] == 1
}

// doubtAmong says why the first of some candidates cannot be taken, if so.
func doubtAmong(candidates []claim) string {
	best := candidates[0]
	for _, c := range candidates[1:] {
		switch {
		case c.definition.kind != best.definition.kind || c.definition.agreesWith(best.definition):
		case c.compare(best.match) == 0:
			return fmt.Sprintf("both %v and %v match it, and they differ; keep the right one", best.definition, c.definition)
		case c.conflict && best.byName < sameCore:
			return fmt.Sprintf("its number is that of %v, but its name that of %v; keep the right one", best.definition, c.definition)
		}
	}
	return ""
}

// outbid takes each definition from all but its strongest claimants, and returns the losers.
func (pr *pairer) outbid() (losers []*pairing) {
	type bid struct {
		match
		by *pairing
	}
	strongest := make(map[*item]bid)
	for _, p := range pr.pairings {
		for _, c := range p.claims {
			if best, found := strongest[c.definition]; !found || c.compare(best.match) > 0 {
				strongest[c.definition] = bid{c.match, p}
			}
		}
	}
	for _, p := range pr.pairings {
		before := len(p.lost)
		for _, c := range p.claims {
			if best := strongest[c.definition]; c.compare(best.match) < 0 {
				p.lost[c.definition] = best.by
			}
		}
		if len(p.lost) > before {
			losers = append(losers, p)
		}
	}
	return losers
}

// refuseTies leaves it to the user where several unloads claim one layout
// equally, unless they are numbered as the parts of one.
func (pr *pairer) refuseTies() {
	rivals := make(map[*item][]*pairing)
	for _, p := range pr.pairings {
		if layout := p.layout(); layout != nil {
			rivals[layout] = append(rivals[layout], p)
		}
	}
	for layout, all := range rivals {
		var paths []string
		parts := make(map[int]bool)
		for _, p := range all {
			paths, parts[p.unload.id.part] = append(paths, p.unload.path), true
		}
		if len(all) == 1 || len(parts) == len(all) && !parts[0] {
			for _, p := range all {
				p.gap = gapBefore(p.unload.id.part, parts)
			}
			continue
		}
		for _, p := range all {
			const format = "%v matches several unloads (%s); keep one, keep all as parts of one file, or give each a file of its own"
			p.problem = fmt.Sprintf(format, layout, strings.Join(paths, ", "))
		}
	}
}

// gapBefore says which parts are missing just before one, if any are.
func gapBefore(part int, parts map[int]bool) string {
	const consequence = "before it, so the file may lack records"
	first := part
	for first > 1 && !parts[first-1] {
		first--
	}
	switch first {
	case part:
		return ""
	case part - 1:
		return fmt.Sprintf("part %d is missing %s", first, consequence)
	}
	return fmt.Sprintf("parts %d to %d are missing %s", first, part-1, consequence)
}

// addViews gives each pairing the unclaimed DDMs of the same file as its own DDM.
func (pr *pairer) addViews() {
	claimed := make(map[*item]bool)
	for _, p := range pr.pairings {
		claimed[p.definition(ddmKind)] = true
	}
	for _, p := range pr.pairings {
		first := p.definition(ddmKind)
		for _, d := range pr.definitions {
			if first == nil || d.kind != ddmKind || claimed[d] || !d.agreesWith(first) {
				continue
			}
			if !slices.ContainsFunc(append([]*item{first}, p.views...), func(v *item) bool { return v.name == d.name }) {
				p.views = append(p.views, d)
			}
		}
	}
}
