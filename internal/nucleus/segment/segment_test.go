package segment

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
)

const definition = `1,AA,20,A
1,AB,20,A,NC
1,AC,15,P
1,AD,8,F,NC
1,AE,8,G
1,AF,6,B
1,AG,0,A,LA,NB,NU
1,AH,9,A,MU
1,AI,5,P,MU,NU
1,PA,PE
2,PB,8,A,NU
2,PC,9,U
2,PD,4,F,MU
1,AZ,3,A
`

type parts struct{ Encoded }

func (p parts) Fetch(number int) ([]byte, error) {
	if number >= len(p.Parts) {
		return nil, ErrMalformed
	}
	return p.Parts[number], nil
}
func (parts) Kept(int)                  {}
func (parts) Damaged(cause error) error { return cause }

// maker returns values of a field in one of several patterns, each of which favours an encoding.
func maker(random *rand.Rand, f *fdt.Field) func() fdt.Value {
	span := []int64{1, 3, 200, 100_000, 1 << 40}[random.IntN(5)]
	step, base := []int64{1, 1, 50}[random.IntN(3)], []int64{0, -7, 1 << 20}[random.IntN(3)]
	style, emptyShare := random.IntN(5), []int{0, 0, 3, 10}[random.IntN(4)]
	return func() fdt.Value {
		n := base + step*random.Int64N(span)
		switch {
		case random.IntN(10) < emptyShare:
			return fdt.Value{}
		case f.Format == fdt.Float:
			return fdt.AppendFloat(nil, []float64{float64(n) / 3, math.NaN(), math.Inf(-1), math.Copysign(0, -1)}[random.IntN(1+style%4)], 8)
		case f.Format == fdt.Binary:
			return big.NewInt(n).Bytes()
		case f.Format.IsSigned() && style == 0:
			return fdt.AppendInt(nil, []int64{math.MinInt64, math.MaxInt64, n}[random.IntN(3)])
		case f.Format.IsSigned() && style == 1:
			return fdt.AppendBigInt(nil, new(big.Int).Lsh(big.NewInt(n), 50))
		case f.Format.IsSigned():
			return fdt.AppendInt(nil, n)
		case style == 0 && f.Has(fdt.LA):
			return bytes.Repeat([]byte{'x'}, random.IntN(400))
		case style < 3:
			return fmt.Appendf(nil, "%0*d", 7+9*(style%2), max(n, -n))
		}
		return fmt.Appendf(nil, "K%x%s", n, []string{"", "\t", "!"}[random.IntN(3)])
	}
}

func randomRecords(random *rand.Rand, table *fdt.Table) (records []Record) {
	makers := map[*fdt.Field]func() fdt.Value{}
	for _, f := range table.Elementary() {
		makers[f] = maker(random, f)
	}
	count, gap, limit := []int{0, 1, 70, 700, Size}[random.IntN(5)], 1+random.IntN(2)*random.IntN(9), 100+random.IntN(2)*MaxRecord
	for offset := random.IntN(2) * random.IntN(99); offset < Size && len(records) < count; offset += 1 + random.IntN(gap) {
		r := table.NewRecord()
		occurrences := random.IntN(4)
		for _, f := range table.Elementary() {
			for pe := 1; pe <= occurrences || f.Periodic() == nil && pe == 1; pe++ {
				at := fdt.At{}
				if f.Periodic() != nil {
					at.PE = pe
				}
				for at.MU = 1; f.Has(fdt.MU) && random.IntN(2) > 0; at.MU++ {
					r.Set(f, at, makers[f]())
				}
				if at.MU = 0; !f.Has(fdt.MU) && (!f.Has(fdt.NC) || random.IntN(4) > 0) {
					r.Set(f, at, makers[f]())
				}
			}
		}
		rest, _ := r.Compress(nil).Detach(limit)
		records = append(records, Record{offset, rest})
	}
	return records
}

func each(t *testing.T, check func(random *rand.Rand, table *fdt.Table, records []Record, s *Segment, source parts)) {
	table, err := fdt.Parse(definition)
	if err != nil {
		t.Fatal(err)
	}
	var builder Builder
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 5))
		records := randomRecords(random, table)
		encoded, err := builder.Build(table, records, 7)
		if err != nil {
			t.Fatal(seed, err)
		}
		s, err := Open(encoded.Header)
		if err != nil || s.Rows != len(records) || s.StoredParts != len(encoded.Parts) {
			t.Fatal(seed, err)
		}
		if check(random, table, records, s, parts{encoded}); t.Failed() {
			t.Fatal("seed", seed)
		}
	}
}

