// Package yamlfile reads and writes YAML, a document at a time.
//
// The YAML library parses only whole documents, so the reader cuts a top-level
// sequence into its items and parses each alone. Memory then depends on the
// largest record, and an alias cannot reach into another record.
package yamlfile

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/internal/yamltree"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// Reader is a [document.Reader] of a sequence of mappings, or of YAML documents
// that are each a mapping.
type Reader struct {
	in     *stream.Window
	number int64

	piece   []byte          // the text last parsed
	start   stream.Position // of piece
	lines   []int           // the offset in piece of each of its lines
	pending []*yaml.Node    // its records not yet read
	last    struct{ line, column, offset int }
}

// NewReader returns a reader of UTF-8 text.
func NewReader(source io.Reader) *Reader { return &Reader{in: stream.NewWindow(source)} }

// Warnings implements [document.Reader].
func (r *Reader) Warnings() []string { return nil }

// Read implements [document.Reader].
func (r *Reader) Read(d *document.Document) error {
	r.number++
	d.Reset()
	for len(r.pending) == 0 {
		err := r.cutPiece()
		d.Position, d.Source = r.start, r.piece
		if errors.Is(err, io.EOF) {
			return err
		}
		if err != nil {
			return stream.Fatal(d.Position, "%w", err)
		}
		if err := r.parsePiece(); err != nil {
			return d.Fault("", 0, err)
		}
	}
	root := r.pending[0]
	r.pending = r.pending[1:]
	from, to := r.offsetOf(root), len(r.piece)
	if len(r.pending) > 0 {
		to = max(from, r.offsetOf(r.pending[0]))
	}
	d.Source = r.piece[from:to]
	d.Position = stream.Position{Record: r.number, Line: r.start.Line + int64(root.Line) - 1, Offset: r.start.Offset + int64(from)}
	return r.add(d, nil, root, 0)
}

// cutPiece takes the next item of a block sequence, or else the next document.
func (r *Reader) cutPiece() error {
	line := r.in.LineAt(0)
	for len(line) > 0 && isFiller(line) {
		r.in.SkipText(len(line))
		line = r.in.LineAt(0)
	}
	r.start = stream.Position{Record: r.number, Line: r.in.Line(), Offset: r.in.Offset()}
	if len(line) == 0 {
		return cmp.Or(r.in.Err(), io.EOF)
	}
	indent, size, values := itemIndent(line), 0, 0
	r.lines, r.last.line = r.lines[:0], 0
	for size == 0 || len(line) > 0 && !isMarker(line) && (indent < 0 || itemIndent(line) != indent) {
		r.lines = append(r.lines, size)
		size += len(line)
		values += yamltree.CountValues(line)
		if most := r.maxValues(); values > most || len(r.lines) > most {
			return fmt.Errorf("more than %d values or lines would be parsed at once; write the records as a block sequence, or as JSON", most)
		}
		line = r.in.LineAt(size)
	}
	if err := r.in.Err(); err != nil && len(line) == 0 {
		return err
	}
	r.piece = r.in.Bytes()[:size]
	r.in.SkipText(size)
	return nil
}

// maxValues limits what is parsed at once, and grows with the limit of a record.
func (r *Reader) maxValues() int {
	return yamltree.MaxValues * max(r.in.Limit()/stream.LargeRecordLimit, 1)
}

// isFiller reports whether a line between records holds no part of one.
func isFiller(line []byte) bool {
	if isMarker(line) {
		line = line[len("---"):]
	}
	rest := bytes.TrimSpace(line)
	return len(rest) == 0 || rest[0] == '#' || line[0] == '%'
}

func isMarker(line []byte) bool { return startsWithWord(line, "---") || startsWithWord(line, "...") }

// itemIndent returns the indentation of a line that starts a sequence item, or -1.
func itemIndent(line []byte) int {
	if rest := bytes.TrimLeft(line, " "); startsWithWord(rest, "-") {
		return len(line) - len(rest)
	}
	return -1
}

