package jsontree

import (
	"strconv"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
)

// Path is a JSON path that has only accessors, such as $.crew[0].name. It is
// followed in lax mode: what is missing gives nothing, a key is looked up in each
// element of an array, and any other value counts as an array of itself.
type Path []func(Node) []Node

var accessor = lazy.Regexp(`^\s*(?:\.\s*([\pL_][\pL\d_]*|\*|"(?:[^"\\]|\\.)*")|\[\s*(\d{1,9}|\*|last)\s*\])`)

// ParsePath reads a path as far as it can, and returns what is left.
func ParsePath(text string) (path Path, rest string, whole bool) {
	rest, rooted := strings.CutPrefix(strings.TrimPrefix(strings.TrimSpace(text), "lax "), "$")
	if !rooted {
		return nil, rest, false
	}
	for rest != "" {
		match := accessor().FindStringSubmatch(rest)
		if match == nil {
			return nil, rest, false
		}
		switch key, index := match[1], match[2]; {
		case index != "":
			path = append(path, elements(index))
		case key == "*":
			path = append(path, inObjects(func(n Node) []Node { return n.Items }))
		case key[0] == '"':
			quoted, err := Parse(key)
			if err != nil {
				return nil, rest, false
			}
			path = append(path, members(quoted.Text))
		default:
			path = append(path, members(key))
		}
		rest = rest[len(match[0]):]
	}
	return path, "", true
}

// Find returns the parts of a tree that the path leads to. Work is told of each step, and may end the search.
func (p Path) Find(root Node, work func(steps int) error) ([]Node, error) {
	found := []Node{root}
	for _, step := range p {
		var next []Node
		for _, n := range found {
			if err := work(1 + len(n.Items)); err != nil {
				return nil, err
			}
			next = append(next, step(n)...)
		}
		found = next
	}
	return found, nil
}

func asArray(n Node) []Node {
	if n.Kind == Array {
		return n.Items
	}
	return []Node{n}
}

func elements(index string) func(Node) []Node {
	position, _ := strconv.Atoi(index) // for any other than the two words
	return func(n Node) []Node {
		switch items := asArray(n); {
		case index == "*":
			return items
		case index == "last":
			return items[max(len(items)-1, 0):]
		case position < len(items):
			return items[position : position+1]
		}
		return nil
	}
}

func members(key string) func(Node) []Node {
	return inObjects(func(n Node) []Node {
		if member, found := n.Member(key); found {
			return []Node{member}
		}
		return nil
	})
}

func inObjects(take func(Node) []Node) func(Node) []Node {
	return func(n Node) (found []Node) {
		for _, item := range asArray(n) {
			if item.Kind == Object {
				found = append(found, take(item)...)
			}
		}
		return found
	}
}
