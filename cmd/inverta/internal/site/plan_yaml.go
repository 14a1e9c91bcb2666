package site

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"gopkg.in/yaml.v3"

	"github.com/invertadb/inverta/internal/textfile"
)

const maxPlanSize = 16 << 20

const planHeading = `A plan for inverta import. Each entry of "files" is one load: its input, and any flags of
inverta load without their dashes. Paths start at "folder", and that at this file's own.
An entry with a "problem" is not loaded: mend it, and delete that key.`

// Write writes the plan as YAML for a file in the folder dir.
func (p *Plan) Write(out io.Writer, dir string) error {
	files, unpaired := &yaml.Node{Kind: yaml.SequenceNode}, &yaml.Node{Kind: yaml.SequenceNode}
	for _, e := range p.Entries {
		files.Content = append(files.Content, e.node())
	}
	for _, l := range p.Unpaired {
		unpaired.Content = append(unpaired.Content, mapping(scalar("path"), scalar(l.Path), scalar("reason"), scalar(l.Reason)))
	}
	folder, err := folderFrom(dir, p.Folder)
	if err != nil {
		return err
	}
	root := mapping(scalar("folder"), scalar(folder), scalar("files"), files, scalar("unpaired"), unpaired)
	root.HeadComment = planHeading
	encoder := yaml.NewEncoder(out)
	encoder.SetIndent(2)
	return errors.Join(encoder.Encode(root), encoder.Close())
}

// folderFrom returns a relative path to a folder in or below dir, since the two
// are likely to move together, and an absolute one to any other.
func folderFrom(dir, folder string) (string, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	if folder, err = filepath.Abs(folder); err != nil {
		return "", err
	}
	if relative, err := filepath.Rel(dir, folder); err == nil && filepath.IsLocal(relative) {
		folder = relative
	}
	return filepath.ToSlash(folder), nil
}

func scalar(text string) *yaml.Node {
	node := &yaml.Node{Kind: yaml.ScalarNode, Value: text}
	if node.ShortTag() == "!!null" {
		node.Tag = "!!str"
	}
	return node
}

func mapping(content ...*yaml.Node) *yaml.Node {
	return &yaml.Node{Kind: yaml.MappingNode, Content: content}
}

func (e *Entry) node() *yaml.Node {
	node := mapping(scalar("input"), scalar(e.Input))
	for _, note := range e.Notes {
		// A file's name in a note must not end the comment.
		words := strings.FieldsFunc(strings.ToValidUTF8(note, "?"), func(r rune) bool { return !unicode.IsPrint(r) })
		node.HeadComment += strings.Join(words, " ") + "\n"
	}
	node.HeadComment = strings.TrimSpace(node.HeadComment)
	for i, s := range e.Settings {
		last := len(node.Content) - 1
		switch {
		case i == 0 || s.Flag != e.Settings[i-1].Flag:
			node.Content = append(node.Content, scalar(s.Flag), scalar(s.Value))
		case node.Content[last].Kind == yaml.SequenceNode:
			node.Content[last].Content = append(node.Content[last].Content, scalar(s.Value))
		default:
			node.Content[last] = &yaml.Node{Kind: yaml.SequenceNode, Content: []*yaml.Node{node.Content[last], scalar(s.Value)}}
		}
	}
	if e.Problem != "" {
		node.Content = append(node.Content, scalar("problem"), scalar(e.Problem))
	}
	return node
}

// ReadPlan reads the YAML of a file in the folder dir. It refuses whatever it
// does not know, and names the line.
func ReadPlan(in io.Reader, dir string, loader Loader) (*Plan, error) {
	text, err := textfile.ReadAll(in, maxPlanSize)
	if err != nil {
		return nil, err
	}
	var document, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, errors.New("the plan is empty")
	} else if err != nil {
		return nil, err
	}
	if err := decoder.Decode(&second); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	} else if err == nil && second.Content[0].ShortTag() != "!!null" {
		return nil, faultAt(&second, "a plan is one YAML document, and here starts another")
	}
	p := &Plan{Folder: dir}
	err = eachKey(document.Content[0], func(key, value *yaml.Node) error {
		switch key.Value {
		case "folder":
			folder, err := textOf(key, value)
			p.Folder = p.path(folder)
			return err
		case "files":
			return eachItem(key, value, func(item *yaml.Node) error { return p.readEntry(item, loader) })
		case "unpaired":
			return eachItem(key, value, p.readLeftover)
		}
		return faultAt(key, "unknown key %q; a plan has folder, files and unpaired", key.Value)
	})
	return p, err
}

