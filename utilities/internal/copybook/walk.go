package copybook

import (
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
)

// binding ties a layout to the fields of a file's table. Its slices are by node.
type binding struct {
	root       *node
	blank      byte
	fields     []*fdt.Field // nil for a node without a field or PE group
	converters []*converter
	counts     []int64 // the last value of each counter, or -1 if that was bad
}

// bind fails if the file's fields have changed in kind since it was defined.
func (r *Record) bind(table *fdt.Table, arch valuecodec.Architecture, platform Platform) (b *binding, err error) {
	size := len(r.nodes)
	b = &binding{r.root, arch.Encoding.Blank(), make([]*fdt.Field, size), make([]*converter, size), make([]int64, size)}
	for i, n := range r.nodes {
		if n.short == "" {
			continue
		}
		f, own := table.Short(n.short), r.Table.Short(n.short)
		if f == nil || f.Format != own.Format || f.Scale != own.Scale || (f.Options^own.Options)&(fdt.MU|fdt.PE) != 0 {
			return nil, fmt.Errorf("the file no longer has the field %s of its copybook; use --fields or another format", own)
		}
		b.fields[i] = f
		if n.members != nil {
			continue
		}
		if b.converters[i], err = newConverter(n.shape, f, platform.architectureOf(n.shape.usage, arch)); err != nil {
			return nil, fmt.Errorf("field %s: %w", f, err)
		}
	}
	return b, nil
}

// occurrence returns the address of occurrence i of a node, counted from 0, given
// that of the group around it. Within a PE group, all subscripts are counted through.
func (n *node) occurrence(at fdt.At, i int) fdt.At {
	switch {
	case n.most == 0:
	case n.periodic:
		at.PE = i + 1
	default:
		at.MU = max(at.MU-1, 0)*n.most + i + 1
	}
	return at
}

// noteCount keeps the value of a counter.
func (b *binding) noteCount(n *node, v fdt.Value, good bool) {
	count, small := v.Int64()
	if !good || !small {
		count = -1
	}
	b.counts[n.index] = count
}

// occurrences returns how many a node has in the present record.
func (b *binding) occurrences(n *node) (int, error) {
	if n.counter == nil {
		return max(n.most, 1), nil
	}
	count := b.counts[n.counter.index]
	if count < int64(n.least) || count > int64(n.most) {
		return 0, fmt.Errorf("it must be from %d to %d, since it counts the occurrences of %s", n.least, n.most, n.label())
	}
	return int(count), nil
}

// endsVariably reports whether nothing comes after a table with DEPENDING ON, so
// that the rest of a record of full length can only be its unused occurrences.
func (n *node) endsVariably() bool {
	if n.members == nil || n.most > 0 {
		return n.counter != nil && !slices.ContainsFunc(n.members, func(m *node) bool { return m.varies })
	}
	last := len(n.members) - 1
	return n.members[last].endsVariably() && !slices.ContainsFunc(n.members[:last], func(m *node) bool { return m.varies })
}
