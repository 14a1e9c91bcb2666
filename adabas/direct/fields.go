package direct

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
)

// listing is the record buffer of LF.
type listing struct {
	*command
	data []byte
}

func (l *listing) bytes(values ...byte) { l.data = append(l.data, values...) }

func (l *listing) number(n, size int) { l.data = l.native.AppendUint(l.data, uint64(n), size) }

// text adds names and letters, which are ASCII.
func (l *listing) text(text string) { l.data, _ = l.native.Encoding.Encode(l.data, []byte(text)) }

// format reports a superdescriptor with a W parent as A, as Adabas on open systems does.
func (l *listing) format(f *fdt.Field) {
	format := f.Format
	if f.Kind == fdt.Super && format == fdt.Wide {
		format = fdt.Alpha
	}
	l.text((string(format) + " ")[:1])
}

// listedLength gives the descriptors that need no length of their own the one that Adabas reports.
func listedLength(f *fdt.Field) int {
	const phoneticLength = 20
	switch f.Kind {
	case fdt.Phonetic:
		return phoneticLength
	case fdt.Collation:
		return cmp.Or(f.Length, descriptors.MaxValueLength)
	}
	return f.Length
}

func bits(f *fdt.Field, options ...fdt.Options) (b byte) {
	for i, option := range options {
		if f.Has(option) {
			b |= 0x80 >> i
		}
	}
	return b
}

// options1 returns the first byte of options, whose bits differ by the kind of definition.
func (l *listing) options1(f *fdt.Field) byte {
	const periodic, phoneticParent, derivedParent, withoutHE = 0x08, 0x04, 0x02, 0x04
	var b byte
	switch f.Kind {
	case fdt.Stored, fdt.Hyper:
		b = bits(f, fdt.DE, fdt.FI, fdt.MU, fdt.NU, fdt.PE, 0, 0, fdt.UQ)
	case fdt.Phonetic:
		return bits(f, fdt.DE)
	default:
		b = bits(f, fdt.DE, fdt.XI, 0, 0, 0, 0, 0, fdt.UQ)
		for _, part := range f.Parts {
			b |= bits(part.Field(), 0, 0, fdt.MU, fdt.NU)
		}
	}
	if f.Periodic() != nil && f.Kind != fdt.Hyper {
		b |= periodic
	}
	if f.Kind == fdt.Collation && !f.Has(fdt.HE) {
		b |= withoutHE
	}
	for _, d := range l.file.Table.Derived() {
		if slices.ContainsFunc(d.Parts, func(p fdt.Part) bool { return p.Field() == f }) {
			b |= map[fdt.Kind]byte{fdt.Phonetic: phoneticParent, fdt.Sub: derivedParent, fdt.Super: derivedParent}[d.Kind]
		}
	}
	return b
}

func options2(f *fdt.Field) byte {
	return bits(f, fdt.NB, fdt.NV, fdt.HF, fdt.XI, fdt.LA, fdt.LB, fdt.NN, fdt.NC)
}

var kindLetters = map[fdt.Kind]string{fdt.Stored: "F", fdt.Sub: "S", fdt.Super: "T", fdt.Phonetic: "P", fdt.Collation: "C", fdt.Hyper: "H"}

func (c *command) listFields() error {
	l := &listing{command: c}
	all := slices.Concat(c.file.Table.Fields(), c.file.Table.Derived())
	switch c.Option2 {
	case 'X', 'F':
		l.data = make([]byte, 16)
		for _, f := range all {
			l.extendedEntry(f)
		}
		referrers := c.snapshot.Referrers(c.file)
		for _, r := range referrers {
			l.constraintEntry(r.Constraint, r.File.Number, primarySide)
		}
		c.native.PutUint(l.data[:4], uint64(len(l.data)))
		c.native.PutUint(l.data[6:8], uint64(len(all)+len(referrers)))
		c.native.PutUint(l.data[8:16], uint64(c.file.Created.UnixMicro()))
	case 'I':
		return failure(InvalidOption, 1, "LF with option I asks for Adabas's internal form of the FDT; use X or S")
	case 'S':
		l.data = make([]byte, 4)
		for _, f := range all {
			l.shortEntry(f)
		}
		c.native.PutUint(l.data[:2], uint64(len(l.data)))
		c.native.PutUint(l.data[2:4], uint64((len(l.data)-4)/8))
	default:
		l.number(len(c.file.Table.Fields()), 4)
		for _, f := range c.file.Table.Fields() {
			l.bytes(byte(f.Level))
			l.text(f.Name)
			l.bytes(byte(f.Length))
			l.format(f)
			l.bytes(l.options1(f))
		}
	}
	return c.give(l.data)
}

