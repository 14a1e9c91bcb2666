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
	remark, header   string
	sources          [][]Part // by long name, from each block of comments that lists them
}

func (e *entry) isIndicator() bool {
	return len(e.long) > 2 && (e.long[1] == '@' || strings.EqualFold(e.long[:2], "C*"))
}

func (e *entry) isDerived() bool {
	return strings.IndexByte("SPH", e.descriptor) >= 0 || e.descriptor != ' ' && len(slices.Concat(e.sources...)) > 0
}

// field returns the stored field that the entry implies.
func (e *entry) field() (Field, error) {
	f := Field{Level: e.level, Name: e.short, LongName: e.long, Length: e.digits, Remark: cmp.Or(e.remark, e.header)}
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
// descriptors that it must leave out, since a DDM need not list their parents,
// and the names that it has changed or left out.
func (d *DDM) Table() (t *Table, warnings []string, err error) {
	if err := d.checkKind(); err != nil {
		return nil, nil, err
	}
	var all []parsed
	views := make(map[string][]Field)
	for _, e := range d.entries {
		if e.isIndicator() || e.isDerived() {
			continue
		}
		f, err := e.field()
		if err != nil {
			return nil, nil, err
		}
		// The longest view is the field.
		if at := slices.IndexFunc(all, func(p parsed) bool { return p.Name == f.Name }); at < 0 {
			all = append(all, parsed{Field: f, line: e.line})
		} else if f.Format == all[at].Format {
			all[at].Length = max(all[at].Length, f.Length)
		}
		views[f.Name] = append(views[f.Name], f)
	}
	all = withoutEmptyGroups(all)
	for _, f := range fieldsOf(all) {
		warnings = append(warnings, f.takeViews(views[f.Name])...)
	}
	all = d.withNulls(all)
	warnings = append(warnings, distinguishNames(fieldsOf(all))...)
	if t, err = tableOf(all); err != nil {
		return nil, nil, err
	}
	for _, e := range d.entries {
		if !e.isDerived() || e.isIndicator() || slices.ContainsFunc(all, func(p parsed) bool { return p.Name == e.short }) {
			continue
		}
		f, doubt, err := d.derived(e, t)
		if err != nil {
			warnings = append(warnings, fmt.Sprintf("descriptor %s (%s) is left out: %v; give the FDT too, or add it with invert", e.long, e.short, err))
			continue
		}
		if doubt != "" {
			warnings = append(warnings, fmt.Sprintf("descriptor %s (%s) is taken to be %s, though %s; give the FDT too", e.long, e.short, f.parents(), doubt))
		}
		all = append(all, parsed{Field: f, line: e.line})
	}
	warnings = append(warnings, distinguishNames(fieldsOf(all))...)
	t, err = tableOf(all)
	return t, warnings, err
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

// derived returns the descriptor of an entry. A DDM that was generated anew may
// list its parents several times, and the first list of the right length counts.
func (d *DDM) derived(e *entry, t *Table) (f Field, doubt string, err error) {
	blocks := slices.DeleteFunc(slices.Clone(e.sources), func(block []Part) bool { return block == nil })
	if len(blocks) == 0 {
		blocks = [][]Part{nil}
	}
	var candidates []Field
	for _, block := range blocks {
		f, wrong := d.derivedFrom(e, block, t)
		if err = cmp.Or(err, wrong); wrong == nil {
			candidates = append(candidates, f)
		}
	}
	if candidates == nil {
		return f, "", err
	}
	at := slices.IndexFunc(candidates, func(f Field) bool {
		return f.Length == e.digits || f.Kind == Phonetic || e.format != 'A' && e.format != 'B'
	})
	f = candidates[max(at, 0)]
	switch {
	case at < 0:
		doubt = fmt.Sprintf("that has %d bytes and the DDM says %d", f.Length, e.digits)
	case err != nil || slices.ContainsFunc(candidates, func(other Field) bool { return other.parents() != f.parents() }):
		doubt = "another block of comments lists other parents"
	}
	return f, doubt, nil
}

func (d *DDM) derivedFrom(e *entry, sources []Part, t *Table) (Field, error) {
	f := Field{Kind: Super, Name: e.short, LongName: e.long, Options: map[byte]Options{'S': DE, 'D': DE, 'U': DE | UQ}[e.descriptor]}
	for _, source := range sources {
		parent := t.Lookup(source.Name)
		if at := slices.IndexFunc(d.entries, func(e *entry) bool { return strings.EqualFold(e.long, source.Name) }); at >= 0 {
			parent = t.Short(d.entries[at].short) // it may have lost that name
		}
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
	unnamed := f
	unnamed.LongName = ""
	with, err := New(append(t.Definitions(), unnamed))
	if err != nil {
		return f, err
	}
	f.Length = with.Short(f.Name).Length
	return f, nil
}
