package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// Describe returns the CREATE CLUSTER DESCRIPTION or CREATE TABLE DESCRIPTION
// statement for a file, in the default mode. It gives the generated tables or,
// for a file that SQL made, the tables it was made with.
func (c *Catalog) Describe(file *nucleus.File) string {
	cluster := find(c.ClustersOn(file.ID), func(k *Cluster) bool { return k.Origin != Described && k.View == 0 && k.Problem == nil })
	if cluster == nil {
		cluster = generate(file, 0, nil, c.takenFrom(file))
	}
	return c.DescribeCluster(cluster, file)
}

// DescribeCluster is [Catalog.Describe] for one way of seeing a file.
func (c *Catalog) DescribeCluster(cluster *Cluster, file *nucleus.File) string {
	place := fmt.Sprintf("FILE NUMBER %d", file.Number)
	if name := c.DatabaseName(file.Database); name != "" {
		place = "DATABASE " + syntax.QuoteName(name) + " " + place
	} else if file.Database != DefaultDatabase {
		place = fmt.Sprintf("DATABASE NUMBER %d %s", file.Database, place)
	}
	if cluster.Standalone {
		return fmt.Sprintf("CREATE TABLE DESCRIPTION %s %s %s;\n", cluster.SQL(), place, cluster.Master().elements(""))
	}
	tables := make([]string, len(cluster.Tables))
	for i, t := range cluster.Tables {
		tables[i] = "  CREATE TABLE DESCRIPTION " + t.SQL() + " " + t.elements("  ")
	}
	return fmt.Sprintf("CREATE CLUSTER DESCRIPTION %s %s (\n%s\n);\n", cluster.SQL(), place, strings.Join(tables, ",\n"))
}

// SQL returns the name as the DBA would write it.
func (n QualifiedName) SQL() string {
	if n.Schema == DBA {
		n.Schema = ""
	}
	return syntax.Name{Schema: n.Schema, Name: n.Name}.String()
}

// elements returns the table's elements in parentheses, one on each line.
func (t *Table) elements(indent string) string {
	nameWidth, typeWidth := 0, 0
	for _, c := range t.Columns {
		nameWidth, typeWidth = max(nameWidth, len(syntax.QuoteName(c.Name))), max(typeWidth, len(c.TypeName()))
	}
	var lines []string
	for _, c := range t.Columns {
		line := fmt.Sprintf("%-*s %-*s %s", nameWidth, syntax.QuoteName(c.Name), typeWidth, c.TypeName(), t.attributes(c))
		lines = append(lines, strings.TrimRight(line, " "))
	}
	// What the descriptors imply is left out: a description takes it from
	// the file, so one that drops a column needs no other change.
	for _, k := range t.Constraints {
		switch {
		case k.Implied || k.OfIndex:
		case t.Cluster.Origin == Generated:
			lines = append(lines, k.SQL())
		default:
			lines = append(lines, "CONSTRAINT "+syntax.QuoteName(k.Name)+" "+k.SQL())
		}
	}
	for _, x := range t.Indexes {
		keepsKey := func(k *Constraint) bool { return k.IsKey() && !k.OfIndex && k.Index == x.Name }
		if key := find(t.Constraints, keepsKey); !x.Implied && (key == nil || key.Name != x.Name) {
			lines = append(lines, t.indexElement(x, key != nil))
		}
	}
	indent = "\n" + indent
	return "(" + indent + "  " + strings.Join(lines, ","+indent+"  ") + indent + ")"
}

// IndexKind returns the words that define an index of the table.
func (t *Table) IndexKind(x *Index) string {
	switch {
	case !x.Unique:
		return "INDEX"
	case t.Level > 0:
		return "UQINDEX"
	}
	return "UNIQUE INDEX"
}

// indexElement returns an index as a table element. That of a key is written as
// a plain one, which the key then makes unique.
func (t *Table) indexElement(x *Index, ofKey bool) string {
	kind := t.IndexKind(x)
	if ofKey {
		kind = "INDEX"
	}
	return kind + " " + syntax.QuoteName(x.Name) + " " + x.PartList()
}

// PartList returns the parts of an index in parentheses.
func (x *Index) PartList() string {
	parts := make([]string, len(x.Parts))
	for i, p := range x.Parts {
		parts[i] = syntax.QuoteName(p.Column)
		if p.From > 0 {
			parts[i] += fmt.Sprintf("(%d:%d)", p.From, p.To)
		}
		if p.Descending {
			parts[i] += " DESC"
		}
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// TypeName returns the type of a table's column as a definition writes it.
func (c *Column) TypeName() string {
	if c.IsSeqno() {
		return fmt.Sprintf("SEQNO(%d)", c.Level)
	}
	if c.EBCDIC {
		return c.Type.String() + " EBCDIC"
	}
	return c.Type.String()
}

func (t *Table) attributes(c *Column) string {
	if c.IsSeqno() {
		ownField := func(c *Column) bool { return c.Level == 1 && !c.IsSeqno() }
		if c.Level == 1 && t.Level == 1 && !slices.ContainsFunc(t.Columns, ownField) {
			return "SHORTNAME " + syntax.QuoteString(t.GroupName) + " NOT NULL"
		}
		return "NOT NULL"
	}
	words := []string{"SHORTNAME " + syntax.QuoteString(c.ShortName), "NULL"}
	if c.NotNull {
		words[1] = "NOT NULL"
	}
	if c.Suppressed() {
		words = append(words, "SUPPRESSION")
	}
	if text := c.Default.SQL(); text != "" {
		words = append(words, "DEFAULT "+text)
	}
	if c.Field.Has(fdt.FI) {
		words = append(words, "FIXED")
	}
	return strings.Join(words, " ")
}

// SQL returns what follows the keyword DEFAULT, or "" for no default.
func (d Default) SQL() string {
	if d.Adabas {
		return "ADABAS"
	}
	return d.Text
}

// SQL returns the constraint as a table element, without its name.
func (c *Constraint) SQL() string {
	if c.Kind == Check {
		return "CHECK (" + c.Condition.Text + ")"
	}
	text := string(c.Kind) + " " + nameList(c.Columns)
	if c.Kind == ForeignKey {
		text += " REFERENCES " + c.References.SQL() + " " + nameList(c.ReferencedColumns)
	}
	if c.Kind == ForeignKey && !c.Nested {
		text += " ON DELETE " + string(c.OnDelete) + " ON UPDATE " + string(c.OnUpdate)
	}
	return text + c.Timing()
}

// Timing returns the words that make a constraint deferrable, after a blank, or "".
func (c *Constraint) Timing() string {
	switch {
	case c.Deferred:
		return " DEFERRABLE INITIALLY DEFERRED"
	case c.Deferrable:
		return " DEFERRABLE"
	}
	return ""
}

func nameList(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = syntax.QuoteName(name)
	}
	return "(" + strings.Join(quoted, ", ") + ")"
}
