package jsontree

import (
	"fmt"
	"strings"
)

// Style is a way to lay out a tree.
type Style struct {
	comma, colon string
	indent       string // if it is set, each item has a line
}

// The styles.
var (
	Compact = Style{comma: ",", colon: ":"}
	Spaced  = Style{comma: ", ", colon: ": "} // that of JSONB
	Pretty  = Style{comma: ",", colon: ": ", indent: "    "}
)

// Format returns a tree as text.
func (s Style) Format(n Node) string { return string(s.append(nil, n, 0)) }

// Indentation returns how many blanks Format would put at the starts of lines, at most.
func (s Style) Indentation(n Node) int { return len(s.indent) * 2 * depths(n, 0) }

func depths(n Node, depth int) int {
	sum := depth
	for _, item := range n.Items {
		sum += depths(item, depth+1)
	}
	return sum
}

func (s Style) append(dst []byte, n Node, depth int) []byte {
	brackets := "[]"
	switch n.Kind {
	case Null:
		return append(dst, "null"...)
	case String:
		return AppendString(dst, n.Text)
	case Number, Boolean:
		return append(dst, n.Text...)
	case Object:
		brackets = "{}"
	}
	dst = append(dst, brackets[0])
	for i, item := range n.Items {
		if i > 0 {
			dst = append(dst, s.comma...)
		}
		dst = s.newLine(dst, depth+1)
		if n.Kind == Object {
			dst = append(AppendString(dst, n.Keys[i]), s.colon...)
		}
		dst = s.append(dst, item, depth+1)
	}
	return append(s.newLine(dst, depth), brackets[1])
}

func (s Style) newLine(dst []byte, depth int) []byte {
	if s.indent == "" {
		return dst
	}
	return append(append(dst, '\n'), strings.Repeat(s.indent, depth)...)
}

// AppendString appends a text as a JSON string.
func AppendString(dst []byte, text string) []byte {
	dst = append(dst, '"')
	for i := range len(text) {
		c := text[i]
		if c >= ' ' && c != '"' && c != '\\' {
			dst = append(dst, c)
		} else if at := strings.IndexByte(escaped, c); at >= 0 {
			dst = append(dst, '\\', letters[at])
		} else {
			dst = fmt.Appendf(dst, `\u%04x`, c)
		}
	}
	return append(dst, '"')
}
