package fdt

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/invertadb/inverta/internal/yamltree"
)

// yamlReader reads a list of definitions, which may stand under the key
// "fields". Each is a line of ADAFDU or a mapping; a group has fields of its own.
type yamlReader struct {
	lines       []line
	definitions []parsed
}

func readYAML(text string) ([]parsed, error) {
	root, err := yamltree.Parse([]byte(text))
	if err != nil || len(root.Content) == 0 {
		return nil, err
	}
	r := &yamlReader{lines: linesOf(text)}
	list := root.Content[0]
	if list.Kind == yaml.MappingNode {
		list = fieldsIn(list)
		if list == nil {
			return nil, r.lineOf(root.Content[0]).fault(errors.New(`the key "fields" is missing`))
		}
	}
	if list.Kind == yaml.ScalarNode {
		return readADAFDU(list.Value)
	}
	err = r.readList(list, 1)
	return r.definitions, err
}

func yamlKey(key *yaml.Node) string {
	return strings.NewReplacer("_", "", "-", "", " ", "").Replace(strings.ToLower(key.Value))
}

// fieldsIn also finds the FDT in a file-creation request of Adabas's REST service.
func fieldsIn(mapping *yaml.Node) *yaml.Node {
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		if key := yamlKey(mapping.Content[i]); key == "fields" || key == "fdtdefinition" {
			return mapping.Content[i+1]
		}
	}
	return nil
}

func (r *yamlReader) lineOf(n *yaml.Node) line { return r.lines[min(max(n.Line, 1), len(r.lines))-1] }

func (r *yamlReader) readList(list *yaml.Node, level int) error {
	if list.Kind != yaml.SequenceNode || level > MaxLevel {
		return r.lineOf(list).fault(fmt.Errorf("fields must be a list, at most %d levels deep", MaxLevel))
	}
	for _, item := range list.Content {
		d := parsed{line: r.lineOf(item)}
		var err error
		if item.Kind == yaml.MappingNode {
			d.Field, err = readMapping(item, level)
		} else {
			d.Field, err = ParseField(item.Value)
		}
		if err != nil {
			return d.line.fault(err)
		}
		r.definitions = append(r.definitions, d)
		if members := fieldsIn(item); members != nil {
			if err := r.readList(members, d.Level+1); err != nil {
				return err
			}
		}
	}
	return nil
}

func readMapping(mapping *yaml.Node, level int) (f Field, err error) {
	values := map[string]string{
		"level": strconv.Itoa(level), "name": "", "longname": "", "aliases": "", "remark": "", "length": "", "format": "",
		"options": "", "scale": "0", "natural": "", "from": "", "fields": "",
	}
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		key, value := yamlKey(mapping.Content[i]), mapping.Content[i+1]
		if _, known := values[key]; !known {
			const format = "unknown key %q; the keys are name, long_name, aliases, remark, level, length, format, options, scale, natural, from and fields"
			return f, fmt.Errorf(format, mapping.Content[i].Value)
		}
		words := []string{strings.TrimSpace(value.Value)}
		for _, member := range value.Content {
			words = append(words, member.Value)
		}
		values[key] = strings.Trim(strings.Join(words, ","), ",")
	}
	head := values["name"]
	for _, key := range []string{"length", "format", "options"} {
		if values[key] != "" {
			head += "," + values[key]
		}
	}
	if values["from"] != "" {
		f, err = parseDefinition(head + "=" + values["from"])
	} else {
		f, err = parseDefinition(values["level"] + "," + head)
	}
	if err != nil {
		return f, err
	}
	f.LongName, f.Natural = values["longname"], Natural(strings.ToUpper(values["natural"]))
	f.Remark = values["remark"]
	if values["aliases"] != "" {
		f.Aliases = strings.Split(values["aliases"], ",")
	}
	_, _, err = annotate(&f, "SCALE="+values["scale"])
	return f, err
}
