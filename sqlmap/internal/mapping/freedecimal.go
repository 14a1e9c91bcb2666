package mapping

import (
	"fmt"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// freeDecimalForm stores decimals that each have their own scale, or too many digits
// for a numeric field. It writes them as text that sorts as the numbers do:
//
//	19.99    "02:19.99"       the count of whole digits, and the digits
//	0.5      "00:.5"
//	1.500    "01:1.5  "       a blank for each zero that ends the fraction
//	0        ""               the empty value, as in any numeric field
//	-19.99   "\x1f97:80.00~"  each digit taken from 9, between two marks
//
// Trailing blanks count in no comparison, so 1.5 and 1.500 have one key. Only a
// field with option NB keeps them.
type freeDecimalForm struct{ *column }

const (
	negativeStart = "\x1f" // sorts below a blank, and so below zero
	negativeEnd   = "~"    // sorts above any further digit
	mostWhole     = 99
)

func complement(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' {
			return '9' - r + '0'
		}
		return r
	}, text)
}

// sortable returns the text of a number without its blanks, or false if it is too large.
func sortable(v types.Value) (string, bool) {
	if v.Sign() == 0 {
		return "", true
	}
	digits := strings.TrimLeft(v.TrimZeros(0).String(), "-0")
	whole, _, _ := strings.Cut(digits, ".")
	text := fmt.Sprintf("%02d:%s", len(whole), digits)
	if v.Sign() < 0 {
		text = negativeStart + complement(text) + negativeEnd
	}
	return text, len(whole) <= mostWhole && !v.IsNaN()
}

func (f freeDecimalForm) decode(v fdt.Value) (types.Value, error) {
	text := types.TrimBlanks(string(v))
	plain, sign := text, "+"
	if inner, negative := strings.CutPrefix(text, negativeStart); negative {
		plain, sign = complement(strings.TrimSuffix(inner, negativeEnd)), "-"
	}
	_, digits, _ := strings.Cut(plain, ":")
	number, err := types.Parse(sign+"0"+digits, f.t)
	if again, _ := sortable(number); err != nil || again != text {
		return types.Null, f.notOurs(text)
	}
	scale := f.t.Scale
	if f.t.IsFree() {
		scale = number.Scale() + len(v) - len(text)
	}
	number, same := number.Rescale(scale, types.Truncate)
	if !same {
		return types.Null, f.notOurs(text)
	}
	return number, nil
}

func (f freeDecimalForm) encode(dst []byte, v types.Value) ([]byte, *sqlerr.Error, error) {
	text, fits := sortable(v)
	room := f.field.Length - len(text)
	if !fits || room < 0 {
		return dst, nil, sqlerr.New(sqlerr.NumericOutOfRange, "%s has too many digits for a column", types.Excerpt(v.String())).
			WithHint("round it to %d digits or fewer", f.field.Length-len(negativeStart+"00:."+negativeEnd))
	}
	if f.field.Has(fdt.NB) && f.t.IsFree() {
		text += strings.Repeat(" ", min(v.Scale()-v.TrimZeros(0).Scale(), room))
	}
	return append(dst, text...), nil, nil
}

func (freeDecimalForm) floor(v types.Value) (fdt.Value, place) {
	switch text, fits := sortable(v); {
	case fits:
		return fdt.Value(text), at
	case v.Sign() < 0:
		return nil, belowAll
	}
	return fdt.Value(negativeEnd), above
}
