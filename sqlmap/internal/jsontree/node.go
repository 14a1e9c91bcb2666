// Package jsontree reads, compares, changes and writes JSON as PostgreSQL does.
//
// A tree that Parse returns has the text as it was written: keys keep their order
// and may repeat, and numbers keep their spelling. Normalize makes of it what
// JSONB keeps. No number is ever turned into a float.
package jsontree

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Kind is the kind of a node. Kinds sort in this order.
type Kind uint8

// The kinds.
const (
	Null Kind = iota
	String
	Number
	Boolean
	Array
	Object
)

func (k Kind) String() string {
	return [...]string{"null", "string", "number", "boolean", "array", "object"}[k]
}

// Node is a JSON value. The zero Node is null. No function changes a node that it is given.
type Node struct {
	Kind Kind
	// Text holds the characters of a string, or the spelling of a number or a boolean.
	Text string
	// Source is the text from which the node was parsed, if it was.
	Source string
	// Items holds the elements of an array, or the values of an object's Keys.
	Items []Node
	Keys  []string
}

// IsScalar reports whether n is neither an array nor an object.
func (n Node) IsScalar() bool { return n.Kind < Array }

// Member returns the last value of a key in an object.
func (n Node) Member(key string) (Node, bool) {
	for i, own := range slices.Backward(n.Keys) {
		if own == key {
			return n.Items[i], true
		}
	}
	return Node{}, false
}

// Element returns an element of an array. A negative index counts from the end.
func (n Node) Element(index int64) (Node, bool) {
	if index < 0 {
		index += int64(len(n.Items))
	}
	if n.Kind != Array || index < 0 || index >= int64(len(n.Items)) {
		return Node{}, false
	}
	return n.Items[index], true
}

// Child returns what one step of a path leads to: a key, or an index as text.
func (n Node) Child(step string) (Node, bool) {
	if n.Kind != Array {
		return n.Member(step)
	}
	index, isIndex := parseIndex(step)
	if !isIndex {
		return Node{}, false
	}
	return n.Element(index)
}

func parseIndex(step string) (int64, bool) {
	index, err := strconv.ParseInt(strings.TrimLeft(step, " "), 10, 32)
	return index, err == nil
}

// Has reports whether a text is a key of an object, a string in an array, or n itself.
func (n Node) Has(text string) bool {
	isText := func(n Node) bool { return n.Kind == String && n.Text == text }
	if n.Kind == Array {
		return slices.ContainsFunc(n.Items, isText)
	}
	return isText(n) || slices.Contains(n.Keys, text)
}

// compareKeys puts shorter keys first.
func compareKeys(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b)) }

// sorted returns an object with the last value of each key, in the order of the keys.
func (n Node) sorted() Node {
	order := make([]int, len(n.Keys))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(compareKeys(n.Keys[a], n.Keys[b]), cmp.Compare(b, a)) })
	order = slices.CompactFunc(order, func(a, b int) bool { return n.Keys[a] == n.Keys[b] })
	object := Node{Kind: Object, Keys: make([]string, len(order)), Items: make([]Node, len(order))}
	for i, at := range order {
		object.Keys[i], object.Items[i] = n.Keys[at], n.Items[at]
	}
	return object
}
