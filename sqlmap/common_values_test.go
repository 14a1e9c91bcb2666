package sqlmap_test

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities"
)

const itemsFDT = `1,AA,8,U,DE,UQ ; ID
1,AB,8,U,DE ; BATCH
1,AC,1,U,DE ; KIND
1,AD,1,U,DE,NC ; MARK
1,AE,1,U,DE,MU ; TAG
1,PA,PE ; STAY
2,PB,1,U,DE ; WARD
`

// items is a file whose lists have many pages. Its ISNs lie apart, so that few records do for that.
type items struct {
	*testing.T
	store *adabas.Store
	file  *adabas.File
	sql   *sqlmap.Session
	read  *atomic.Int64
}

const itemCount, itemSpacing = 200_000, 16

func ok[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newItems gives item n the ID n, the kind n%2, the tag n%3 and in its second
// stay the ward n%4. It is marked unless it is the last of its batch of six. The
// whole second half of the file is batch 0.
func newItems(t *testing.T) items {
	n, read := nucleustest.OpenCounting(t)
	store := (*adabas.Store)(n)
	definition := ok(utilities.ReadDefinition(utilities.DefinitionSources{FDT: utilities.Input{Reader: strings.NewReader(itemsFDT)}, Name: "ITEMS"}))
	ok(utilities.Load(t.Context(), store, utilities.FileRef{Number: 1}, utilities.Input{Reader: strings.NewReader("")}, utilities.LoadOptions{Definition: definition}))
	view := ok(n.View())
	file := view.Files()[0]
	view.Close()
	feed := func(loader *nucleus.Loader) error {
		record := file.Table.NewRecord()
		set := func(name string, at fdt.At, value int) {
			record.Set(file.Table.Short(name), at, fdt.AppendInt(nil, int64(value)))
		}
		for i := range itemCount {
			set("AA", fdt.At{}, i)
			set("AB", fdt.At{}, i/6*(1-2*i/itemCount))
			set("AC", fdt.At{}, i%2)
			set("AD", fdt.At{}, 1)
			if i%6 == 5 {
				record.SetNull(file.Table.Short("AD"))
			}
			set("AE", fdt.At{MU: 1}, i%3)
			set("PB", fdt.At{PE: 1}, 9)
			set("PB", fdt.At{PE: 2}, i%4)
			if err := loader.Add(record.Compress(nil), isn.ISN(1+i*itemSpacing), nucleus.Position{}); err != nil {
				return err
			}
		}
		return nil
	}
	err := n.Update(t.Context(), func(tx *nucleus.Tx) error {
		_, err := tx.Load(t.Context(), file, nucleus.LoadOptions{}, feed)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	session := ok(sqlmap.NewSession(store, sqlmap.Options{}))
	t.Cleanup(session.Close)
	return items{t, store, ok(store.File(1)), session, read}
}

// query returns the rows, joined by blanks.
func (x items) query(text string, args ...any) string {
	result := ok(x.sql.Run(x.Context(), text, args...))
	defer result.Close()
	var cells []string
	for result.Next() {
		for i := range result.Columns() {
			cell, _ := result.Text(i)
			cells = append(cells, cell)
		}
	}
	if err := result.Err(); err != nil {
		x.Fatal(err)
	}
	return strings.Join(cells, " ")
}

// cheaply checks an answer, and that it took far less than the shortest of the
// common lists, which has 100 KB.
func (x items) cheaply(what, want string, answer func() string) {
	x.Helper()
	const most = 64 << 10
	before := x.read.Load()
	if got := answer(); got != want {
		x.Errorf("%s gives %q, want %q", what, got, want)
	}
	if read := x.read.Load() - before; read > most {
		x.Errorf("%s reads %d bytes, want at most %d", what, read, most)
	}
}

func TestCommonValuesAreReadOnlyWhereTheyMatter(t *testing.T) {
	x := newItems(t)
	x.query("SELECT COUNT(*) FROM items") // reads the catalog

	// Batch 10000 has the items 60000 to 60005.
	const rare = "batch = 10000"
	field := adabas.Field
	for _, c := range []struct {
		sql    string
		native adabas.Criteria
		want   string
	}{
		{"kind = 1", field("KIND").Eq(1), "3"},
		{"NOT kind = 1", adabas.Not(field("KIND").Eq(1)), "3"},
		{"kind IN (0, 1)", field("KIND").In(0, 1), "6"},
		{"id > 60001", field("ID").Gt(60001), "4"},
		{"id BETWEEN 5 AND 60001", field("ID").Between(5, 60001), "2"},
		{"mark IS NULL", field("MARK").IsNull(), "1"},
		{"(kind = 0 OR mark IS NULL)", adabas.Or(field("KIND").Eq(0), field("MARK").IsNull()), "4"},
		{"EXISTS (SELECT 1 FROM items_tag t WHERE t.isn = i.isn AND tag = 1)", field("TAG").Eq(1), "2"},
		{"NOT EXISTS (SELECT 1 FROM items_tag t WHERE t.isn = i.isn AND tag = 1)", adabas.Not(field("TAG").Eq(1)), "4"},
		{"EXISTS (SELECT 1 FROM items_stay s WHERE s.isn = i.isn AND ward = 9)", field("WARD").Eq(9), "6"},
		{"EXISTS (SELECT 1 FROM items_stay s WHERE s.isn = i.isn AND ward = 1)", field("WARD").Occurrence(2).Eq(1), "2"},
	} {
		for _, where := range []string{rare + " AND " + c.sql, c.sql + " AND " + rare} {
			x.cheaply(where, c.want, func() string { return x.query("SELECT COUNT(*) FROM items i WHERE " + where) })
		}
		batch := field("BATCH").Eq(10000)
		for i, criteria := range []adabas.Criteria{adabas.And(batch, c.native), adabas.And(c.native, batch)} {
			x.cheaply(fmt.Sprint("native search ", i, " for ", c.sql), c.want, func() string {
				return fmt.Sprint(ok(x.store.NewSession().Find(t.Context(), x.file, criteria)).Len())
			})
		}
	}
	for text, want := range map[string]string{
		"SELECT kind, COUNT(*) FROM items WHERE " + rare + " GROUP BY kind":  "0 3 1 3",
		"SELECT MIN(kind), MAX(kind) FROM items WHERE " + rare:               "0 1",
		"SELECT id FROM items WHERE " + rare + " ORDER BY kind, isn LIMIT 4": "60000 60002 60004 60001",
	} {
		x.cheaply(text, want, func() string { return x.query(text) })
	}
	x.cheaply("a common value as a parameter", "3", func() string {
		return x.query("SELECT COUNT(*) FROM items WHERE batch = ? AND id BETWEEN ? AND ?", 0, 150_000, 150_002)
	})

	t.Run("more records than a run", func(t *testing.T) {
		x.T = t
		for text, want := range map[string]string{
			"SELECT id FROM items ORDER BY kind DESC, isn LIMIT 2 OFFSET 9000":             "18001 18003",
			"SELECT isn FROM items WHERE kind = 0 ORDER BY isn DESC LIMIT 1 OFFSET 9999":   fmt.Sprint(1 + 180_000*itemSpacing),
			"SELECT COUNT(DISTINCT id), MAX(id) FROM items WHERE batch BETWEEN 10 AND 109": "600 659",
		} {
			if got := x.query(text); got != want {
				t.Errorf("%s gives %q, want %q", text, got, want)
			}
		}
		next := adabas.ISN(1 + (itemCount-1)*itemSpacing)
		for record := range x.store.NewSession().ReadLogical(t.Context(), x.file, "KIND", adabas.Range{Low: 1, Descending: true}) {
			if record.ISN() != next {
				t.Fatalf("a logical read gives ISN %d, want %d", record.ISN(), next)
			}
			next -= 2 * itemSpacing
		}
		if next+itemSpacing != 1 {
			t.Errorf("a logical read ends before ISN %d", next)
		}
	})

	t.Run("own changes", func(t *testing.T) {
		x.T = t
		x.query("BEGIN")
		defer x.query("ROLLBACK")
		x.query("UPDATE items SET kind = 1, id = 999999 WHERE id = 60000")
		x.query("UPDATE items SET kind = 1 WHERE id = 70000")
		x.query("DELETE FROM items WHERE id IN (60001, 60003)")
		for text, want := range map[string]string{
			"SELECT COUNT(*) FROM items WHERE " + rare + " AND kind = 1":        "2",
			"SELECT COUNT(*) FROM items WHERE " + rare + " AND id > 60002":      "3",
			"SELECT kind, COUNT(*) FROM items WHERE " + rare + " GROUP BY kind": "0 2 1 2",
		} {
			x.cheaply(text, want, func() string { return x.query(text) })
		}
	})
}
