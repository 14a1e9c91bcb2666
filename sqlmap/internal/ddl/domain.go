package ddl

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/declare"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// domains defines domains, and gives columns what they take from them.
type domains struct {
	work   *workspace
	names  *resolver
	access *authority
	mode   mode
}

func (ds *domains) setDefaultExpr(c *catalog.Column, def *syntax.Default) error {
	env, err := ds.names.inMode(def.Mode)
	if err != nil {
		return err
	}
	c.Default = catalog.Default{Source: catalog.Source{Text: def.Text, Mode: env.Dialect.Name}.WrittenAt(ds.names.now())}
	ds.names.pinSequences(&c.Default, def.Expr)
	if err := ds.names.pinLabel(c, def.Expr); err != nil {
		return err
	}
	return sqlerr.Locate(bind.Default(env, c, def.Expr), def.Pos())
}

func (ds *domains) createDomain(s *syntax.CreateDomain) error {
	if err := ds.access.requireAdministrator(s, "create a domain"); err != nil {
		return err
	}
	name := ds.names.newName(s.Name)
	schema, err := ds.access.schemaFor(s.Name, name.Schema)
	if err != nil {
		return err
	}
	if ds.work.cat.Domain("", name.Schema, name.Name) != nil {
		return failAt(s.Name, sqlerr.DuplicateObject, "domain %s exists already", name)
	}
	d := &catalog.Domain{QualifiedName: name, Owner: schema.Owner, Source: catalog.Source{Text: s.Text, Mode: ds.mode.Name}}
	if err := ds.checkDomain(d); err != nil {
		return sqlerr.From(err).At(s.Name.Pos())
	}
	return ds.work.put(d)
}

func (ds *domains) checkDomain(d *catalog.Domain) error {
	def, err := declare.DomainColumn(d, d.Name)
	if err != nil {
		return err
	}
	if def.Type == types.UnknownType && def.Domain.Name != "" {
		return sqlerr.New(sqlerr.InvalidObjectDefinition, "the type of a domain must be a built-in one, and %s is not", def.Domain)
	}
	if def.Type == types.UnknownType || def.Seqno || def.Identity != nil || def.Indexes != nil || def.ShortName != nil ||
		slices.ContainsFunc(def.Constraints, func(k *syntax.Constraint) bool { return k.Kind != syntax.Check }) {
		return sqlerr.New(sqlerr.InvalidObjectDefinition, "a domain is a data type, with perhaps a default, NOT NULL and a check")
	}
	c := &catalog.Column{Name: def.Name, Type: def.Type}
	if def.Default != nil && !def.Default.Adabas {
		if err := ds.setDefaultExpr(c, def.Default); err != nil {
			return err
		}
	}
	return each(def.Constraints, func(k *syntax.Constraint) error {
		_, err := bind.Check(ds.names.bindEnv(ds.access.user), &catalog.Table{Heading: catalog.Heading{Columns: []*catalog.Column{c}}}, k.Check)
		return err
	})
}

// yieldsToDomain has the names of types that a store may have given to domains of its own.
var yieldsToDomain = dialect.NewWords("json jsonb uuid timestamptz timetz inet")

// expandDomain returns a column's definition with the mode's meaning, and with that
// of its domain if it names one.
func (ds *domains) expandDomain(written *syntax.ColumnDef) (*syntax.ColumnDef, error) {
	def := declare.Column(written, ds.mode.Dialect)
	if yieldsToDomain[def.Spelling] && !def.Sized && ds.work.cat.Domain(ds.names.schema, "", def.Spelling) != nil {
		named := *def
		named.Domain = syntax.Name{At: def.At, Name: def.Spelling}
		def = &named
	}
	if def.Domain.Name == "" {
		return def, nil
	}
	d := ds.work.cat.Domain(ds.names.schema, def.Domain.Schema, def.Domain.Name)
	if t, is := serialTypes[def.Domain.Name]; is && d == nil && def.Domain.Schema == "" && !def.OfArrays {
		def.Type, def.Serial, def.Domain = t, true, syntax.Name{}
		return def, nil
	}
	if d == nil {
		return nil, sqlerr.InvalidType.Of(failAt(def.Domain, sqlerr.UndefinedObject, "there is no type or domain %s", def.Domain))
	}
	model, err := declare.DomainColumn(d, def.Name)
	if err != nil {
		return nil, sqlerr.From(err).At(def.Pos())
	}
	c := *def
	c.Type, c.Sized, c.Default, c.Null = model.Type, model.Sized, cmp.Or(c.Default, model.Default), cmp.Or(c.Null, model.Null)
	c.Unsigned, c.EBCDIC, c.Digits = model.Unsigned, model.EBCDIC, model.Digits
	if def.OfArrays && !d.Enum {
		return nil, failAt(def.Domain, sqlerr.FeatureNotSupported, "there are no arrays of the domain %s", d.QualifiedName)
	}
	if def.OfArrays {
		c.Type = types.ArrayOf(c.Type)
	}
	for _, k := range model.Constraints {
		k.Name = syntax.Ident{} // each column has a copy
	}
	c.Constraints = slices.Concat(model.Constraints, c.Constraints)
	return &c, nil
}

func (ds *domains) expandDomains(s *syntax.CreateCluster) (_ *syntax.CreateCluster, err error) {
	expanded := *s
	expanded.Tables = nil
	for _, t := range s.Tables {
		table := *t
		table.Columns = slices.Clone(t.Columns)
		for i, def := range t.Columns {
			if table.Columns[i], err = ds.expandDomain(def); err != nil {
				return nil, err
			}
		}
		expanded.Tables = append(expanded.Tables, &table)
	}
	return &expanded, nil
}

// expandRetyping replaces each change of a column's type to a domain with changes
// to its type, its default and its checks.
func (ds *domains) expandRetyping(t *catalog.Table, changes []syntax.Alteration) (expanded []syntax.Alteration, err error) {
	for _, change := range changes {
		var d *catalog.Domain
		s, retypes := change.(*syntax.AlterType)
		if retypes && s.Enum.Name != "" {
			d = ds.work.cat.Domain(ds.names.schema, s.Enum.Schema, s.Enum.Name)
		}
		if d == nil || d.Enum || s.Type.Array {
			expanded = append(expanded, change)
			continue
		}
		model, err := declare.DomainColumn(d, s.Column.Name)
		if err != nil {
			return nil, sqlerr.From(err).At(s.Pos())
		}
		plain := *s
		plain.Enum, plain.EBCDIC = syntax.Name{}, model.EBCDIC
		plain.Type = syntax.TypeName{Name: model.Spelling, Type: model.Type, Sized: true, Digits: model.Digits}
		expanded = append(expanded, &plain)
		if model.Default != nil {
			expanded = append(expanded, &syntax.AlterDefault{Column: s.Column, Default: model.Default})
		}
		if model.Null == syntax.NotNull {
			expanded = append(expanded, &syntax.AlterNull{Column: s.Column, NotNull: true})
		}
		for i, k := range model.Constraints {
			k.Name = syntax.Ident{}
			if i == 0 && ds.mode.NamesByTable && t.Constraint(d.Name) == nil {
				k.Name.Name = d.Name
			}
			expanded = append(expanded, &syntax.AddConstraint{Constraint: k})
		}
	}
	return expanded, nil
}
