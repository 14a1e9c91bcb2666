package adabas

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
)

// mapping relates a struct type to a record, or to an occurrence of a PE group.
type mapping struct {
	stored  []member // by ascending slot, so that one pass reads them
	derived []member
	isn     []int // the path of the struct field for the ISN, if any
	// pointers has the paths of the pointers to structs that members lie in, the outer first.
	pointers [][]int
}

// mapper makes the mapping of one struct type.
type mapper struct {
	*version
	*mapping
	group  *fdt.Field     // the PE group that the struct is an occurrence of, or nil
	hidden bool           // whether to enter embedded pointers of unexported types
	within []reflect.Type // the structs that are being mapped
}

// member is one field of the struct.
type member struct {
	*named
	path       []int    // for reflect.Value.FieldByIndex
	occurrence *mapping // of a PE group
}

func (v *version) mappingOf(t reflect.Type) (*mapping, error) {
	if known, ok := v.mappings.Load(t); ok {
		return known.(*mapping), nil
	}
	m, err := v.newMapping(t, nil)
	if err == nil {
		v.mappings.Store(t, m)
	}
	return m, v.locate(err, 0)
}

// newMapping maps a struct to the members of a PE group, or with nil to the record.
//
// An embedded pointer of an unexported type is left out if it does not suit the
// file, since it may be the program's own business.
func (v *version) newMapping(t reflect.Type, group *fdt.Field) (*mapping, error) {
	if m, err := (&mapper{version: v, group: group, hidden: true}).run(t); err == nil {
		return m, nil
	}
	return (&mapper{version: v, group: group}).run(t)
}

func (m *mapper) run(t reflect.Type) (*mapping, error) {
	m.mapping = new(mapping)
	if err := m.mapFields(t, nil); err != nil {
		return nil, err
	}
	slices.SortFunc(m.stored, func(a, b member) int { return cmp.Compare(a.Slot(), b.Slot()) })
	for i := 1; i < len(m.stored); i++ {
		if m.stored[i].Field == m.stored[i-1].Field {
			return nil, failure(ErrInvalidField, "%s has two fields for %s", t, m.stored[i].Field)
		}
	}
	return m.mapping, nil
}

// structOf returns the struct type of several values that t is or points to, or nil.
func structOf(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || isOwnStruct(t) || t.PkgPath() == "database/sql" {
		return nil
	}
	return t
}

// mapInner maps a struct, or a pointer to one, whose fields count as those of the outer struct.
func (m *mapper) mapInner(t reflect.Type, path []int) error {
	if slices.Contains(m.within, structOf(t)) {
		return nil
	}
	pointers, members := len(m.pointers), len(m.stored)+len(m.derived)+len(m.isn)
	if t.Kind() == reflect.Pointer {
		m.pointers = append(m.pointers, path)
	}
	err := m.mapFields(structOf(t), path)
	if members == len(m.stored)+len(m.derived)+len(m.isn) {
		m.pointers = m.pointers[:pointers]
	}
	return err
}

func (m *mapper) mapFields(t reflect.Type, path []int) error {
	m.within = append(m.within, t)
	defer func() { m.within = m.within[:len(m.within)-1] }()
	for i := range t.NumField() {
		field := t.Field(i)
		tag := field.Tag.Get("adabas")
		embedded := field.Anonymous && tag == "" && structOf(field.Type) != nil
		at := append(slices.Clip(path), i)
		var err error
		switch {
		case embedded && (field.Type.Kind() == reflect.Struct || field.IsExported() || m.hidden):
			err = m.mapInner(field.Type, at)
		case tag == "-" || !field.IsExported():
		case m.isISN(field.Type, cmp.Or(tag, field.Name)):
			m.isn = at
		default:
			err = m.mapField(field, cmp.Or(tag, m.nameFor(field.Name)), at)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// isISN reports whether a struct field stands for the ISN, and not for a field of that name.
func (m *mapper) isISN(t reflect.Type, name string) bool {
	if m.group != nil || !strings.EqualFold(name, isnKey) {
		return false
	}
	holdsAny := slices.Contains([]reflect.Kind{reflect.Int, reflect.Int64, reflect.Uint, reflect.Uint32, reflect.Uint64}, t.Kind())
	return t == reflect.TypeFor[ISN]() || holdsAny && m.Table.Lookup(m.nameFor(name)) == nil
}

// nameFor returns the name for a Go field without a tag: FirstName is FIRST-NAME.
func (v *version) nameFor(goName string) string {
	separators := strings.NewReplacer("-", "", "_", "")
	for _, f := range slices.Concat(v.Table.Fields(), v.Table.Derived()) {
		if strings.EqualFold(separators.Replace(f.LongName), goName) {
			return f.LongName
		}
	}
	return goName
}

func (m *mapper) mapField(field reflect.StructField, name string, path []int) error {
	n, err := m.lookup(name)
	if err != nil {
		return failure(ErrInvalidField, "struct field %s: there is no field named %q; tag it with a name or \"-\"",
			field.Name, name)
	}
	refuse := func(cause string) error {
		return fieldFailure(ErrInvalidField, n.Field, fmt.Errorf("struct field %s %s", field.Name, cause))
	}
	t, mapped := field.Type, member{named: n, path: path}
	isSlice := t.Kind() == reflect.Slice
	switch {
	case n.Periodic() != m.group:
		return refuse("must stand in the slice for its PE group, and only the group's members may")
	case n.IsGroup() && n.Has(fdt.PE) && m.group == nil:
		if !isSlice || structOf(t.Elem()) == nil {
			return refuse("must be a slice of structs")
		}
		if mapped.occurrence, err = m.newMapping(structOf(t.Elem()), n.Field); err != nil {
			return err
		}
	case n.IsGroup():
		if structOf(t) == nil {
			return refuse("must be a struct")
		}
		return m.mapInner(t, path)
	case !n.readable():
		return refuse("names a descriptor that has no value to read")
	case n.multiple() != nil && (!isSlice || !isScalar(t.Elem())):
		return refuse("must be a slice of values")
	case n.multiple() == nil && !isScalar(t):
		return refuse(fmt.Sprintf("is a %s, which cannot hold one value", t))
	}
	if n.Kind == fdt.Stored {
		m.stored = append(m.stored, mapped)
	} else {
		m.derived = append(m.derived, mapped)
	}
	return nil
}
