package ddl

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// manualOccurrences is the Adabas SQL Server manual's limit for the subscript of a rotated column.
const manualOccurrences = 191

// addColumn adds a column to a table. Parent is the column that it repeats, if
// it belongs to the foreign key of a subtable.
func (d *draft) addColumn(t *catalog.Table, def *syntax.ColumnDef, parent *catalog.Column, primary bool) error {
	if t.Column(def.Name) != nil {
		return duplicateColumn(def.Ident)
	}
	def, err := numbered(def)
	if err != nil {
		return err
	}
	if err := d.checkAttributes(def, primary); err != nil {
		return err
	}
	var c *catalog.Column
	switch {
	case parent != nil:
		c, err = d.inheritedColumn(def, parent)
	case def.Seqno:
		c, err = d.seqnoColumn(t, def)
	case d.describing:
		c, err = d.describedColumn(t, def, primary)
	default:
		c, err = d.createdColumn(t, def, primary)
	}
	if err != nil {
		return sqlerr.Locate(err, def.Pos())
	}
	if enum := d.names.enumNamed(def.Domain); enum != nil {
		c.Enum = enum.ID
	}
	if domain := d.work.cat.Domain(d.names.schema, def.Domain.Schema, def.Domain.Name); domain != nil && !domain.Enum {
		c.Domain = domain.ID
	}
	c.NotNullName, c.Spelling = "", d.mode.spelling(def)
	c.EBCDIC, c.Digits = def.EBCDIC, def.Digits
	if def.Null == syntax.NotNull && def.NullName.Name != "" {
		if c.NotNullName, err = d.name(constraintNames, def.NullName, ""); err != nil {
			return err
		}
	}
	t.Columns = append(t.Columns, c)
	if (def.Serial || def.Identity != nil) && isData(t, c) {
		return d.addSequence(def, t, c, def.Identity)
	}
	if def.Default == nil || !isData(t, c) {
		return nil
	}
	return d.setDefault(c, def.Default)
}

// checkAttributes applies the rules on which attributes go together.
func (d *draft) checkAttributes(def *syntax.ColumnDef, primary bool) error {
	invalid := func(rule string) error {
		return failAt(def, sqlerr.InvalidColumnDefinition, "column %s: %s", def.Name, rule)
	}
	switch {
	case def.Fixed && def.Suppression:
		return invalid("FIXED and SUPPRESSION exclude each other")
	case def.Fixed && def.Null != syntax.NullUnstated && !hasAdabasDefault(def):
		return invalid("FIXED with NULL or NOT NULL needs DEFAULT ADABAS")
	case primary && def.Null == syntax.Nullable:
		return invalid("a column of the primary key cannot be NULL")
	case def.ShortName != nil && !d.describing && !def.Seqno:
		return invalid("SHORTNAME belongs in a description of an existing file")
	}
	if primary && def.Null == syntax.NullUnstated && !d.describing && !def.Seqno {
		return d.mode.lifted(def, "PRIMARY KEY without NOT NULL")
	}
	return nil
}

func hasAdabasDefault(def *syntax.ColumnDef) bool { return def.Default != nil && def.Default.Adabas }

func (d *draft) seqnoColumn(t *catalog.Table, def *syntax.ColumnDef) (*catalog.Column, error) {
	switch {
	case def.Level > t.Level:
		return nil, sqlerr.New(sqlerr.InvalidColumnDefinition, "%s has level %d, and so no SEQNO(%d)", t.Name, t.Level, def.Level)
	case def.Null == syntax.Nullable, def.Suppression, def.Fixed, def.Default != nil && !def.Default.Adabas:
		return nil, sqlerr.New(sqlerr.InvalidColumnDefinition, "the SEQNO column %s cannot have NULL, SUPPRESSION, FIXED or a default", def.Name)
	case def.ShortName != nil && def.Level == 0:
		return nil, sqlerr.New(sqlerr.InvalidColumnDefinition, "SEQNO(0) is the ISN, and has no short name")
	}
	c := *catalog.Seqno(def.Level)
	c.Name = def.Name
	return &c, nil
}

// createdColumn returns a data column, and adds the field that stores it.
func (d *draft) createdColumn(t *catalog.Table, def *syntax.ColumnDef, primary bool) (*catalog.Column, error) {
	f, err := def.Type.Field()
	if err != nil {
		return nil, err
	}
	if err := d.checkManualStorage(def); err != nil {
		return nil, err
	}
	if def.Type.Kind == types.Array {
		return d.createdArray(t, def, f)
	}
	c := &catalog.Column{Name: def.Name, Type: def.Type, Level: t.Level, NotNull: def.Null == syntax.NotNull || primary}
	switch {
	case def.Suppression:
		f.Options |= fdt.NU
	case def.Fixed || hasAdabasDefault(def):
		c.NotNull, c.Default.Adabas = def.Null != syntax.Nullable, true
		if def.Fixed {
			f.Options |= fdt.FI
		}
	case t.Level == 1 && t.GroupName != "" && !c.NotNull:
		// Repeating fields cannot have NC. MU fields go without NU too, which would
		// close the gap that a NULL leaves.
		f.Options |= fdt.NU
	case t.Level == 0:
		f.Options |= fdt.NC
		if c.NotNull {
			f.Options |= fdt.NN
		}
	}
	if f.Format.IsText() && c.Type.Kind != types.Char && f.Has(fdt.NC) {
		f.Options |= fdt.NB
	}
	if t.Level == 2 || t.Level == 1 && t.GroupName == "" {
		f.Options |= fdt.MU
	}
	if f.Name, err = d.fields.freeName(false); err != nil {
		return nil, err
	}
	f.LongName = d.fields.longName(def.Name, t.Name+"_"+def.Name)
	d.fields.add(f, t.GroupName)
	c.ShortName = f.Name
	return c, nil
}

// checkManualStorage refuses the storage that the Adabas SQL Server manual does not offer.
func (d *draft) checkManualStorage(def *syntax.ColumnDef) error {
	switch {
	case d.cluster.Standalone && d.file == nil && (def.Suppression || def.Fixed):
		return d.mode.lifted(def, "SUPPRESSION or FIXED in CREATE TABLE")
	case def.Type.Kind == types.Char && isLong(def.Type) && (def.Null != syntax.NotNull || def.Suppression):
		return d.mode.lifted(def, "a long CHAR column that is nullable or has SUPPRESSION")
	case def.Type.Precision > types.DefaultPrecision:
		return d.mode.lifted(def, "a precision above 27")
	}
	return nil
}

// setDefault gives a data column a default.
func (d *draft) setDefault(c *catalog.Column, def *syntax.Default) error {
	if !def.Adabas {
		return d.domains.setDefaultExpr(c, def)
	}
	if d.fields.field(c.ShortName).Has(fdt.NC) {
		return failAt(def, sqlerr.InvalidColumnDefinition, "column %s was made without DEFAULT ADABAS, and cannot get it", c.Name).
			WithHint("give it the default 0 or ''")
	}
	c.Default = catalog.Default{Adabas: true}
	return nil
}
