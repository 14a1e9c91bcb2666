package nucleus

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/tablespace"
)

// layout is a version of a file's definition, with the generations that hold
// its data. It is stored as JSON, and never changes once linked.
type layout struct {
	*File
	Records tablespace.Generation            `json:"records"`
	Lists   map[string]tablespace.Generation `json:"lists"` // by short name

	lists      []descriptors.List // in definition order
	listIndex  map[*fdt.Field]int
	references []*fdt.Field // the constraints
	notNull    []*fdt.Field
	system     []*fdt.Field
	tallyKey   []byte
	allocator  *allocator
}

// descriptorFields returns the definitions that have a list, in order.
func descriptorFields(t *fdt.Table) []*fdt.Field {
	return slices.DeleteFunc(slices.Concat(t.Elementary(), t.Derived()), func(f *fdt.Field) bool { return !f.Has(fdt.DE) })
}

// link derives the rest of a layout from its stored part.
func (l *layout) link() error {
	l.tallyKey, l.allocator, l.listIndex = l.Records.TallyKey(), new(allocator), make(map[*fdt.Field]int)
	for i, f := range descriptorFields(l.Table) {
		d, err := descriptors.New(f)
		if err != nil {
			return badDefinition(l.File, "%w", err).field(f)
		}
		if l.Lists[f.Name] == 0 {
			return damage("%v has no list for descriptor %s", l.File, f)
		}
		l.listIndex[f] = i
		l.lists = append(l.lists, descriptors.List{Descriptor: d, Generation: l.Lists[f.Name]})
	}
	for _, f := range l.Table.Elementary() {
		if f.Has(fdt.NN) {
			l.notNull = append(l.notNull, f)
		}
		if f.System != "" {
			l.system = append(l.system, f)
		}
	}
	for _, f := range l.Table.Derived() {
		if f.Kind == fdt.Reference {
			l.references = append(l.references, f)
		}
	}
	return nil
}

// list returns the list of a field, or why it has none.
func (l *layout) list(f *fdt.Field) (descriptors.List, error) {
	if i, found := l.listIndex[f]; found {
		return l.lists[i], nil
	}
	if err := l.checkField(f); err != nil {
		return descriptors.List{}, err
	}
	return descriptors.List{}, failure(NotDescriptor, "%s is not a descriptor; invert it first", f).in(l.File).field(f)
}

func (l *layout) checkField(f *fdt.Field) error {
	if f == nil {
		return failure(InvalidField, "no field is given").in(l.File)
	}
	if l.Table.Short(f.Name) != f {
		return failure(InvalidField, "%s is not a field of the file's present FDT", f).in(l.File).field(f)
	}
	return nil
}

// generations returns those of the records and of each list; none for nil.
func (l *layout) generations() []tablespace.Generation {
	if l == nil {
		return nil
	}
	all := []tablespace.Generation{l.Records}
	for _, list := range l.lists {
		all = append(all, list.Generation)
	}
	return all
}

func (l *layout) key() []byte { return tablespace.FileKey(uint32(l.Database), uint32(l.Number)) }

// spareKey is that of a copy of the layout among its records. Only a salvage
// reads it, so that one damaged block cannot cost a whole file.
func (l *layout) spareKey() []byte { return append(l.Records.Prefix(), 's') }

type address struct{ database, number int }

func (f *File) address() address { return address{f.Database, f.Number} }

// primaryOf returns the file that one of f's constraints refers to.
func (f *File) primaryOf(constraint *fdt.Field) address {
	return address{f.Database, constraint.Constraint.File}
}

type fileName struct {
	database int
	folded   string
}

func (f *File) foldedName() fileName { return fileName{f.Database, fdt.FoldName(f.Name)} }

// catalog is a set of files. It never changes.
type catalog struct {
	byID      map[uint64]*layout
	byNumber  map[address]*layout
	byName    map[fileName]*layout
	ordered   []*layout
	referrers map[address][]reference // by primary file
}

// reference is a constraint and the file that has it.
type reference struct {
	foreign    *layout
	constraint *fdt.Field
}

func newCatalog(byID map[uint64]*layout) *catalog {
	c := &catalog{
		byID:      byID,
		byNumber:  make(map[address]*layout, len(byID)),
		byName:    make(map[fileName]*layout, len(byID)),
		referrers: make(map[address][]reference),
	}
	c.ordered = slices.SortedFunc(maps.Values(byID), func(a, b *layout) int {
		return cmp.Or(cmp.Compare(a.Database, b.Database), cmp.Compare(a.Number, b.Number), cmp.Compare(a.ID, b.ID))
	})
	for _, l := range c.ordered {
		c.byNumber[l.address()] = l
		if l.Name != "" {
			c.byName[l.foldedName()] = l
		}
		for _, constraint := range l.references {
			primary := l.primaryOf(constraint)
			c.referrers[primary] = append(c.referrers[primary], reference{l, constraint})
		}
	}
	return c
}

// with returns the catalog with some files replaced, or by nil dropped.
func (c *catalog) with(layouts map[uint64]*layout) *catalog {
	if len(layouts) == 0 {
		return c
	}
	byID := maps.Clone(c.byID)
	maps.Copy(byID, layouts)
	maps.DeleteFunc(byID, func(_ uint64, l *layout) bool { return l == nil })
	return newCatalog(byID)
}

// resolve returns the present layout of a file, if f has its present FDT.
func (c *catalog) resolve(f *File) (*layout, error) {
	switch l := c.byID[f.ID]; {
	case l == nil:
		return nil, failure(InvalidFile, "the file does not exist any more").sub(SubNotLoaded).in(f)
	case l.Table != f.Table:
		return nil, failure(FileChanged, "the file's definition has changed; look it up again").in(f)
	default:
		return l, nil
	}
}

func readCatalog(snapshot tablespace.Snapshot) (*catalog, error) {
	byID := make(map[uint64]*layout)
	err := eachKey(snapshot, tablespace.FileKeys(), func(key, value []byte) error {
		l, err := decodeLayout(key, value)
		if err == nil {
			byID[l.ID] = l
		}
		return err
	})
	return newCatalog(byID), err
}

func decodeLayout(key, value []byte) (*layout, error) {
	l := new(layout)
	if err := json.Unmarshal(value, l); err != nil {
		return nil, damage("the definition of file %d: %v", tablespace.KeyNumber(key), err)
	}
	if l.File == nil || l.Table == nil {
		return nil, damage("the definition of file %d has no FDT", tablespace.KeyNumber(key))
	}
	return l, l.link()
}
