package document

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/spelling"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// Scalars reads the numbers, dates and truth values of one file.
//
// A number such as 1.029 is read with a decimal point, and judged at the end:
// it stands if other numbers show that point, or if none shows a decimal comma
// and its field has three decimals.
type Scalars struct {
	doc     *Document
	options format.TextOptions

	sawPoint, sawComma bool
	assumed            *stream.Fault // the first number that assumed the point
	doubted            *stream.Fault // the first of them in a field with fewer decimals
	binaries           []*BinaryColumn
}

// NewScalars returns a reader for the nodes of the documents that pass through doc.
func NewScalars(doc *Document, options format.TextOptions) *Scalars {
	return &Scalars{doc: doc, options: options}
}

// End is called at the end of the input. It returns io.EOF, or a fatal fault if
// the file has left the meaning of a number open.
func (s *Scalars) End() error {
	switch {
	case s.assumed != nil && s.sawComma:
		return s.assumed
	case s.doubted != nil && !s.sawPoint:
		return s.doubted
	}
	for _, c := range s.binaries {
		if fault := c.doubt(); fault != nil {
			return fault
		}
	}
	return io.EOF
}

// IsBlank reports whether the node is null, or text of nothing but blanks.
func (n *Node) IsBlank() bool {
	return n.Kind != List && n.Kind != Object && len(n.trimmed()) == 0
}

func (n *Node) trimmed() []byte { return bytes.TrimSpace(n.Text) }

const thousandDigits = 3

// Number returns a node as digits with an optional minus, decimal point and
// exponent, for a field with the given number of decimals.
func (s *Scalars) Number(n *Node, decimals int) ([]byte, error) {
	switch {
	case n.Kind == List || n.Kind == Object:
		return nil, fmt.Errorf("it takes a number, not %s", n.Kind)
	case len(n.Text) > spelling.MaxLength:
		return nil, fmt.Errorf("%s is too long for a number", spelling.Quote(n.Text))
	case n.Kind == Number:
		return n.Text, nil
	}
	plain, evidence, err := spelling.Number(n.trimmed(), s.options.Decimal)
	switch evidence {
	case spelling.ShowsPoint:
		s.sawPoint = true
	case spelling.ShowsComma:
		s.sawComma = true
	case spelling.AssumesPoint:
		if decimals < thousandDigits && len(bytes.TrimRight(plain, "0")) > len(plain)-thousandDigits+decimals {
			return nil, fmt.Errorf("%s has more than the field's %d decimals; if its point groups thousands, use --decimal comma", spelling.Quote(n.Text), decimals)
		}
		s.remember(&s.assumed, n, spelling.Ambiguous)
		if decimals < thousandDigits {
			s.remember(&s.doubted, n, spelling.Ambiguous)
		}
	}
	return plain, err
}

func (s *Scalars) remember(first **stream.Fault, n *Node, reason func(text []byte) error) {
	if *first == nil {
		*first = s.doc.Fault(string(n.Key), n.Offset, reason(n.Text))
		(*first).Fatal = true
	}
}

// Float returns a node as the nearest floating-point number of 32 or 64 bits.
func (s *Scalars) Float(n *Node, bits int) (float64, error) {
	switch strings.ToLower(strings.Replace(string(n.trimmed()), ".", "", 1)) {
	case "nan":
		return math.Float64frombits(quietNaN), nil
	case "inf", "+inf", "infinity", "+infinity":
		return math.Inf(1), nil
	case "-inf", "-infinity":
		return math.Inf(-1), nil
	}
	plain, err := s.Number(n, thousandDigits)
	if err != nil {
		return 0, err
	}
	x, err := strconv.ParseFloat(string(plain), bits)
	digits, _, _ := bytes.Cut(bytes.ToLower(plain), []byte("e"))
	if err != nil || x == 0 && bytes.ContainsAny(digits, "123456789") {
		return 0, fmt.Errorf("%s is beyond %d-byte floating point", spelling.Quote(n.Text), bits/8)
	}
	return x, nil
}

// quietNaN is the NaN that is written without its bits.
const quietNaN = 0x7FF8 << 48

// Time returns a node as a date, a time of day, or both, in UTC.
func (s *Scalars) Time(n *Node, hasDate, hasClock bool) (time.Time, error) {
	m, err := spelling.Time(n.trimmed(), s.options.DateOrder)
	day, isDay := m.Day()
	switch {
	case err != nil:
		return time.Time{}, err
	case hasDate && !m.HasDate:
		return time.Time{}, fmt.Errorf("%s has no date", spelling.Quote(n.Text))
	case !hasDate && m.HasDate:
		return time.Time{}, fmt.Errorf("%s has a date, which a time of day would lose", spelling.Quote(n.Text))
	case !hasClock && !isDay:
		return time.Time{}, fmt.Errorf("%s has a time of day, which a date would lose", spelling.Quote(n.Text))
	case !hasClock:
		return day, nil
	}
	return m.Time, nil
}
