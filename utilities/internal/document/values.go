package document

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/spelling"
)

// convert returns the checked value that a scalar node has in a field.
func (r *RecordReader) convert(node *Node, f *fdt.Field) (fdt.Value, error) {
	if f.Format.IsText() {
		if node.Kind == Bool {
			return nil, fmt.Errorf("it takes text, not %s; put %s in quotes", node.Kind, node.Text)
		}
		if node.Kind == Cell && f.Has(fdt.NV) {
			if data, escaped := Unescape(node.Text); escaped {
				return f.FromBytes(data)
			}
		}
		return f.FromBytes(node.Text)
	}
	if f.Natural == fdt.NaturalLogical {
		if truth, ok := spelling.Bool(node.trimmed()); ok && truth {
			return fdt.Value{1}, nil
		} else if ok {
			return nil, nil
		}
	}
	switch {
	case f.Format == fdt.Float:
		return r.convertFloat(node, f)
	case f.Calendar() != "":
		return r.convertTime(node, f)
	case f.Format == fdt.Binary:
		data, isHex := node.Hex()
		if f.Natural == "" {
			data, isHex = r.scalars.Hexadecimal(node, r.binaryColumn(f))
		}
		if isHex {
			return f.FromBytes(data)
		}
		v, err := r.convertNumber(node, f)
		if err != nil && node.Kind != Number && !spelling.IsInteger(node.trimmed()) {
			err = fmt.Errorf("%w; write hexadecimal digits after 0x", err)
		}
		return v, err
	}
	return r.convertNumber(node, f)
}

func (r *RecordReader) binaryColumn(f *fdt.Field) *BinaryColumn {
	return r.scalars.BinaryColumn(f.Label(), f.Length, false)
}

// ParseValue reads one value of a field, or of a derived descriptor, from text.
func ParseValue(f *fdt.Field, text string) (fdt.Value, error) {
	node := Node{Kind: String, Text: []byte(text)}
	if _, isHex := node.Hex(); f.Format.IsText() || f.Kind == fdt.Super && !isHex {
		return fdt.TrimBlanks(node.Text), nil
	}
	r := RecordReader{scalars: NewScalars(new(Document), format.TextOptions{Decimal: format.DecimalPoint, Binary: format.Decimal})}
	return r.convert(&node, f)
}

func (r *RecordReader) convertNumber(node *Node, f *fdt.Field) (fdt.Value, error) {
	plain, err := r.scalars.Number(node, f.Scale)
	if err != nil {
		return nil, err
	}
	if n, ok := smallUnscaled(plain, f.Scale); ok && f.Format.IsSigned() {
		start := len(r.values)
		r.values = fdt.AppendInt(r.values, n)
		return r.values[start:], f.Check(r.values[start:])
	}
	d, err := decimal.NewFromString(string(plain))
	if err != nil {
		return nil, fmt.Errorf("%w: %s", fdt.ErrOutOfRange, spelling.Quote(node.Text))
	}
	return f.FromDecimal(d)
}

// smallUnscaled converts the usual number without allocating: one that has no
// exponent and no surplus decimals, and surely fits an int64.
func smallUnscaled(plain []byte, scale int) (n int64, ok bool) {
	const safeDigits = 18
	if len(plain)+scale > safeDigits {
		return 0, false
	}
	decimals := 0
	for i, c := range plain {
		switch {
		case c >= '0' && c <= '9':
			n = n*10 + int64(c-'0')
		case c == '.':
			decimals = len(plain) - i - 1
		case c != '-':
			return 0, false
		}
	}
	for range scale - decimals {
		n *= 10
	}
	if plain[0] == '-' {
		n = -n
	}
	return n, decimals <= scale
}

func (r *RecordReader) convertFloat(node *Node, f *fdt.Field) (fdt.Value, error) {
	if digits, ok := bytes.CutPrefix(node.Text, []byte(nanWithBits)); ok {
		v, err := hex.DecodeString(string(bytes.TrimSuffix(digits, []byte(")"))))
		if err == nil && len(v) == f.Length && math.IsNaN(fdt.Value(v).Float64(f.Length)) {
			return bytes.TrimRight(v, "\x00"), nil
		}
	}
	x, err := r.scalars.Float(node, 8*f.Length)
	return fdt.AppendFloat(nil, x, f.Length), err
}

// nanWithBits starts a NaN other than the usual one, as in NaN(0x7fc00001).
const nanWithBits = "NaN(0x"

// A spreadsheet's serial number for a date of our time is, as a Natural day
// number, a valid date in the first three centuries.
const firstNaturalDay, lastSerialNumber = 365, 100_000

// convertTime takes a date or time as text, or as the field's stored number.
func (r *RecordReader) convertTime(node *Node, f *fdt.Field) (fdt.Value, error) {
	mask := f.Calendar()
	var asNumber error
	if text := node.trimmed(); node.Kind == Number || spelling.IsInteger(text) {
		if n, _ := strconv.Atoi(string(text)); node.Kind == Cell && mask == fdt.MaskNatDate && n >= firstNaturalDay && n < lastSerialNumber {
			return nil, fmt.Errorf("%d looks like a spreadsheet's serial number, and as a Natural date lies before the year 300; write dates as 1998-04-03", n)
		}
		var v fdt.Value
		v, asNumber = r.convertNumber(node, f)
		if asNumber == nil {
			return v, nil
		}
	}
	t, err := r.scalars.Time(node, mask.HasDate(), mask.HasTime())
	switch {
	case err == nil:
		return f.FromTime(t)
	case asNumber != nil:
		return nil, asNumber
	}
	return nil, err
}
