package rawfile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// SampleSize is how much of a file's start Guess should be given.
const SampleSize = 256 << 10

const (
	triedRecords = 200
	maxFaults    = 10 // after which a trial is given up
)

// Sample is the start of a file.
type Sample struct {
	Data   []byte
	Whole  bool   // nothing follows
	Layout Layout // of its records; nil is that of the FDT
}

// Fit says how well a sample reads under some options.
type Fit struct {
	Options format.Options
	Good    int   // the records that read without fault
	Fault   error // the first, or nil
	// Damage, if not empty, says what has happened to the file on its way.
	Damage string

	ruined   bool // by the Damage
	faults   int
	odd      int // characters that text is unlikely to have
	stored   int // bytes of the good records once compressed
	consumed int64
	single   int // MU fields and PE groups with nothing but one empty occurrence
	none     int // those with count 0
}

// compare puts the likelier fit first. A wrong code page leaves padding in place
// and a wrong byte order makes small numbers large, so of two readings without
// fault the one that compresses better is right.
func (f *Fit) compare(g *Fit) int {
	return cmp.Or(
		cmp.Compare(min(g.Good, 1), min(f.Good, 1)),
		cmp.Compare(f.faults*(g.Good+g.faults), g.faults*(f.Good+f.faults)),
		cmp.Compare(int64(f.odd)*g.consumed, int64(g.odd)*f.consumed),
		cmp.Compare(framing(g.Options), framing(f.Options)),
		cmp.Compare(int64(f.stored)*g.consumed, int64(g.stored)*f.consumed),
	)
}

// framing rates how much of a proof it is that a record structure fits.
func framing(o format.Options) int {
	if o.Raw.Structure == format.Fixed {
		return 0
	}
	return 1
}

// plausible reports whether most records fit.
func (f *Fit) plausible() bool { return f.Good > f.faults }

// Usable reports whether the file is worth loading with the options.
func (f *Fit) Usable() bool { return f.plausible() && !f.ruined }

// Guess returns the options under which the sample reads best. Those of given
// that no trial can find out, such as the national code page, are kept.
func Guess(sample Sample, table *fdt.Table, given format.Options) (Fit, error) {
	if _, err := newReader(nil, table, sample.Layout, given); err != nil {
		return Fit{}, err
	}
	best := bestFit(sample, table, given)
	for _, damage := range transferDamages {
		if best.Good > 0 && best.Fault == nil {
			break
		}
		repaired := damage.undo(sample.Data)
		if len(repaired) == 0 || bytes.Equal(repaired, sample.Data) {
			continue
		}
		fit := bestFit(Sample{repaired, sample.Whole, sample.Layout}, table, given)
		if fit.plausible() && fit.faults*best.Good < max(best.faults, 1)*fit.Good && (fit.Fault == nil || !best.plausible()) && isEBCDIC(fit.Options) == damage.ebcdic {
			best.Damage = "the file was sent in text mode: " + damage.what + ", which ruins lengths and packed and binary fields; transfer it again in binary mode"
			best.ruined = true
			return best, nil
		}
	}
	if s, _ := resolve(given); best.plausible() && best.Options.Raw.Structure == format.Fixed && best.Options.Raw.RecordLength == 0 &&
		(s.Structure == format.RDW || s.Structure == format.VB || isEBCDIC(best.Options) && variesInLength(table)) {
		best.Damage = "the file has lost its record descriptor words (RDWs), as FTP drops them unless told SITE RDW; its fields still show where each record ends"
	}
	return best, nil
}

func variesInLength(table *fdt.Table) bool {
	return slices.ContainsFunc(table.Fields(), func(f *fdt.Field) bool {
		return f.Has(fdt.MU|fdt.PE) && f.Occurs == 0 || f.IsElementary() && f.Length == 0
	})
}

func isEBCDIC(o format.Options) bool {
	s, _ := resolve(o)
	return s.arch.Encoding.EBCDIC()
}

// transferDamages lists what a transfer in text mode does to a file.
var transferDamages = []struct {
	what   string
	ebcdic bool // of the original
	undo   func([]byte) []byte
}{
	{"a carriage return was put before each line feed", false, dropReturns},
	{"a carriage return was put before each line feed", true, dropReturns},
	{"every byte was translated from EBCDIC", true, func(b []byte) []byte { return recode(b, "latin1", "cp037") }},
	{"every byte was translated from EBCDIC", true, func(b []byte) []byte { return recode(b, "latin1", "cp1047") }},
	{"every byte was translated from EBCDIC", true, func(b []byte) []byte { return recode(dropReturns(b), "latin1", "cp037") }},
	{"every byte was translated from EBCDIC to UTF-8", true, func(b []byte) []byte { return recode(b, "utf-8", "cp037") }},
	{"every byte was translated to UTF-8", false, func(b []byte) []byte { return recode(b, "utf-8", "latin1") }},
}

