package rawfile

import (
	"fmt"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
)

// An element is a field or PE group in the standard layout of a record: all of
// them in FDT order at their standard length, with a count before each MU field
// and PE group that has no fixed number of occurrences.
type element struct {
	field   *fdt.Field
	codec   valuecodec.Codec
	decode  Decoder
	members []element // of a PE group
	check   bool      // decoding alone does not prove that a value fits the field
	unicode bool      // the bytes are meant to be UTF-8
	padded  bool      // an NB field of fixed length, whose own blanks look like padding
}

func standardLayout(fields []*fdt.Field, arch valuecodec.Architecture) (elements []element, err error) {
	elements = make([]element, len(fields))
	for i, f := range fields {
		e := &elements[i]
		e.field = f
		if f.Has(fdt.PE) {
			e.members, err = standardLayout(f.Members(), arch)
		} else {
			shape := valuecodec.Standard(f)
			e.codec, err = valuecodec.New(f, shape, arch)
			e.decode = e.codec.Decode
			e.check = shape.Length == 0 || f.Mask != ""
			e.unicode = !f.Has(fdt.NV) && (f.Format == fdt.Wide || f.Format == fdt.Alpha && arch.Encoding == nil)
			e.padded = f.Has(fdt.NB) && shape.Length > 0
		}
		if err != nil {
			return nil, fmt.Errorf("field %s: %w", f, err)
		}
	}
	return elements, nil
}

// occurrences returns the number of values of an MU field in PE occurrence pe,
// or of occurrences of a PE group.
func occurrences(record *fdt.Record, f *fdt.Field, pe int) int {
	if f.Has(fdt.PE) {
		return record.Occurrences(f)
	}
	return len(record.Values(f, pe))
}

// filled is like occurrences, without the empty ones at the end.
func filled(record *fdt.Record, f *fdt.Field, pe int) int {
	n := occurrences(record, f, pe)
	for n > 0 && isEmpty(record, f, pe, n) {
		n--
	}
	return n
}

func isEmpty(record *fdt.Record, f *fdt.Field, pe, n int) bool {
	if f.Has(fdt.MU) {
		return record.Value(f, fdt.At{PE: pe, MU: n}).IsEmpty()
	}
	for _, member := range f.Members() {
		if len(record.Values(member, n)) > 0 || !record.Value(member, fdt.At{PE: n}).IsEmpty() {
			return false
		}
	}
	return true
}

// dropPadding removes the empty occurrences at the end of an MU field or PE group.
func dropPadding(record *fdt.Record, f *fdt.Field, pe int) {
	switch n := filled(record, f, pe); {
	case n == occurrences(record, f, pe):
	case f.Has(fdt.PE):
		record.SetOccurrences(f, n)
	default:
		record.SetValues(f, pe, record.Values(f, pe)[:n])
	}
}

// isPadded reports whether empty occurrences at the end of the count given are
// only there to fill the layout.
func (s *settings) isPadded(f *fdt.Field, count int) bool {
	return s.fixedCount(f) > 0 || s.Mainframe && count == 1
}
