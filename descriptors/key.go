package descriptors

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/invertadb/inverta/fdt"
)

// The key of a value, by format:
//
//	A, W     the text without trailing blanks, then 03. A byte c below 20 becomes
//	         01 c, and a blank becomes 02 if the next other byte is below 20. So
//	         the end of a text sorts as the blanks that would pad it.
//	F, P, U  80 plus the length of the stored form, or minus it if the number is
//	         negative; then the stored form
//	B        the length of the stored form, then the stored form
//	G        the IEEE bits, all inverted if negative and else only the sign. Both
//	         zeros have one key, and every NaN has the highest.
const (
	textEscape   = 0x01
	textLowBlank = 0x02
	textEnd      = 0x03

	signedBias = 0x80
)

func appendKey(dst []byte, f *fdt.Field, v fdt.Value) []byte {
	switch f.Format {
	case fdt.Alpha, fdt.Wide:
		if len(v) > MaxValueLength && f.Has(fdt.TR) {
			v = cutText(v)
		}
		return appendTextKey(dst, v)
	case fdt.Float:
		return appendFloatKey(dst, v, f.Length)
	case fdt.Binary:
		return append(append(dst, byte(min(len(v), 0xFF))), v...)
	}
	length := min(len(v), signedBias-1)
	if isNegative(v) {
		length = -length
	}
	return append(append(dst, byte(signedBias+length)), v...)
}

func appendValue(dst []byte, f *fdt.Field, key []byte) fdt.Value {
	switch f.Format {
	case fdt.Alpha, fdt.Wide:
		start := len(dst)
		dst, _ = appendText(dst, key)
		if len(dst)-start > MaxValueLength && f.Has(fdt.TR) {
			dst = dst[:start+len(fdt.TrimBlanks(dst[start:start+MaxValueLength]))]
		}
		return dst
	case fdt.Float:
		return appendFloatValue(dst, key)
	}
	return append(dst, key[1:]...)
}

func isNegative(v fdt.Value) bool { return len(v) > 0 && v[0] >= 0x80 }

// cutText returns what stands for over-long text under option TR: its start,
// and a mark that keeps it on the right side of every text that is not cut.
func cutText(text []byte) []byte {
	kept, rest := text[:MaxValueLength:MaxValueLength], bytes.TrimLeft(text[MaxValueLength:], " ")
	switch {
	case len(rest) == 0:
		return kept
	case rest[0] < ' ':
		return append(kept, ' '-1)
	}
	return append(kept, ' '+1)
}

func appendTextKey(dst, text []byte) []byte {
	text = fdt.TrimBlanks(text)
	plain := 0 // text[:plain] has been appended
	for i, c := range text {
		if c >= ' ' {
			continue
		}
		dst = append(dst, text[plain:i]...)
		for blank := 1; blank <= i-plain && text[i-blank] == ' '; blank++ {
			dst[len(dst)-blank] = textLowBlank
		}
		dst = append(dst, textEscape, c)
		plain = i + 1
	}
	return append(append(dst, text[plain:]...), textEnd)
}

// appendText appends the text whose key starts key, and returns the rest.
func appendText(dst, key []byte) (out, rest []byte) {
	for i := 0; i < len(key); i++ {
		switch c := key[i]; {
		case c == textEnd:
			return dst, key[i+1:]
		case c == textLowBlank:
			dst = append(dst, ' ')
		case c == textEscape && i+1 < len(key):
			i++
			dst = append(dst, key[i])
		default:
			dst = append(dst, c)
		}
	}
	return dst, nil
}

const floatSign = 1 << 63

func appendFloatKey(dst []byte, v fdt.Value, length int) []byte {
	var stored [8]byte
	copy(stored[:], v)
	bits := binary.BigEndian.Uint64(stored[:])
	switch x := v.Float64(length); {
	case math.IsNaN(x):
		bits = math.MaxUint64
	case x < 0:
		bits = ^bits
	default:
		bits |= floatSign
	}
	return binary.BigEndian.AppendUint64(dst, bits)[:len(dst)+length]
}

func appendFloatValue(dst, key []byte) fdt.Value {
	var stored [8]byte
	copy(stored[:], key)
	bits := binary.BigEndian.Uint64(stored[:])
	switch {
	case bits>>32 == math.MaxUint32:
		return fdt.AppendFloat(dst, math.NaN(), len(key))
	case bits&floatSign == 0:
		bits = ^bits
	default:
		bits &^= floatSign
	}
	binary.BigEndian.PutUint64(stored[:], bits)
	return append(dst, bytes.TrimRight(stored[:len(key)], "\x00")...)
}

// appendEscaped appends the key of bytes that sort as they are, a prefix
// first: 00 becomes 00 FF, and 00 00 ends them.
func appendEscaped(dst, raw []byte) []byte {
	for _, c := range raw {
		dst = append(dst, c)
		if c == 0 {
			dst = append(dst, 0xFF)
		}
	}
	return append(dst, 0, 0)
}

func appendUnescaped(dst, key []byte) []byte {
	for i := 0; i < len(key)-2; i++ {
		dst = append(dst, key[i])
		if key[i] == 0 {
			i++
		}
	}
	return dst
}
