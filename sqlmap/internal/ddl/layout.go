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

// isLong reports whether t is text beyond the length of an ordinary field.
func isLong(t types.Type) bool {
	return t.Kind.IsText() && (t.Length == 0 || t.Length > fdt.Alpha.MaxLength())
}
