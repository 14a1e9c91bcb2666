// Package suspect finds the values that fit their field and are yet unlikely to
// be meant: low-values and binary data in text, and dates that no calendar has.
// It works on records, so every format treats them alike.
package suspect

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

const (
	paddingKept    = "X'00' (low-values) at the end of text was kept; --low-values empty takes it for padding"
	paddingDropped = "X'00' (low-values) at the end of text was taken for padding"
	zerosInside    = "X'00' inside text was kept, since it is no padding; the field may hold packed or binary data"
	controls       = "text has control characters, so it may hold packed or binary data, or be read with the wrong flags; it was converted as text, which option NV in the FDT prevents"
	notUTF8        = "bytes that are not UTF-8 were kept as they are; if they are text in a code page, load the file again with --encoding"
	likeUTF8       = "text looks like UTF-8 that was read in a code page, as in MÃ¼ller; check --encoding"
	likeUTF16      = "text was read as UTF-8, but looks like UTF-16; if it is, load the file again with --wide-encoding utf-16"
	unlikeUTF16    = "text was read as UTF-16, but is padded like UTF-8 or EBCDIC; check --wide-encoding and --byte-order"
	dateKept       = "an impossible date or time was kept as its number, which SQL reads only through TRY_CAST; --bad-dates empty leaves it out"
)

// DateEmptied is the note on a value that gave way to [format.ValueOptions.BadDates].
const DateEmptied = "an impossible date or time was left empty"

// IsChange reports whether a note is on a value that a [Screen] has changed.
func IsChange(n stream.Note) bool { return n.Reason == paddingDropped || n.Reason == DateEmptied }

// Screen treats the suspect values of the records of one table.
type Screen struct {
	options format.Options
	fields  []*fdt.Field // those that can have any

	record *fdt.Record
	notes  []stream.Note
	fault  *stream.Fault
}

// NewScreen returns a screen for records that were read with the given options.
func NewScreen(table *fdt.Table, options format.Options) *Screen {
	s := &Screen{options: options}
	for _, f := range table.Elementary() {
		if f.Format.IsText() && !f.Has(fdt.NV) || f.Calendar() != "" && f.Mask == "" {
			s.fields = append(s.fields, f)
		}
	}
	return s
}

// Treat changes a record as the options say. It returns notes on what it found,
// valid until the next call, and a fault without a position if it rejects a value.
func (s *Screen) Treat(record *fdt.Record) ([]stream.Note, *stream.Fault) {
	s.record, s.notes, s.fault = record, s.notes[:0], nil
	for _, f := range s.fields {
		if !f.Has(fdt.MU) && f.Periodic() == nil {
			s.treat(f, fdt.At{})
			continue
		}
		for at := range stream.Places(record, f) {
			s.treat(f, at)
		}
	}
	return s.notes, s.fault
}

func (s *Screen) treat(f *fdt.Field, at fdt.At) {
	switch v := s.record.Value(f, at); {
	case v.IsEmpty():
	case !f.Format.IsText():
		s.treatDate(f, at, v)
	case !isPlain(v):
		s.treatText(f, at, v)
	}
}

func (s *Screen) note(f *fdt.Field, reason string) {
	s.notes = append(s.notes, stream.Note{Field: f, Reason: reason})
}

func (s *Screen) reject(f *fdt.Field, at fdt.At, err error) {
	if s.fault == nil {
		s.fault = &stream.Fault{Field: stream.Describe(f, at), Offset: stream.NoOffset, Err: err}
	}
}

func (s *Screen) treatDate(f *fdt.Field, at fdt.At, v fdt.Value) {
	switch _, err := f.Time(v); {
	case err == nil:
	case s.options.Values.BadDates == format.Reject:
		s.reject(f, at, err)
	case s.options.Values.BadDates == format.Empty:
		stream.Clear(s.record, f, at)
		s.note(f, DateEmptied)
	default:
		s.note(f, dateKept)
	}
}

func (s *Screen) treatText(f *fdt.Field, at fdt.At, v fdt.Value) {
	text := Unpadded(v)
	if reason := s.oddity(f, text); reason != "" {
		s.note(f, reason)
	}
	switch treatment := s.options.Values.LowValues; {
	case treatment == format.Reject && bytes.IndexByte(v, 0) >= 0:
		s.reject(f, at, errors.New("the text has X'00' (low-values)"))
	case len(text) == len(v):
	case treatment == format.Empty:
		s.record.Set(f, at, text)
		s.note(f, paddingDropped)
	default:
		s.note(f, paddingKept)
	}
}

// oddity says what is strange about a value without its padding, if anything.
func (s *Screen) oddity(f *fdt.Field, text []byte) string {
	isRaw, hasZero := s.options.Format == format.Raw, bytes.IndexByte(text, 0) >= 0
	wideInUTF16 := s.options.Raw.WideEncoding == format.UTF16
	switch wide := isRaw && f.Format == fdt.Wide; {
	case wide && !wideInUTF16 && (hasZero || !utf8.Valid(text)):
		return likeUTF16
	case wide && wideInUTF16 && EndsInMisreadBlank(text):
		return unlikeUTF16
	case !utf8.Valid(text):
		return notUTF8
	case hasZero:
		return zerosInside
	case isRaw && HasControls(text):
		return controls
	case isRaw && !wide && s.options.Encoding != "" && hasMisreadUTF8(text):
		return likeUTF8
	}
	return ""
}

// Unpadded returns text without the X'00' at its end, and the blanks among and
// before those.
func Unpadded(text []byte) []byte {
	trimmed := bytes.TrimRight(text, "\x00 ")
	if bytes.IndexByte(text[len(trimmed):], 0) < 0 {
		return text
	}
	return trimmed
}

// isPlain reports whether text is printable ASCII, as most is.
func isPlain(text []byte) bool {
	for _, c := range text {
		if c < ' ' || c > '~' {
			return false
		}
	}
	return true
}

// HasControls reports whether text has a control character other than those
// that lay text out.
func HasControls(text []byte) bool {
	const nextLine, lastControl = 0x85, 0x9F
	return bytes.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && (r < '\t' || r > '\r') || r > '~' && r <= lastControl && r != nextLine
	})
}

// EndsInMisreadBlank reports whether text ends in what UTF-16 makes of two
// blanks of a single-byte code, or of its own blank in the wrong byte order.
func EndsInMisreadBlank(text []byte) bool {
	last, _ := utf8.DecodeLastRune(text)
	return last == 0x2020 || last == 0x4040 || last == 0x2000
}

// hasMisreadUTF8 looks for what a Western code page makes of the accented
// letters of UTF-8.
func hasMisreadUTF8(text []byte) bool {
	_, after, found := bytes.Cut(text, []byte("Ã"))
	next, _ := utf8.DecodeRune(after)
	return found && next >= 0xA0 && next <= 0xBF
}

// Advised adds to the error for a value the flag that would let it pass.
func Advised(err error, flag string) error {
	return fmt.Errorf("%w; %s %s leaves it empty", err, flag, format.Empty)
}
