package format

import (
	"errors"
	"fmt"
)

// RawOptions describe a raw file. The defaults are ADADCU's: [ELength],
// little-endian, 1-byte counts.
type RawOptions struct {
	// Mainframe changes the defaults to [RDW], cp037, big-endian and IBM floats,
	// and has an empty MU field or PE group stand as count 1 and one empty occurrence.
	Mainframe bool
	Structure Structure
	// ByteOrder is that of lengths, counts, ISNs and B, F and G fields. The
	// descriptor words of [RDW], [ERDW] and [VB] are always big-endian, and make that the default.
	ByteOrder      ByteOrder
	UserISN        bool // a 4-byte ISN starts each record
	CountBytes     int  // the width of MU and PE counts: 1, 2 or 4
	NullIndicators bool // each NC field follows 2 bytes: 0 for a value, -1 for null
	// WithCounts has the fields defined as MU(n) or PE(n) stand with a count like
	// any other, as ADACMP DECOMPRESS writes them.
	WithCounts bool
	// Filler passes over the bytes that a record has after its last field.
	Filler       bool
	Floats       Floats
	WideEncoding WideEncoding
	// Fields is a format buffer that says what a record consists of, in place of
	// all fields at their standard length.
	Fields string
	// RecordLength is the length to which [Fixed] records are padded.
	RecordLength int
	// BlockSize is the length of the longest [VB] block written.
	BlockSize int
}

// The limits of [RawOptions.BlockSize]. The upper one is the default.
const (
	MinBlockSize = 9
	MaxBlockSize = 32760
)

// MaxRecordSize limits the bytes of one record in a file of any format. A load
// has a lower limit unless it is given another.
const MaxRecordSize = 1 << 30

func (o RawOptions) checkSizes() error {
	switch {
	case o.RecordLength < 0 || o.RecordLength > MaxRecordSize:
		return fmt.Errorf("record length %d is outside 1 to %d", o.RecordLength, MaxRecordSize)
	case o.RecordLength != 0 && o.Structure != Fixed:
		return errors.New("--record-length needs --record-structure fixed")
	case o.BlockSize != 0 && (o.BlockSize < MinBlockSize || o.BlockSize > MaxBlockSize):
		return fmt.Errorf("block size %d is outside %d to %d", o.BlockSize, MinBlockSize, MaxBlockSize)
	case o.BlockSize != 0 && o.Structure != VB:
		return errors.New("--block-size needs --record-structure vb")
	case o.Fields != "" && (o.CountBytes != 0 || o.NullIndicators):
		return errors.New("with --fields, counts and null indicators are elements of the format buffer, such as AIC,2,B and AHS; leave out --count-bytes and --null-indicators")
	}
	return nil
}

// Structure is how a raw file marks where its records end.
type Structure string

// The record structures.
const (
	ELength  Structure = "elength"  // a 2-byte length that excludes itself
	E4Length Structure = "e4length" // a 4-byte length that excludes itself
	ILength  Structure = "ilength"  // a 2-byte length that includes itself
	I4Length Structure = "i4length" // a 4-byte length that includes itself
	RDW      Structure = "rdw"      // the mainframe's record descriptor word; records may be spanned
	VB       Structure = "vb"       // RDW records in blocks, each under a block descriptor word
	ERDW     Structure = "erdw"     // an RDW whose length excludes the word
	Newline  Structure = "newline"  // a line feed after each record
	Fixed    Structure = "fixed"    // no mark: a record ends with its last field, or at RecordLength
)

// Structures lists the record structures.
func Structures() []Structure {
	return []Structure{ELength, E4Length, ILength, I4Length, RDW, VB, Newline, Fixed, ERDW}
}

// ByteOrder is the order of the bytes of binary numbers.
type ByteOrder string

// The byte orders.
const (
	LittleEndian ByteOrder = "little"
	BigEndian    ByteOrder = "big"
)

// Floats is the form of G fields.
type Floats string

// The floating-point formats.
const (
	IEEE Floats = "ieee"
	IBM  Floats = "ibm" // hexadecimal
)

// WideEncoding is the encoding of W fields.
type WideEncoding string

// The encodings of W fields. UTF-8 is the default on every platform.
const (
	UTF8  WideEncoding = "utf-8"
	UTF16 WideEncoding = "utf-16"
)
