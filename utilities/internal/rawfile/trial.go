package rawfile

import (
	"bytes"
	"cmp"
	"errors"
	"hash/crc32"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/stream"
	"github.com/invertadb/inverta/utilities/internal/suspect"
)

const (
	firstRecords = 200 // by which trials are ranked
	allRecords   = SampleSize
	maxFaults    = 10 // after which a trial with few good records is given up
)

// trial is how a sample reads under some options. That no record has a fault
// proves little, since any bytes are text, so it also counts what is unlikely.
type trial struct {
	options format.Options
	ebcdic  bool
	good    int
	faults  int
	fault   error // the first
	misfits int   // the faults that are in a record's length and not in a value
	surplus int   // those of them in which it is too long
	cutOff  bool  // the file ends inside a record

	// These count good records.
	garbled      int // with text that has control characters or is not UTF-8
	garbledStart int // in which that is so of the first byte
	oddISNs      int
	empty        int
	blankNumbers int
	badDates     int
	trimmed      int
	fillerData   int

	odd      int  // characters that text is unlikely to have
	ragged   int  // text values that look as if cut at the wrong place
	national bool // text has characters in which national code pages differ
	decimals bool // a packed or unpacked number was valid, which is rarely chance
	stored   int  // bytes of the good records once compressed
	binary   int  // those of them that depend on the byte order
	consumed int64
	digest   uint32 // of the good records
	single   int    // MU fields and PE groups with nothing but one empty occurrence
	none     int    // those with count 0
}

// lenient returns options under which dirty values are no faults.
func lenient(o format.Options) format.Options {
	o.Values = format.ValueOptions{BadNumbers: format.Empty, BadDates: format.Empty}
	return o
}

// try reads at most limit records of a sample.
func try(sample Sample, table *fdt.Table, options format.Options, limit int) trial {
	t := trial{options: options}
	r, err := newReader(stream.WindowOn(sample.Data), table, sample.Layout, lenient(options))
	if err != nil {
		t.fault, t.faults, t.misfits = err, 1, 1
		return t
	}
	t.run(r, table.NewRecord(), sample.Whole, limit, maxFaults)
	return t
}

func (t *trial) run(r *Reader, record *fdt.Record, whole bool, limit, patience int) {
	t.ebcdic = r.decoder.arch.Encoding.EBCDIC()
	var compressed []byte
	var isns isn.Set
	for t.good < limit && (t.faults < patience || patience > 1 && t.faults < t.good) {
		origin, err := r.Read(record)
		atEnd := errors.Is(err, errCutOff) || len(r.in.Bytes()) == 0
		if errors.Is(err, io.EOF) || err != nil && atEnd && !whole && t.good > 0 {
			return
		}
		if err != nil {
			if !t.countFault(&r.decoder, err) {
				return
			}
			continue
		}
		compressed = record.Compress(compressed[:0])
		t.good++
		t.stored += len(compressed)
		t.digest = crc32.Update(t.digest+uint32(origin.ISN), crc32.IEEETable, compressed)
		t.consumed += r.in.Offset() - origin.Position.Offset
		if id := origin.ISN; id > 0 {
			t.countISN(id, isns.Contains(id))
			isns.Add(id)
		}
		t.countNotes(origin.Notes)
		t.examine(record, origin.Source)
	}
}

// countFault reports whether more records can be read.
func (t *trial) countFault(d *decoder, err error) bool {
	t.fault = cmp.Or(t.fault, err)
	t.faults++
	fault, ok := errors.AsType[*stream.Fault](err)
	fatal := !ok || fault.Fatal
	switch {
	case errors.Is(err, errCutOff) && t.good > 1 && !d.selfDelimiting():
		t.cutOff = true
	case fatal || d.lost:
		t.misfits++
	case d.surplus:
		t.misfits++
		t.surplus++
	}
	return !fatal
}

func (t *trial) countISN(id isn.ISN, repeated bool) {
	const leastOfText = 0x20202020
	likeWord := id&0xFFFF == 0
	if repeated || likeWord || id >= leastOfText {
		t.oddISNs++
	}
	t.stored += len(fdt.AppendInt(nil, int64(id)))
}

func (t *trial) countNotes(notes []stream.Note) {
	has := func(reason string) int {
		for _, n := range notes {
			if n.Reason == reason {
				return 1
			}
		}
		return 0
	}
	t.blankNumbers += has(blankNumber)
	t.badDates += has(suspect.DateEmptied)
	t.trimmed += has(trimmedLine)
	t.fillerData += has(fillerWithData)
	t.odd += len(notes)
}