func dropReturns(data []byte) []byte { return bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")) }

// recode converts data as far as it can.
func recode(data []byte, from, to string) []byte {
	source, _ := codepage.Lookup(from)
	target, _ := codepage.Lookup(to)
	recoded, _ := target.Encode(nil, source.Decode(nil, data))
	return recoded
}

func bestFit(sample Sample, table *fdt.Table, given format.Options) (best Fit) {
	for i, options := range candidates(table, given) {
		if fit := try(sample, table, options); i == 0 || fit.compare(&best) < 0 {
			best = fit
		}
	}
	// Only the mainframe writes an empty list with count 1, and never count 0.
	if raw := &best.Options.Raw; isEBCDIC(best.Options) && best.none == 0 && (best.single > 0 || raw.Structure == format.RDW || raw.Structure == format.VB) {
		raw.Mainframe = true
	}
	return best
}

// candidates lists the options to try, the usual ones first.
func candidates(table *fdt.Table, given format.Options) []format.Options {
	list := []format.Options{{Raw: format.RawOptions{Fields: given.Raw.Fields, WideEncoding: given.Raw.WideEncoding}}}
	vary := func(n int, set func(o *format.Options, i int)) {
		var varied []format.Options
		for _, o := range list {
			for i := range n {
				changed := o
				set(&changed, i)
				varied = append(varied, changed)
			}
		}
		list = varied
	}
	has := func(is func(*fdt.Field) bool) bool {
		return given.Raw.Fields == "" && slices.ContainsFunc(table.Fields(), is)
	}
	encodings := []string{"utf-8", "latin1", "cp037"}
	if given.Encoding != "" {
		encodings = slices.Insert(encodings, 0, given.Encoding)
	}
	vary(len(encodings), func(o *format.Options, i int) { o.Encoding = encodings[i] })
	vary(len(format.Structures()), func(o *format.Options, i int) {
		if o.Raw.Structure = format.Structures()[i]; o.Raw.Structure == format.Fixed {
			o.Raw.RecordLength = given.Raw.RecordLength
		}
	})
	vary(2, func(o *format.Options, i int) {
		o.Raw.ByteOrder = format.LittleEndian
		if usuallyBig := defaultOrder(o.Raw) == format.BigEndian || isEBCDIC(*o); usuallyBig == (i == 0) {
			o.Raw.ByteOrder = format.BigEndian
		}
		if isEBCDIC(*o) && slices.ContainsFunc(table.Fields(), func(f *fdt.Field) bool { return f.Format == fdt.Float }) {
			o.Raw.Floats = format.IBM
		}
		o.Raw.Floats = cmp.Or(given.Raw.Floats, o.Raw.Floats)
	})
	vary(2, func(o *format.Options, i int) { o.Raw.UserISN = i == 1 })
	if has(func(f *fdt.Field) bool { return f.Has(fdt.MU|fdt.PE) && f.Occurs == 0 }) {
		vary(3, func(o *format.Options, i int) { o.Raw.CountBytes = 1 << i })
	}
	if has(func(f *fdt.Field) bool { return f.Has(fdt.NC) }) {
		vary(2, func(o *format.Options, i int) { o.Raw.NullIndicators = i == 1 })
	}
	if has(func(f *fdt.Field) bool { return f.Format == fdt.Wide }) && given.Raw.WideEncoding == "" {
		vary(2, func(o *format.Options, i int) { o.Raw.WideEncoding = []format.WideEncoding{"", format.UTF16}[i] })
	}
	return list
}

func try(sample Sample, table *fdt.Table, options format.Options) Fit {
	fit := Fit{Options: options}
	r, err := newReader(stream.WindowOn(sample.Data), table, sample.Layout, options)
	if err != nil {
		fit.Fault, fit.faults = err, 1
		return fit
	}
	record := table.NewRecord()
	var compressed []byte
	for fit.Good < triedRecords && fit.faults < maxFaults {
		origin, err := r.Read(record)
		if errors.Is(err, io.EOF) || errors.Is(err, errCutOff) && !sample.Whole && fit.Good > 0 {
			break
		}
		if err != nil {
			fit.Fault, fit.faults = cmp.Or(fit.Fault, err), fit.faults+1
			if fault, ok := errors.AsType[*stream.Fault](err); !ok || fault.Fatal {
				break
			}
			continue
		}
		compressed = record.Compress(compressed[:0])
		fit.Good, fit.stored = fit.Good+1, fit.stored+len(compressed)
		fit.consumed += r.in.Offset() - origin.Position.Offset
		if origin.ISN > 0 {
			fit.stored += len(fdt.AppendInt(nil, int64(origin.ISN)))
		}
		fit.examine(record)
	}
	return fit
}

func (f *Fit) examine(record *fdt.Record) {
	for _, field := range record.Table().Fields() {
		if field.Has(fdt.MU|fdt.PE) && field.Occurs == 0 && field.Periodic() == nil {
			switch count := occurrences(record, field, 0); {
			case count == 0:
				f.none++
			case count == 1 && filled(record, field, 0) == 0:
				f.single++
			}
		}
		if !field.Format.IsText() || field.Has(fdt.NV) {
			continue
		}
		for at := range stream.Places(record, field) {
			f.odd += oddness(record.Value(field, at))
		}
	}
}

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
	return weight
}
