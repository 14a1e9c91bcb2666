package ddl_test

import (
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

func TestHistoryTellsTheMakerFromWhoChangedIt(t *testing.T) {
	before := time.Now().Truncate(time.Microsecond)
	s := sqltest.NewScript(t, adabas.Memory)
	s.Must("CREATE USER ann", "CREATE SCHEMA AUTHORIZATION ann", "CREATE TABLE ann.t (k INT)")
	s.Command(`\session ann ann`)
	s.Must("CREATE INDEX i ON t (k)")

	cat, err := session.Catalog((*nucleus.Nucleus)(s.Store))
	if err != nil {
		t.Fatal(err)
	}
	table := cat.Relation(catalog.QualifiedName{Schema: "ann", Name: "t"}).(*catalog.Table)
	h := table.History
	if h.Created.User != "dba" || h.Altered.User != "ann" || h.Created.At().Before(before) || h.Altered.Time < h.Created.Time {
		t.Errorf("the table's history is %+v", h)
	}
	if made := table.Index("i").Created; made != h.Altered {
		t.Errorf("the index was made at %+v, and the table changed at %+v", made, h.Altered)
	}
}