func allRows(s *Segment) (places []Place) {
	for row := range s.Rows {
		places = append(places, 3<<32+Place(row))
	}
	return places
}

func TestRecordsComeBackToTheByte(t *testing.T) {
	each(t, func(_ *rand.Rand, _ *fdt.Table, records []Record, s *Segment, source parts) {
		for row, want := range records {
			found, has := s.Find(want.Offset)
			got, err := s.AppendRecord(nil, row, nil, source)
			if err != nil || !has || found != row || s.Offset(row) != want.Offset || !bytes.Equal(got, want.Data) {
				t.Errorf("row %d: %x, %v; want %x", row, got, err, want.Data)
				return
			}
		}
	})
}

func TestColumnsAndFiltersAgreeWithRecords(t *testing.T) {
	each(t, func(random *rand.Rand, table *fdt.Table, records []Record, s *Segment, source parts) {
		for _, f := range table.Slots() {
			if f.Has(fdt.MU|fdt.PE) || len(records) == 0 {
				continue
			}
			var want []fdt.Value
			for _, r := range records {
				v, _ := r.Data.Slot(f.Slot())
				want = append(want, v)
			}
			checkColumn(t, f, want, s, source)
			for range 8 {
				checkFilter(t, random, f, want, s, source)
			}
		}
	})
}

func checkColumn(t *testing.T, f *fdt.Field, want []fdt.Value, s *Segment, source parts) {
	got, numbers := make([]fdt.Value, s.Rows), make([]int64, s.Rows)
	part, err := s.Part(f, source)
	if part != nil {
		part.Values(got, allRows(s), nil)
	}
	fits := part != nil && f.Format.IsSigned() && part.Numbers(numbers, allRows(s))
	for i := range want {
		if n, _ := want[i].Int64(); err != nil || !bytes.Equal(got[i], want[i]) || (got[i] == nil) != (want[i] == nil) || fits && n != numbers[i] {
			t.Errorf("%s, row %d: %#v or %d, %v; want %#v", f, i, got[i], numbers[i], err, want[i])
			return
		}
	}
}

func checkFilter(t *testing.T, random *rand.Rand, f *fdt.Field, values []fdt.Value, s *Segment, source parts) {
	other, ends := maker(random, f), []fdt.Value{}
	for range 2 * random.IntN(4) {
		ends = append(ends, []fdt.Value{values[random.IntN(len(values))], other()}[random.IntN(2)])
	}
	slices.SortFunc(ends, f.Compare)
	ends = slices.CompactFunc(ends, func(a, b fdt.Value) bool { return f.Compare(a, b) == 0 })
	var intervals []descriptors.Interval
	for i := 0; i+1 < len(ends); i += 2 {
		bound := func(v fdt.Value) descriptors.Bound {
			return descriptors.Bound{Value: v, Kind: descriptors.Inclusive + descriptors.BoundKind(random.IntN(2))}
		}
		intervals = append(intervals, descriptors.Interval{Low: bound(ends[i]), High: bound(ends[i+1])})
	}
	if len(intervals) > 0 && random.IntN(3) == 0 {
		intervals[0].Low = descriptors.Bound{}
	}
	absent := random.IntN(2) == 0
	within := func(v fdt.Value) bool {
		return slices.ContainsFunc(intervals, func(in descriptors.Interval) bool {
			low, high := f.Compare(v, in.Low.Value), f.Compare(v, in.High.Value)
			return (in.Low.Kind == descriptors.Unbounded || low > 0 || low == 0 && in.Low.Kind == descriptors.Inclusive) &&
				(high < 0 || high == 0 && in.High.Kind == descriptors.Inclusive)
		})
	}
	places := allRows(s)[:1+random.IntN(s.Rows)]
	want := slices.DeleteFunc(slices.Clone(places), func(p Place) bool {
		v := values[p.Row()]
		return v == nil && !absent || v != nil && !within(v)
	})
	var filter Filter
	filter.Set(f, intervals, absent)
	if kept, err := filter.Keep(places, places, s, source); err != nil || !slices.Equal(places[:kept], want) {
		t.Errorf("%s in %v: %d rows, %v; want %d", f, intervals, kept, err, len(want))
	}
}

