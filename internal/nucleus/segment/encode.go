package segment

import (
	"encoding/binary"
	"math"
	"slices"
	"unsafe"

	"github.com/invertadb/inverta/fdt"
)

// encoder chooses the encoding of a column and writes it. It keeps its memory
// from one column to the next.
type encoder struct {
	numbers  []int64
	codes    []uint64
	seen     map[string]uint32 // positions in distinct
	distinct []entry
	ranks    []uint64
}

type entry struct {
	value    fdt.Value
	position uint32
}

// append appends a [Column] of values, of which nil ones are absent.
func (e *encoder) append(dst []byte, f *fdt.Field, values []fdt.Value) []byte {
	e.numbers = slices.Grow(e.numbers[:0], len(values))[:len(values)]
	e.codes = slices.Grow(e.codes[:0], len(values))[:len(values)]
	var first uint64
	if slices.ContainsFunc(values, func(v fdt.Value) bool { return v == nil }) {
		first = 1
	}
	// Digits must be spelt out when they are read, so a short dictionary is better.
	const repeats = 8
	switch {
	case f.Format.IsSigned() && e.readNumbers(values):
		if head, fits := e.appendFrame(dst, numbers, first, values); fits {
			return appendPacked(head, e.codes)
		}
	case f.Format.IsText() && e.readDigits(values) && !e.findDistinct(values, len(values)/repeats):
		if head, fits := e.appendFrame(dst, digits, first, values); fits {
			return appendPacked(binary.AppendUvarint(head, uint64(len(e.distinct[0].value))), e.codes)
		}
	}
	e.findDistinct(values, len(values))
	return appendPacked(e.appendDictionary(dst, f, first, values), e.codes)
}

// readNumbers reports whether every value comes back from an int64 as it is.
func (e *encoder) readNumbers(values []fdt.Value) bool {
	var buffer [8]byte
	for i, v := range values {
		n, fits := v.Int64()
		if !fits || len(fdt.AppendInt(buffer[:0], n)) != len(v) {
			return false
		}
		e.numbers[i] = n
	}
	return true
}

// readDigits reports whether all values that are not absent are as many digits.
func (e *encoder) readDigits(values []fdt.Value) bool {
	length := 0
	for i, v := range values {
		if v == nil {
			continue
		}
		if length == 0 {
			length = len(v)
		}
		if len(v) != length || length == 0 || length > maxDigits {
			return false
		}
		var n int64
		for _, c := range v {
			if c < '0' || c > '9' {
				return false
			}
			n = 10*n + int64(c-'0')
		}
		e.numbers[i] = n
	}
	return true
}

func appendHead(dst []byte, how encoding, first, end uint64) []byte {
	return binary.AppendUvarint(append(dst, byte(how), byte(first)), end)
}

// appendFrame sets the codes to the distances from the least number, in steps
// that are as long as possible. It reports false if they are too far apart.
func (e *encoder) appendFrame(dst []byte, how encoding, first uint64, values []fdt.Value) ([]byte, bool) {
	least, greatest := int64(math.MaxInt64), int64(math.MinInt64)
	for i, n := range e.numbers {
		if values[i] != nil {
			least, greatest = min(least, n), max(greatest, n)
		}
	}
	var step uint64
	for i := 0; i < len(values) && step != 1; i++ {
		if values[i] != nil {
			step = greatestCommonDivisor(uint64(e.numbers[i]-least), step)
		}
	}
	step = max(step, 1)
	steps := uint64(greatest-least) / step
	if least > greatest || steps >= 1<<maxWidth-first {
		return dst, false
	}
	for i, n := range e.numbers {
		switch {
		case values[i] == nil:
			e.codes[i] = 0
		case step == 1: // spares the division
			e.codes[i] = first + uint64(n-least)
		default:
			e.codes[i] = first + uint64(n-least)/step
		}
	}
	dst = appendHead(dst, how, first, first+steps+1)
	return binary.AppendUvarint(binary.AppendUvarint(dst, uint64(least)), step), true
}

func greatestCommonDivisor(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// findDistinct lists the distinct values, and sets each code to a position in
// that list. It gives up, and reports false, once there are more than most.
func (e *encoder) findDistinct(values []fdt.Value, most int) bool {
	if e.seen == nil {
		e.seen = make(map[string]uint32)
	}
	clear(e.seen)
	e.distinct = e.distinct[:0]
	for i, v := range values {
		if v == nil {
			continue
		}
		position, known := e.seen[string(v)]
		if !known {
			position = uint32(len(e.distinct))
			e.seen[unsafe.String(unsafe.SliceData(v), len(v))] = position // records never change
			e.distinct = append(e.distinct, entry{v, position})
		}
		if len(e.distinct) > most {
			return false
		}
		e.codes[i] = uint64(position)
	}
	return true
}

// appendDictionary sorts what findDistinct has found, and gives the codes that order.
func (e *encoder) appendDictionary(dst []byte, f *fdt.Field, first uint64, values []fdt.Value) []byte {
	slices.SortFunc(e.distinct, func(a, b entry) int { return f.Compare(a.value, b.value) })
	e.ranks = slices.Grow(e.ranks[:0], len(e.distinct))[:len(e.distinct)]
	for rank, d := range e.distinct {
		e.ranks[d.position] = first + uint64(rank)
	}
	for i, v := range values {
		if v == nil {
			e.codes[i] = 0
		} else {
			e.codes[i] = e.ranks[e.codes[i]]
		}
	}
	lengths := e.ranks
	for i, d := range e.distinct {
		lengths[i] = uint64(len(d.value))
	}
	dst = appendPacked(appendHead(dst, dictionary, first, first+uint64(len(lengths))), lengths)
	for _, d := range e.distinct {
		dst = append(dst, d.value...)
	}
	return dst
}
