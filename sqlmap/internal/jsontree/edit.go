package jsontree

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// The functions of this file take normalized trees and return such.

// Concat joins two objects, of which the second wins, or else two arrays. There,
// any other value counts as an array of itself.
func Concat(a, b Node) Node {
	if a.Kind == Object && b.Kind == Object {
		return Node{Kind: Object, Keys: slices.Concat(a.Keys, b.Keys), Items: slices.Concat(a.Items, b.Items)}.sorted()
	}
	elements := func(n Node) []Node {
		if n.Kind == Array {
			return n.Items
		}
		return []Node{n}
	}
	return Node{Kind: Array, Items: slices.Concat(elements(a), elements(b))}
}

// filter returns an array or an object with the items at some of its positions.
func (n Node) filter(keeps func(at int) bool) Node {
	kept := Node{Kind: n.Kind}
	for i, item := range n.Items {
		if !keeps(i) {
			continue
		}
		kept.Items = append(kept.Items, item)
		if n.Kind == Object {
			kept.Keys = append(kept.Keys, n.Keys[i])
		}
	}
	return kept
}

// Without returns an object without some keys, or an array without those strings.
func (n Node) Without(texts map[string]bool) Node {
	return n.filter(func(at int) bool {
		if n.Kind == Object {
			return !texts[n.Keys[at]]
		}
		return n.Items[at].Kind != String || !texts[n.Items[at].Text]
	})
}

// StripNulls returns a tree, which need not be normalized, without the keys whose values are null.
func StripNulls(n Node) Node {
	if n.IsScalar() {
		return n
	}
	stripped := n.filter(func(at int) bool { return n.Kind == Array || n.Items[at].Kind != Null })
	for i, item := range stripped.Items {
		stripped.Items[i] = StripNulls(item)
	}
	return stripped
}

// Change is what Edit does at the end of a path.
type Change uint8

// The changes.
const (
	Delete       Change = iota
	Replace             // only what is there
	Set                 // replaces, or adds
	InsertBefore        // a key that is there is an error
	InsertAfter
	Assign // is Set that also makes the path, and fills a gap in an array with nulls
)

// Edit returns a tree that is changed at the end of a path. Unless the change is
// Assign, a path that leads nowhere changes nothing.
func Edit(n Node, path []string, change Change, value Node) (Node, error) {
	switch {
	case len(path) == 0:
		return n, nil
	case len(path) > MaxDepth:
		return n, errDeep
	case n.IsScalar() && change == Assign:
		return n, sqlerr.New(sqlerr.InvalidParameterValue, "a JSON %s has no part %q to assign to", n.Kind, path[0])
	case n.IsScalar():
		return n, nil
	}
	at, found, err := n.locate(path[0])
	if err != nil {
		return n, err
	}
	n = Node{Kind: n.Kind, Keys: slices.Clone(n.Keys), Items: slices.Clone(n.Items)}
	switch last := len(path) == 1; {
	case found && last:
		return n.changeItem(at, change, value)
	case found:
		n.Items[at], err = Edit(n.Items[at], path[1:], change, value)
		return n, err
	case change == Assign:
		return n.assignMissing(at, path, value)
	case last && change >= Set:
		return n.insert(max(0, min(at, len(n.Items))), path[0], value), nil
	}
	return n, nil
}

// locate returns the position at which a step of a path is or would be.
func (n Node) locate(step string) (at int, found bool, err error) {
	if n.Kind == Object {
		at, found = slices.BinarySearchFunc(n.Keys, step, compareKeys)
		return at, found, nil
	}
	index, isIndex := parseIndex(step)
	if !isIndex {
		return 0, false, sqlerr.New(sqlerr.InvalidTextRepresentation, "the path has %q where an array needs an integer", step)
	}
	at = int(index)
	if at < 0 {
		at += len(n.Items)
	}
	return at, at >= 0 && at < len(n.Items), nil
}

// The methods below may change the slices of n, which Edit has copied.

func (n Node) insert(at int, key string, value Node) Node {
	if n.Kind == Object {
		n.Keys = slices.Insert(n.Keys, at, key)
	}
	n.Items = slices.Insert(n.Items, at, value)
	return n
}

func (n Node) changeItem(at int, change Change, value Node) (Node, error) {
	switch {
	case change == Delete:
		return n.filter(func(i int) bool { return i != at }), nil
	case change != InsertBefore && change != InsertAfter:
		n.Items[at] = value
		return n, nil
	case n.Kind == Object:
		return n, sqlerr.New(sqlerr.InvalidParameterValue, "the object has the key %q already", n.Keys[at]).WithHint("jsonb_set replaces its value")
	case change == InsertAfter:
		at++
	}
	return n.insert(at, "", value), nil
}

func (n Node) assignMissing(at int, path []string, value Node) (_ Node, err error) {
	const longestGap = MaxNodes / MaxDepth
	switch {
	case at < 0:
		return n, sqlerr.New(sqlerr.InvalidParameterValue, "the index %s lies before the start of the array", path[0])
	case at > len(n.Items)+longestGap:
		return n, sqlerr.New(sqlerr.ProgramLimitExceeded, "the index %s lies more than %d past the end of the array", path[0], longestGap)
	case len(path) > 1:
		if value, err = Edit(ContainerFor(path[1]), path[1:], Assign, value); err != nil {
			return n, err
		}
	}
	n.Items = append(n.Items, make([]Node, max(0, at-len(n.Items)))...)
	return n.insert(at, path[0], value), nil
}

// ContainerFor returns an empty array for a step of a path that is an integer, and else an empty object.
func ContainerFor(step string) Node {
	if _, isIndex := parseIndex(step); isIndex {
		return Node{Kind: Array}
	}
	return Node{Kind: Object}
}
