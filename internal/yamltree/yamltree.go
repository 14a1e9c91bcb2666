// Package yamltree bounds the memory of parsed YAML. The library's tree takes a
// hundred times the bytes of a short value, and aliases multiply that.
package yamltree

import (
	"fmt"

	"gopkg.in/yaml.v3"
)

// The limits of what is parsed at once.
const (
	MaxValues = 1 << 20
	// MaxAliased and MaxAliasedBytes limit what all aliases together stand for.
	MaxAliased      = 100_000
	MaxAliasedBytes = 16 << 20
)

// ErrAliases is the error for aliases beyond the limits.
var ErrAliases = fmt.Errorf("its aliases stand for more than %d values or %d MB; write the values out", MaxAliased, MaxAliasedBytes>>20)

// CountValues returns, without parsing, about the most values that text can
// have. Each follows a mark, though a mark may also be part of a value.
func CountValues(text []byte) (n int) {
	for i, c := range text {
		switch c {
		case ',', '[', '{':
			n++
		case '-', ':', '?':
			if i+1 == len(text) || text[i+1] <= ' ' {
				n++
			}
		}
	}
	return n
}

// Parse returns the tree of a document that is read whole, such as a definition,
// with each alias replaced by the node that it stands for.
func Parse(text []byte) (*yaml.Node, error) {
	if CountValues(text) > MaxValues {
		return nil, fmt.Errorf("the YAML has more than the limit of %d values", MaxValues)
	}
	root := new(yaml.Node)
	if err := yaml.Unmarshal(text, root); err != nil {
		return nil, err
	}
	if err := CheckAliases(root); err != nil {
		return nil, err
	}
	resolve(root)
	return root, nil
}

func resolve(n *yaml.Node) {
	for i, child := range n.Content {
		if child.Kind == yaml.AliasNode {
			n.Content[i] = child.Alias
		} else {
			resolve(child)
		}
	}
}

// CheckAliases returns [ErrAliases] if the aliases in a tree pass the limits, as
// one that refers to a node around itself does.
func CheckAliases(root *yaml.Node) error {
	var values, size int
	var fits func(n *yaml.Node, aliased bool) bool
	fits = func(n *yaml.Node, aliased bool) bool {
		if aliased {
			values, size = values+1, size+len(n.Value)
		}
		if values > MaxAliased || size > MaxAliasedBytes {
			return false
		}
		if n.Kind == yaml.AliasNode {
			return fits(n.Alias, true)
		}
		for _, child := range n.Content {
			if !fits(child, aliased) {
				return false
			}
		}
		return true
	}
	if !fits(root, false) {
		return ErrAliases
	}
	return nil
}