func startsWithWord(line []byte, word string) bool {
	rest, ok := bytes.CutPrefix(line, []byte(word))
	return ok && (len(rest) == 0 || rest[0] <= ' ')
}

var errorLine = lazy.Regexp(`^yaml: (?:line (\d+): )?`)

func (r *Reader) parsePiece() error {
	var root, further yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(r.piece))
	err := decoder.Decode(&root)
	if err == nil {
		// Text that ends the first node early is only noticed by reading on.
		if err = decoder.Decode(&further); err == nil {
			err = errors.New("text follows the end of the record")
		}
	}
	if !errors.Is(err, io.EOF) {
		return r.explain(err)
	}
	if err := yamltree.CheckAliases(&root); err != nil {
		return err
	}
	r.pending = root.Content
	if len(r.pending) > 0 && r.pending[0].Kind == yaml.SequenceNode {
		r.pending = r.pending[0].Content
	}
	return nil
}

// explain restates the library's error with the line number in the file.
func (r *Reader) explain(err error) error {
	message := errorLine().ReplaceAllString(err.Error(), "")
	if strings.HasPrefix(message, "unknown anchor") {
		message += "; an alias must refer to an anchor in its own record"
	}
	if match := errorLine().FindStringSubmatch(err.Error()); match != nil && match[1] != "" {
		line, _ := strconv.ParseInt(match[1], 10, 64)
		return fmt.Errorf("bad YAML near line %d: %s", r.start.Line+line-1, message)
	}
	return fmt.Errorf("bad YAML: %s", message)
}

// offsetOf turns a node's line and column into an offset in the piece. It goes
// on from the node before, so that one long line is not walked again and again.
func (r *Reader) offsetOf(n *yaml.Node) int {
	at := &r.last
	if line := min(max(n.Line, 1), len(r.lines)); line != at.line || n.Column < at.column {
		at.line, at.column, at.offset = line, 1, r.lines[line-1]
	}
	for ; at.column < n.Column && at.offset < len(r.piece); at.column++ {
		_, size := utf8.DecodeRune(r.piece[at.offset:])
		at.offset += size
	}
	return at.offset
}

func (r *Reader) add(d *document.Document, key []byte, n *yaml.Node, depth int) error {
	offset := r.offsetOf(n) - int(d.Position.Offset-r.start.Offset)
	node := document.Node{Key: key, Offset: min(max(offset, 0), len(d.Source))}
	if depth > document.MaxDepth || len(d.Nodes) >= document.MaxNodes {
		return d.SyntaxFault(node.Offset, document.ErrTooComplex)
	}
	switch n.Kind {
	case yaml.AliasNode:
		return r.add(d, key, n.Alias, depth+1)
	case yaml.ScalarNode:
		var err error
		if node.Kind, node.Text, err = scalar(d, n); err != nil {
			return d.Fault(string(key), node.Offset, err)
		}
		d.Add(node)
		return nil
	}
	node.Kind = document.List
	if n.Kind == yaml.MappingNode {
		node.Kind = document.Object
	}
	parent := d.Add(node)
	for i := 0; i < len(n.Content); i++ {
		var name []byte
		if node.Kind == document.Object {
			name, i = d.Keep(n.Content[i].Value), i+1
		}
		if err := r.add(d, name, n.Content[i], depth+1); err != nil {
			return err
		}
	}
	d.End(parent)
	return nil
}

// scalar keeps a value's text as written, so that a text field gets NO and 0625
// rather than false and 405.
func scalar(d *document.Document, n *yaml.Node) (document.Kind, []byte, error) {
	text := d.Keep(n.Value)
	switch tag := n.ShortTag(); {
	case tag == "!!null":
		return document.Null, nil, nil
	case tag == "!!binary":
		data, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(n.Value), ""))
		return document.String, data, err
	case (tag == "!!int" || tag == "!!float") && document.IsNumber(text):
		return document.Number, text, nil
	}
	return document.String, text, nil
}