func (p *Plan) readEntry(node *yaml.Node, loader Loader) error {
	e := Entry{Line: node.Line}
	err := eachKey(node, func(key, value *yaml.Node) (err error) {
		switch {
		case key.Value == "input":
			e.Input, err = textOf(key, value)
		case key.Value == "problem":
			e.Problem, err = textOf(key, value)
		case value.Kind == yaml.SequenceNode && len(value.Content) > 0:
			if len(value.Content) > 1 && !slices.Contains(listFlags, key.Value) {
				return faultAt(key, "%s takes one value, not a list", key.Value)
			}
			err = eachItem(key, value, func(item *yaml.Node) error { return e.readSetting(key, item, loader) })
		default:
			err = e.readSetting(key, value, loader)
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case e.Input == "":
		return faultAt(node, "the entry has no input")
	case e.Problem == "" && e.value("file") == "":
		return faultAt(node, "the entry has no file, which is a number or a name")
	}
	p.Entries = append(p.Entries, e)
	return nil
}

func (e *Entry) readSetting(key, value *yaml.Node, loader Loader) error {
	text, err := textOf(key, value)
	if err != nil {
		return err
	}
	s := Setting{key.Value, text, key.Line}
	if err := loader.Check(s); err != nil {
		return faultAt(key, "%w", err)
	}
	e.Settings = append(e.Settings, s)
	return nil
}

func (p *Plan) readLeftover(node *yaml.Node) error {
	var l Leftover
	err := eachKey(node, func(key, value *yaml.Node) (err error) {
		switch key.Value {
		case "path":
			l.Path, err = textOf(key, value)
		case "reason":
			l.Reason, err = textOf(key, value)
		default:
			err = faultAt(key, "unknown key %q; what is unpaired has a path and a reason", key.Value)
		}
		return err
	})
	p.Unpaired = append(p.Unpaired, l)
	return err
}

func faultAt(node *yaml.Node, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", node.Line, fmt.Errorf(format, args...))
}

func eachKey(node *yaml.Node, visit func(key, value *yaml.Node) error) error {
	if node.Kind != yaml.MappingNode {
		return faultAt(node, "keys with values, as in \"input: staff.raw\", must stand here")
	}
	seen := make(map[string]bool)
	for pair := range slices.Chunk(node.Content, 2) {
		if seen[pair[0].Value] {
			return faultAt(pair[0], "the key %q is given twice", pair[0].Value)
		}
		seen[pair[0].Value] = true
		if err := visit(pair[0], pair[1]); err != nil {
			return err
		}
	}
	return nil
}

func eachItem(key, list *yaml.Node, visit func(*yaml.Node) error) error {
	if list.Kind != yaml.SequenceNode && list.ShortTag() != "!!null" {
		return faultAt(key, "%s takes a list, with a dash before each item", key.Value)
	}
	for _, item := range list.Content {
		if err := visit(item); err != nil {
			return err
		}
	}
	return nil
}

// textOf returns a scalar as it is written, so that 011 is not taken for octal.
func textOf(key, value *yaml.Node) (string, error) {
	if value.Kind == yaml.AliasNode {
		value = value.Alias
	}
	if value.Kind != yaml.ScalarNode || value.ShortTag() == "!!null" {
		return "", faultAt(key, "%s needs one value", key.Value)
	}
	text := value.Value
	if value.Tag == "!!binary" { // as a name that is not UTF-8 is written
		if err := value.Decode(&text); err != nil {
			return "", faultAt(key, "%w", err)
		}
	}
	return text, nil
}
