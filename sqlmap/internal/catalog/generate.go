package catalog

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// generator derives tables from a file's definition.
type generator struct {
	file    *nucleus.File
	cluster *Cluster
	taken   func(table string) bool
}

// generate returns the generated tables of a file or, unless view is 0, of one
// of its DDMs. Base, if not nil, is what was stored of them when a statement
// altered them; fields it lacks are added. New tables avoid the names that are taken.
func generate(file *nucleus.File, view int, base *Cluster, taken func(table string) bool) *Cluster {
	g := generator{file: file, taken: taken}
	if base == nil {
		g.start(file, view)
	} else {
		g.cluster = base.linked(file)
	}
	if g.cluster.Problem != nil {
		return g.cluster
	}
	shown := make(map[string]bool)
	for _, t := range g.cluster.Tables {
		for _, c := range t.Columns {
			shown[c.ShortName] = true
		}
	}
	for _, f := range file.Table.Elementary() {
		if seen := g.seen(f); seen != nil && !shown[f.Name] {
			g.addField(seen)
		}
	}
	g.cluster.Standalone = len(g.cluster.Tables) == 1
	return g.cluster.linked(file)
}

// generatedViews lists what a file has generated tables for: 0, which shows all
// fields, and each DDM but one whose name those tables have.
func generatedViews(file *nucleus.File) []int {
	views := []int{0}
	for i, v := range file.Views {
		if sqlName(v.Name) != sqlName(file.Name) || i > 0 {
			views = append(views, i+1)
		}
	}
	return views
}

// fieldIn returns a field with the name and meaning that a view gives it, or nil
// if the view lacks it. A result other than f itself is in no table.
func fieldIn(file *nucleus.File, view int, f *fdt.Field) *fdt.Field {
	if view == 0 || view > len(file.Views) {
		return f
	}
	for _, named := range file.Views[view-1].Fields {
		if named.Name == f.Name {
			seen := *f
			seen.LongName, seen.Scale, seen.Natural = named.LongName, named.Scale, named.Natural
			return &seen
		}
	}
	return nil
}

func (g *generator) seen(f *fdt.Field) *fdt.Field { return fieldIn(g.file, g.cluster.View, f) }

func (g *generator) start(file *nucleus.File, view int) {
	name := sqlName(file.Name)
	if view > 0 {
		name = sqlName(file.Views[view-1].Name)
	}
	if name == "" {
		name = "file_" + strconv.Itoa(file.Number)
	}
	g.cluster = &Cluster{Owner: DBA, Origin: Generated, View: view, Database: file.Database, FileNumber: file.Number, FileID: file.ID}
	master := g.addTable(name, "", "isn", nil)
	g.cluster.ID, g.cluster.QualifiedName = g.cluster.derivedID(indexRole, ""), master.QualifiedName
}

func (g *generator) addField(f *fdt.Field) {
	t := g.cluster.Master()
	if group := f.Periodic(); group != nil {
		t = find(g.cluster.Tables, func(t *Table) bool { return t.Level == 1 && t.GroupName == group.Name })
		if t == nil {
			t = g.addSubtable(cmp.Or(g.seen(group), group), g.cluster.Master())
			t.GroupName = group.Name
		}
	}
	if f.Has(fdt.MU) {
		t = g.addSubtable(f, t)
	}
	c := DefaultColumn(f)
	c.Level = t.Level
	c.Name = sqlName(f.Label())
	if t.Column(c.Name) != nil {
		c.Name += "_" + strings.ToLower(f.Name)
	}
	t.addColumn(c)
}

func (g *generator) addSubtable(f *fdt.Field, parent *Table) *Table {
	label := sqlName(f.Label())
	return g.addTable(g.cluster.Master().Name+"_"+label, f.Name, label+"_seqno", parent)
}

// addTable adds a table whose primary key is the SEQNOs up to its level. Short
// is the name of the group or field that makes its rows.
func (g *generator) addTable(name, short, seqno string, parent *Table) *Table {
	name = FreeName(name, func(name string) bool {
		return g.taken(name) || g.cluster.Table(QualifiedName{DBA, name}) != nil
	})
	t := &Table{Heading: Heading{ID: g.cluster.derivedID(tableRole, short), QualifiedName: QualifiedName{DBA, name}, Owner: DBA}}
	var nested []*Constraint
	if parent != nil {
		t.Level, t.GroupName = parent.Level+1, parent.GroupName
		for _, c := range parent.Columns {
			if c.IsSeqno() {
				t.addColumn(new(*c))
			}
		}
		nested = append(nested, &Constraint{
			ID: g.cluster.derivedID(keyRole, short), Name: name + "_fkey", Kind: ForeignKey, Columns: t.ColumnNames(),
			Nested: true, References: parent.QualifiedName, ReferencedColumns: t.ColumnNames(), OnDelete: Cascade, OnUpdate: Cascade,
		})
	}
	t.addColumn(&Column{Name: seqno, Type: SeqnoType, NotNull: true, Level: t.Level})
	key := &Constraint{ID: g.cluster.derivedID(primaryKeyRole, short), Name: name + "_pkey", Kind: PrimaryKey, Columns: t.ColumnNames()}
	t.Constraints = append([]*Constraint{key}, nested...)
	g.cluster.Tables = append(g.cluster.Tables, t)
	return t
}

// addColumn adds a column, changing its name if that is taken.
func (t *Table) addColumn(c *Column) {
	c.Name = FreeName(c.Name, func(name string) bool { return t.Column(name) != nil })
	t.Columns = append(t.Columns, c)
}

// DefaultColumn returns the nameless column that an elementary field stands
// for when nothing else is said.
func DefaultColumn(f *fdt.Field) *Column {
	c := &Column{Type: TypeOf(f), ShortName: f.Name, Field: f, NotNull: f.Has(fdt.NN)}
	if !f.Has(fdt.NC | fdt.NU) {
		c.NotNull, c.Default.Adabas = !LacksEmptyValue(c.Type), true
	}
	return c
}

// LacksEmptyValue reports whether a field's empty value is no value of the
// type, and so can only read as NULL.
func LacksEmptyValue(t types.Type) bool {
	return t.Kind.IsJSON() || t.Kind == types.Date || t.Kind == types.Timestamp
}

// sqlName returns a native name in lower case, with _ for anything but letters
// and digits.
func sqlName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return '_'
	}, name)
}

// FreeName returns name or, if that is taken, the first of name_2, name_3 and
// so on that is not.
func FreeName(name string, taken func(string) bool) string {
	free := name
	for n := 2; taken(free); n++ {
		free = name + "_" + strconv.Itoa(n)
	}
	return free
}

// role tells apart the objects that are derived from one field.
type role ID

const (
	tableRole      role = iota
	indexRole           // without a field, the cluster itself
	keyRole             // the unique constraint of a descriptor, or the foreign key of a subtable
	primaryKeyRole      // or the limit of a descriptor
)

// derivedID returns the ID of an object that is not stored. It is made of what
// does not change: the file or stored cluster, the role, and a short name.
func (c *Cluster) derivedID(r role, short string) ID {
	const nameCharacters = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	origin := ID(c.FileID) << 1
	if c.Origin != Generated {
		origin = (c.ID-firstStoredID)<<1 | 1
	}
	var name ID
	for _, character := range short {
		name = name<<6 | ID(strings.IndexRune(nameCharacters, character))
	}
	// The view's number stands twice, so that the low 32 bits tend to differ too.
	view := ID(c.View)<<48 + ID(c.View)<<26
	return firstGeneratedID + view + (origin<<14 | ID(r)<<12 | name)
}
