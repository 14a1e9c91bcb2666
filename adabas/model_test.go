package adabas_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/internal/pgtest"
)

// TestModel compares a store with a map under random operations on a random FDT.
func TestModel(t *testing.T) {
	seeds := 24
	if os.Getenv("INVERTA_LONG") != "" {
		seeds = 1000
	} else if testing.Short() {
		seeds = 3
	}
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			if seed%6 == 0 {
				runModel(t, (*adabas.Store)(nucleustest.OpenDir(t, t.TempDir())), seed)
			} else {
				runModel(t, (*adabas.Store)(nucleustest.Open(t)), seed)
			}
		})
	}
}

func TestModelOnPostgreSQL(t *testing.T) {
	server := pgtest.Start(t)
	for seed := range uint64(3) {
		runModel(t, (*adabas.Store)(nucleustest.OpenDir(t, server.Database(t))), seed)
	}
}

// modelField is a field whose values the model keeps as small numbers. Zero is
// the empty value, and text is the number's letter.
type modelField struct {
	name                                                       string
	text, multiple, periodic, suppressed, nullable, descriptor bool
}

const null = -99

func (f modelField) value(n int) any {
	switch {
	case n == null:
		return nil
	case !f.text:
		return n
	case n == 0:
		return ""
	}
	return string(rune('A' + n))
}

// modelRecord has, for each field, the values of each occurrence. A field outside
// the PE group has one occurrence.
type modelRecord [][][]int

type model struct {
	bench
	*rand.Rand
	fields             []modelField // the first is the unique key
	working, committed map[adabas.ISN]modelRecord
}

func runModel(t *testing.T, store *adabas.Store, seed uint64) {
	m := &model{Rand: rand.New(rand.NewPCG(seed, 0)), working: map[adabas.ISN]modelRecord{}, committed: map[adabas.ISN]modelRecord{}}
	definition := m.define()
	t.Logf("seed %d: %s", seed, definition)
	m.bench = benchOn(t, store, definition)
	outsider := m.another()
	for step := 0; step < 600 && !t.Failed(); step++ {
		switch n := m.IntN(100); {
		case n < 60 && step != 400:
			m.change()
		case step == 400 && seed%2 == 1: // from here on, the records are a mixture of both forms
			m.fillASegment()
		case n < 70:
			m.commit()
			m.committed = maps.Clone(m.working)
		case n < 73:
			m.session.BackOut()
			m.working = maps.Clone(m.committed)
		case n < 74:
			m.commit()
			m.committed = maps.Clone(m.working)
			m.check(m.file.Reorder(t.Context()))
		case n < 90:
			m.compare(m.bench, m.working)
		default:
			m.compare(outsider, m.committed)
		}
	}
	m.commit()
}

func (m *model) fillASegment() {
	for len(m.working) < 64 && !m.Failed() {
		m.change()
	}
	m.commit()
	m.committed = maps.Clone(m.working)
	m.check(m.file.Reorder(m.Context()))
	if nucleustest.Sizes(m, (*nucleus.Nucleus)(m.store))[0].Segments == 0 {
		m.Error("a reorder has made no segment")
	}
	m.compare(m.bench, m.working)
}

func (m *model) define() string {
	m.fields = []modelField{{name: "KY", descriptor: true}}
	lines := []string{"1,KY,4,F,DE,UQ"}
	plain, members := 1+m.IntN(4), m.IntN(4)
	for i := range plain + members {
		f := modelField{name: fmt.Sprint("F", i), text: m.IntN(2) == 0, multiple: m.IntN(3) == 0, periodic: i >= plain, suppressed: m.IntN(2) == 0, descriptor: m.IntN(3) > 0}
		f.nullable = !f.multiple && !f.periodic && !f.suppressed && m.IntN(2) == 0
		if i == plain {
			lines = append(lines, "1,PG,PE")
		}
		line := fmt.Sprintf("%d,%s,%s", 1+min(i/plain, 1), f.name, [...]string{"2,A", "3,W", "2,P", "3,U", "2,F", "8,G"}[map[bool]int{true: m.IntN(2), false: 2 + m.IntN(4)}[f.text]])
		for i, has := range []bool{f.multiple, f.suppressed, f.nullable, f.descriptor} {
			if has {
				line += [...]string{",MU", ",NU", ",NC", ",DE"}[i]
			}
		}
		m.fields, lines = append(m.fields, f), append(lines, line)
	}
	if members > 0 { // a member without NU keeps empty occurrences
		m.fields, lines = append(m.fields, modelField{name: "PZ", periodic: true}), append(lines, "2,PZ,2,F")
	}
	return strings.Join(lines, "%")
}

func (m *model) number(f modelField) int {
	switch {
	case f.name == "KY":
		return m.IntN(300)
	case f.text:
		return m.IntN(6)
	}
	return m.IntN(7) - 2
}

// record returns a random record, and what the model expects to be stored of it.
func (m *model) record() (*adabas.Record, modelRecord) {
	record, stored, occurrences := m.file.NewRecord(), modelRecord{}, m.IntN(4)
	for _, f := range m.fields {
		var lists [][]int
		for pe := 1; pe <= map[bool]int{true: occurrences, false: 1}[f.periodic]; pe++ {
			var list []int
			for mu := range map[bool]int{true: m.IntN(4), false: 1}[f.multiple] {
				n := m.number(f)
				if f.nullable && m.IntN(4) == 0 {
					n = null
				}
				if m.check(record.Set(f.name, f.value(n), f.index(pe, mu+1)...)); n != 0 || !f.multiple || !f.suppressed {
					list = append(list, n)
				}
			}
			lists = append(lists, list)
		}
		stored = append(stored, lists)
	}
	return record, stored
}

