package hostvar

import (
	"encoding/hex"
	"slices"
	"strings"
)

// This file has the two decimal forms. Digits are in ASCII, most significant first.

// digitRoom returns how many digits the storage of a packed or zoned number has.
func (v Variable) digitRoom() int {
	switch {
	case v.Kind == Packed:
		return 2*len(v.Data) - 1
	case v.has(SignSeparate):
		return len(v.Data) - 1
	}
	return len(v.Data)
}

func (v Variable) readPacked() (digits []byte, negative, valid bool) {
	nibbles := hex.AppendEncode(nil, v.Data)
	digits, sign := nibbles[:len(nibbles)-1], nibbles[len(nibbles)-1]
	return digits, sign == 'b' || sign == 'd', sign >= 'a'
}

// writePacked takes as many digits as there is room for.
func (v Variable) writePacked(digits string, negative bool) {
	sign := byte(0xC)
	if negative {
		sign = 0xD
	} else if v.has(Unsigned) {
		sign = 0xF
	}
	for i := range v.Data {
		low := sign
		if 2*i+1 < len(digits) {
			low = digits[2*i+1] - '0'
		}
		v.Data[i] = (digits[2*i]-'0')<<4 | low
	}
}

// The digits 0 to 9 with a sign in their zone. GnuCOBOL writes the first, and
// data that came from a mainframe as text has the other two.
const (
	negativeDigits          = "pqrstuvwxy"
	mainframeNegativeDigits = "}JKLMNOPQR"
	mainframePositiveDigits = "{ABCDEFGHI"
)

func (v Variable) signPosition() int {
	if v.has(SignLeading) {
		return 0
	}
	return len(v.Data) - 1
}

func (v Variable) readZoned() (digits []byte, negative, valid bool) {
	digits, at := slices.Clone(v.Data), v.signPosition()
	sign := digits[at]
	if v.has(SignSeparate) {
		return slices.Delete(digits, at, at+1), sign == '-', sign == '-' || sign == '+'
	}
	for _, signed := range []string{negativeDigits, mainframeNegativeDigits, mainframePositiveDigits} {
		if digit := strings.IndexByte(signed, sign); digit >= 0 && !v.has(Unsigned) {
			digits[at] = '0' + byte(digit)
			return digits, signed != mainframePositiveDigits, true
		}
	}
	return digits, false, true
}

// writeZoned takes as many digits as there is room for.
func (v Variable) writeZoned(digits string, negative bool) {
	at := v.signPosition()
	if v.has(SignSeparate) {
		sign := "+"
		if negative {
			sign = "-"
		}
		copy(v.Data, digits[:at]+sign+digits[at:])
		return
	}
	copy(v.Data, digits)
	if negative {
		v.Data[at] = negativeDigits[digits[at]-'0']
	}
}
