package session

import (
	"strings"
	"sync"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
)

var procedures struct {
	sync.Mutex
	byName map[string]bind.Procedure
}

// RegisterProcedure makes a procedure known to all sessions of the process. Names have no case.
func RegisterProcedure(external string, procedure bind.Procedure) {
	procedures.Lock()
	defer procedures.Unlock()
	if procedures.byName == nil {
		procedures.byName = make(map[string]bind.Procedure)
	}
	procedures.byName[strings.ToLower(external)] = procedure
}

func (library) Procedure(external string) bind.Procedure {
	procedures.Lock()
	defer procedures.Unlock()
	return procedures.byName[strings.ToLower(external)]
}
