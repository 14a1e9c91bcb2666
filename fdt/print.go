package fdt

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Form is a text form of an FDT. [Parse] reads them all.
type Form string

// The forms.
const (
	ADAFDU  Form = "adafdu"  // a definition on each line
	Percent Form = "percent" // ADAFDU in one string, which has no room for long names and scales
	FNDEF   Form = "fndef"   // the cards of ADACMP
	YAML    Form = "yaml"
)

// String returns the table in the form [ADAFDU].
func (t *Table) String() string {
	var b strings.Builder
	for _, f := range t.all() {
		b.WriteString(strings.Repeat(" ", max(f.Level-1, 0)) + f.Definition())
		if comment := f.annotations(); comment != "" {
			b.WriteString(" ; " + comment)
		}
		b.WriteByte('\n')
	}
	return b.String()
}

func (t *Table) all() []*Field { return slices.Concat(t.fields, t.derived) }

// Text returns the table in one of its forms. It fails for a definition that
// the form cannot express.
func (t *Table) Text(form Form) (string, error) {
	var b strings.Builder
	switch form {
	case ADAFDU:
		return t.String(), nil
	case Percent:
		for _, f := range t.all() {
			b.WriteString("%" + f.Definition())
		}
		return b.String()[1:] + "\n", nil
	case FNDEF:
		for _, f := range t.all() {
			if err := f.writeCards(&b); err != nil {
				return "", err
			}
		}
	case YAML:
		b.WriteString("fields:\n")
		for _, f := range t.all() {
			f.writeYAML(&b)
		}
	default:
		return "", fmt.Errorf("unknown form %q; the forms are adafdu, percent, fndef and yaml", string(form))
	}
	return b.String(), nil
}

// Definition returns the field as a line of ADAFDU.
func (f *Field) Definition() string {
	if f.Kind == Stored {
		return strconv.Itoa(f.Level) + "," + f.head()
	}
	return f.head() + "=" + f.parents()
}

func (f *Field) head() string {
	length, format := f.statedShape()
	list := append([]string{f.Name, length, format}, f.statedOptions()...)
	return strings.Join(slices.DeleteFunc(list, func(item string) bool { return item == "" }), ",")
}

// statedShape returns the length and format as far as the parents do not imply them.
func (f *Field) statedShape() (length, format string) {
	switch {
	case f.IsElementary() || f.Kind == Hyper:
		return strconv.Itoa(f.Length), string(f.Format)
	case f.Kind == Collation && f.Length > 0:
		return strconv.Itoa(f.Length), ""
	case f.Kind == Super && f.Format != impliedFormat(f):
		return "", string(f.Format)
	}
	return "", ""
}

func (f *Field) statedOptions() (list []string) {
	options := f.Options
	if f.Kind != Stored {
		options &^= DE
	}
	for name := range strings.SplitSeq(options.String(), ",") {
		if f.Occurs > 0 && (name == "MU" || name == "PE") {
			name += "(" + strconv.Itoa(f.Occurs) + ")"
		}
		if name != "" {
			list = append(list, name)
		}
	}
	if (f.Kind == Sub || f.Kind == Super) && !f.Has(DE) {
		list = append(list, "ND")
	}
	if f.Mask != "" {
		list = append(list, "DT=E("+string(f.Mask)+")")
	}
	if f.System != "" {
		list = append(list, "SY="+string(f.System))
	}
	return list
}

func (f *Field) partList() string {
	list := make([]string, len(f.Parts))
	for i, part := range f.Parts {
		list[i] = part.Name
		if part.To > 0 {
			list[i] += fmt.Sprintf("(%d,%d)", part.From, part.To)
		}
	}
	return strings.Join(list, ",")
}

func (f *Field) parents() string {
	switch parts := f.partList(); f.Kind {
	case Phonetic:
		return "PHON(" + parts + ")"
	case Hyper:
		return fmt.Sprintf("HYPER(%d,%s)", f.Exit, parts)
	case Collation:
		if f.Exit != 0 {
			parts += "," + strconv.Itoa(f.Exit)
		} else {
			parts += ",'" + f.Locale + "'"
		}
		return "COLLATING(" + strings.Join(strings.Fields(parts+" "+f.Strength+" "+strings.Join(f.Attributes, " ")), ",") + ")"
	case Reference:
		letters, c := map[Action]string{NoAction: "X", Cascade: "C", SetNull: "N"}, f.Constraint
		return fmt.Sprintf("REFINT(%s,%d,%s/D%s,U%s)", parts, c.File, c.Key, letters[c.OnDelete], letters[c.OnUpdate])
	default:
		return parts
	}
}

// annotations is the comment from which [annotate] gets what a DDM added.
func (f *Field) annotations() string {
	text := strings.Join(strings.Fields(f.LongName), "_")
	if f.Scale != 0 {
		text += " SCALE=" + strconv.Itoa(f.Scale)
	}
	if f.Natural != "" {
		text += " NATURAL=" + string(f.Natural)
	}
	for _, alias := range f.Aliases {
		text += " ALIAS=" + strings.Join(strings.Fields(alias), "_")
	}
	return strings.TrimSpace(text)
}

func (f *Field) writeCards(b *strings.Builder) error {
	kind, value := "FNDEF", f.Definition()
	switch {
	case f.Kind == Stored:
		value = "0" + value
	case f.Kind == Phonetic:
		kind, value = "PHONDE", f.Name+"("+f.partList()+")"
	case f.Kind == Hyper, f.Kind == Collation && f.Exit != 0:
		kind, value = strings.ToUpper(string(f.Kind[:3]))+"DE", fmt.Sprintf("%d,%s=%s", f.Exit, f.head(), f.partList())
	case f.Kind != Sub && f.Kind != Super:
		return fmt.Errorf("field %s: ADACMP has no statement for %s; use another form", f, f.parents())
	case f.Has(DE):
		kind = strings.ToUpper(string(f.Kind[:3])) + "DE"
	default:
		kind, value = strings.ToUpper(string(f.Kind[:3]))+"FN", strings.Replace(value, ",ND", "", 1)
	}
	const width = 54
	for kind += "="; len(value) > width; kind = "      " {
		cut := strings.LastIndexByte(value[:width], ',') + 1
		fmt.Fprintf(b, "ADACMP %s'%s-'\n", kind, value[:cut])
		value = value[cut:]
	}
	b.WriteString(strings.TrimSpace(fmt.Sprintf("ADACMP %s'%s' %s", kind, value, f.annotations())) + "\n")
	return nil
}

func (f *Field) writeYAML(b *strings.Builder) {
	indent := strings.Repeat("    ", max(f.Level-1, 0))
	fmt.Fprintf(b, "%s  - name: %q\n", indent, f.Name)
	write := func(key, value string, given bool) {
		if given {
			fmt.Fprintf(b, "%s    %s: %s\n", indent, key, value)
		}
	}
	length, format := f.statedShape()
	write("long_name", strconv.Quote(f.LongName), f.LongName != "")
	write("aliases", strconv.Quote(strings.Join(f.Aliases, ",")), len(f.Aliases) > 0)
	write("remark", strconv.Quote(f.Remark), f.Remark != "")
	write("length", length, length != "")
	write("format", format, format != "")
	write("options", "["+strings.Join(f.statedOptions(), ", ")+"]", len(f.statedOptions()) > 0)
	write("scale", strconv.Itoa(f.Scale), f.Scale != 0)
	write("natural", string(f.Natural), f.Natural != "")
	write("from", strconv.Quote(f.parents()), f.Kind != Stored)
	if f.IsGroup() {
		b.WriteString(indent + "    fields:\n")
	}
}