func (f modelField) index(pe, mu int) (index []int) {
	if f.periodic {
		index = append(index, pe)
	}
	if f.multiple {
		index = append(index, mu)
	}
	return index
}

func (m *model) change() {
	ctx, id, kind := m.Context(), adabas.ISN(1+m.IntN(150)), m.IntN(5)
	record, stored := m.record()
	_, exists := m.working[id]
	duplicate := false
	for other, r := range m.working {
		duplicate = duplicate || r[0][0][0] == stored[0][0][0] && (other != id || kind < 2)
	}
	var err error
	switch kind {
	case 0:
		id, err = m.session.Store(ctx, record)
		_, exists = m.working[id]
	case 1:
		err = m.session.StoreAt(ctx, id, record)
	case 2:
		err, stored, duplicate = m.session.Delete(ctx, m.file, id), nil, false
	default:
		err = m.session.Replace(ctx, id, record)
	}
	switch {
	case exists == (kind < 2):
		m.refuses(adabas.ErrNotFound, err)
	case duplicate:
		m.refuses(adabas.ErrDuplicate, err)
	case stored == nil:
		m.check(err)
		delete(m.working, id)
	default:
		m.check(err)
		m.working[id] = stored
	}
}

// searchable returns the distinct values by which a record can be found.
func (m *model) searchable(r modelRecord, field, occurrence int) (values []int) {
	for pe, list := range r[field] {
		for _, n := range list {
			if n != null && (n != 0 || !m.fields[field].suppressed) && (occurrence == 0 || occurrence == pe+1) {
				values = append(values, n)
			}
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

func (m *model) criteria(depth int) (adabas.Criteria, func(modelRecord) bool) {
	if depth > 0 && m.IntN(3) > 0 {
		a, meetsA := m.criteria(depth - 1)
		b, meetsB := m.criteria(depth - 1)
		if m.IntN(2) == 0 {
			return adabas.Or(a, b), func(r modelRecord) bool { return meetsA(r) || meetsB(r) }
		} else if m.IntN(2) == 0 {
			return adabas.And(a, b), func(r modelRecord) bool { return meetsA(r) && meetsB(r) }
		}
		return adabas.And(a, adabas.Not(b)), func(r modelRecord) bool { return meetsA(r) && !meetsB(r) }
	}
	i, occurrence := m.IntN(len(m.fields)), 0
	f := m.fields[i]
	term, x, y := adabas.Field(f.name), m.number(f), m.number(f)
	if f.periodic && m.IntN(2) == 0 {
		occurrence = 1 + m.IntN(3)
		term = term.Occurrence(occurrence)
	}
	op := m.IntN(5)
	return [...]adabas.Criteria{term.Eq(f.value(x)), term.Ne(f.value(x)), term.Lt(f.value(x)), term.Between(f.value(x), f.value(y)), term.In(f.value(x), f.value(y))}[op],
		func(r modelRecord) bool {
			return slices.ContainsFunc(m.searchable(r, i, occurrence), func(n int) bool {
				return [...]bool{n == x, n != x, n < x, n >= x && n <= y, n == x || n == y}[op]
			})
		}
}

func (m *model) compare(b bench, want map[adabas.ISN]modelRecord) {
	ctx, isns := m.Context(), slices.Sorted(maps.Keys(want))
	m.expect(isnsOf(b.session.ReadPhysical(ctx, m.file)), fmt.Sprint(isns))
	if len(isns) > 0 {
		id := isns[m.IntN(len(isns))]
		m.compareRecord(b.read(id), want[id])
	}
	criteria, meets := m.criteria(2)
	m.expect(must(b.session.Find(ctx, m.file, criteria)).ISNs(), fmt.Sprint(slices.DeleteFunc(slices.Clone(isns), func(id adabas.ISN) bool { return !meets(want[id]) })))

	i := m.IntN(len(m.fields))
	f, low := m.fields[i], m.number(m.fields[i])
	if !f.descriptor {
		return
	}
	within, byValue := adabas.Range{Low: f.value(low), Descending: m.IntN(2) == 0}, map[int][]adabas.ISN{}
	for _, id := range isns {
		for _, n := range m.searchable(want[id], i, 0) {
			if n >= low {
				byValue[n] = append(byValue[n], id)
			}
		}
	}
	var order []adabas.ISN
	var counts, gotCounts []string
	for _, n := range slices.Sorted(maps.Keys(byValue)) {
		order, counts = append(order, byValue[n]...), append(counts, fmt.Sprint(f.value(n), ":", len(byValue[n])))
	}
	if within.Descending {
		slices.Reverse(order)
		slices.Reverse(counts)
	}
	for entry, err := range b.session.Histogram(ctx, m.file, f.name, within) {
		gotCounts = append(gotCounts, fmt.Sprint(must(entry, err).Value, ":", entry.Count))
	}
	m.expect(gotCounts, fmt.Sprint(counts))
	m.expect(isnsOf(b.session.ReadLogical(ctx, m.file, f.name, within)), fmt.Sprint(order))
}

func (m *model) compareRecord(got *adabas.Record, want modelRecord) {
	for i, f := range m.fields {
		if f.periodic {
			m.expect(must(got.Count("PG")), fmt.Sprint(len(want[i])))
		}
		for pe, list := range want[i] {
			if index := f.index(pe+1, 0); f.multiple {
				m.expect(must(got.Count(f.name, index[:len(index)-1]...)), fmt.Sprint(len(list)))
			}
			for mu, n := range list {
				m.expect(got.Get(f.name, f.index(pe+1, mu+1)...), fmt.Sprint(cmp.Or[any](f.value(n), "NULL")))
			}
		}
	}
}
