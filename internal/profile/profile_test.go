package profile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
)

// profileOf stores n records that fill makes, and reads their profile.
func profileOf(t *testing.T, table *fdt.Table, options Options, n int, fill func(i int, r *fdt.Record)) *File {
	t.Helper()
	var result *File
	err := nucleustest.Open(t).Update(t.Context(), func(tx *nucleus.Tx) error {
		file, err := tx.Define(t.Context(), nucleus.Definition{Database: 1, Table: table})
		if err != nil {
			return err
		}
		_, err = tx.Load(t.Context(), file, nucleus.LoadOptions{}, func(l *nucleus.Loader) (err error) {
			for i := 0; i < n && err == nil; i++ {
				record := table.NewRecord()
				fill(i, record)
				err = l.Add(record.Compress(nil), 0, nucleus.Position{})
			}
			return err
		})
		if err != nil {
			return err
		}
		view, _ := tx.View()
		defer view.Close()
		reader, _ := view.Reader(file)
		result, err = Read(t.Context(), reader, options)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func number(n int) fdt.Value { return fdt.AppendInt(nil, int64(n)) }

func TestFigures(t *testing.T) {
	table := fdt.MustParse("1,AA,8,A\n1,AB,3,P,NC\n1,AC,4,A,MU,NU\n1,PG,PE\n2,AD,2,U,NU\n2,AE,2,U,MU,NU\n1,AF,2,A")
	got := profileOf(t, table, Options{}, 10, func(i int, r *fdt.Record) {
		r.Set(table.Short("AA"), fdt.At{}, fdt.Value([]string{"", "Öl", "B", "B", "B"}[i%5]))
		if i < 3 {
			r.Set(table.Short("AB"), fdt.At{}, number(-150*i))
		}
		for k := 1; k <= i-7; k++ {
			r.Set(table.Short("AC"), fdt.At{MU: k}, fdt.Value(fmt.Sprint(k)))
			r.Set(table.Short("AD"), fdt.At{PE: k + 1}, number(i))
			r.Set(table.Short("AE"), fdt.At{PE: 1, MU: k}, number(10*k))
		}
	})
	var lines []string
	for _, f := range got.Fields {
		lines = append(lines, fmt.Sprintln(f.Name, f.Filled, f.Values, f.MostOccurrences, f.Longest, f.Min, f.Max, f.Distinct.N, f.Commonest, f.LooksLike))
	}
	want := []string{
		"AA 8 8 0 2 B Öl 2 [{B {6 false}} {Öl {2 false}}] \n",
		"AB 3 3 0 3 -300 0 3 [] \n",
		"AC 2 3 2 1 1 2 2 [{1 {2 false}}] digits\n",
		"PG 2 5 3 0   0 [] \n",
		"AD 2 3 3 1 8 9 2 [{9 {2 false}}] \n",
		"AE 2 3 2 2 10 20 2 [{10 {2 false}}] \n",
		"AF 0 0 0 0   0 [] \n",
	}
	if got.Records != 10 || !slices.Equal(lines, want) {
		t.Errorf("got %d records:\n%s", got.Records, strings.Join(lines, ""))
	}
}

// The file is large enough for segments, and for many batches.
func TestFiguresOfALargeFile(t *testing.T) {
	table := fdt.MustParse("1,AA,8,A,NC\n1,AB,3,P,NC\n1,PG,PE\n2,AD,4,A,NU\n2,AE,4,A,MU,NU")
	got := profileOf(t, table, Options{Commonest: 1}, 20_000, func(i int, r *fdt.Record) {
		if i%4 > 0 {
			r.Set(table.Short("AA"), fdt.At{}, fdt.Value([]string{"", "", "", "A"}[i%4]))
			r.Set(table.Short("AB"), fdt.At{}, number(i%2*i))
		}
		for pe := 1; pe <= i%4; pe++ {
			r.Set(table.Short("AD"), fdt.At{PE: pe}, fdt.Value("D"))
		}
		if i > 9_000 && i%4 == 2 {
			r.SetValues(table.Short("AE"), 2, []fdt.Value{fdt.Value("E"), fdt.Value("n/a"), fdt.Value("TBD"), fdt.Value("E")})
		}
	})
	var lines []string
	for _, f := range got.Fields {
		lines = append(lines, fmt.Sprintln(f.Name, f.Filled, f.Values, f.MostOccurrences, f.Max, f.Distinct.N, f.Commonest, f.Suspects))
	}
	want := []string{
		"AA 15000 15000 0 A 2 [{ {10000 false}}] []\n",
		"AB 15000 15000 0 19999 10001 [{0 {5000 false}}] []\n",
		"PG 15000 30000 3  0 [] []\n",
		"AD 15000 30000 3 D 1 [{D {30000 false}}] []\n",
		"AE 2750 11000 4 n/a 3 [{E {5500 false}}] [{placeholder 5500 9003 n/a}]\n",
	}
	if got.Records != 20_000 || !slices.Equal(lines, want) {
		t.Errorf("got %d records:\n%s", got.Records, strings.Join(lines, ""))
	}
}

func TestSuspects(t *testing.T) {
	text, day := fdt.Field{Format: fdt.Alpha, Length: 8}, fdt.Field{Format: fdt.Packed, Length: 4, Natural: fdt.NaturalDate}
	plain := fdt.Field{Format: fdt.Unpacked, Length: 8}
	for _, c := range []struct {
		field     fdt.Field
		good, bad fdt.Value
		kind      string
	}{
		{text, fdt.Value("Größe"), fdt.Value("AB\x00\x00"), LowValues},
		{text, fdt.Value("ÿes"), fdt.Value("\u009F\u009F"), HighValues},
		{text, fdt.Value("A"), fdt.Value("A\xE9"), Undecodable},
		{text, fdt.Value("A B"), fdt.Value("A\x1b"), Controls},
		{text, fdt.Value("A"), fdt.Value(" A"), LeadingBlanks},
		{text, fdt.Value("XX"), fdt.Value("n/a"), Placeholder},
		{text, fdt.Value("19991231"), fdt.Value("19990229"), ImpossibleDate},
		{text, fdt.Value("19991231"), fdt.Value("00000000"), SentinelDate},
		{plain, number(999), number(99999999), AllNines},
		{plain, number(20240229), number(20241301), ImpossibleDate},
		{plain, number(20240229), number(99991231), SentinelDate},
		{day, number(fdt.NaturalEpoch), number(17), ImpossibleDate},
		{day, number(fdt.NaturalEpoch), number(365), SentinelDate},
		{day, number(fdt.NaturalEpoch), number(400_000), ImplausibleDate},
		{fdt.Field{Format: fdt.Binary, Length: 1, Natural: fdt.NaturalLogical}, fdt.Value{1}, fdt.Value{0x40}, NotLogical},
		{fdt.Field{Format: fdt.Float, Length: 8}, fdt.AppendFloat(nil, 1, 8), fdt.AppendFloat(nil, math.Inf(1), 8), NotFinite},
	} {
		c.field.Level, c.field.Name = 1, "AA"
		table, err := fdt.New([]fdt.Field{c.field})
		if err != nil {
			t.Fatal(err)
		}
		got := profileOf(t, table, Options{}, 10, func(i int, r *fdt.Record) {
			r.Set(table.Short("AA"), fdt.At{}, c.good)
			if i == 3 || i == 8 {
				r.Set(table.Short("AA"), fdt.At{}, c.bad)
			}
		}).Fields[0].Suspects
		if len(got) != 1 || got[0].Kind != c.kind || got[0].Count != 2 || got[0].ISN != 4 {
			t.Errorf("%q: got %v, want %s", c.bad, got, c.kind)
		}
	}
}

func TestEstimatesAreMarkedAndClose(t *testing.T) {
	for _, n := range []int{2_000, 45_000, 300_000} {
		tally, random, truth := newValueTally(50_000), rand.New(rand.NewPCG(1, 0)), make(map[string]int64)
		for i := range n {
			value := fmt.Sprint(random.IntN(10 * n))
			if i%10 == 0 && i > n/2 {
				value = strings.Repeat("late and long ", 30)
			}
			truth[value]++
			tally.add([]byte(value))
			if tally.used > 51_000 {
				t.Fatalf("%d bytes are in use", tally.used)
			}
		}
		if got := tally.distinct(); !got.Estimate || math.Abs(float64(got.N)/float64(len(truth))-1) > 0.025 {
			t.Errorf("%d distinct values came out as %v", len(truth), got)
		}
		top, want := tally.commonest(1), truth[strings.Repeat("late and long ", 30)]
		if len(top) != 1 || !strings.HasPrefix(top[0].value, "late") || top[0].count > want || top[0].count+top[0].missed < want {
			t.Errorf("the commonest of %d values, with %d, came out as %v", n, want, top)
		}
	}
}
