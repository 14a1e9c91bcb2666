package adabas

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
)

// isnKey names the ISN among the fields of a map or a JSON object.
const isnKey = "isn"

var fieldsType = reflect.TypeFor[Fields]()

func isMap(t reflect.Type) bool { return t.Kind() == reflect.Map && t.ConvertibleTo(fieldsType) }

func fieldsOf(x reflect.Value) Fields { return x.Convert(fieldsType).Interface().(Fields) }

// natural returns a value in the one Go type that suits all values of its field,
// but the number of an impossible date.
func (v Value) natural() (any, error) {
	const safeDigits = 18
	f := v.field
	switch {
	case f == nil:
		return nil, v.refuse("")
	case v.null:
		return nil, nil
	case f.Natural == fdt.NaturalLogical:
		return v.Bool()
	case f.Format.IsText() && f.Has(fdt.NV), v.isBytes():
		return v.Bytes()
	case f.Format.IsText():
		return v.Text()
	case f.Format == fdt.Float:
		return v.Float()
	}
	if f.Calendar() != "" {
		if t, err := v.Time(); err == nil {
			return t, nil
		}
	}
	if f.Scale == 0 && (f.Format == fdt.Fixed || f.Digits() <= safeDigits) {
		return v.Int()
	}
	return v.Decimal()
}

// isBytes reports whether a value of format B is more than a number.
func (v Value) isBytes() bool {
	return v.format() == fdt.Binary && (v.field.Kind == fdt.Super || v.field.Capacity() > 8)
}

// entry returns the values of an elementary field in a PE occurrence, or with 0 outside any.
func (r *Record) entry(f *fdt.Field, pe int) []Value {
	if !f.Has(fdt.MU) {
		return []Value{r.value(&named{Field: f}, fdt.At{PE: pe})}
	}
	var values []Value
	for i, stored := range r.open.Values(f, pe) {
		values = append(values, Value{field: f, stored: stored, at: fdt.At{PE: pe, MU: i + 1}, zone: r.zone})
	}
	return values
}

// expanded returns a copy of the record whose values are open to reading.
func (r *Record) expanded() (*Record, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	source := *r
	_, err := source.expand()
	return &source, err
}

func (r *Record) decodeMap(dst reflect.Value) error {
	source, err := r.expanded()
	if err != nil {
		return err
	}
	entries, err := source.mapOf(r.version.Table.Slots(), 0)
	if err != nil {
		return r.locate(err)
	}
	if r.showsISN() {
		entries[isnKey] = r.isn
	}
	dst.Set(reflect.ValueOf(entries).Convert(dst.Type()))
	return nil
}

func (r *Record) showsISN() bool { return r.isn != 0 && r.version.Table.Lookup(isnKey) == nil }

// mapOf returns some elementary fields and PE groups as a map.
func (r *Record) mapOf(fields []*fdt.Field, pe int) (entries map[string]any, err error) {
	entries = make(map[string]any, len(fields)+1)
	for _, f := range fields {
		if f.IsGroup() {
			occurrences := make([]map[string]any, r.open.Occurrences(f))
			for i := range occurrences {
				if occurrences[i], err = r.mapOf(f.Members(), i+1); err != nil {
					return nil, err
				}
			}
			entries[f.Label()] = occurrences
			continue
		}
		values := []any{}
		for _, v := range r.entry(f, pe) {
			natural, err := v.natural()
			if err != nil {
				return nil, err
			}
			values = append(values, natural)
		}
		entries[f.Label()] = values
		if !f.Has(fdt.MU) {
			entries[f.Label()] = values[0]
		}
	}
	return entries, nil
}

// setEntry is Set for an entry of a map, which may also be a group or the ISN.
func (r *Record) setEntry(name string, value any, index []int) error {
	n, err := r.version.lookup(name)
	switch {
	case err != nil && strings.EqualFold(name, isnKey):
		return nil
	case err != nil || !n.IsGroup():
		return r.Set(name, value, index...)
	case !n.Has(fdt.PE) || len(index) > 0:
		return r.setMembers(n, reflect.ValueOf(value), index)
	}
	occurrences := reflect.ValueOf(value)
	if occurrences.Kind() != reflect.Slice {
		return r.misuse(n, "a PE group is given as a slice of maps")
	}
	if err := checkCount(n.Field, occurrences.Len()); err != nil {
		return r.locate(err)
	}
	open, err := r.expand()
	if err != nil {
		return err
	}
	open.SetOccurrences(n.Field, occurrences.Len())
	for i := range occurrences.Len() {
		if err := r.setMembers(n, reflect.ValueOf(occurrences.Index(i).Interface()), []int{i + 1}); err != nil {
			return err
		}
	}
	return nil
}

func (r *Record) setMembers(group *named, x reflect.Value, index []int) error {
	if !x.IsValid() || !isMap(x.Type()) {
		return r.misuse(group, "a group's members are given as a map[string]any")
	}
	members := fieldsOf(x)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		if n, err := r.version.lookup(name); err == nil && !isWithin(n.Field, group.Field) {
			return r.misuse(group, name+" is not one of its members")
		}
		if err := r.setEntry(name, members[name], index); err != nil {
			return err
		}
	}
	return nil
}

func isWithin(f, group *fdt.Field) bool {
	return f.Group() != nil && (f.Group() == group || isWithin(f.Group(), group))
}
