package sqlmap_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/sqlmap"
)

// guarded is a session on a store that panics on demand. Its table t has the
// rows 1 and 2, and the table procedure p gives a row after calling inside.
type guarded struct {
	*testing.T
	*sqlmap.Session
	store  *nucleus.Nucleus
	panics *nucleustest.Panics
	inside func(context.Context)
}

func newGuarded(t *testing.T) *guarded {
	g := &guarded{T: t}
	g.store, g.panics = nucleustest.OpenPanicking(t)
	var err error
	if g.Session, err = sqlmap.NewSession((*adabas.Store)(g.store), sqlmap.Options{Mode: "IDMS"}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(g.Close)
	sqlmap.RegisterProcedure("guarded", func(ctx context.Context, _ []any, yield func([]any) bool) error {
		g.inside(ctx)
		yield([]any{1})
		return nil
	})
	g.run("CREATE TABLE PROCEDURE p (n INTEGER) EXTERNAL NAME guarded", "COMMIT", "SET SQLMODE INVERTA",
		"CREATE TABLE t (n INTEGER)", "INSERT INTO t VALUES (1), (2)")
	return g
}

func (g *guarded) run(statements ...string) {
	g.Helper()
	for _, text := range statements {
		if _, err := g.Exec(g.Context(), text); err != nil {
			g.Fatalf("%s: %v", text, err)
		}
	}
}

func (g *guarded) hasState(err error, state string) {
	g.Helper()
	if e, is := errors.AsType[*sqlmap.Error](err); !is || e.SQLState() != state {
		g.Errorf("got %v, want SQLSTATE %s", err, state)
	}
}

func (g *guarded) fails(text, state string) {
	g.Helper()
	_, err := g.Exec(g.Context(), text)
	g.hasState(err, state)
}

func (g *guarded) finds(text string, want int64) {
	g.Helper()
	if got, err := g.Exec(g.Context(), text); got != want || err != nil {
		g.Errorf("%s: got %d rows and %v, want %d", text, got, err, want)
	}
}

func (g *guarded) isIdle() {
	g.Helper()
	if got := g.store.Activity(); got != (nucleus.Activity{Users: 1}) {
		g.Errorf("still open: %+v", got)
	}
}

func TestPanickingProcedureFailsOnlyItsStatement(t *testing.T) {
	g := newGuarded(t)
	g.inside = func(context.Context) { panic("the procedure's fault") }
	const update = "UPDATE t SET n = (SELECT p.n FROM p WHERE p.n <= t.n) WHERE n = 2"
	g.fails("SELECT n FROM p", "38000")
	g.fails(update, "38000")
	g.isIdle()

	g.run("BEGIN", "UPDATE t SET n = 0 WHERE n = 1")
	holds := g.store.Activity().Holds
	g.fails(update, "38000")
	if now := g.store.Activity().Holds; now != holds {
		t.Errorf("%d holds, want the %d from before the statement", now, holds)
	}
	g.run("COMMIT")
	g.finds("SELECT n FROM t WHERE n IN (0, 2)", 2)
	g.inside = func(context.Context) {}
	g.finds(update, 1)
	g.isIdle()
}

func TestOwnPanicRollsBack(t *testing.T) {
	g := newGuarded(t)
	for _, text := range []string{"SELECT n FROM t", "DELETE FROM t", "INSERT INTO t VALUES (4)", "CREATE INDEX i ON t (n)"} {
		g.run("BEGIN", "INSERT INTO t VALUES (3)")
		g.panics.OnRead.Store(true)
		g.fails(text, "XX000")
		g.panics.OnRead.Store(false)
		g.isIdle()
		g.fails("COMMIT", "40001")
		g.finds("SELECT n FROM t", 2)
	}
}

func TestPanicWhileRowsStream(t *testing.T) {
	g := newGuarded(t)
	const doublings = 16 // enough rows for a parallel scan
	for range doublings {
		g.run("INSERT INTO t SELECT n FROM t")
	}
	for _, text := range []string{"SELECT n FROM t", "SELECT n FROM t WHERE n > 0"} {
		g.finds(text+" LIMIT 1", 1)
		r, err := g.Session.Run(t.Context(), text)
		if err != nil {
			t.Fatal(err)
		}
		g.panics.OnRead.Store(true)
		for r.Next() {
		}
		g.panics.OnRead.Store(false)
		g.hasState(r.Err(), "XX000")
		g.isIdle()
	}
	g.finds("SELECT n FROM t", 2<<doublings)
}

func TestSessionInAnotherCallIsBusy(t *testing.T) {
	g := newGuarded(t)
	g.inside = func(ctx context.Context) {
		done := make(chan struct{})
		go func() {
			defer close(done)
			g.fails("DELETE FROM t", "55006")
		}()
		<-done
		if rows, err := g.Exec(ctx, "SELECT n FROM t"); rows != 2 || err != nil {
			t.Errorf("the procedure's own statement: %d rows, %v", rows, err)
		}
		g.Close() // once the statement has ended
	}
	g.run("BEGIN")
	g.finds("INSERT INTO t SELECT n FROM p", 1)
	g.isIdle()
}

func TestInsertAllTakesRowsFromItsOwnSession(t *testing.T) {
	g := newGuarded(t)
	in, err := g.Inserter(&sqlmap.Table{Name: "t"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := g.Session.Run(t.Context(), "SELECT n FROM t")
	if err != nil {
		t.Fatal(err)
	}
	count, _, err := in.InsertAll(t.Context(), func() ([]any, error) {
		if !rows.Next() {
			return nil, rows.Err()
		}
		return []any{rows.Value(0)}, nil
	})
	if got := fmt.Sprint(count, err); got != "2 <nil>" {
		t.Errorf("got %s, want 2 rows", got)
	}
	_, _, err = in.InsertAll(t.Context(), func() ([]any, error) { panic("the source's fault") })
	g.hasState(err, "38000")
	g.isIdle()
}
