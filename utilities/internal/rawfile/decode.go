package rawfile

import (
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

const (
	notUTF8     = "bytes that are not UTF-8 were kept as they are; if they are text in a code page, load the file again with --encoding"
	noCharacter = "codes that have no character in the code page were kept as private-use characters; check --encoding"
	rounded     = "a floating-point number was rounded, since IBM and IEEE formats differ in their last bits"
)

// Part is a stretch of a record, as inspection shows it.
type Part struct {
	Name   string
	Field  *fdt.Field // nil for a count, an indicator or the ISN
	Offset int64
	Bytes  []byte
	Value  fdt.Value // of the Field
	Number int64     // if there is no Field
}

// decoder reads the inside of one record at a time.
type decoder struct {
	*settings
	elements []element
	buffer   *bufferLayout // replaces elements, if not nil
	tally    stream.Tally
	trace    func(Part) // if not nil, is told each part; its Offset is within data

	number int64 // of the record
	record *fdt.Record
	data   []byte
	at     int    // the next byte of data
	values []byte // holds the record's values
	id     isn.ISN
	fault  *stream.Fault // the first; its Offset is within data
	lost   bool          // at is not the end of the record, because of a fault
	short  bool          // data ended too early
}

// decode fills record from the start of data. It goes on past a bad value as
// long as it knows where the next one starts.
func (d *decoder) decode(record *fdt.Record, data []byte) {
	record.Reset()
	d.record, d.data, d.at, d.values = record, data, 0, d.values[:0]
	d.id, d.fault, d.lost, d.short = 0, nil, false, false
	if d.UserISN {
		d.readISN()
	}
	switch {
	case d.lost:
	case d.buffer != nil:
		d.readBuffer()
	default:
		d.readElements(d.elements, 0)
	}
}

func (d *decoder) fail(name string, at int, err error) {
	if d.fault == nil {
		d.fault = &stream.Fault{Field: name, Offset: int64(at), Err: err}
	}
	if errors.Is(err, valuecodec.ErrShort) {
		d.lost, d.short = true, true
	}
}

// cutOff reports whether the record's first fault is that its data ended.
func (d *decoder) cutOff() bool { return d.short && errors.Is(d.fault.Err, valuecodec.ErrShort) }

// readNumber reads a count, indicator or ISN. The name is made only when needed.
func (d *decoder) readNumber(size int, name func() string) uint64 {
	rest := d.data[d.at:]
	if len(rest) < size {
		d.fail(name(), d.at, fmt.Errorf("%w: it needs %d bytes, and %d are left", valuecodec.ErrShort, size, len(rest)))
		return 0
	}
	n := d.arch.Uint(rest[:size])
	if d.trace != nil {
		d.trace(Part{Name: name(), Offset: int64(d.at), Bytes: rest[:size], Number: int64(n)})
	}
	d.at += size
	return n
}

func (d *decoder) readISN() {
	var err error
	if d.id, err = stream.CheckISN(d.readNumber(isnSize, func() string { return "ISN" })); err != nil {
		d.fail("ISN", 0, err)
	}
}

func (d *decoder) readElements(elements []element, pe int) {
	for i := 0; i < len(elements) && !d.lost; i++ {
		switch e := &elements[i]; {
		case e.field.Has(fdt.MU | fdt.PE):
			d.readOccurrences(e, pe)
		case d.NullIndicators && e.field.Has(fdt.NC):
			d.readNullable(e)
		default:
			d.readValue(e, fdt.At{PE: pe})
		}
	}
}

func (d *decoder) readOccurrences(e *element, pe int) {
	f := e.field
	count := uint64(f.Occurs)
	if count == 0 {
		name := func() string { return stream.Describe(f, fdt.At{PE: pe}) + " count" }
		if count = d.readNumber(d.CountBytes, name); count > fdt.MaxOccurrences {
			d.fail(name(), d.at-d.CountBytes, fmt.Errorf("%d is more than the limit of %d occurrences", count, fdt.MaxOccurrences))
			d.lost = true
		}
	}
	for n := 1; n <= int(count) && !d.lost; n++ {
		if f.Has(fdt.PE) {
			d.record.SetOccurrences(f, n)
			d.readElements(e.members, n)
		} else {
			d.readValue(e, fdt.At{PE: pe, MU: n})
		}
	}
	if d.isPadded(f, int(count)) {
		dropPadding(d.record, f, pe)
	}
}

func (d *decoder) readNullable(e *element) {
	name := func() string { return e.field.String() + " null indicator" }
	start := d.at
	switch indicator := d.readNumber(indicatorSize, name); {
	case d.lost:
	case indicator == nullIndicator:
		// The bytes in place of a null value mean nothing, and need not be valid.
		_, size, err := e.codec.Decode(d.values, d.data[d.at:])
		if d.at += size; size == 0 {
			d.fail(e.field.String(), d.at, err)
			d.lost = true
		}
	default:
		if indicator != 0 {
			d.fail(name(), start, fmt.Errorf("X'%X' is neither 0 nor -1", d.data[start:d.at]))
		}
		d.readValue(e, fdt.At{})
	}
}

func (d *decoder) readValue(e *element, at fdt.At) {
	f, start := e.field, len(d.values)
	values, size, err := e.codec.Decode(d.values, d.data[d.at:])
	v := fdt.Value(values[start:])
	if e.padded {
		v = fdt.TrimBlanks(v)
	}
	if err != nil && errors.Is(err, valuecodec.ErrRounded) {
		d.tally.Add(f, d.number, rounded)
		err = nil
	}
	if err == nil && e.check {
		err = f.Check(v)
	}
	if err != nil {
		d.fail(stream.Describe(f, at), d.at, err)
		d.lost = size == 0
		d.at += size
		return
	}
	if e.unicode && !utf8.Valid(v) {
		d.tally.Add(f, d.number, notUTF8)
	}
	if f.Format == fdt.Alpha && !f.Has(fdt.NV) && d.arch.Encoding.HasStandIn(v) {
		d.tally.Add(f, d.number, noCharacter)
	}
	if d.trace != nil {
		d.trace(Part{Name: stream.Describe(f, at), Field: f, Offset: int64(d.at), Bytes: d.data[d.at : d.at+size], Value: v})
	}
	d.values = values
	d.at += size
	d.record.Set(f, at, v)
}
