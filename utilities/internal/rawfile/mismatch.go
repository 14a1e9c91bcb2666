package rawfile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/stream"
	"github.com/invertadb/inverta/utilities/internal/suspect"
)

// mismatch is what can be said of a file whose records can be told apart, but do
// not fit the definition.
type mismatch struct {
	options format.Options // under which they come closest
	text    string
	repair  *repair // nil if no single change makes them fit
}

// repair is a change to the definition with which the records would fit.
type repair struct {
	trial
	field  *fdt.Field
	change int  // in bytes
	gap    bool // the bytes follow the field, and are not part of it
}

// compareText puts the trial first whose text is cut at the likelier places.
func (t *trial) compareText(u *trial) int {
	return cmp.Or(cmp.Compare(t.faults*u.good, u.faults*t.good), cmp.Compare(t.garbled*u.good, u.garbled*t.good), cmp.Compare(t.ragged*u.good, u.ragged*t.good))
}

// approach is how far some options read into the first records.
type approach struct {
	options format.Options
	values  int        // those before the first that is bad or garbled
	last    *fdt.Field // the last of them in the first record that has a fault
}

// diagnose returns nil if not even the ends of the records can be found.
func (s *search) diagnose() *mismatch {
	const closest = 3
	approaches := s.approaches()
	if len(approaches) == 0 {
		return nil
	}
	for _, a := range approaches[:min(len(approaches), closest)] {
		if repairs := s.repairs(a); len(repairs) > 0 {
			return &mismatch{a.options, s.preamble(a.options) + describeRepairs(repairs), &repairs[0]}
		}
	}
	a := approaches[0]
	t := try(s.sample, s.table, a.options, allRecords)
	text := s.preamble(a.options)
	switch {
	case t.fault == nil:
		text += "their lengths agree, but their text is garbled; check the order of the fields and --encoding"
	case t.good > 0:
		text += fmt.Sprintf("%d of the first %d fit, but not %v; if the file has several layouts, load each with --where", t.good, t.good+t.faults, t.fault)
	case a.last == nil:
		text += "they part at the first field"
	default:
		text += fmt.Sprintf("they read well up to field %s, and part after it; the definition may lack a field there, or have one too many", a.last)
	}
	return &mismatch{options: a.options, text: text}
}

func (s *search) preamble(o format.Options) string {
	marks := map[format.Structure]string{
		format.RDW: "RDWs", format.ERDW: "RDWs that exclude themselves", format.VB: "blocks with RDWs",
		format.Newline: "lines", format.Fixed: "records without lengths",
	}
	code := "ASCII"
	if isEBCDIC(o) {
		code = "EBCDIC"
	}
	return fmt.Sprintf("the file has %s and %s text, but the definition does not fit its records: ", cmp.Or(marks[o.Raw.Structure], "intact record lengths"), code)
}

// approaches returns the options with the file's framing and kind of code page,
// with those first that read furthest.
func (s *search) approaches() (list []approach) {
	own, found := s.provenFraming()
	if !found {
		own.structure = s.given.Raw.Structure
		if own.hasLengths() {
			return nil
		}
	}
	ebcdic := looksEBCDIC(s.sample.Data)
	for _, o := range s.candidates() {
		otherOrder := o.Raw.ByteOrder != usualOrder(o)
		if found && !hasWords(own.structure) {
			otherOrder = o.Raw.ByteOrder != own.order
		}
		if o.Raw.Structure != own.structure || otherOrder || isEBCDIC(o) != ebcdic {
			continue
		}
		if own.structure == format.Fixed {
			o.Raw.RecordLength = s.given.Raw.RecordLength
		}
		list = append(list, s.approach(o))
	}
	slices.SortStableFunc(list, func(a, b approach) int { return b.values - a.values })
	return list
}

// looksEBCDIC compares how many bytes are a blank, letter or digit in either code.
func looksEBCDIC(data []byte) bool {
	balance := 0
	for _, b := range data {
		switch {
		case b == 0x40, b > 0x80 && b&0xF <= 9:
			balance++
		case b >= ' ' && b <= 'z':
			balance--
		}
	}
	return balance > 0
}

func (s *search) approach(o format.Options) approach {
	const records = 5
	a := approach{options: o}
	r, err := newReader(stream.WindowOn(s.sample.Data), s.table, s.sample.Layout, lenient(o))
	if err != nil {
		return a
	}
	var values int
	var last *fdt.Field
	var garbled bool
	r.decoder.trace = func(p Part) {
		if p.Offset == 0 {
			values, last, garbled = 0, nil, false // the reader may decode a record twice
		}
		if p.Field == nil {
			return
		}
		garbled = garbled || p.Field.Format.IsText() && !p.Field.Has(fdt.NV) && isGarbled(suspect.Unpadded(p.Value))
		if !garbled && r.decoder.fault == nil {
			values, last = values+1, p.Field
		}
	}
	record, faulty := s.table.NewRecord(), false
	for range records {
		values, last, garbled = 0, nil, false
		_, err := r.Read(record)
		a.values += values
		if err != nil && !faulty {
			a.last, faulty = last, true
		}
		if len(r.in.Bytes()) == 0 || r.decoder.fault != nil && r.decoder.fault.Fatal {
			break
		}
	}
	return a
}

