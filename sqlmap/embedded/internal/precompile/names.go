package precompile

import (
	"fmt"
	"hash/fnv"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
)

// ownNames is the cursors and prepared statements that a unit defines. Another
// unit of the program may have the same names for its own.
type ownNames struct {
	unit    string
	defined []string
}

func ownNamesOf(u *unit) ownNames {
	var defined []string
	hash := fnv.New64a()
	for _, p := range u.pieces {
		hash.Write([]byte(p.code)) // which has the name of the file
		if p.statement != nil {
			hash.Write([]byte(p.statement.tokens.String()))
			_, names := request.NamesIn(p.statement.tokens)
			defined = append(defined, names...)
		}
	}
	slices.Sort(defined)
	return ownNames{fmt.Sprintf("u%x", hash.Sum64()), slices.Compact(defined)}
}

// preamble returns the UNIT that goes before the statements of a call, if they need one. It has
// those of the unit's names that they use, or all if they have the text of a statement.
func (o ownNames) preamble(statements ...*statement) string {
	var used []string
	needed := false
	for _, s := range statements {
		if s == nil {
			continue
		}
		names, _ := request.NamesIn(s.tokens)
		if s.tokens.At(0).Is("prepare") || s.tokens.Have(0, "execute", "immediate") {
			names = o.defined
		}
		used = append(used, names...)
		needed = needed || isDynamic(s.tokens) || s.tokens.At(0).Is("allocate", "close", "deallocate", "declare") || s.tokens.Index("current", "of") >= 0
	}
	if !needed {
		return ""
	}
	words := []string{"UNIT", o.unit}
	for _, name := range o.defined {
		if slices.Contains(used, name) {
			words = append(words, name)
		}
	}
	return strings.Join(words, " ") + "; "
}
