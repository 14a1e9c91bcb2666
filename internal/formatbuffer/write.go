package formatbuffer

import (
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
)

// Writable returns why the buffer cannot describe new values, or nil.
func (b *Buffer) Writable() error {
	if err := b.Readable(); err != nil {
		return err
	}
	if b.formats[0].condition != nil || len(b.formats) > 1 {
		return &Error{Response: NotWritable, Err: errors.New("conditions serve only for reading")}
	}
	var values []*element
	for _, e := range b.formats[0].elements {
		var problem string
		switch open := e.pe.to == last && e.pe.from != last || e.mu.to == last && e.mu.from != last; {
		case e.role == compressedRole || e.mask != 0:
			problem = "edit masks and the compressed record serve only for reading"
		case e.derived != nil && !b.options.File:
			problem = e.field.String() + " is derived, and cannot be written"
		case open && !b.options.File:
			problem = "a range of occurrences that ends in N serves only for reading"
		case e.role == valueRole && e.segment == nil && slices.ContainsFunc(values, e.overlaps):
			problem = e.field.String() + " is named twice"
		}
		if problem != "" {
			return &Error{Response: NotWritable, Offset: e.offset, Field: e.field, Err: errors.New(problem)}
		}
		if e.role == valueRole {
			values = append(values, e)
		}
	}
	return nil
}

func (e *element) overlaps(other *element) bool {
	meet := func(a, b span) bool { return a.from != last && a.from <= b.to && b.from <= a.to }
	return e.field == other.field && meet(e.pe, other.pe) && meet(e.mu, other.mu)
}

// Part is a value that [Buffer.Apply] has read.
type Part struct {
	Field        *fdt.Field
	At           fdt.At
	Offset, Size int
	Value        fdt.Value
}

// Apply sets the fields of a record from the start of src, and returns how many
// bytes that took. It tells trace, unless nil, of each value. The buffer must be
// [Buffer.Writable]. After an error the record is half changed.
func (b *Buffer) Apply(record *fdt.Record, src []byte, progress *Progress, trace func(Part)) (int, error) {
	w := writer{Buffer: b, Progress: progress, record: record, src: src, trace: trace}
	for _, e := range b.formats[0].elements {
		if err := w.element(e); err != nil {
			return w.at, err
		}
	}
	for _, f := range w.nulls {
		record.SetNull(f)
	}
	return w.at, nil
}

type writer struct {
	*Buffer
	*Progress
	record *fdt.Record
	src    []byte
	at     int
	trace  func(Part)

	counts map[place]int
}

type place struct {
	field *fdt.Field
	pe    int
}

// valueName is one value of a field. Without a place, it is whichever was named last.
type valueName struct {
	field *fdt.Field
	at    fdt.At
}

// announced returns the length that an indicator has given for a value, or else last for its field.
func (w *writer) announced(f *fdt.Field, at fdt.At) (length int, known bool) {
	length, known = w.lengths[valueName{f, at}]
	if !known {
		length, known = w.lengths[valueName{field: f}]
	}
	return length, known
}

func (w *writer) element(e *element) error {
	if e.role == literalRole {
		if _, err := w.take(len(e.literal)); err != nil {
			return valueError(nil, fdt.At{}, w.at, err)
		}
		return nil
	}
	count, members := countsOf(w.record), e.members
	if e.role != occurrencesRole {
		members = []*element{e}
	}
	var uncounted *fdt.Field
	if w.options.File {
		count = func(f *fdt.Field, pe int) int {
			n, known := w.counts[place{f, pe}]
			if !known {
				uncounted = f
			}
			return n
		}
	}
	for at := range e.places(count, 1) {
		if at.PE > fdt.MaxOccurrences || at.MU > fdt.MaxOccurrences {
			return valueError(e.field, at, w.at, fmt.Errorf("%w: more than %d occurrences", fdt.ErrOutOfRange, fdt.MaxOccurrences))
		}
		for _, member := range members {
			start := w.at
			if err := w.one(member, at); err != nil {
				return valueError(member.field, at, start, err)
			}
		}
	}
	if uncounted != nil {
		return valueError(uncounted, fdt.At{}, w.at, fmt.Errorf("a range that ends in N needs the count %sC before it", uncounted.Name))
	}
	return nil
}

