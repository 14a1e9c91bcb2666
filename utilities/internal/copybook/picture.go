package copybook

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/fdt"
)

// maxSize limits an item, and a record, in bytes.
const maxSize = 16 << 20

// maxDigits is what the longest decimal field holds.
const maxDigits = 29

// A shape is what the picture and usage of an elementary item make of it.
type shape struct {
	usage usage
	size  int // in bytes

	// For numbers.
	numeric       bool
	signed        bool
	sign          signPlace
	blankWhenZero bool
	digits        int // that are stored
	scale         int // the decimals of the value
	zeros         int // the Ps after the stored digits
	edit          *editing
}

// expand returns a picture without repetition factors: X(3) becomes XXX.
func expand(picture string) (string, error) {
	var symbols []byte
	for rest := picture; rest != ""; {
		if rest[0] != '(' {
			symbols, rest = append(symbols, rest[0]), rest[1:]
			continue
		}
		factor, after, closed := strings.Cut(rest[1:], ")")
		n, err := strconv.Atoi(factor)
		if !closed || err != nil || n < 1 || n > maxSize-len(symbols) || symbols == nil {
			return "", fmt.Errorf("the picture %s needs a number from 1 to %d between its parentheses", picture, maxSize)
		}
		symbols, rest = append(symbols, strings.Repeat(string(symbols[len(symbols)-1:]), n-1)...), after
	}
	return string(symbols), nil
}

// only reports whether text has nothing but the given symbols.
func only(text, symbols string) bool { return strings.Trim(text, symbols) == "" }

// shapeOf takes an item whose usage and sign have been inherited from its groups.
func shapeOf(it *item) (s shape, err error) {
	s = shape{usage: cmp.Or(it.usage, display), blankWhenZero: it.blankWhenZero}
	symbols, err := expand(it.picture)
	switch {
	case err != nil:
		return s, err
	case s.usage == shortFloat:
		s.size = 4
	case s.usage == longFloat:
		s.size = 8
	case s.usage == address:
		s.usage, s.size, s.numeric = nativeBinary, 4, true
	case symbols == "":
		return s, errors.New("it has neither a picture nor items below it")
	case only(symbols, "S9VP"):
		err = s.setNumber(symbols, it.sign)
	case only(symbols, "NGB") && !only(symbols, "B"):
		s.size = 2 * len(symbols)
		if s.usage != doubleByte {
			s.usage = national
		}
		if strings.Contains(symbols, "G") {
			s.usage = doubleByte
		}
	case s.usage != display:
		return s, fmt.Errorf("the picture %s does not suit its usage", it.picture)
	case only(symbols, "XA9B0/"):
		s.size = len(symbols)
	default:
		err = s.setEdited(symbols, it.decimalMark == ',')
	}
	if err != nil {
		return s, fmt.Errorf("the picture %s %w", it.picture, err)
	}
	if max(s.digits+s.zeros, s.scale) > maxDigits {
		return s, fmt.Errorf("the picture %s has more than the %d digits that a field holds; describe it as PIC X(%d)", it.picture, maxDigits, s.size)
	}
	return s, nil
}

var errPicture = errors.New("is not valid, or not supported")

func (s *shape) setNumber(symbols string, sign signPlace) error {
	symbols, s.signed = strings.CutPrefix(symbols, "S")
	s.numeric, s.digits = true, strings.Count(symbols, "9")
	switch whole, decimals, _ := strings.Cut(symbols, "V"); {
	case s.digits == 0:
		return errPicture
	case only(whole, "9") && only(decimals, "9"):
		s.scale = len(decimals)
	case only(strings.TrimLeft(strings.TrimPrefix(symbols, "V"), "P"), "9"):
		s.scale = len(whole + decimals)
	case only(strings.TrimRight(strings.TrimSuffix(symbols, "V"), "P"), "9"):
		s.zeros = strings.Count(symbols, "P")
	default:
		return errPicture
	}
	switch {
	case s.usage == packed:
		s.size = s.digits/2 + 1
	case s.isBinary() && s.digits <= 4:
		s.size = 2
	case s.isBinary() && s.digits <= 9:
		s.size = 4
	case s.isBinary() && s.digits <= 18:
		s.size = 8
	case s.usage != display:
		return errors.New("does not suit its usage")
	case s.signed && sign.separate:
		s.size, s.sign = s.digits+1, sign
	case s.signed:
		s.size, s.sign = s.digits, sign
	default:
		s.size = s.digits
	}
	return nil
}

// setEdited takes a picture for print. An amount becomes a number, and anything
// else, such as a date with slashes, stays text.
func (s *shape) setEdited(symbols string, comma bool) error {
	plain := strings.TrimSuffix(strings.TrimSuffix(symbols, "CR"), "DB")
	if !only(plain, "9Z*$+-.,B0/VE") || strings.Count(plain, "V") > 1 {
		return errPicture
	}
	s.size = len(symbols) - strings.Count(symbols, "V")
	s.edit = editingOf(symbols, comma)
	if s.edit != nil {
		s.numeric, s.signed, s.digits, s.scale = true, s.edit.signed, s.edit.digits, s.edit.scale
	}
	return nil
}

// refusesBlanks reports whether the item is a decimal number that blanks are no value of.
func (s *shape) refusesBlanks() bool {
	if !s.isDisplayNumber() {
		return s.usage == packed
	}
	return !s.blankWhenZero && (s.edit == nil || !s.edit.blanksZero())
}

func (s *shape) isBinary() bool { return s.usage == binary || s.usage == nativeBinary }

// alignment returns the boundary on which SYNCHRONIZED puts the item, as IBM's compilers do.
func (s *shape) alignment() int {
	switch s.usage {
	case binary, nativeBinary:
		return min(s.size, 4)
	case shortFloat, longFloat:
		return s.size
	}
	return 1
}

// field returns a field that holds every value of the item.
func (s *shape) field() fdt.Field {
	digits := max(s.digits+s.zeros, s.scale)
	switch {
	case s.usage == shortFloat || s.usage == longFloat:
		return fdt.Field{Format: fdt.Float, Length: s.size}
	case !s.numeric:
		return s.textField()
	case s.usage == packed:
		return fdt.Field{Format: fdt.Packed, Length: digits/2 + 1, Scale: s.scale}
	case !s.isBinary():
		return fdt.Field{Format: fdt.Unpacked, Length: digits, Scale: s.scale}
	// A binary item may hold more than its picture says.
	case digits > s.digits || !s.signed && s.size == 8:
		const binaryDigits = 20
		return fdt.Field{Format: fdt.Packed, Length: min(max(binaryDigits+s.zeros, s.scale), maxDigits)/2 + 1, Scale: s.scale}
	case !s.signed:
		return fdt.Field{Format: fdt.Fixed, Length: 2 * s.size, Scale: s.scale}
	}
	return fdt.Field{Format: fdt.Fixed, Length: s.size, Scale: s.scale}
}

func (s *shape) textField() fdt.Field {
	f := fdt.Field{Format: fdt.Alpha, Length: s.size}
	if s.usage == national {
		f.Format = fdt.Wide
	}
	switch {
	case s.size > fdt.MaxLongAlpha:
		f.Length, f.Options = 0, fdt.LB
	case s.size > f.Format.MaxLength():
		f.Length, f.Options = 0, fdt.LA
	}
	return f
}
