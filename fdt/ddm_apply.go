package fdt

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Apply returns t with the DDM's long names, decimals and date formats. The
// storage stays that of t. The warnings say where the two disagree, and it is an
// error if they do so in the kind of most fields.
func (d *DDM) Apply(t *Table) (named *Table, warnings []string, err error) {
	views, warnings, err := d.viewsOf(t)
	if err != nil {
		return nil, nil, err
	}
	fields := t.Definitions()
	for i := range fields {
		f := &fields[i]
		if len(views[f.Name]) > 0 {
			scale := f.Scale
			warnings = append(warnings, f.takeViews(views[f.Name])...)
			if scale != 0 && scale != f.Scale {
				warnings = append(warnings, fmt.Sprintf("%s has %d decimals in the FDT and %d in the DDM, which counts", f, scale, f.Scale))
			}
		} else if slices.ContainsFunc(d.entries, func(e *entry) bool { return FoldName(e.long) == FoldName(f.LongName) }) {
			f.LongName = ""
		}
	}
	named, renamed, err := withDistinctNames(fields)
	return named, append(warnings, renamed...), err
}

func withDistinctNames(fields []Field) (t *Table, warnings []string, err error) {
	pointers := make([]*Field, len(fields))
	for i := range fields {
		pointers[i] = &fields[i]
	}
	warnings = distinguishNames(pointers)
	t, err = New(fields)
	return t, warnings, err
}

// viewsOf returns how the DDM sees the fields of t, by short name.
func (d *DDM) viewsOf(t *Table) (views map[string][]Field, warnings []string, err error) {
	if err := d.checkKind(); err != nil {
		return nil, nil, err
	}
	views = make(map[string][]Field)
	total := 0
	for _, e := range d.entries {
		if e.isIndicator() {
			continue
		}
		view, err := e.field()
		if err != nil {
			return nil, nil, err
		}
		total++
		if problem := disagreement(view, t.Short(e.short), e.isDerived()); problem != "" {
			warnings = append(warnings, fmt.Sprintf("%s (%s) in line %d of the DDM %s", e.long, e.short, e.line.number, problem))
		}
		views[e.short] = append(views[e.short], view)
	}
	if fitting := total - len(warnings); 2*fitting < total {
		return nil, nil, fmt.Errorf("the DDM %s does not belong to this FDT: only %d of its %d fields fit, and %s", d.Name, fitting, total, warnings[0])
	}
	if lengths := d.otherLengths(t, views); lengths != "" {
		warnings = append(warnings, lengths)
	}
	return views, warnings, nil
}

func disagreement(view Field, f *Field, derived bool) string {
	switch {
	case f == nil:
		return "is not in the FDT, and is left out"
	case derived || f.Kind != Stored:
		return ""
	case view.IsGroup() != f.IsGroup() || view.Options&(MU|PE) != f.Options&(MU|PE):
		return "is another kind of field in the FDT, which counts: " + f.Definition()
	case view.Format.IsText() != f.Format.IsText() && view.Natural != NaturalLogical && view.Format != Binary,
		(view.Format == Float) != (f.Format == Float),
		view.Scale > f.Digits(), view.Calendar() != "" && f.Mask == "" && view.Calendar().checkField(f) != nil:
		return "has a format that does not suit the FDT's, which counts: " + f.Definition()
	}
	return ""
}

// otherLengths returns a warning if no name of some field has the FDT's length.
// A view may do that, but so does the DDM of another file.
func (d *DDM) otherLengths(t *Table, views map[string][]Field) string {
	const mostNamed = 5
	var differing []string
	total := 0
	for _, f := range t.Elementary() {
		if len(views[f.Name]) == 0 {
			continue
		}
		total++
		if view := views[f.Name][0]; !slices.ContainsFunc(views[f.Name], f.hasLengthOf) {
			differing = append(differing, fmt.Sprintf("%s is %d,%s against %d,%s", &view, view.Length, view.Format, f.Length, f.Format))
		}
	}
	if differing == nil {
		return ""
	}
	list := strings.Join(differing[:min(len(differing), mostNamed)], "; ")
	if len(differing) > mostNamed {
		list += "; and others"
	}
	const format = "the DDM %s, of file %d, differs from the FDT in the length of %d of its %d fields (%s); the FDT's lengths count, but check that the two belong together"
	return fmt.Sprintf(format, d.Name, d.File, len(differing), total, list)
}

// hasLengthOf reports whether a view is as long as f, or cannot be compared with it.
func (f *Field) hasLengthOf(view Field) bool {
	switch {
	case f.Length == 0 || f.Has(LA|LB) || f.Mask != "" || f.Format == Wide:
		return true
	case view.Format == f.Format:
		return view.Length == f.Length
	case view.Format == Unpacked && f.Format == Packed:
		return view.Length/2+1 == f.Length
	case view.Format == Packed && f.Format == Unpacked:
		return view.Length == f.Length/2+1
	}
	return true
}

