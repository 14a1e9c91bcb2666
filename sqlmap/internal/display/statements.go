package display

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func full(name catalog.QualifiedName) string {
	return syntax.Name{Schema: name.Schema, Name: name.Name}.String()
}

func quoted(names []string) string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = syntax.QuoteName(name)
	}
	return strings.Join(list, ", ")
}

// clauses returns those that were kept with an object although they have no effect.
func (d displayer) clauses(id catalog.ID) (text string) {
	for _, n := range d.Catalog.Notes() {
		if n.Subject == id && n.Topic == strings.ToUpper(n.Topic) && n.Part == "" {
			text += " " + n.Text
		}
	}
	return text
}

// under returns a statement between those that give a setting the value it was written under.
func under(setting, value, present string, statements ...string) []string {
	if value == present {
		return statements
	}
	return slices.Concat([]string{"SET " + setting + " " + syntax.QuoteString(value)}, statements, []string{"SET " + setting + " " + syntax.QuoteString(present)})
}

func searchPath(first string, rest []string) string {
	return strings.Join(slices.Concat([]string{first}, rest), ", ")
}

func (d displayer) schemas() (all []object) {
	for _, s := range d.Catalog.Schemas() {
		if name := syntax.QuoteName(s.Name); !s.System && !s.Temporary {
			o := newObject(s.Name, "DROP SCHEMA "+name, "CREATE SCHEMA "+name+" AUTHORIZATION "+syntax.QuoteName(s.Owner)+d.clauses(s.ID))
			o.name.Schema, o.owner = s.Name, s.Owner
			all = append(all, o)
		}
	}
	return all
}

func (d displayer) accessModules() (all []object) {
	for _, m := range d.Catalog.AccessModules() {
		head := fmt.Sprintf("ACCESS MODULE %s VERSION %d", full(m.QualifiedName), m.Version)
		create := "CREATE " + head + " FROM " + quoted(m.Modules)
		if m.DefaultSchema != "" {
			create += " MAP NULL TO " + syntax.QuoteName(m.DefaultSchema)
		}
		if m.ReadOnly {
			create += " READ ONLY"
		}
		all = append(all, object{name: m.QualifiedName, guards: []catalog.ID{m.ID}, owner: m.Owner, create: []string{create}, drop: "DROP " + head})
	}
	return all
}

func (d displayer) column(c *catalog.Column) string {
	t := c.Type
	if t.Kind == types.Binary && d.Dialect.BinaryInBytes {
		t.Length = (t.Length + 7) / 8
	}
	text := syntax.QuoteName(c.Name) + " " + t.String()
	if c.NotNull {
		text += " NOT NULL"
	}
	if c.Default.Text != "" {
		text += " DEFAULT " + c.Default.Text
	}
	return text
}

func (d displayer) columns(h *catalog.Heading) (list []string) {
	for _, c := range h.Columns {
		list = append(list, d.column(c))
	}
	return list
}

func (d displayer) ofView(v *catalog.View, kind syntax.ObjectKind) (all []object) {
	name := full(v.QualifiedName)
	switch {
	case kind == syntax.ViewObject && v.Query.Text != "":
		create := "CREATE VIEW " + name + " (" + quoted(v.ColumnNames()) + ") AS " + v.Query.Text
		if v.LocalCheck {
			create += " WITH LOCAL CHECK OPTION"
		} else if v.CheckOption {
			create += " WITH CHECK OPTION"
		}
		statements := under("SCHEMA", searchPath(v.DefaultSchema, v.Path), searchPath(d.Schema, d.Catalog.Path()), create)
		return []object{newObject(v.Name, "DROP VIEW "+name, under("SQLMODE", v.Query.Mode, d.Dialect.Name, statements...)...)}
	case kind == syntax.ProcedureObject && v.External != "":
		name = "PROCEDURE " + name
		if v.ManyRows {
			name = "TABLE " + name
		}
		return []object{newObject(v.Name, "DROP "+name,
			"CREATE "+name+" ("+strings.Join(d.columns(&v.Heading), ", ")+") EXTERNAL NAME "+syntax.QuoteString(v.External)+d.clauses(v.ID))}
	}
	for _, n := range d.Catalog.Notes() {
		if kind == syntax.KeyObject && n.Subject == v.ID && n.Topic == "KEY" {
			all = append(all, newObject(n.Part, "DROP KEY "+syntax.QuoteName(n.Part)+" FROM "+name, n.Text))
		}
	}
	return all
}

