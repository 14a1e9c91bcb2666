package mapping

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// jsonForm is the text of JSON. It is checked when it is read, since a program
// may have put any text into the field.
type jsonForm struct{ textForm }

func (f jsonForm) decode(v fdt.Value) (types.Value, error) { return types.Parse(string(v), f.t) }
