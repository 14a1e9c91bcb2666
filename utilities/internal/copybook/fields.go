package copybook

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/invertadb/inverta/fdt"
)

// defineFields makes the table. The outermost group with OCCURS is a PE group,
// and whatever repeats otherwise an MU field. Other groups give no field.
func (r *Record) defineFields() (err error) {
	stored := slices.DeleteFunc(slices.Clone(r.nodes), func(n *node) bool { return !hasName(n.item) || n.members != nil && !n.periodic })
	names := r.longNames(stored)
	var fields []fdt.Field
	for i, n := range stored {
		f := fdt.Field{Level: 1, Options: fdt.PE}
		if n.members == nil {
			if f, err = r.fieldOf(n); err != nil {
				return err
			}
		} else if n.counter == nil {
			f.Occurs = n.most
		}
		if n.short, err = shortName(i); err != nil {
			return err
		}
		f.Name, f.LongName = n.short, names[i]
		fields = append(fields, f)
	}
	r.Table, err = fdt.New(fields)
	return err
}

func (r *Record) fieldOf(n *node) (fdt.Field, error) {
	f := n.shape.field()
	f.Level = 1
	values, dimensions, counted := 1, 0, false
	for table := n; table != nil; table = table.up {
		if table.periodic {
			f.Level = 2
		} else if table.most > 0 {
			values, dimensions, counted = values*table.most, dimensions+1, counted || table.counter != nil
		}
	}
	if values > fdt.MaxOccurrences {
		return f, n.fault("its %d values exceed the %d of an MU field", values, fdt.MaxOccurrences)
	}
	if dimensions > 0 {
		f.Options |= fdt.MU
	}
	if dimensions > 0 && !counted {
		f.Occurs = values
	}
	if dimensions > 1 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s has more than two subscripts, so all but the first are counted through in one MU field", n.name))
	}
	if e := n.shape.edit; e != nil && e.unclear && n.decimalMark == 0 {
		const format = "%s, PIC %s, is taken to have %d decimals; if the program has %s, put that sentence at the top of the copybook"
		r.Warnings = append(r.Warnings, fmt.Sprintf(format, n.name, n.picture, e.scale, commaClause))
	}
	return f, nil
}

// longNames puts before a name that several items have the name of a group, as
// COBOL qualifies it. What is still alike gets a number.
func (r *Record) longNames(nodes []*node) []string {
	names, groups := make([]string, len(nodes)), make([]*node, len(nodes))
	for i, n := range nodes {
		names[i], groups[i] = n.label(), n.up
	}
	for changed := true; changed; {
		changed = false
		uses := make(map[string]int)
		for _, name := range names {
			uses[fdt.FoldName(name)]++
		}
		for i, group := range groups {
			if uses[fdt.FoldName(names[i])] > 1 && group != nil && group != r.root {
				names[i], groups[i], changed = group.label()+"-"+nodes[i].label(), group.up, true
			}
		}
	}
	taken := make(map[string]bool)
	for i, name := range names {
		for n := 2; taken[fdt.FoldName(names[i])]; n++ {
			names[i] = name + "-" + strconv.Itoa(n)
		}
		taken[fdt.FoldName(names[i])] = true
		if names[i] != nodes[i].label() {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s in line %d is named %s, since another item has its name", nodes[i].label(), nodes[i].line, names[i]))
		}
	}
	return names
}

// shortName returns the nth short name, from AA on. E0 to E9 are reserved.
func shortName(n int) (string, error) {
	const capitals, small = "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz"
	for _, set := range [][2]string{{capitals, capitals}, {"ABCDFGHIJKLMNOPQRSTUVWXYZ", "0123456789"}, {capitals, small}, {small, capitals + small}} {
		first, second := set[0], set[1]
		if n < len(first)*len(second) {
			return string([]byte{first[n/len(second)], second[n%len(second)]}), nil
		}
		n -= len(first) * len(second)
	}
	return "", errors.New("the record has more items than a file has short names")
}
