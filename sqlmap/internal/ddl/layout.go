package ddl

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// layout is the definitions of a file while a statement works on them.
type layout []fdt.Field

// field returns the definition with a short name, or nil. The pointer is valid
// until a definition is added or removed.
func (l layout) field(short string) *fdt.Field {
	if i := slices.IndexFunc(l, func(f fdt.Field) bool { return f.Name == short }); i >= 0 {
		return &l[i]
	}
	return nil
}

// freeName returns an unused short name: for a descriptor, one like S1 if
// possible. Names in lower case come last, when the 926 others are used up.
func (l layout) freeName(descriptor bool) (string, error) {
	const upper, lower, digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz", "1234567890"
	ranges := [][2]string{{"STUVWXYZ", digits}, {upper, upper}, {strings.ReplaceAll(upper, "E", ""), digits}, {lower, lower}}
	if !descriptor {
		ranges = ranges[1:]
	}
	used := make(map[[2]byte]bool, len(l))
	for i := range l {
		used[[2]byte{l[i].Name[0], l[i].Name[1]}] = true
	}
	for _, characters := range ranges {
		for _, first := range []byte(characters[0]) {
			for _, second := range []byte(characters[1]) {
				if name := [2]byte{first, second}; !used[name] {
					return string(name[:]), nil
				}
			}
		}
	}
	return "", sqlerr.New(sqlerr.ProgramLimitExceeded, "the file has no short name left for another field or descriptor")
}

// longName returns the first candidate that no definition has as a long name,
// or "" if all are taken.
func (l layout) longName(candidates ...string) string {
	for _, name := range candidates {
		same := func(other string) bool { return len(other) == len(name) && fdt.FoldName(other) == fdt.FoldName(name) }
		if !slices.ContainsFunc(l, func(f fdt.Field) bool { return same(f.LongName) || slices.ContainsFunc(f.Aliases, same) }) {
			return name
		}
	}
	return ""
}

// add adds a field at the end of the record or, if group is not empty, at the
// end of that PE group.
func (l *layout) add(f fdt.Field, group string) {
	at := len(*l)
	f.Level = 1
	if group != "" {
		at = 1 + slices.IndexFunc(*l, func(f fdt.Field) bool { return f.Name == group })
		for at < len(*l) && (*l)[at].Level > 1 {
			at++
		}
		f.Level = 2
	}
	*l = slices.Insert(*l, at, f)
}

// remove removes a definition, what is derived from it, and the groups that
// are then empty.
func (l *layout) remove(short string) {
	*l = slices.DeleteFunc(*l, func(f fdt.Field) bool {
		return f.Name == short || slices.ContainsFunc(f.Parts, func(p fdt.Part) bool { return p.Name == short })
	})
	for i := len(*l) - 1; i >= 0; i-- {
		if f := (*l)[i]; f.IsGroup() && (i+1 == len(*l) || (*l)[i+1].Level <= f.Level) {
			*l = slices.Delete(*l, i, i+1)
		}
	}
}

// plainFields holds the storage of the types that take no arguments.
var plainFields = map[types.Type]fdt.Field{
	types.SmallIntType:    {Format: fdt.Fixed, Length: 4},
	types.IntegerType:     {Format: fdt.Fixed, Length: 4},
	types.BigIntType:      {Format: fdt.Fixed, Length: 8},
	types.RealType:        {Format: fdt.Float, Length: 4},
	types.DoubleType:      {Format: fdt.Float, Length: 8},
	types.BooleanType:     {Format: fdt.Binary, Length: 1, Natural: fdt.NaturalLogical},
	types.DateType:        {Format: fdt.Unpacked, Length: 8, Mask: fdt.MaskDate},
	types.TimeType:        {Format: fdt.Unpacked, Length: 6, Mask: fdt.MaskTime},
	types.TimestampType:   {Format: fdt.Packed, Length: 11, Mask: fdt.MaskTimestamp},
	types.ElapsedTimeType: {Format: fdt.Unpacked, Length: 8},
	types.NaturalDateType: {Format: fdt.Packed, Length: 4, Natural: fdt.NaturalDate},
	types.NaturalTimeType: {Format: fdt.Packed, Length: 7, Natural: fdt.NaturalTime},
}

// fieldFor returns the format, length and meaning of the field that stores a type.
func fieldFor(t types.Type) (fdt.Field, error) {
	t.Coarse = 0
	if f, ok := plainFields[t]; ok {
		return f, nil
	}
	switch {
	case t.Kind.IsText() && (t.Length == 0 || t.Length > fdt.MaxLongAlpha):
		return fdt.Field{Format: fdt.Alpha, Options: fdt.LB}, nil
	case isLong(t):
		return fdt.Field{Format: fdt.Alpha, Options: fdt.LA}, nil
	case t.Kind.IsText():
		return fdt.Field{Format: fdt.Alpha, Length: t.Length}, nil
	case t.Kind == types.Binary:
		return fdt.Field{Format: fdt.Binary, Length: (t.Length + 7) / 8}, nil
	case t.Precision > types.MaxStoredPrecision:
		return fdt.Field{}, sqlerr.New(sqlerr.InvalidColumnDefinition, "a column holds at most %d digits, not %d", types.MaxStoredPrecision, t.Precision)
	case t.Kind == types.Decimal:
		return fdt.Field{Format: fdt.Packed, Length: t.Precision/2 + 1, Scale: t.Scale}, nil
	case t.Kind == types.Numeric:
		return fdt.Field{Format: fdt.Unpacked, Length: t.Precision, Scale: t.Scale}, nil
	}
	return fdt.Field{}, sqlerr.New(sqlerr.FeatureNotSupported, "a column cannot have type %s", t)
}

// isLong reports whether t is text beyond the length of an ordinary field.
func isLong(t types.Type) bool {
	return t.Kind.IsText() && (t.Length == 0 || t.Length > fdt.Alpha.MaxLength())
}