// repairs tries other lengths for the fields before the place where an approach
// fails. It returns the changes that are equally the best, the latest first.
func (s *search) repairs(a approach) (best []repair) {
	const records = 30
	r, err := newReader(nil, s.table, s.sample.Layout, lenient(a.options))
	if err != nil || a.options.Raw.RecordLength > 0 {
		return nil
	}
	record := s.table.NewRecord()
	for _, e := range suspects(r.decoder.elements, a.last) {
		original := *e
		for _, change := range s.changes(e.field, a.options) {
			if !change.apply(e, original, r.decoder.arch) {
				continue
			}
			r.restart(s.sample.Data)
			change.options = a.options
			change.run(r, record, s.sample.Whole, records, 1)
			if change.fault != nil || change.good == 0 || change.trimmed > 0 || 2*change.garbled > change.good || !s.believable(&change.trial) {
				continue
			}
			if len(best) == 0 || change.compare(&best[0]) < 0 {
				best = []repair{change}
			} else if change.compare(&best[0]) == 0 {
				best = append(best, change)
			}
		}
		*e = original
	}
	return best
}

// compare prefers a field of another length to a gap, which hides what it holds,
// and then the one that leaves padding out of the values.
func (r *repair) compare(other *repair) int {
	switch order := r.compareText(&other.trial); {
	case order != 0:
		return order
	case r.gap == other.gap:
		return r.stored - other.stored
	case r.gap:
		return 1
	}
	return -1
}

// suspects returns the elements of fixed length up to a little past a field, the latest first.
func suspects(elements []element, last *fdt.Field) (list []*element) {
	const ahead, most = 3, 100
	for i := range elements {
		if e := &elements[i]; e.field.Has(fdt.PE) {
			for j := range e.members {
				list = append(list, &e.members[j])
			}
		} else {
			list = append(list, e)
		}
	}
	reached := slices.IndexFunc(list, func(e *element) bool { return e.field == last })
	list = slices.DeleteFunc(list[:min(len(list), reached+1+ahead)], func(e *element) bool { return e.codec.Shape().Length == 0 })
	slices.Reverse(list)
	return list[:min(len(list), most)]
}

func (s *search) changes(f *fdt.Field, o format.Options) (list []repair) {
	const mostBytes = 64
	least, most := -f.Length, mostBytes
	if surplus, known := s.firstSurplus(o); known && !f.Has(fdt.MU) && f.Periodic() == nil {
		least, most = max(least, surplus), surplus
	}
	for change := least; change <= most; change++ {
		if change != 0 {
			list = append(list, repair{field: f, change: change})
		}
		if change > 0 && !f.Has(fdt.MU) {
			list = append(list, repair{field: f, change: change, gap: true})
		}
	}
	return list
}

// firstSurplus returns by how much the first record is longer than a definition
// that gives all records one length.
func (s *search) firstSurplus(o format.Options) (surplus int, known bool) {
	settings, _ := resolve(o)
	frames := frameReader{settings: &settings, in: stream.WindowOn(s.sample.Data)}
	if !framingOf(o).hasLengths() || o.Raw.NullIndicators || frames.next() != nil {
		return 0, false
	}
	surplus = len(frames.frame.data)
	if o.Raw.UserISN {
		surplus -= isnSize
	}
	for _, f := range s.table.Slots() {
		if f.Has(fdt.MU|fdt.PE) || valuecodec.Standard(f).Length == 0 {
			return 0, false
		}
		surplus -= f.Length
	}
	return surplus, true
}

// apply makes the change to an element, and reports whether it is possible.
func (r *repair) apply(e *element, original element, arch valuecodec.Architecture) bool {
	*e = original
	length := r.field.Length + r.change
	switch {
	case r.gap:
		e.decode = func(dst, src []byte) ([]byte, int, error) {
			if len(src) < length {
				return dst, 0, errShort(length, len(src))
			}
			out, _, err := original.codec.Decode(dst, src)
			return out, length, err
		}
	case length == 0:
		e.decode = func(dst, _ []byte) ([]byte, int, error) { return dst, 0, nil }
	default:
		codec, err := valuecodec.New(r.field, valuecodec.Shape{Format: r.field.Format, Length: length}, arch)
		e.decode, e.check = codec.Decode, false
		return err == nil
	}
	return true
}

// restart has the reader start again, on data.
func (r *Reader) restart(data []byte) {
	r.in = stream.WindowOn(data)
	r.frames = frameReader{settings: r.frames.settings, in: r.in}
	r.decoder.number, r.warnings = 0, nil
}

func describeRepairs(repairs []repair) string {
	r := &repairs[0]
	size, way := r.change, "longer"
	if size < 0 {
		size, way = -size, "shorter"
	}
	amount := fmt.Sprintf("%d bytes", size)
	if size == 1 {
		amount = "1 byte"
	}
	unit := "record"
	if r.field.Has(fdt.MU) || r.field.Periodic() != nil {
		unit = "occurrence"
	}
	text := fmt.Sprintf("each %s is %s %s, from field %s on", unit, amount, way, r.field)
	switch {
	case r.gap:
		text = fmt.Sprintf("each %s is %s longer, after field %s", unit, amount, r.field)
	case r.change == -r.field.Length:
		text += ", as if it lacked that field"
	}
	if earliest := repairs[len(repairs)-1].field; earliest != r.field {
		text += fmt.Sprintf(" (or from as early as field %s)", earliest)
	}
	return text
}
