package ddl

import (
	"maps"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

func (pr *procedures) accessModule(s *syntax.AccessModule) error {
	m, err := pr.draftAccessModule(s)
	if err != nil {
		return err
	}
	for _, name := range s.Replace {
		if !slices.Contains(m.Modules, name.Name) {
			return noSuchModule(m, name)
		}
	}
	for _, name := range s.Drop {
		at := slices.Index(m.Modules, name.Name)
		if at < 0 {
			return noSuchModule(m, name)
		}
		m.Modules = slices.Delete(m.Modules, at, at+1)
	}
	for _, name := range s.Add {
		if !slices.ContainsFunc(pr.work.cat.Statements(), func(st *catalog.Statement) bool { return st.Module == name.Name }) {
			return failAt(name, sqlerr.UndefinedObject, "there is no module %s", name.Name).WithHint("PREPARE MODULE ... PROCEDURE ... makes one")
		}
		if !slices.Contains(m.Modules, name.Name) {
			m.Modules = append(m.Modules, name.Name)
		}
	}
	mapSchemas(m, s.Maps)
	if s.Access.ReadOnly || s.Access.ReadWrite {
		m.ReadOnly, m.Transient = s.Access.ReadOnly, m.Transient && s.Access.ReadOnly
	}
	if s.Access.Reading != "" {
		m.Transient = s.Access.Reading == syntax.TransientRead
	}
	if len(m.Modules) == 0 {
		return failAt(s, sqlerr.InvalidObjectDefinition, "an access module needs a module")
	}
	return pr.work.put(m)
}

func noSuchModule(m *catalog.AccessModule, name syntax.Ident) error {
	return failAt(name, sqlerr.UndefinedObject, "access module %s has no module %s", m.QualifiedName, name.Name)
}

func mapSchemas(m *catalog.AccessModule, pairs []syntax.SchemaMap) {
	schemas := make(map[string]string)
	maps.Copy(schemas, m.Schemas)
	for _, pair := range pairs {
		if pair.From.Name == "" {
			m.DefaultSchema = pair.To.Name
		} else {
			schemas[pair.From.Name] = pair.To.Name
		}
	}
	m.Schemas = schemas
}

func (pr *procedures) draftAccessModule(s *syntax.AccessModule) (*catalog.AccessModule, error) {
	if s.Alter {
		found, err := pr.access.own(s.Object)
		if err != nil {
			return nil, err
		}
		m := *found.stored.(*catalog.AccessModule)
		m.Modules = slices.Clone(m.Modules)
		return &m, nil
	}
	m := &catalog.AccessModule{QualifiedName: pr.names.newName(s.Object.Name), Version: max(s.Object.Version, 1)}
	schema, err := pr.access.schemaFor(s.Object.Name, m.Schema)
	if err != nil {
		return nil, err
	}
	m.Owner = schema.Owner
	if pr.work.cat.AccessModule(m.QualifiedName, m.Version) != nil {
		return nil, failAt(s.Object.Name, sqlerr.DuplicateObject, "version %d of access module %s exists already", m.Version, m.QualifiedName)
	}
	return m, nil
}
