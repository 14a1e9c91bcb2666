package fdt

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// DDM is a Natural data definition module: a view of a file, with long names,
// decimals and date formats. It may omit fields and name one several times.
type DDM struct {
	Name           string
	Database, File int

	kind    string // ADABAS or SQL; may be empty
	entries []*entry
}

// entry is a field line of a DDM.
type entry struct {
	line             line
	kind             byte // blank, G, M or P
	level            int
	short, long      string
	format           byte
	digits, decimals int
	suppression      byte
	descriptor       byte
	large            bool
	sources          []Part // by long name
}

func (e *entry) isIndicator() bool {
	return len(e.long) > 2 && (e.long[1] == '@' || strings.EqualFold(e.long[:2], "C*"))
}

func (e *entry) isDerived() bool {
	return strings.IndexByte("SPH", e.descriptor) >= 0 || e.descriptor != ' ' && len(e.sources) > 0
}

// field returns the stored field that the entry implies.
func (e *entry) field() (Field, error) {
	f := Field{Level: e.level, Name: e.short, LongName: e.long, Length: e.digits}
	if e.kind == 'G' || e.kind == 'P' {
		f.Length, f.Options = 0, map[byte]Options{'P': PE}[e.kind]
		return f, nil
	}
	switch e.format {
	case 'A', 'B':
		f.Format = Format(e.format)
	case 'U':
		f.Format, f.Length = Wide, 2*e.digits
	case 'N':
		f.Format, f.Length, f.Scale = Unpacked, e.digits+e.decimals, e.decimals
	case 'P':
		f.Format, f.Length, f.Scale = Packed, (e.digits+e.decimals)/2+1, e.decimals
	case 'I':
		f.Format = Fixed
	case 'F':
		f.Format = Float
	case 'D':
		f.Format, f.Length, f.Natural = Packed, 4, NaturalDate
	case 'T':
		f.Format, f.Length, f.Natural = Packed, 7, NaturalTime
	case 'L':
		f.Format, f.Length, f.Natural = Binary, 1, NaturalLogical
	default:
		return f, e.line.fault(fmt.Errorf("field %s: %q is not one of the formats A, U, B, N, P, I, F, D, T and L", e.long, string(e.format)))
	}
	f.Options = map[byte]Options{'N': NU, 'F': FI, 'M': NC, 'R': NC | NN}[e.suppression] |
		map[byte]Options{'D': DE, 'U': DE | UQ}[e.descriptor] | map[byte]Options{'M': MU}[e.kind]
	switch long := f.Length == 0 || f.Length > f.Format.MaxLength(); {
	case e.large && e.format == 'B':
		f.Format, f.Length, f.Options = Alpha, 0, f.Options|LB|NV|NB|NU
	case e.large || f.Format.IsText() && f.Length > MaxLongAlpha:
		f.Length, f.Options = 0, f.Options|LB
	case f.Format.IsText() && long:
		f.Length, f.Options = 0, f.Options|LA
	}
	return f, nil
}

func (d *DDM) checkKind() error {
	if d.kind != "" && d.kind != "ADABAS" {
		return fmt.Errorf("the DDM %s has type %s, and so describes no Adabas file", d.Name, d.kind)
	}
	return nil
}

// Table makes an FDT of the DDM alone. The warnings name the derived
// descriptors that it must leave out, since a DDM need not list their parents.
func (d *DDM) Table() (t *Table, warnings []string, err error) {
	if err := d.checkKind(); err != nil {
		return nil, nil, err
	}
	var stored []parsed
	for _, e := range d.entries {
		if e.isIndicator() || e.isDerived() {
			continue
		}
		f, err := e.field()
		if err != nil {
			return nil, nil, err
		}
		if at := slices.IndexFunc(stored, func(p parsed) bool { return p.Name == f.Name }); at < 0 {
			stored = append(stored, parsed{Field: f, line: e.line})
		} else {
			stored[at].absorb(f)
		}
	}
	stored = d.withNulls(withoutEmptyGroups(stored))
	if t, err = tableOf(stored); err != nil {
		return nil, nil, err
	}
	all := stored
	for _, e := range d.entries {
		if !e.isDerived() || e.isIndicator() || slices.ContainsFunc(all, func(p parsed) bool { return p.Name == e.short }) {
			continue
		}
		f, err := e.derived(t)
		if err == nil {
			_, err = New(append(t.Definitions(), f))
		}
		if err != nil {
			warnings = append(warnings, fmt.Sprintf("descriptor %s (%s) is left out: %v; give the FDT too, or add it with invert", e.long, e.short, err))
			continue
		}
		all = append(all, parsed{Field: f, line: e.line})
	}
	t, err = tableOf(all)
	return t, warnings, err
}

