// Package rawfile reads and writes decompressed Adabas records, the input of
// ADACMP and the output of ADADCU, and works out how an unknown file is made.
//
// A file has two layers. Its record structure frames the records (frames.go),
// and a layout says what is inside each (layout.go).
package rawfile

import (
	"cmp"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/valuecodec"
	"github.com/invertadb/inverta/utilities/format"
)

const (
	isnSize       = 4
	indicatorSize = 2
	nullIndicator = 0xFFFF
)

// settings are the options with every default filled in.
type settings struct {
	format.RawOptions
	suspects format.ValueOptions
	arch     valuecodec.Architecture
}

func resolve(o format.Options) (settings, error) {
	s := settings{RawOptions: o.Raw, suspects: o.Values}
	encoding := cmp.Or(o.Encoding, codepage.UTF8.String())
	if s.Mainframe {
		encoding = cmp.Or(o.Encoding, "cp037")
		s.Structure = cmp.Or(s.Structure, format.RDW)
		s.Floats = cmp.Or(s.Floats, format.IBM)
	}
	s.Structure = cmp.Or(s.Structure, format.ELength)
	s.ByteOrder = cmp.Or(s.ByteOrder, defaultOrder(s.RawOptions))
	s.CountBytes = cmp.Or(s.CountBytes, 1)
	s.BlockSize = cmp.Or(s.BlockSize, format.MaxBlockSize)
	page, err := codepage.Open(encoding)
	s.arch = valuecodec.Architecture{
		Encoding:  page,
		BigEndian: s.ByteOrder == format.BigEndian,
		IBMFloat:  s.Floats == format.IBM,
		UTF16:     s.WideEncoding == format.UTF16,
		// Only these structures survive a transfer as text.
		Overpunch: !page.EBCDIC() && (s.Structure == format.Newline || s.Structure == format.Fixed),
	}
	return s, err
}

func defaultOrder(o format.RawOptions) format.ByteOrder {
	if o.Mainframe || hasWords(o.Structure) {
		return format.BigEndian
	}
	return format.LittleEndian
}

// hasWords reports whether the records of a structure start with descriptor words.
func hasWords(s format.Structure) bool { return s == format.RDW || s == format.ERDW || s == format.VB }

// fixedCount returns how many occurrences of an MU field or PE group a record
// has without a count, or 0 if it has a count.
func (s *settings) fixedCount(f *fdt.Field) int {
	if s.WithCounts {
		return 0
	}
	return f.Occurs
}

// wordBytesCounted returns how many bytes of a record descriptor word its length includes.
func (s *settings) wordBytesCounted() int {
	if s.Structure == format.ERDW {
		return 0
	}
	return wordSize
}

// lengthPrefix returns the size of the structure's length prefix, or 0 if it has
// none, and how many of its own bytes the length counts.
func (s *settings) lengthPrefix() (size, counted int) {
	switch s.Structure {
	case format.ELength:
		return 2, 0
	case format.E4Length:
		return 4, 0
	case format.ILength:
		return 2, 2
	case format.I4Length:
		return 4, 4
	}
	return 0, 0
}

// selfDelimiting reports whether only its fields tell where a record ends.
func (s *settings) selfDelimiting() bool {
	return s.Structure == format.Newline || s.Structure == format.Fixed && s.RecordLength == 0
}
