// Package formatbuffer reads Adabas format buffers, and moves values between a
// record and the bytes that one describes: a record buffer, or a record of a file.
package formatbuffer

import (
	"errors"
	"fmt"
	"time"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
)

// Options say how values are written.
type Options struct {
	valuecodec.Architecture
	// Zone is that of the values of TZ fields, which cannot be used without one.
	Zone *time.Location
	// File applies the rules for unloaded records: text is never cut, "1-N" is
	// read by the count before it, and empty occurrences at the end are padding.
	File bool
}

// The Adabas response codes of an [Error].
const (
	Syntax      = 40
	Content     = 41
	NotWritable = 44
	InvalidData = 52
	Short       = 53
	Conversion  = 55
)

// Error is a fault in a format buffer, or in the value of one of its elements.
type Error struct {
	Response, Subcode int
	Field             *fdt.Field // nil if none is concerned
	At                fdt.At
	Offset            int // in the format buffer, or for a value in the record buffer
	Err               error
}

func (e *Error) Error() string {
	switch {
	case e.Response <= NotWritable:
		return fmt.Sprintf("format buffer, offset %d: %v", e.Offset, e.Err)
	case e.Field == nil:
		return e.Err.Error()
	}
	return fmt.Sprintf("field %s: %v", e.Field, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

func valueError(f *fdt.Field, at fdt.At, offset int, err error) error {
	e := &Error{Response: Conversion, Field: f, At: at, Offset: offset, Err: err}
	switch {
	case errors.Is(err, valuecodec.ErrShort):
		e.Response = Short
	case errors.Is(err, valuecodec.ErrInvalid):
		e.Response = InvalidData
	case errors.Is(err, errNull):
		e.Subcode = 10
	case errors.Is(err, fdt.ErrBadTime):
		e.Subcode = 21
	case errors.Is(err, errNoZone):
		e.Subcode = 30
	}
	return e
}

// Buffer is a parsed format buffer. It never changes.
type Buffer struct {
	options Options
	formats []format
	updated map[*fdt.Field]bool // the fields that an update names
}

// format is the elements for the records that meet a condition, or for all.
type format struct {
	condition *condition
	elements  []*element
}

type role uint8

const (
	valueRole role = iota
	countRole
	nullRole
	lengthRole
	daylightRole
	literalRole
	occurrencesRole // members, for each of some PE occurrences
	compressedRole
)

// last stands for N in a range of occurrences.
const last = -1

// span is a range of occurrences. The zero span is no index at all.
type span struct{ from, to int }

type element struct {
	role    role
	offset  int // in the format buffer
	field   *fdt.Field
	derived *descriptors.Descriptor // set for a sub- or superfield
	pe, mu  span
	listed  bool // an MU field without an index, whose values replace all
	value   *Converter
	literal []byte
	members []*element
	segment *segment
	whole   *Converter // of a segment or length: the whole text, if that is recoded
	mask    int        // edit mask
	guarded bool       // the field's null indicator is in the buffer too
}

// multiple returns the MU field whose values the element's mu counts.
func (e *element) multiple() *fdt.Field {
	switch {
	case e.derived != nil:
		return e.derived.Multiple()
	case e.field.Has(fdt.MU):
		return e.field
	}
	return nil
}

func (e *element) periodic() *fdt.Field {
	if e.field.Has(fdt.PE) && e.field.IsGroup() {
		return e.field
	}
	return e.field.Periodic()
}

// IsEmpty reports whether the buffer has no element.
func (b *Buffer) IsEmpty() bool { return len(b.formats) == 1 && len(b.formats[0].elements) == 0 }

// Names reports whether an update by the buffer sets the field.
func (b *Buffer) Names(f *fdt.Field) bool { return b.updated[f] }

// Single returns the converter of a buffer that names one value of f and nothing
// else, as for a histogram.
func (b *Buffer) Single(f *fdt.Field) (*Converter, bool) {
	if elements := b.formats[0].elements; len(b.formats) == 1 && len(elements) == 1 && elements[0].role == valueRole && elements[0].field == f {
		return elements[0].value, true
	}
	return nil, false
}

// First returns the first field that the buffer names, or nil.
func (b *Buffer) First() *fdt.Field {
	for _, e := range b.formats[0].elements {
		if e.field != nil {
			return e.field
		}
	}
	return nil
}
