// Package copybook reads COBOL record descriptions. It makes an FDT of one, and
// reads and writes records in its layout.
//
// The text becomes words (source.go), those a tree of items (parse.go), and the
// items that have been chosen a tree of nodes with sizes and fields (this file).
package copybook

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
)

// Record is one layout of a copybook. It never changes.
type Record struct {
	Name     string // empty if the copybook has no level 01
	Table    *fdt.Table
	Warnings []string

	root   *node
	nodes  []*node // all, by index
	others []*item // the copybook's other records
}

// Lengths returns the bytes of the record, and of the copybook's shortest and
// longest. Each table counts with its most occurrences.
func (r *Record) Lengths() (own, shortest, longest int) {
	own = r.root.size * max(r.root.most, 1)
	shortest, longest = own, own
	for _, other := range r.others {
		trial := &builder{record: &Record{}}
		// A fault in a record that is not chosen is no reason to refuse this one.
		if _, length, err := trial.place(other, nil, 0); err == nil {
			shortest, longest = min(shortest, length), max(longest, length)
		}
	}
	return own, shortest, longest
}

// A node is an item that has its place in the layout.
type node struct {
	*item
	index    int
	up       *node
	members  []*node
	shape    shape  // of an elementary item
	slack    int    // the bytes before it, for SYNCHRONIZED
	size     int    // of one occurrence, with the most occurrences inside it
	endSlack int    // the bytes after each occurrence, for SYNCHRONIZED
	unused   int    // the bytes after it that only another of its descriptions has
	align    int    // the greatest boundary in it
	counter  *node  // what DEPENDING ON names
	counts   bool   // it is the counter of a node
	varies   bool   // it has a counter, or a node in it has
	periodic bool   // it is a group with OCCURS that stands in no other
	decimal  bool   // it is or has a packed or unpacked number, which cannot be blank
	short    string // of its field or PE group, if it has one
}

// Names returns the names of the records of a copybook, or an error if the text is none.
func Names(text string) (names []string, err error) {
	records, _, err := parseAnyFormat(text)
	for _, r := range records {
		names = append(names, r.name)
	}
	return names, err
}

// Parse reads a copybook in fixed or free format. The choices name one of
// several records, and the items with REDEFINES that are to stand in place of
// those they redefine.
func Parse(text string, choices []string) (*Record, error) {
	records, warnings, err := parseAnyFormat(text)
	if err != nil {
		return nil, err
	}
	b := &builder{choices: choices, record: &Record{Warnings: warnings}}
	chosen, err := b.chooseRecord(records)
	if err != nil {
		return nil, err
	}
	r := b.record
	if r.root, _, err = b.place(chosen, nil, 0); err != nil {
		return nil, err
	}
	for _, choice := range choices {
		if !slices.ContainsFunc(r.nodes, func(n *node) bool { return sameName(n.name, choice) }) {
			return nil, fmt.Errorf("--layout %s: the record has no such item, or another choice excludes it", choice)
		}
	}
	r.Name, r.others = chosen.name, slices.DeleteFunc(records, func(it *item) bool { return it == chosen })
	return r, r.defineFields()
}

func sameName(a, b string) bool { return a != "" && fdt.FoldName(a) == fdt.FoldName(b) }

type builder struct {
	choices []string
	record  *Record
}

// isChosen reports whether a choice names the item, or one in it.
func (b *builder) isChosen(it *item) bool {
	return slices.ContainsFunc(b.choices, func(choice string) bool { return sameName(it.name, choice) }) || slices.ContainsFunc(it.children, b.isChosen)
}

func labels(items []*item) string {
	var list []string
	for _, it := range items {
		list = append(list, it.label())
	}
	return strings.Join(list, ", ")
}

func (b *builder) chooseRecord(records []*item) (*item, error) {
	chosen := slices.DeleteFunc(slices.Clone(records), func(it *item) bool { return len(records) > 1 && !b.isChosen(it) })
	if len(chosen) != 1 {
		return nil, fmt.Errorf("choose one of its records with --layout: %s", labels(records))
	}
	return chosen[0], nil
}

// hasName reports whether an item, or one in it, is more than FILLER.
func hasName(it *item) bool {
	return it.name != "" && it.children == nil || slices.ContainsFunc(it.children, hasName)
}

// chooseDescription returns the one of an item and its redefinitions that is loaded.
func (b *builder) chooseDescription(descriptions []*item) *item {
	if at := slices.IndexFunc(descriptions, b.isChosen); at >= 0 {
		return descriptions[at]
	}
	named := slices.DeleteFunc(slices.Clone(descriptions), func(it *item) bool { return !hasName(it) })
	if len(named) > 1 {
		const format = "the bytes of %s are loaded by that description alone; --layout chooses one that redefines it: %s"
		b.record.Warnings = append(b.record.Warnings, fmt.Sprintf(format, named[0].label(), labels(named[1:])))
	}
	return append(named, descriptions[0])[0]
}

