package pgwire_test

import (
	"testing"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/pgwire"
)

func TestOnlyAnOrderlyEndKeepsDefinitions(t *testing.T) {
	s := serve(t, pgwire.Options{Mode: "IDMS"})
	ended := func() bool { return (*nucleus.Nucleus)(s.store).Activity().Holds == 0 }

	orderly := s.connect(t, "dba")
	run(t, orderly, "CREATE TABLE kept (a INTEGER)")
	run(t, orderly, "INSERT INTO kept VALUES (1)")
	check(t, orderly.Close(t.Context()))
	eventually(t, "the first client has left", ended)

	broken := s.connect(t, "dba")
	run(t, broken, "DROP TABLE kept")
	check(t, broken.PgConn().Conn().Close())
	eventually(t, "the second client has left", ended)

	expectValue(t, s.connect(t, "dba"), 0, "SELECT COUNT(*) FROM kept")
}

func TestDefinitionsOfOneMessageCommitTogether(t *testing.T) {
	conn := serve(t, pgwire.Options{Mode: "POSTGRES"}).connect(t, "dba")
	expectState(t, "22012", failure(conn.Exec(t.Context(), "CREATE TABLE t (a INT); INSERT INTO t VALUES (1 / 0)")))
	run(t, conn, "CREATE TABLE t (a INT); INSERT INTO t VALUES (1)")
	expectValue(t, conn, 1, "SELECT a FROM t")
}