func (w *writer) take(size int) ([]byte, error) {
	if size > len(w.src)-w.at {
		return nil, fmt.Errorf("%w: it needs %d bytes, and %d are left", valuecodec.ErrShort, size, len(w.src)-w.at)
	}
	w.at += size
	return w.src[w.at-size : w.at], nil
}

func (w *writer) one(e *element, at fdt.At) error {
	if e.segment != nil {
		return w.segment(e, at)
	}
	src := w.src[w.at:]
	if length, known := w.announced(e.field, at); known && e.role == valueRole && e.value.codec.Shape().Bare {
		if length > len(src) {
			return fmt.Errorf("%w: its length is given as %d, and %d bytes are left", valuecodec.ErrShort, length, len(src))
		}
		src = src[:length]
	}
	v, size, err := e.value.Decode(src)
	start := w.at
	w.at += size
	if err = w.tolerate(e.field, err); err != nil && (size == 0 || !slices.Contains(w.nulls, e.field)) {
		return w.spoil(e, Part{e.field, at, start, size, nil}, err)
	}
	switch {
	case e.role != valueRole:
		return w.indicator(e, at, v)
	case e.derived != nil || slices.Contains(w.nulls, e.field):
		return nil
	case w.options.File && e.value.codec.Shape().Length > 0 && e.field.Has(fdt.NB):
		v = fdt.TrimBlanks(v)
	}
	if err := e.field.Check(v); err != nil {
		return w.spoil(e, Part{e.field, at, start, size, v}, err)
	}
	if w.trace != nil {
		w.trace(Part{e.field, at, start, size, v})
	}
	if e.listed && at.MU == 1 {
		w.record.SetValues(e.field, at.PE, nil)
	}
	if !w.isPadding(e, at, v) {
		w.record.Set(e.field, at, v)
	}
	return nil
}

// spoil returns the error for a bad value, unless it is to be passed over.
func (w *writer) spoil(e *element, p Part, err error) error {
	if w.Spoilt == nil || p.Size == 0 || e.role != valueRole || e.derived != nil {
		return err
	}
	w.Spoilt(p, err)
	return nil
}

// isPadding reports whether an empty value in a file is beyond the counts, so
// that it makes no occurrence by itself.
func (w *writer) isPadding(e *element, at fdt.At, v fdt.Value) bool {
	switch {
	case !w.options.File || !v.IsEmpty():
		return false
	case at.MU > 0:
		return at.MU > w.counts[place{e.field, at.PE}]
	}
	return at.PE > w.counts[place{e.periodic(), 0}]
}

func (w *writer) indicator(e *element, at fdt.At, v fdt.Value) error {
	if w.counts == nil {
		w.counts = make(map[place]int)
	}
	if w.lengths == nil {
		w.lengths = make(map[valueName]int)
	}
	n := int(e.value.field.Decimal(v).IntPart())
	switch {
	case e.role == nullRole && n == -1:
		w.nulls = append(w.nulls, e.field)
	case e.role == nullRole && n != 0:
		return fmt.Errorf("%w: the null indicator is %d, and neither 0 nor -1", valuecodec.ErrInvalid, n)
	case e.role == nullRole && w.record.IsNull(e.field):
		w.record.Set(e.field, at, nil)
	case e.role == lengthRole:
		w.lengths[valueName{e.field, at}] = max(n, 0)
		w.lengths[valueName{field: e.field}] = max(n, 0)
	case e.role == countRole && e.field.Has(fdt.MU):
		w.counts[place{e.field, at.PE}] = n
	case e.role == countRole:
		w.counts[place{e.periodic(), 0}] = n
	}
	return nil
}
