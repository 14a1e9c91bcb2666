package types

import (
	"encoding/json"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/jackc/pgx/v5/pgtype"
	"github.com/shopspring/decimal"
)

func TestEveryKindIsComplete(t *testing.T) {
	for _, kind := range Kinds() {
		e, own := entries[kind], Type{Kind: kind}
		if e.name == "" || e.format == nil || e.compare == nil || e.parse == nil && !kind.IsText() || own.Postgres().OID == 0 {
			t.Errorf("the entry of kind %d, %q, lacks a part", kind, e.name)
		}
		if e.key == nil && e.rep == RepString {
			t.Errorf("%s has no key", kind)
		}
	}
}

func TestTypesOfFormat1AreRead(t *testing.T) {
	for stored, want := range map[string]Type{
		`{"Kind":14,"Natural":false,"Elapsed":true,"Length":0,"Precision":0,"Scale":0}`: ElapsedTimeType,
		`{"Kind":14,"Natural":true,"Length":0,"Precision":0,"Scale":0}`:                 NaturalTimeType,
		`{"Kind":5,"Natural":false,"Length":0,"Precision":7,"Scale":2}`:                 NumericType(7, 2),
		`{"Kind":10,"Natural":false,"Length":20,"Precision":0,"Scale":0}`:               VarCharType(20),
		`{"Kind":16,"Natural":false,"Length":0,"Precision":0,"Scale":0}`:                IntervalType,
	} {
		var got Type
		err := json.Unmarshal([]byte(stored), &got)
		if again, _ := json.Marshal(got); err != nil || got != want || string(again) != stored {
			t.Errorf("%s reads as %s and is written as %s: %v", stored, got, again, err)
		}
	}
	if err := json.Unmarshal([]byte(`{"Kind":99}`), new(Type)); err == nil {
		t.Error("a kind that does not exist is read")
	}
}

// randomDecimal favours the edges of an int64, and halves.
func randomDecimal(random *rand.Rand) Value {
	c := new(big.Int).Lsh(big.NewInt(1), []uint{0, 3, 31, 62, 63, 64, 90}[random.IntN(7)])
	c.Add(c, big.NewInt(random.Int64N(5)-2))
	c.Mul(c, big.NewInt([]int64{1, -1, 5, -50}[random.IntN(4)]))
	return NewBigScaled(c, []int{0, 1, 2, 5, 19}[random.IntN(5)])
}

func TestArithmeticAgreesWithALibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		a, b, scale := randomDecimal(random), randomDecimal(random), random.IntN(4)
		x, y := a.Decimal(), b.Decimal()
		check := func(what string, got Value, want decimal.Decimal) {
			if !got.Decimal().Equal(want) || got.IsWide() == got.Coefficient().IsInt64() {
				t.Fatalf("%s of %s and %s at scale %d is %s, not %s", what, a, b, scale, got, want)
			}
		}
		check("sum", a.Add(b), x.Add(y))
		check("product", a.Mul(b), x.Mul(y))
		check("negative", a.Neg(), x.Neg())
		check("trimming", a.TrimZeros(0), x)
		if b.Sign() != 0 {
			check("quotient", a.Div(b, scale, HalfUp), x.DivRound(y, int32(scale)))
			check("remainder", a.Mod(b), x.Mod(y))
		}
		for r, round := range map[Rounding]func(int32) decimal.Decimal{HalfUp: x.Round, Truncate: x.Truncate, Floor: x.RoundFloor, Ceiling: x.RoundCeil} {
			rounded, same := a.Rescale(scale, r)
			check("rounding", rounded, round(int32(scale)))
			if same != rounded.Decimal().Equal(x) {
				t.Fatalf("%s becomes %s, and same is %t", a, rounded, same)
			}
		}
		if Compare(a, b) != x.Cmp(y) {
			t.Fatalf("%s and %s compare as %d", a, b, Compare(a, b))
		}
		var sent pgtype.Numeric
		if err := pgtype.NewMap().Scan(pgtype.NumericOID, pgtype.BinaryFormatCode, FreeDecimalType.AppendWireBinary(nil, a), &sent); err != nil {
			t.Fatal(err)
		}
		check("wire form", a, decimal.NewFromBigInt(sent.Int, sent.Exp))
	}
}

func TestNaNSpreads(t *testing.T) {
	one := NewScaled(10, 1)
	for i, v := range []Value{NaN.Add(one), one.Add(NaN), one.Mul(NaN), NaN.Neg(), one.Div(NaN, 2, HalfUp), NaN.Mod(one), NaN.TrimZeros(0)} {
		if !v.IsNaN() {
			t.Errorf("result %d is %s", i, v)
		}
	}
}

func TestClocksThatChange(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	for clock, want := range map[string]string{
		"2024-03-31 01:30": "2024-03-31 01:30:00+01",
		"2024-03-31 02:30": "2024-03-31 03:30:00+02",
		"2024-10-27 01:30": "2024-10-27 01:30:00+02",
		"2024-10-27 02:30": "2024-10-27 02:30:00+01",
	} {
		v, _ := Parse(clock, TimestampType)
		if got := v.InZone(berlin).String(); got != want {
			t.Errorf("%s is %s in Berlin", clock, got)
		}
	}
}

// TestVectorsAgreeWithSlices moves rows with NULLs and wide decimals in every way.
func TestVectorsAgreeWithSlices(t *testing.T) {
	random, held := rand.New(rand.NewPCG(3, 4)), DecimalType(60, 19)
	fill := func() (*Vector, []Value) {
		v, wide := NewVector(held), random.IntN(2) == 0
		for range 1 + random.IntN(5) {
			value := []Value{Null, NewScaled(random.Int64N(9), held.Scale)}[random.IntN(2)]
			if wide {
				value, _ = randomDecimal(random).Rescale(held.Scale, HalfUp)
			}
			v.AppendRepeated(value, 1+random.IntN(2))
		}
		return v, valuesOf(v)
	}
	for range 1000 {
		v, want := fill()
		w, more := fill()
		start := random.IntN(len(more))
		v.AppendRange(w, start, len(more))
		v.Gather(w, []int32{int32(start), -1, 0})
		want = slices.Concat(want, more[start:], []Value{more[start], Null, more[0]})
		v.Set(0, more[0])
		want[0] = more[0]
		var rows []int32
		var kept []Value
		for i, value := range want {
			if random.IntN(4) > 0 {
				rows, kept = append(rows, int32(i)), append(kept, value)
			}
		}
		v.Keep(rows)
		if got := valuesOf(v); !slices.Equal(got, kept) {
			t.Fatalf("got %v, want %v", got, kept)
		}
	}
}

func valuesOf(v *Vector) (values []Value) {
	for i := range v.Len() {
		values = append(values, v.Value(i))
	}
	return values
}