// place makes the node of an item that starts at an offset of the longest record,
// and returns the offset after it.
func (b *builder) place(it *item, up *node, offset int) (n *node, end int, err error) {
	n = &node{item: it, index: len(b.record.nodes), up: up, align: 1}
	n.periodic = it.most > 0 && it.children != nil && !n.isInTable()
	if up != nil {
		it.usage, it.sign, it.synchronized = cmp.Or(it.usage, up.usage), cmp.Or(it.sign, up.sign), it.synchronized || up.synchronized
	}
	if err := b.findCounter(n); err != nil {
		return nil, 0, err
	}
	b.record.nodes = append(b.record.nodes, n)
	if it.children == nil {
		err = n.placeValue(offset)
	} else {
		err = b.placeMembers(n, offset)
	}
	if err != nil {
		return nil, 0, err
	}
	if it.most > 0 {
		n.endSlack = toBoundary(n.size, n.align)
		n.size += n.endSlack
	}
	size := int64(n.size) * int64(max(it.most, 1))
	if int64(offset)+size > maxSize {
		return nil, 0, it.fault("the record grows beyond the limit of %d bytes", maxSize)
	}
	return n, offset + n.slack + int(size), nil
}

func toBoundary(offset, boundary int) int { return (boundary - offset%boundary) % boundary }

func (n *node) placeValue(offset int) (err error) {
	if n.shape, err = shapeOf(n.item); err != nil {
		return n.fault("%w", err)
	}
	if n.synchronized {
		n.align = n.shape.alignment()
	}
	n.slack, n.size = toBoundary(offset, n.align), n.shape.size
	n.decimal = n.name != "" && n.shape.refusesBlanks()
	return nil
}

func (b *builder) placeMembers(n *node, offset int) error {
	if n.picture != "" {
		return n.fault("it has both a picture and items below it")
	}
	at := offset
	for rest := n.children; len(rest) > 0; {
		descriptions, err := leadingDescriptions(rest)
		if err != nil {
			return err
		}
		member, end, err := b.placeOneOf(descriptions, n, at)
		if err != nil {
			return err
		}
		n.members, at, rest = append(n.members, member), end, rest[len(descriptions):]
		n.align, n.varies, n.decimal = max(n.align, member.align), n.varies || member.varies, n.decimal || member.decimal
	}
	// Slack before the first item of a group is outside the group, and does not repeat with it.
	n.slack, n.members[0].slack = n.members[0].slack, 0
	n.size = at - offset - n.slack
	return nil
}

// leadingDescriptions returns the first item with those that redefine it.
func leadingDescriptions(items []*item) ([]*item, error) {
	n := 0
	for ; n < len(items) && (n == 0 || items[n].redefines != ""); n++ {
		it := items[n]
		if it.redefines != "" && !slices.ContainsFunc(items[:n], func(other *item) bool { return sameName(other.label(), it.redefines) }) {
			return nil, it.fault("it redefines %s, which is not the item before it at its level", it.redefines)
		}
	}
	return items[:n], nil
}

// placeOneOf places the chosen description, which takes the room of the longest.
func (b *builder) placeOneOf(descriptions []*item, up *node, offset int) (n *node, end int, err error) {
	chosen, longest := b.chooseDescription(descriptions), 0
	for _, other := range descriptions {
		if other == chosen {
			continue
		}
		trial := &builder{record: &Record{nodes: slices.Clip(b.record.nodes)}}
		_, end, err := trial.place(other, up, offset)
		if err != nil {
			return nil, 0, err
		}
		longest = max(longest, end)
	}
	if n, end, err = b.place(chosen, up, offset); err != nil {
		return nil, 0, err
	}
	n.unused = max(longest-end, 0)
	return n, end + n.unused, nil
}

// findCounter looks for the item that DEPENDING ON names among those before n.
func (b *builder) findCounter(n *node) error {
	switch {
	case n.depending == nil && n.least > 0:
		return n.fault("OCCURS with a range needs DEPENDING ON")
	case n.depending == nil:
		return nil
	case n.most == 0:
		return n.fault("DEPENDING ON needs OCCURS")
	}
	for _, candidate := range slices.Backward(b.record.nodes) {
		if candidate.isNamed(n.depending) {
			n.counter, n.varies, candidate.counts = candidate, true, true
			return n.checkCounter()
		}
	}
	return n.fault("it depends on %s, which is not among the items before it", strings.Join(n.depending, " OF "))
}

// isNamed takes a name and its qualifiers.
func (n *node) isNamed(names []string) bool {
	if !sameName(n.name, names[0]) {
		return false
	}
	for names, n = names[1:], n.up; n != nil && len(names) > 0; n = n.up {
		if sameName(n.name, names[0]) {
			names = names[1:]
		}
	}
	return len(names) == 0
}

func (n *node) checkCounter() error {
	if !n.counter.shape.numeric || n.counter.shape.scale > 0 {
		return n.fault("it depends on %s, which is not a whole number", n.counter.name)
	}
	for table := n.counter; table != nil; table = table.up {
		if table.most > 0 && !n.isIn(table) {
			return n.fault("it depends on %s, which repeats elsewhere", n.counter.name)
		}
	}
	return nil
}

func (n *node) isInTable() bool { return n.up != nil && (n.up.most > 0 || n.up.isInTable()) }

func (n *node) isIn(group *node) bool { return n.up != nil && (n.up == group || n.up.isIn(group)) }