func (t *trial) examine(record *fdt.Record, source []byte) {
	garbled, empty := false, true
	for _, f := range record.Table().Fields() {
		if f.Has(fdt.MU|fdt.PE) && f.Periodic() == nil && (f.Occurs == 0 || t.options.Raw.WithCounts) {
			switch count := occurrences(record, f, 0); {
			case count == 0:
				t.none++
			case count == 1 && filled(record, f, 0) == 0:
				t.single++
			}
		}
		if !f.IsElementary() {
			continue
		}
		for at := range stream.Places(record, f) {
			if v := record.Value(f, at); !v.IsEmpty() {
				empty = false
				garbled = t.examineValue(f, v) || garbled
			}
		}
	}
	if garbled {
		t.garbled++
		if first := record.Table().Elementary()[0]; first.Format.IsText() && startsBadly(record.Value(first, fdt.At{PE: 1, MU: 1})) {
			t.garbledStart++
		}
	}
	if empty && len(source) > 0 {
		t.empty++
	}
}

func startsBadly(text []byte) bool {
	text = suspect.Unpadded(text)
	return len(text) > 0 && text[0] < ' '
}

// examineValue reports whether a value that is not empty is garbled text.
func (t *trial) examineValue(f *fdt.Field, v fdt.Value) bool {
	switch {
	case f.Format == fdt.Packed || f.Format == fdt.Unpacked:
		t.decimals = true
		return false
	case !f.Format.IsText():
		t.binary += len(v)
		return false
	case f.Has(fdt.NV):
		return false
	}
	text := suspect.Unpadded(v)
	t.odd += oddness(text) + min(len(v)-len(text), 1)
	first, _ := utf8.DecodeRune(text)
	if first == ' ' || unicode.IsLower(first) || bytes.Contains(text, []byte("  ")) {
		t.ragged++
	}
	t.national = t.national || f.Format == fdt.Alpha && bytes.ContainsFunc(text, func(r rune) bool {
		return r >= utf8.RuneSelf || t.ebcdic && strings.ContainsRune("[]{}|\\!^~@#$`", r)
	})
	return isGarbled(text) || t.options.Raw.WideEncoding == format.UTF16 && suspect.EndsInMisreadBlank(text)
}

func isGarbled(text []byte) bool { return !utf8.Valid(text) || suspect.HasControls(text) }

// oddness weighs how unlike ordinary text a value is. Each character beyond
// ASCII counts a little, so that UTF-8 wins over the same bytes read as Latin-1.
func oddness(text []byte) (weight int) {
	const unlikely = 4
	for _, r := range string(text) {
		switch {
		case r == utf8.RuneError || unicode.IsControl(r):
			weight += unlikely
		case r >= utf8.RuneSelf:
			weight++
		}
	}
	// EBCDIC's blanks read as ASCII.
	return weight + unlikely*bytes.Count(text, []byte("@@"))
}

// compare puts the likelier trial first. A wrong code page leaves padding in place
// and a wrong byte order makes small numbers large, so of two readings without
// fault the one that compresses better is right.
func (t *trial) compare(u *trial) int {
	return cmp.Or(t.compareEvidence(u), cmp.Compare(t.size()*u.consumed, u.size()*t.consumed))
}

func (t *trial) compareEvidence(u *trial) int {
	return cmp.Or(
		cmp.Compare(min(u.good, 1), min(t.good, 1)),
		cmp.Compare(t.faults*(u.good+u.faults), u.faults*(t.good+t.faults)),
		cmp.Compare(int64(t.odd)*u.consumed, int64(u.odd)*t.consumed),
		cmp.Compare(proof(u.options), proof(t.options)),
	)
}

// size is that of the stored records, in eighths of a byte. An unusual byte order
// must save more than chance would.
func (t *trial) size() int64 {
	size := 8 * t.stored
	if t.options.Raw.ByteOrder != usualOrder(t.options) {
		size += t.binary
	}
	return int64(size)
}

// proof rates how much it shows that records fit a structure.
func proof(o format.Options) int {
	switch {
	case o.Raw.Filler:
		return 0
	case o.Raw.Structure == format.Fixed:
		return 1
	}
	return 2
}

// mostlyGood reports whether most records have no fault.
func (t *trial) mostlyGood() bool { return t.good > t.faults }

// fitsThroughout reports whether every record has the right length, and few a bad value.
func (t *trial) fitsThroughout() bool {
	const goodPerFault = 4
	bad := t.faults
	if t.cutOff {
		bad--
	}
	return t.good > 0 && t.misfits == 0 && bad*goodPerFault <= t.good
}
