package catalog

import (
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// ProcedureKey is a key of a procedure. It is kept as a note, with the statement that made it.
type ProcedureKey struct {
	ID   ID
	Name string
	syntax.ProcedureKey
}

// ProcedureKeys returns the keys of a procedure.
func (c *Catalog) ProcedureKeys(v *View) (keys []ProcedureKey) {
	for _, n := range c.notes {
		if n.Subject == v.ID && n.Topic == "KEY" {
			keys = append(keys, ProcedureKey{n.ID, n.Part, parseKey(n.Text)})
		}
	}
	return keys
}

// parseKey tries the modes that have CREATE KEY, since the note does not say in which it was written.
func parseKey(text string) syntax.ProcedureKey {
	for _, mode := range []*dialect.Dialect{dialect.IDMS, dialect.Inverta} {
		if parsed, err := syntax.Parse(text, mode); err == nil {
			if s, is := parsed.Statement.(*syntax.Annotate); is && s.Key != nil {
				return *s.Key
			}
		}
	}
	return syntax.ProcedureKey{}
}

// Index returns the key in the shape of an index.
func (k ProcedureKey) Index() *Index {
	x := &Index{ID: k.ID, Name: k.Name, Unique: k.Kind != ""}
	for _, parameter := range k.Parameters {
		x.Parts = append(x.Parts, IndexPart{Column: parameter.Name})
	}
	return x
}