// absorb takes a further name of the same field. The longest view is the field.
func (p *parsed) absorb(other Field) {
	if other.Format == p.Format && other.Length > p.Length {
		p.Length, p.LongName, other.LongName = other.Length, other.LongName, p.LongName
	}
	if FoldName(other.LongName) != FoldName(p.LongName) {
		p.Aliases = append(p.Aliases, other.LongName)
	}
}

func withoutEmptyGroups(stored []parsed) []parsed {
	for i := len(stored) - 1; i >= 0; i-- {
		if stored[i].IsGroup() && (i+1 == len(stored) || stored[i+1].Level <= stored[i].Level) {
			stored = slices.Delete(stored, i, i+1)
		}
	}
	return stored
}

// withNulls gives option NC to the fields that have a null indicator.
func (d *DDM) withNulls(stored []parsed) []parsed {
	for _, e := range d.entries {
		for i, p := range stored {
			if strings.EqualFold(e.long, "N@"+p.LongName) && !p.Has(NU|FI|MU) {
				stored[i].Options |= NC
			}
		}
	}
	return stored
}

func (e *entry) derived(t *Table) (Field, error) {
	f := Field{Kind: Super, Name: e.short, LongName: e.long, Options: map[byte]Options{'S': DE, 'D': DE, 'U': DE | UQ}[e.descriptor]}
	for _, source := range e.sources {
		parent := t.Lookup(source.Name)
		if parent == nil {
			return f, fmt.Errorf("its parent %s is not in the DDM", source.Name)
		}
		f.Parts = append(f.Parts, Part{Name: parent.Name, From: cmp.Or(source.From, 1), To: cmp.Or(source.To, parent.Length)})
	}
	switch {
	case e.descriptor == 'H':
		return f, errors.New("a DDM does not name the exit of a hyperdescriptor")
	case len(f.Parts) == 0:
		return f, errors.New("the DDM does not list its parents")
	case e.descriptor == 'P':
		f.Kind, f.Parts = Phonetic, []Part{{Name: f.Parts[0].Name}}
	case len(f.Parts) == 1:
		f.Kind = Sub
	case e.format == 'A':
		f.Format = Alpha
	}
	return f, nil
}

// Apply returns t with the DDM's long names, decimals and date formats. The
// storage stays that of t. The warnings say where the two disagree, and it is an
// error if they do so in most fields.
func (d *DDM) Apply(t *Table) (named *Table, warnings []string, err error) {
	if err := d.checkKind(); err != nil {
		return nil, nil, err
	}
	fields, fitting, total := t.Definitions(), 0, 0
	views := make(map[string][]Field)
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
		} else {
			fitting++
		}
		views[e.short] = append(views[e.short], view)
	}
	if 2*fitting < total {
		return nil, nil, fmt.Errorf("the DDM %s does not belong to this FDT: only %d of its %d fields fit, and %s", d.Name, fitting, total, warnings[0])
	}
	for i := range fields {
		f := &fields[i]
		if len(views[f.Name]) > 0 {
			f.takeViews(views[f.Name])
		} else if slices.ContainsFunc(d.entries, func(e *entry) bool { return FoldName(e.long) == FoldName(f.LongName) }) {
			f.LongName = ""
		}
	}
	named, err = New(fields)
	return named, warnings, err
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
		view.Scale > f.Digits(), view.Calendar() != "" && f.Mask == "" && view.Calendar().checkField(f) != nil:
		return "has a format that does not suit the FDT's, which counts: " + f.Definition()
	}
	return ""
}

// takeViews names a field after the first view that has its length.
func (f *Field) takeViews(views []Field) {
	chosen := views[max(slices.IndexFunc(views, func(v Field) bool { return v.Length == f.Length }), 0)]
	f.LongName, f.Aliases = chosen.LongName, nil
	for _, view := range views {
		if FoldName(view.LongName) != FoldName(f.LongName) {
			f.Aliases = append(f.Aliases, view.LongName)
		}
	}
	if f.IsElementary() && f.Mask == "" && !f.Format.IsText() && disagreement(chosen, f, false) == "" {
		f.Scale, f.Natural = chosen.Scale, chosen.Natural
		if f.Format == Binary && f.Natural == "" && (chosen.Format == Unpacked || chosen.Format == Packed) {
			f.Natural = NaturalNumber
		}
	}
}
