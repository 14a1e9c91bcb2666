package jsontree

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
)

// AppendKey appends bytes that sort as JSONB does, and are no prefix of another
// key. Their first is neither 0x00 nor 0xFF.
func AppendKey(dst []byte, n Node) []byte {
	if n.Kind == Array && len(n.Items) == 0 {
		return append(dst, 1) // PostgreSQL has it below null
	}
	return appendKey(dst, n)
}

func appendKey(dst []byte, n Node) []byte {
	dst = append(dst, 2+byte(n.Kind))
	switch n.Kind {
	case Number:
		return splitNumber(n.Text).appendKey(dst)
	case Null, String, Boolean:
		return appendTextKey(dst, n.Text)
	case Object:
		n = n.sorted()
	}
	dst = binary.BigEndian.AppendUint32(dst, uint32(len(n.Items)))
	for i, item := range n.Items {
		if n.Kind == Object {
			dst = appendTextKey(dst, n.Keys[i])
		}
		dst = appendKey(dst, item)
	}
	return dst
}

func appendTextKey(dst []byte, text string) []byte {
	return append(append(dst, strings.ReplaceAll(text, "\x00", "\x00\x01")...), 0, 0)
}

func (n number) appendKey(dst []byte) []byte {
	const zero, positive = 0x80, 0x81
	if n.digits == "" {
		return append(dst, zero)
	}
	start := len(dst)
	dst = binary.BigEndian.AppendUint64(append(dst, positive), uint64(n.wholeDigits())^1<<63)
	dst = append(append(dst, strings.TrimRight(n.digits, "0")...), 0)
	for i := start; n.negative && i < len(dst); i++ {
		dst[i] = ^dst[i]
	}
	return dst
}

// Contains reports whether a normalized tree has all that another has. It reports
// each step to work, and stops if that fails.
func Contains(whole, part Node, work func(steps int) error) (bool, error) {
	if whole.Kind == Array && part.IsScalar() {
		part = Node{Kind: Array, Items: []Node{part}}
	}
	s := containment{work: work}
	holds := s.holds(whole, part)
	return holds, s.err
}

type containment struct {
	work func(steps int) error
	err  error
}

func (s *containment) holds(whole, part Node) bool {
	const stepCost = 32
	if s.err == nil {
		s.err = s.work(stepCost + len(whole.Text))
	}
	switch {
	case s.err != nil || whole.Kind != part.Kind:
		return false
	case whole.Kind == Number && whole.Text != part.Text:
		return bytes.Equal(appendKey(nil, whole), appendKey(nil, part))
	}
	for i, wanted := range part.Items {
		candidates := whole.Items
		if whole.Kind == Object {
			at, found := slices.BinarySearchFunc(whole.Keys, part.Keys[i], compareKeys)
			if !found {
				return false
			}
			candidates = candidates[at : at+1]
		}
		if !slices.ContainsFunc(candidates, func(item Node) bool { return s.holds(item, wanted) }) {
			return false
		}
	}
	return whole.Text == part.Text
}
