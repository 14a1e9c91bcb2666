// Package collation orders Unicode text as its bytes sort in a code page, so
// that reports keep the order that they had on the mainframe. SQL's COLLATE and
// collation descriptors share it.
//
// The shorter of two texts counts as padded with the page's blank. Characters
// that the page lacks sort after all that it has, by code point.
package collation

import (
	"bytes"
	"sync"
	"unicode/utf8"

	"github.com/invertadb/inverta/internal/codepage"
)

// Order is the order of one code page. It is immutable, and each page has
// exactly one, so pointers can be compared.
type Order struct {
	page  *codepage.Page
	blank byte
	// Only an order [OfLabels] has these.
	labels []string
	name   string
}

var orders sync.Map // *codepage.Page, or the name of some labels, to *Order

// Lookup returns the order of a built-in code page, such as "ebcdic" or "cp273".
func Lookup(name string) (*Order, error) {
	if order := labelsNamed(name); order != nil {
		return order, nil
	}
	page, err := codepage.Lookup(name)
	if err != nil {
		return nil, err
	}
	order, _ := orders.LoadOrStore(page, &Order{page: page, blank: page.Blank()})
	return order.(*Order), nil
}

// String returns a name that Lookup accepts.
func (o *Order) String() string {
	if o.HasLabels() {
		return o.name
	}
	return o.page.String()
}

// Compare returns -1, 0 or 1 as a sorts before, with or after b.
func (o *Order) Compare(a, b string) int {
	if a == b {
		return 0
	}
	return bytes.Compare(o.AppendKey(nil, []byte(a)), o.AppendKey(nil, []byte(b)))
}

// In a key, each blank is followed by what comes after its run of blanks.
const (
	lowerFollows   = 1
	nothingFollows = 2
	higherFollows  = 3
)

// AppendKey appends the key of a text. Keys compare as bytes the way Compare
// compares their texts, and none is a prefix of another.
func (o *Order) AppendKey(dst, text []byte) []byte {
	if o.HasLabels() {
		return o.appendLabelKey(dst, text)
	}
	codes := o.appendCodes(make([]byte, 0, len(text)), text)
	blanks := 0
	for _, code := range codes {
		if code == o.blank {
			blanks++
			continue
		}
		follows := byte(higherFollows)
		if code < o.blank {
			follows = lowerFollows
		}
		for ; blanks > 0; blanks-- {
			dst = append(dst, o.blank, follows)
		}
		dst = append(dst, code)
	}
	return append(dst, o.blank, nothingFollows)
}

// The highest byte introduces either itself or a character that the page lacks.
const (
	highest = 0xFF
	itself  = 0
	lacking = 1
)

// appendCodes appends the bytes that a text has in the page.
func (o *Order) appendCodes(dst, text []byte) []byte {
	if encoded, err := o.page.Encode(dst, text); err == nil && bytes.IndexByte(encoded, highest) < 0 {
		return encoded
	}
	// Runs are encoded whole, since a page may shift between single and double bytes.
	start := 0
	for at := 0; at < len(text); {
		_, size := utf8.DecodeRune(text[at:])
		character := text[at : at+size]
		if _, err := o.page.Encode(nil, character); err != nil {
			dst = o.appendRun(dst, text[start:at])
			dst = append(append(dst, highest, lacking), character...)
			dst = append(dst, highest) // so that its last byte is not taken for padding
			start = at + size
		}
		at += size
	}
	return o.appendRun(dst, text[start:])
}

// appendRun appends the bytes of characters that the page has.
func (o *Order) appendRun(dst, text []byte) []byte {
	encoded, _ := o.page.Encode(nil, text) // each character has been tried
	for _, code := range encoded {
		dst = append(dst, code)
		if code == highest {
			dst = append(dst, itself)
		}
	}
	return dst
}
