package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// findTwin is [scope.find] for a name that was spelt as a twin because some table of
// the statement has that. The other tables know their column of that name as plain.
func findTwin(ref *syntax.ColumnRef, plain string, s *scope) (c *column, known []string) {
	c, _ = s.find(ref)
	if c == nil {
		other := *ref
		other.Name = plain
		return s.find(&other)
	}
	for at := s; ref.Table.Name == "" && at != nil && only(at.columns, ref.Name) == nil; at = at.parent {
		// We do not know whether this column was written in quotes, and so hides the twin.
		if only(at.columns, plain) != nil && !slices.Contains(s.labels, c) {
			check(sqlerr.New(sqlerr.AmbiguousColumn, "column %s is ambiguous", ref.Name).WithHint("put the name of its table before it"))
		}
	}
	return c, nil
}
