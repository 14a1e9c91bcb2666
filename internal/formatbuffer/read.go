package formatbuffer

import (
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
)

// maxLength limits the bytes of one record as a buffer describes it.
const maxLength = 1 << 28

var errNull = errors.New("it is null, which needs its null indicator in the format buffer")

// Progress is what goes on from one record buffer to the next.
type Progress struct {
	// Position is the number of bytes of a large value that segments have covered.
	Position int
	// Exhausted is set when a segment that continues finds nothing left to read.
	Exhausted bool
	// Rounded, if not nil, is told of a floating-point number that changed in its last bits.
	Rounded func(*fdt.Field)
	// Spoilt, if not nil, is told of a bad value that [Buffer.Apply] can pass over,
	// and takes the place of its error.
	Spoilt func(Part, error)
	// Limit, unless 0, is the length beyond which a record fails with [Short].
	Limit int

	// What indicators have announced, perhaps in an earlier buffer for the record:
	lengths map[valueName]int
	nulls   []*fdt.Field
}

func (p *Progress) tolerate(f *fdt.Field, err error) error {
	if !errors.Is(err, valuecodec.ErrRounded) {
		return err
	}
	if p.Rounded != nil {
		p.Rounded(f)
	}
	return nil
}

// counter returns the number of occurrences of a PE group, or of values of an MU field.
type counter func(f *fdt.Field, pe int) int

func countsOf(record *fdt.Record) counter {
	return func(f *fdt.Field, pe int) int {
		if f.Has(fdt.PE) {
			return record.Occurrences(f)
		}
		return len(record.Values(f, pe))
	}
}

// resolve replaces N. Alone, it is the last occurrence plus beyond.
func (s span) resolve(f *fdt.Field, pe int, count counter, beyond int) span {
	switch {
	case s.to != last:
		return s
	case s.from == last:
		n := max(count(f, pe)+beyond, 1)
		return span{n, n}
	}
	return span{s.from, count(f, pe)}
}

// places yields the occurrences that an element names, the MU index varying fastest.
func (e *element) places(count counter, beyond int) iter.Seq[fdt.At] {
	return func(yield func(fdt.At) bool) {
		outer := e.pe.resolve(e.periodic(), 0, count, beyond)
		for pe := outer.from; pe <= outer.to; pe++ {
			inner := e.mu.resolve(e.multiple(), pe, count, beyond)
			for mu := inner.from; mu <= inner.to; mu++ {
				if !yield(fdt.At{PE: pe, MU: mu}) {
					return
				}
			}
		}
	}
}

// Readable returns why the buffer cannot describe a record, or nil.
func (b *Buffer) Readable() error {
	for _, f := range b.formats {
		for _, e := range f.elements {
			switch {
			case e.field == nil:
			case e.field.Kind != fdt.Stored && e.derived == nil:
				return &Error{Response: Content, Subcode: 24, Offset: e.offset, Err: fmt.Errorf("the %s descriptor %s cannot be read", e.field.Kind, e.field)}
			case e.periodic() != nil && e.pe == span{} && (e.role != countRole || e.field.Has(fdt.MU)):
				return &Error{Response: Content, Subcode: 6, Offset: e.offset, Err: fmt.Errorf("%s needs its PE occurrences, as in %s1-3", e.field, e.field.Name)}
			}
		}
	}
	return nil
}

// Append appends a record's values to dst. The buffer must be [Buffer.Readable].
func (b *Buffer) Append(dst []byte, record *fdt.Record, progress *Progress) ([]byte, error) {
	r := reader{Buffer: b, Progress: progress, record: record, out: dst, start: len(dst)}
	for _, f := range b.formats {
		if !f.condition.holds(record) {
			continue
		}
		for _, e := range f.elements {
			if err := r.element(e); err != nil {
				return dst, err
			}
		}
		return r.out, nil
	}
	return dst, &Error{Response: Syntax, Err: errors.New("the record meets none of the conditions")}
}

type reader struct {
	*Buffer
	*Progress
	record *fdt.Record
	out    []byte
	start  int
}

func (r *reader) element(e *element) error {
	switch e.role {
	case literalRole:
		r.out = append(r.out, e.literal...)
		return r.checkLength()
	case compressedRole:
		r.out = r.record.Compress(r.out)
		return r.checkLength()
	}
	members := e.members
	if e.role != occurrencesRole {
		members = []*element{e}
	}
	for at := range e.places(countsOf(r.record), 0) {
		for _, member := range members {
			offset := len(r.out) - r.start
			if err := r.tolerate(member.field, r.one(member, at)); err != nil {
				return valueError(member.field, at, offset, err)
			}
		}
		if err := r.checkLength(); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) checkLength() error {
	if length := len(r.out) - r.start; length > maxLength || r.Limit > 0 && length > r.Limit {
		return &Error{Response: Short, Offset: length, Err: errors.New("the record buffer is too short")}
	}
	return nil
}

func (r *reader) one(e *element, at fdt.At) (err error) {
	var v fdt.Value
	switch {
	case e.role == countRole && e.field.Has(fdt.MU):
		v = unsigned(len(r.record.Values(e.field, at.PE)))
	case e.role == countRole:
		v = unsigned(r.record.Occurrences(e.periodic()))
	case e.role == nullRole && r.record.IsNull(e.field):
		v = fdt.AppendInt(nil, -1)
	case e.role == nullRole:
	case e.derived != nil:
		v, err = e.derived.Read(nil, r.record, at)
	case e.role == valueRole && !e.guarded && r.record.IsNull(e.field):
		return errNull
	default:
		v = r.record.Value(e.field, at)
	}
	switch {
	case err != nil:
	case e.role == lengthRole:
		v, err = e.outside(v)
		v = unsigned(len(v))
	case e.role == daylightRole:
		v, err = r.daylight(e.field, v)
	case e.mask != 0:
		v, err = e.edited(v)
	case e.segment != nil:
		return r.appendSegment(e, v)
	}
	if err == nil {
		r.out, err = e.value.Encode(r.out, v)
	}
	return err
}

func unsigned(n int) fdt.Value { return fdt.AppendBinary(nil, fdt.AppendInt(nil, int64(n))) }

// daylight returns the seconds by which summer time has moved a value's clock.
func (r *reader) daylight(f *fdt.Field, v fdt.Value) (fdt.Value, error) {
	t, err := (&Converter{field: f, zone: r.options.Zone}).local(v)
	if err != nil || !t.IsDST() {
		return nil, err
	}
	start, _ := t.ZoneBounds()
	_, now := t.Zone()
	_, before := start.Add(-time.Second).Zone()
	return fdt.AppendInt(nil, int64(now-before)), nil
}

// Beyond yields the MU fields and PE groups of which a record has more
// occurrences than the buffer names.
func (b *Buffer) Beyond(record *fdt.Record) iter.Seq[*fdt.Field] {
	return func(yield func(*fdt.Field) bool) {
		named, count := make(map[*fdt.Field]int), countsOf(record)
		for _, e := range b.formats[0].elements {
			if e.role != valueRole && e.role != occurrencesRole {
				continue
			}
			for at := range e.places(count, 0) {
				named[e.periodic()], named[e.multiple()] = max(named[e.periodic()], at.PE), max(named[e.multiple()], at.MU)
			}
		}
		for f, n := range named {
			most := 0
			for pe := 0; f != nil && pe <= named[f.Periodic()]; pe++ {
				most = max(most, count(f, pe))
			}
			if most > n && !yield(f) {
				return
			}
		}
	}
}
