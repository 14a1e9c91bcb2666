package rawfile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/stream"
	"github.com/invertadb/inverta/utilities/internal/suspect"
)

// The notes on values.
const (
	rounded     = "a floating-point number was rounded, since IBM and IEEE formats differ in their last bits"
	overpunched = "a letter or brace at the end of a number was read as an overpunched sign"
	noCharacter = "codes that have no character in the code page were kept as private-use characters; check --encoding"
	blankNumber = "a number of nothing but blanks or X'00' was left empty"
)

// errBeyondLine is for what a trimmed line lacks and blanks cannot stand for.
var errBeyondLine = fmt.Errorf("%w: only text can have been trimmed", valuecodec.ErrShort)

func errShort(needed, left int) error {
	return fmt.Errorf("%w: it needs %d bytes, and %d are left", valuecodec.ErrShort, needed, left)
}

// Part is a stretch of a record, as inspection shows it.
type Part struct {
	Name   string
	Field  *fdt.Field // nil for a count, an indicator or the ISN
	Offset int64
	Bytes  []byte
	Value  fdt.Value // of the Field
	Number int64     // if there is no Field
}

// stretch is some bytes of a record.
type stretch struct{ from, to int }

// decoder reads the inside of one record at a time.
type decoder struct {
	*settings
	elements []element
	buffer   *bufferLayout // replaces elements, if not nil
	custom   func(Cursor)  // does so too
	trace    func(Part)    // if not nil, is told each part; its Offset is within data

	number int64 // of the record
	record *fdt.Record
	data   []byte
	given  int    // the bytes of data that the input had; the others are blanks
	at     int    // the next byte of data
	values []byte // holds the record's values
	id     isn.ISN
	notes  []stream.Note

	fault    *stream.Fault // the first; its Offset is within data
	lost     bool          // at is not the end of the record, because of a fault
	short    bool          // data ended too early
	surplus  bool          // data goes on after the fields
	coverage stream.Coverage

	// What tells a line end from the same byte in a number.
	texts, spoilt []stretch
	textEnd       int
}

// decode fills record from the start of data. It goes on past a bad value as
// long as it knows where the next one starts.
func (d *decoder) decode(record *fdt.Record, data []byte) { d.decodeFilled(record, data, len(data)) }

// decodeFilled is decode for data that has been filled up with blanks.
func (d *decoder) decodeFilled(record *fdt.Record, data []byte, given int) {
	record.Reset()
	d.coverage.Reset()
	d.record, d.data, d.given, d.at, d.values = record, data, given, 0, d.values[:0]
	d.id, d.notes, d.texts, d.spoilt, d.textEnd = 0, d.notes[:0], d.texts[:0], d.spoilt[:0], 0
	d.fault, d.lost, d.short, d.surplus = nil, false, false, false
	if d.UserISN {
		d.readISN()
	}
	switch {
	case d.lost:
	case d.buffer != nil:
		d.readBuffer()
	case d.custom != nil:
		d.custom(Cursor{d})
	default:
		d.readElements(d.elements, 0)
	}
	d.coverage.Partial = d.lost
}

func (d *decoder) note(f *fdt.Field, reason string) {
	d.notes = append(d.notes, stream.Note{Field: f, Reason: reason})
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
		d.fail(name(), d.at, errShort(size, len(rest)))
		return 0
	}
	if d.at+size > d.given {
		d.fail(name(), d.at, errBeyondLine)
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
	count := uint64(d.fixedCount(f))
	if count == 0 {
		name := func() string { return stream.Describe(f, fdt.At{PE: pe}) + " count" }
		count = d.readNumber(d.CountBytes, name)
		if count > fdt.MaxOccurrences {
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
	switch {
	case d.lost:
		d.coverage.Spoil(f)
	case count == 0:
		d.coverage.Read(f)
		for _, member := range f.Members() {
			d.coverage.Read(member)
		}
	case d.isPadded(f, int(count)):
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
		d.at += size
		if size == 0 {
			d.fail(e.field.String(), d.at, err)
			d.lost = true
			return
		}
		d.coverage.Read(e.field)
	default:
		if indicator != 0 {
			d.fail(name(), start, fmt.Errorf("X'%X' is neither 0 nor -1", d.data[start:d.at]))
			d.coverage.Spoil(e.field)
		}
		d.readValue(e, fdt.At{})
	}
}

// readValue reports whether the value was good.
func (d *decoder) readValue(e *element, at fdt.At) bool {
	f, start := e.field, len(d.values)
	values, size, err := e.decode(d.values, d.data[d.at:])
	v := fdt.Value(values[start:])
	if e.padded {
		v = fdt.TrimBlanks(v)
	}
	if err != nil && errors.Is(err, valuecodec.ErrRounded) {
		d.note(f, rounded)
		err = nil
	}
	if err == nil && e.check {
		err = f.Check(v)
	}
	place := stretch{d.at, d.at + size}
	d.at += size
	if err != nil {
		return d.refuse(f, at, place, err)
	}
	d.values = values
	d.record.Set(f, at, v)
	return d.accept(f, at, place, v)
}

// accept notes a value that has been converted, and reports whether it is good.
func (d *decoder) accept(f *fdt.Field, at fdt.At, place stretch, v fdt.Value) bool {
	switch isText := f.Format.IsText() && !f.Has(fdt.NV); {
	case isText && d.Structure == format.Newline:
		d.texts, d.textEnd = append(d.texts, place), place.to
	case isText:
	case place.to > d.given:
		return d.refuse(f, at, place, errBeyondLine)
	case f.Format == fdt.Unpacked && place.to > place.from && d.arch.IsOverpunched(d.data[place.to-1]):
		d.note(f, overpunched)
	}
	if f.Format == fdt.Alpha && !f.Has(fdt.NV) && d.arch.Encoding.HasStandIn(v) {
		d.note(f, noCharacter)
	}
	d.took(f, at, place, v)
	return true
}

func (d *decoder) took(f *fdt.Field, at fdt.At, place stretch, v fdt.Value) {
	d.coverage.Read(f)
	if d.trace != nil {
		d.trace(Part{Name: stream.Describe(f, at), Field: f, Offset: int64(place.from), Bytes: d.data[place.from:place.to], Value: v})
	}
}

// refuse notes a bad value, and reports whether the options let it pass as empty.
// An empty place means that its length is unknown.
func (d *decoder) refuse(f *fdt.Field, at fdt.At, place stretch, err error) bool {
	source, reason := d.data[place.from:place.to], ""
	switch {
	case errors.Is(err, fdt.ErrBadTime) && d.suspects.BadDates == format.Empty:
		reason = suspect.DateEmptied
	case errors.Is(err, fdt.ErrBadTime):
		err = suspect.Advised(err, "--bad-dates")
	case !errors.Is(err, valuecodec.ErrInvalid) || f.Format.IsText() || len(source) == 0 || !d.isBlank(source):
	case d.suspects.BadNumbers == format.Empty:
		reason = blankNumber
	default:
		err = suspect.Advised(err, "--bad-numbers")
	}
	if reason != "" {
		stream.Clear(d.record, f, at)
		d.note(f, reason)
		d.took(f, at, place, nil)
		return true
	}
	d.fail(stream.Describe(f, at), place.from, err)
	d.coverage.Spoil(f)
	d.spoilt = append(d.spoilt, place)
	d.lost = d.lost || len(source) == 0
	return false
}

// isBlank reports whether data has nothing but blanks and X'00'.
func (d *decoder) isBlank(data []byte) bool {
	blank := d.arch.Encoding.Blank()
	return !slices.ContainsFunc(data, func(b byte) bool { return b != 0 && b != blank })
}