// shortEntry adds 8 bytes for a definition, and 8 more for each further parent of
// a superdescriptor, or for every three of a hyperdescriptor. It leaves constraints out.
func (l *listing) shortEntry(f *fdt.Field) {
	switch f.Kind {
	case fdt.Stored:
		l.text("F" + f.Name)
		l.bytes(l.options1(f), byte(f.Level), byte(f.Length))
		l.format(f)
		l.bytes(options2(f))
	case fdt.Sub, fdt.Super, fdt.Phonetic:
		for i, part := range f.Parts {
			if i == 0 {
				l.text(kindLetters[f.Kind] + f.Name)
				l.bytes(l.options1(f))
			} else {
				l.bytes(0, 0, 0, 0)
			}
			l.text(part.Name)
			l.bytes(byte(part.From), byte(part.To))
		}
	case fdt.Collation:
		l.text("C" + f.Name)
		l.bytes(l.options1(f), byte(f.Exit), byte(min(listedLength(f), math.MaxUint8)))
		l.text(f.Parts[0].Name)
	case fdt.Hyper:
		l.text("H" + f.Name)
		l.bytes(l.options1(f), byte(f.Exit), byte(f.Length))
		l.format(f)
		l.bytes(options2(f))
		for parents := range slices.Chunk(f.Parts, 3) {
			l.bytes(0, 0)
			for _, parent := range parents {
				l.text(parent.Name)
			}
			l.bytes(make([]byte, 2*(3-len(parents)))...)
		}
	}
}

var (
	masks   = []fdt.Mask{"", fdt.MaskDate, fdt.MaskTime, fdt.MaskDateTime, fdt.MaskTimestamp, fdt.MaskNatDate, fdt.MaskNatTime, fdt.MaskUnixTime, fdt.MaskXTimestamp}
	systems = []fdt.System{"", fdt.SystemTime, fdt.SystemSessionID, fdt.SystemOpUser, fdt.SystemSessionUser, fdt.SystemJobName}
	actions = []fdt.Action{fdt.NoAction, fdt.Cascade, fdt.SetNull}
)

func (l *listing) extendedEntry(f *fdt.Field) {
	if f.Kind == fdt.Reference {
		l.constraintEntry(f, f.Constraint.File, foreignSide)
		return
	}
	start := len(l.data)
	l.text(kindLetters[f.Kind] + " " + f.Name)
	l.format(f)
	l.bytes(l.options1(f))
	if f.Kind != fdt.Stored {
		l.number(listedLength(f), 2)
	}
	switch f.Kind {
	case fdt.Stored:
		l.bytes(options2(f), byte(f.Level), byte(slices.Index(masks, f.Mask)), bits(f, 0, fdt.CR, 0, 0, 0, 0, fdt.TR, fdt.TZ), byte(slices.Index(systems, f.System)), 0)
		l.number(f.Length, 4)
	case fdt.Sub, fdt.Super:
		l.bytes(options2(f), byte(len(f.Parts)))
		for _, part := range f.Parts {
			l.text(part.Name)
			l.number(part.From, 2)
			l.number(part.To, 2)
		}
	case fdt.Phonetic:
		l.bytes(options2(f), 0)
		l.text(f.Parts[0].Name)
	case fdt.Collation:
		l.collationEntry(f)
	case fdt.Hyper:
		l.bytes(byte(f.Exit), options2(f), 0, byte(len(f.Parts)))
		for _, part := range f.Parts {
			l.text(part.Name)
		}
	}
	l.bytes(make([]byte, -(len(l.data)-start)&3)...)
	l.data[start+1] = byte(len(l.data) - start)
}

// collationEntry ends the entry of a collation descriptor, with its attributes or its exit.
func (l *listing) collationEntry(f *fdt.Field) {
	const byExit, longestAttributes = 0x80, 200
	// Unlike a field's, its options have LB at 0x08 and LA at 0x04.
	options := bits(f.Parts[0].Field(), 0, 0, 0, 0, fdt.LB, fdt.LA)
	words := slices.Concat([]string{"'" + f.Locale + "'", f.Strength}, f.Attributes)
	attributes := strings.Join(slices.DeleteFunc(words, isBlank), ",")
	if f.Exit != 0 {
		options, attributes = options|byExit, strconv.Itoa(f.Exit)
	}
	attributes = attributes[:min(len(attributes), longestAttributes)]
	l.text(f.Parts[0].Name)
	l.number(listedLength(f), 2)
	l.bytes(options, byte(len(attributes)))
	l.text(attributes)
	l.bytes(0)
}

// The sides of a referential constraint, which both of its files list.
const (
	primarySide = 1
	foreignSide = 2
)

func (l *listing) constraintEntry(f *fdt.Field, otherFile int, side byte) {
	const size = 16
	l.text("R")
	l.bytes(size)
	l.text(f.Name)
	l.number(otherFile, 4)
	l.text(f.Constraint.Key + f.Parts[0].Name)
	l.bytes(side, byte(slices.Index(actions, f.Constraint.OnUpdate)), byte(slices.Index(actions, f.Constraint.OnDelete)), 0)
}
