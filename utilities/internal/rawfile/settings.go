// Package rawfile reads and writes decompressed Adabas records, the input of
// ADACMP and the output of ADADCU, and works out how an unknown file is made.
//
// A file has two layers. Its record structure frames the records (frames.go),
// and a layout says what is inside each (layout.go).
package rawfile

import (
	"cmp"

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
	arch valuecodec.Architecture
}

func resolve(o format.Options) (settings, error) {
	s := settings{RawOptions: o.Raw}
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
	}
	return s, err
}

func defaultOrder(o format.RawOptions) format.ByteOrder {
	if o.Mainframe || o.Structure == format.RDW || o.Structure == format.VB {
		return format.BigEndian
	}
	return format.LittleEndian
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