func TestMalformedBytesAreErrorsOrValuesButNoPanic(t *testing.T) {
	refused := 0
	each(t, func(random *rand.Rand, _ *fdt.Table, _ []Record, _ *Segment, source parts) {
		for range 20 {
			data := append([][]byte{source.Header}, source.Parts...)[random.IntN(1+len(source.Parts))]
			at, flip := random.IntN(min(len(data), 1+random.IntN(300))), byte(1<<random.IntN(8))
			data[at] ^= flip
			s, err := Open(source.Header)
			for row := 0; err == nil && row < min(s.Rows, 50); row++ {
				_, err = s.AppendRecord(nil, row, nil, source)
			}
			if data[at] ^= flip; err != nil {
				refused++
			}
		}
	})
	if refused < 100 {
		t.Errorf("only %d of 1,200 were refused", refused)
	}
}

func TestMalformedRecordIsRefused(t *testing.T) {
	table, _ := fdt.Parse("1,AA,2,A\n1,AB,2,A,MU\n")
	for _, data := range []string{"\x05ab", "\x01a\x02\x02\x00", "\x01a\x02\x01\x00\x01z", "\xc2\x03\x01\x00\x00"} {
		if _, err := new(Builder).Build(table, []Record{{1, fdt.Compressed(data)}}, 1); err == nil {
			t.Errorf("%q is taken", data)
		}
	}
}

// TestStoredBytes pins the format.
func TestStoredBytes(t *testing.T) {
	table, _ := fdt.Parse("1,AA,2,A\n1,AB,2,P\n1,AC,2,A,MU\n")
	encoded, err := new(Builder).Build(table, []Record{{1, fdt.Compressed("\x01x\x01\x0a")}, {3, fdt.Compressed("\xc2\x01\x1e\x03\x01\x01y")}}, 9)
	const want = "00000009" + "0201030000000000000000" + "03" + // the edition, the ISNs, and three slots
		"000101017801781e000000090201020101010000000000000000780201010000000000000000" +
		"000101010a011e14000000090000020a140201020000000000000000" +
		"00022800000009020102000000000000000002000101010100000000000000007901000000000000000000"
	if got := fmt.Sprintf("%x", encoded.Header); err != nil || got != want {
		t.Errorf("%s, %v", got, err)
	}
}

func TestVectorLoopAgreesWithThePortableOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for width := range maxWidth + 1 {
		numbers, places := make([]uint64, 500), make([]Place, random.IntN(300))
		for i := range numbers {
			numbers[i] = random.Uint64N(1 << width)
		}
		for i := range places {
			places[i] = 9<<32 + Place(random.IntN(len(numbers)))
		}
		codes := (&decoder{rest: appendPacked(nil, numbers)}).packed()
		r := codeRange{min(numbers[0], numbers[1]), max(numbers[0], numbers[1]) + uint64(width%2)}
		want := slices.DeleteFunc(slices.Clone(places), func(p Place) bool { return numbers[p.Row()] < r.low || numbers[p.Row()] >= r.end })
		singly := slices.Clone(places)
		singly = singly[:keepRangeSingly(singly, singly, codes, r)]
		if got := places[:keepRange(places, places, &codes, r)]; !slices.Equal(got, want) || !slices.Equal(singly, want) {
			t.Errorf("width %d: %d and %d places, want %d", width, len(got), len(singly), len(want))
		}
	}
}

func BenchmarkKeepRange(b *testing.B) {
	numbers, places, dst := make([]uint64, 1024), make([]Place, 1024), make([]Place, 1024)
	for i := range numbers {
		numbers[i], places[i] = rand.Uint64N(12), Place(i)
	}
	codes := (&decoder{rest: appendPacked(nil, numbers)}).packed()
	b.Run("portable", func(b *testing.B) {
		for b.Loop() {
			keepRangeSingly(dst, places, codes, codeRange{6, 12})
		}
	})
	b.Run("best", func(b *testing.B) {
		for b.Loop() {
			keepRange(dst, places, &codes, codeRange{6, 12})
		}
	})
}