func (d displayer) ofTable(t *catalog.Table, kind syntax.ObjectKind) []object {
	switch kind {
	case syntax.IndexObject, syntax.CalcObject:
		return d.indexes(t, kind == syntax.CalcObject)
	case syntax.ConstraintObject:
		return d.foreignKeys(t)
	case syntax.TableObject:
		if t.Cluster.Problem == nil && t.Level == 0 && d.Catalog.IsShared(t.QualifiedName) {
			return []object{d.table(t)}
		}
	}
	return nil
}

// isPlain reports whether CREATE TABLE can say all there is to say of a table's file.
func isPlain(t *catalog.Table) bool {
	return t.Cluster.Standalone && t.Cluster.Origin == catalog.Created &&
		!slices.ContainsFunc(t.Columns, func(c *catalog.Column) bool { return c.IsSeqno() || !c.Field.Has(fdt.NC) && c.Shape == nil })
}

func (d displayer) table(t *catalog.Table) object {
	name := full(t.QualifiedName)
	if !isPlain(t) {
		description := strings.TrimSuffix(d.Catalog.DescribeCluster(t.Cluster, t.File), ";\n")
		return newObject(t.Name, "DROP CLUSTER DESCRIPTION "+full(t.Cluster.QualifiedName), under("SQLMODE", dialect.Inverta.Name, d.Dialect.Name, description)...)
	}
	elements, later := d.columns(&t.Heading), []string{}
	for _, k := range t.Constraints {
		element := "CONSTRAINT " + syntax.QuoteName(k.Name) + " " + k.SQL()
		switch {
		case k.Implied || k.OfIndex || k.Kind == catalog.ForeignKey:
		case k.Kind == catalog.Check && k.Condition.Mode != d.Dialect.Name:
			later = append(later, under("SQLMODE", k.Condition.Mode, d.Dialect.Name, "ALTER TABLE "+name+" ADD "+element)...)
		default:
			elements = append(elements, element)
		}
	}
	o := newObject(t.Name, "DROP TABLE "+name, slices.Insert(later, 0, "CREATE TABLE "+name+" ("+strings.Join(elements, ", ")+")"+d.clauses(t.ID))...)
	add := func(wanted bool, parts []object) {
		for i := 0; wanted && i < len(parts); i++ {
			o.create = append(o.create, parts[i].create...)
		}
	}
	add(d.parts.Calc, d.indexes(t, true))
	add(d.parts.Indexes, d.indexes(t, false))
	add(d.parts.Constraints, d.foreignKeys(t))
	for _, r := range d.Catalog.Relations() {
		if v, is := r.(*catalog.View); is && v.Use(t.QualifiedName) != nil && d.permitted(object{name: v.QualifiedName, guards: []catalog.ID{v.ID}, owner: v.Owner}) {
			add(d.parts.Views, d.ofView(v, syntax.ViewObject))
		}
	}
	return o
}

// indexes returns the CALC key, or else the indexes that no constraint has made.
func (d displayer) indexes(t *catalog.Table, calc bool) (all []object) {
	for _, x := range t.Indexes {
		madeIt := func(k *catalog.Constraint) bool {
			return k.IsKey() && !k.OfIndex && k.Index == x.Name || syntax.LinkName(k.Name) == x.Name
		}
		if x.Implied || calc != (x.Name == syntax.CalcName(t.Name)) || slices.ContainsFunc(t.Constraints, madeIt) {
			continue
		}
		kind, name := t.IndexKind(x), " "+syntax.QuoteName(x.Name)
		drop := "DROP INDEX" + name
		if calc {
			kind, name, drop = strings.Replace(kind, "INDEX", "CALC KEY", 1), "", "DROP CALC KEY"
		}
		all = append(all, newObject(x.Name, drop+" FROM "+full(t.QualifiedName), "CREATE "+kind+name+" ON "+full(t.QualifiedName)+" "+x.PartList()+d.clauses(x.ID)))
	}
	return all
}

func (d displayer) foreignKeys(t *catalog.Table) (all []object) {
	for _, k := range t.Constraints {
		if k.Kind != catalog.ForeignKey || k.Nested {
			continue
		}
		name := "CONSTRAINT " + syntax.QuoteName(k.Name)
		create := fmt.Sprintf("CREATE %s %s (%s) REFERENCES %s (%s)", name, full(t.QualifiedName), quoted(k.Columns), full(k.References), quoted(k.ReferencedColumns))
		if k.OnDelete != catalog.NoAction || k.OnUpdate != catalog.NoAction {
			create += fmt.Sprintf(" ON DELETE %s ON UPDATE %s", k.OnDelete, k.OnUpdate)
		}
		all = append(all, newObject(k.Name, "DROP "+name+" FROM "+full(t.QualifiedName), create+d.clauses(k.ID)))
	}
	return all
}
