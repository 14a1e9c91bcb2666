package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap"
	_ "github.com/invertadb/inverta/sqlmap/driver"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t *testing.T, name string) *sql.DB {
	db := must(sql.Open("inverta", name))
	t.Cleanup(func() { _ = db.Close() })
	must(db.Exec("CREATE TABLE IF NOT EXISTS t (k INTEGER NOT NULL PRIMARY KEY, v VARCHAR(9), d DECIMAL(27,2), born DATE)"))
	return db
}

func expect(t *testing.T, row *sql.Row, want string) {
	t.Helper()
	var got string
	if err := row.Scan(&got); err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func expectState(t *testing.T, state string, err error) {
	t.Helper()
	if e, ok := errors.AsType[*sqlmap.Error](err); !ok || string(e.State) != state {
		t.Errorf("got %v, want SQLSTATE %s", err, state)
	}
}

func failure[T any](_ T, err error) error { return err }

func Example() {
	db := must(sql.Open("inverta", ":memory:"))
	must(db.Exec("CREATE TABLE boats (name VARCHAR(20), length DECIMAL(4,2))"))
	must(db.Exec("INSERT INTO boats VALUES (?, ?)", "Petrel", "11.40"))
	var length decimal.Decimal
	err := db.QueryRow("SELECT length FROM boats WHERE name = :name", sql.Named("name", "Petrel")).Scan(&length)
	fmt.Println(length, err)
	// Output: 11.4 <nil>
}

func TestValuesAndColumnTypes(t *testing.T) {
	db := open(t, ":memory:")
	amount, born := decimal.RequireFromString("1234567890123456789012345.67"), time.Date(1962, 12, 4, 0, 0, 0, 0, time.UTC)
	must(must(db.Prepare("INSERT INTO t VALUES ($1, $2, $3, $4)")).Exec(1, nil, amount, born))
	rows := must(db.Query("SELECT * FROM t"))
	var described string
	for _, c := range must(rows.ColumnTypes()) {
		nullable, _ := c.Nullable()
		length, _ := c.Length()
		precision, scale, _ := c.DecimalSize()
		described += fmt.Sprintln(c.Name(), c.DatabaseTypeName(), nullable, length, precision, scale)
	}
	if want := "k INTEGER false 0 0 0\nv VARCHAR true 9 0 0\nd DECIMAL true 0 27 2\nborn DATE true 0 0 0\n"; described != want {
		t.Errorf("got\n%swant\n%s", described, want)
	}
	var k int
	var v *string
	var d decimal.Decimal
	var day time.Time
	if !rows.Next() || rows.Scan(&k, &v, &d, &day) != nil || v != nil || !d.Equal(amount) || !day.Equal(born) || rows.Next() {
		t.Error(k, v, d, day, rows.Err())
	}
	expect(t, db.QueryRow("SELECT ? + 1", 1.5), "2.5")
	expect(t, db.QueryRow("SELECT COUNT(*) FROM t WHERE k < ?", "1.5"), "1")
	must(db.Exec("SELECT k + 1 INTO :next FROM t", sql.Named("next", sql.Out{Dest: &k})))
	if k != 2 {
		t.Errorf("INTO gives %d", k)
	}
}

func TestTransactionsAndContexts(t *testing.T) {
	db := open(t, ":memory:")
	tx := must(db.Begin())
	must(tx.Exec("INSERT INTO t (k) VALUES (1)"))
	expectState(t, "23505", failure(tx.Exec("INSERT INTO t (k) VALUES (1)")))
	expect(t, db.QueryRow("SELECT COUNT(*) FROM t"), "0")
	waiting, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if err := failure(db.ExecContext(waiting, "INSERT INTO t (k) VALUES (1)")); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a wait for a hold ends with %v", err)
	}
	must(0, tx.Commit())

	tx = must(db.BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}))
	expect(t, tx.QueryRow("SELECT COUNT(*) FROM t"), "1")
	must(db.Exec("DELETE FROM t"))
	expect(t, tx.QueryRow("SELECT COUNT(*) FROM t"), "1")
	expectState(t, "25006", failure(tx.Exec("DELETE FROM t")))
	must(0, tx.Rollback())
}

func TestPoolsAndTheRecordAPIShareADirectory(t *testing.T) {
	dir := t.TempDir()
	pools := []*sql.DB{open(t, dir), open(t, dir)}
	must(pools[0].Exec("INSERT INTO t (k, d) VALUES (1, 0)"))
	var group sync.WaitGroup
	for n := range 16 {
		group.Go(func() { must(pools[n%2].Exec("UPDATE t SET d = d + 1")) })
	}
	group.Wait()
	store := must(adabas.Open(dir))
	defer func() { _ = store.Close() }()
	must(0, store.Transact(t.Context(), func(s *adabas.Session) error {
		return s.Modify(t.Context(), must(store.FileNamed("t")), 1, func(r *adabas.Record) error { return r.Set("v", r.Get("d").String()) })
	}))
	expect(t, pools[1].QueryRow("SELECT v FROM t"), "16.00")

	must(pools[0].Exec("CREATE USER ina PASSWORD 'Tide-7'"))
	expectState(t, "28P01", must(sql.Open("inverta", dir+"?user=ina&password=wrong")).Ping())
	expectState(t, "42704", must(sql.Open("inverta", dir+"?colour=red")).Ping())
}