// takeViews names a field after the first view that has its length. The others
// become aliases.
func (f *Field) takeViews(views []Field) (warnings []string) {
	chosen := views[max(slices.IndexFunc(views, func(v Field) bool { return v.Length == f.Length }), 0)]
	f.LongName, f.Aliases, f.Remark = chosen.LongName, nil, cmp.Or(chosen.Remark, f.Remark)
	if f.takesMeaningOf(chosen) {
		f.Scale, f.Natural = chosen.Scale, chosen.Natural
		if f.Format == Binary && f.Natural == "" && (chosen.Format == Unpacked || chosen.Format == Packed) {
			f.Natural = NaturalNumber
		}
	}
	for _, view := range views {
		if !f.addAlias(view) {
			const format = "%s is a further name of %s with other decimals or another date format, and is left out; a DDM or a table description of its own can show it"
			warnings = append(warnings, fmt.Sprintf(format, view.LongName, f))
		}
	}
	return warnings
}

// takesMeaningOf reports whether a view's decimals and date format can be those of f.
func (f *Field) takesMeaningOf(view Field) bool {
	return f.IsElementary() && f.Mask == "" && !f.Format.IsText() && disagreement(view, f, false) == ""
}

// addAlias gives f the name of a view, and reports whether that has the same
// values. If not, the name would load and find wrong numbers.
func (f *Field) addAlias(view Field) bool {
	same := func(name string) bool { return FoldName(name) == FoldName(view.LongName) }
	switch {
	case same(f.LongName) || slices.ContainsFunc(f.Aliases, same):
	case f.takesMeaningOf(view) && (view.Scale != f.Scale || view.Calendar() != f.Calendar()):
		return false
	default:
		f.Aliases = append(f.Aliases, view.LongName)
	}
	return true
}

// View is what one of several DDMs shows of a file. Its Fields have only the
// short name, the long name, the scale and the Natural format.
type View struct {
	Name   string  `json:"name"`
	Fields []Field `json:"fields"`
}

// Join is [DDM.Apply] for several DDMs of one file, and gives each as a view. A
// field gets its name and meaning from the first DDM that has it. Without a
// table, the file has the fields of all of them.
func Join(t *Table, ddms []*DDM) (named *Table, views []View, warnings []string, err error) {
	if t == nil {
		if t, warnings, err = union(ddms); err != nil {
			return nil, nil, nil, err
		}
	}
	fields, isNamed := t.Definitions(), make(map[string]bool)
	for _, d := range ddms {
		seen, disagreements, err := d.viewsOf(t)
		if err != nil {
			return nil, nil, nil, err
		}
		warnings = append(warnings, disagreements...)
		view := View{Name: d.Name}
		for i := range fields {
			f := &fields[i]
			if len(seen[f.Name]) == 0 {
				continue
			}
			own := f.unlinked()
			warnings = append(warnings, own.takeViews(seen[f.Name])...)
			view.Fields = append(view.Fields, Field{Name: f.Name, LongName: own.LongName, Scale: own.Scale, Natural: own.Natural})
			if !isNamed[f.Name] {
				*f, isNamed[f.Name] = own, true
			}
			for _, other := range seen[f.Name] {
				f.addAlias(other) // one with another meaning is in its view
			}
		}
		views = append(views, view)
	}
	named, renamed, err := withDistinctNames(fields)
	var distinct []string
	for _, warning := range append(warnings, renamed...) {
		if !slices.Contains(distinct, warning) {
			distinct = append(distinct, warning)
		}
	}
	return named, views, distinct, err
}

// union returns a table of the fields of all DDMs, each at its greatest length.
func union(ddms []*DDM) (t *Table, warnings []string, err error) {
	var fields []Field
	for _, d := range ddms {
		own, remarks, err := d.Table()
		if err != nil {
			return nil, nil, fmt.Errorf("DDM %s: %w", d.Name, err)
		}
		warnings = append(warnings, remarks...)
		for _, f := range own.all() {
			if fields, err = withField(fields, f); err != nil {
				return nil, nil, fmt.Errorf("DDM %s: %w; give the FDT too", d.Name, err)
			}
		}
	}
	t, err = New(fields)
	return t, warnings, err
}

// withField adds a field of another table, without its names, at the end of its group.
func withField(fields []Field, f *Field) ([]Field, error) {
	index := func(name string) int { return slices.IndexFunc(fields, func(g Field) bool { return g.Name == name }) }
	if at := index(f.Name); at >= 0 {
		known := &fields[at]
		if known.Kind == Stored && f.Kind == Stored && known.Format == f.Format && known.Length > 0 {
			known.Length = max(known.Length, f.Length)
		}
		return fields, nil
	}
	added := f.unlinked()
	added.LongName, added.Aliases = "", nil
	if f.group == nil {
		return append(fields, added), nil
	}
	at := index(f.group.Name)
	group := fields[at]
	if !group.IsGroup() {
		return nil, fmt.Errorf("%s is a group, but a field in an earlier DDM", f.group)
	}
	for at++; at < len(fields) && fields[at].Level > group.Level; {
		at++
	}
	added.Level = group.Level + 1
	return slices.Insert(fields, at, added), nil
}
