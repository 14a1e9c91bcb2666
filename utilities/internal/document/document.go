// Package document stands between the text formats and records. JSON, YAML and
// CSV are each parsed into a Document, a tree of keys and untyped values; this
// package alone knows how such a tree names fields and spells their values.
package document

import (
	"fmt"
	"iter"

	"github.com/invertadb/inverta/utilities/internal/stream"
)

// Limits of one document.
const (
	MaxDepth = 32
	MaxNodes = 1 << 22
)

// ErrTooComplex is the error for a document beyond the limits.
var ErrTooComplex = fmt.Errorf("the record has more than %d values, or nests deeper than %d", MaxNodes, MaxDepth)

// Kind is the type that the file's syntax gives a node.
type Kind uint8

// The kinds of node.
const (
	Null   Kind = iota
	String      // any bytes
	Number      // digits with an optional minus, decimal point and exponent
	Bool        // true or false
	Cell        // of a CSV file: a String that a spreadsheet may have written
	List
	Object
)

func (k Kind) String() string {
	return [...]string{"null", "text", "a number", "a truth value", "text", "a list", "an object"}[k]
}

// Node is a value. The nodes inside a List or Object follow it in the document.
type Node struct {
	Kind   Kind
	Key    []byte // if its parent is an Object
	Text   []byte
	Offset int // in the document's Source
	inside int // the number of nodes inside it, at any depth
}

// Document is one record or row. Its memory is reused for the next.
type Document struct {
	Position stream.Position
	Source   []byte
	Nodes    []Node // the first is the root
	Scratch  []byte // room for texts that are not part of Source
	// Misshapen is set for a row with too few or too many cells. It comes with a
	// fault, and yet with the Nodes of the cells that have a column.
	Misshapen bool
}

// Reader parses the documents of one file.
type Reader interface {
	// Read replaces d with the next document. Its errors are those of [stream.Reader].
	Read(d *Document) error
	Warnings() []string
}

// Writer prints the documents of one file.
type Writer interface {
	Write(d *Document) error
	// Close ends the file and flushes it; the underlying writer stays open.
	Close() error
}

// Reset removes all nodes.
func (d *Document) Reset() { d.Nodes, d.Scratch, d.Misshapen = d.Nodes[:0], d.Scratch[:0], false }

// Add appends a node and returns its index.
func (d *Document) Add(n Node) int {
	d.Nodes = append(d.Nodes, n)
	return len(d.Nodes) - 1
}

// Keep copies text into the document's memory.
func (d *Document) Keep(text string) []byte {
	d.Scratch = append(d.Scratch, text...)
	return d.Scratch[len(d.Scratch)-len(text):]
}

// End puts the nodes added since a List or Object inside it.
func (d *Document) End(parent int) { d.Nodes[parent].inside = len(d.Nodes) - parent - 1 }

// IsEmpty reports whether no node is inside n.
func (n *Node) IsEmpty() bool { return n.inside == 0 }

// Children yields the position from 1, and the index, of each node directly in parent.
func (d *Document) Children(parent int) iter.Seq2[int, int] {
	return func(yield func(position, index int) bool) {
		last := parent + d.Nodes[parent].inside
		for n, i := 1, parent+1; i <= last && yield(n, i); n++ {
			i += 1 + d.Nodes[i].inside
		}
	}
}

// Fault returns the error for a field, key or column at an offset in Source.
func (d *Document) Fault(name string, offset int, err error) *stream.Fault {
	return &stream.Fault{
		Position: d.Position,
		Field:    name,
		Line:     d.Position.Line + stream.CountLines(d.Source[:offset]),
		Offset:   d.Position.Offset + int64(offset),
		Err:      err,
	}
}

// SyntaxFault returns the error for a place in Source that belongs to no field.
func (d *Document) SyntaxFault(offset int, err error) *stream.Fault {
	fault := d.Fault("", offset, err)
	fault.Err = fmt.Errorf("at line %d, byte offset %d: %w", fault.Line, fault.Offset, err)
	return fault
}

// Root checks that the document is an Object.
func (d *Document) Root() error {
	if kind := d.Nodes[0].Kind; kind != Object {
		return d.Fault("", 0, fmt.Errorf("a record must be an object of names and values, not %s", kind))
	}
	return nil
}

// IsNumber reports whether text is what a Number node holds.
func IsNumber(text []byte) bool {
	digits := func() int {
		n := len(text)
		for len(text) > 0 && text[0] >= '0' && text[0] <= '9' {
			text = text[1:]
		}
		return n - len(text)
	}
	skip := func(a, b byte) bool {
		found := len(text) > 0 && (text[0] == a || text[0] == b)
		if found {
			text = text[1:]
		}
		return found
	}
	if skip('-', '-'); digits() == 0 || skip('.', '.') && digits() == 0 {
		return false
	}
	if skip('e', 'E') {
		if skip('+', '-'); digits() == 0 {
			return false
		}
	}
	return len(text) == 0
}
