package hostvar

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

func TestStorage(t *testing.T) {
	for _, c := range []struct {
		typ    Type
		value  Value
		stored string
		back   string
		loss   Loss
	}{
		{Type{Packed, 0, 5, 2}, Value{Decimal, "-123.45"}, "\x12\x34\x5D", "-123.45", Loss{}},
		{Type{Packed, Unsigned, 4, 0}, Value{Whole, "12"}, "\x00\x01\x2F", "12", Loss{}},
		{Type{Packed, 0, 3, 1}, Value{Decimal, "-0.04"}, "\x00\x0C", "0.0", Loss{Digits: 1}},
		{Type{Zoned, 0, 3, 0}, Value{Whole, "-12"}, "01r", "-12", Loss{}},
		{Type{Zoned, SignLeading, 3, 0}, Value{Whole, "-12"}, "p12", "-12", Loss{}},
		{Type{Zoned, SignSeparate, 2, 1}, Value{Decimal, "1.29"}, "12+", "1.2", Loss{Digits: 3}},
		{Type{Zoned, SignLeading | SignSeparate, 2, 0}, Value{Text, " -7 "}, "-07", "-7", Loss{}},
		{Type{Zoned, Unsigned, 2, -3}, Value{Whole, "42000"}, "42", "42000", Loss{}},
		{Type{Zoned, 0, 1, 1}, Value{Double, "0.7999999999999999"}, "8", "0.8", Loss{}},
		{Type{Zoned, 0, 16, 2}, Value{Double, "1.234567890123456e+13"}, "1234567890123456", "12345678901234.56", Loss{}},
		{Type{Zoned, 0, 16, 0}, Value{Double, "1.2345678901234565e+15"}, "1234567890123456", "1234567890123456", Loss{Digits: 17}},
		{Type{Integer, BigEndian, 4, 2}, Value{Decimal, "-0.02"}, "\xFF\xFE", "-0.02", Loss{}},
		{Type{Integer, BigEndian | Unsigned, 0, 0}, Value{Binary, "\x01\x00"}, "\x00\x01\x00", "256", Loss{}},
		{Type{Float, BigEndian, 0, 0}, Value{Decimal, "0.1"}, "\x3D\xCC\xCC\xCD", "0.1", Loss{}},
		{Type{Kind: Fixed}, Value{Text, "ab"}, "ab  ", "ab", Loss{}},
		{Type{Kind: Fixed}, Value{Text, "aäb"}, "a ", "a", Loss{Characters: 3}},
		{Type{Kind: Fixed}, Value{Binary, "\x0A\xFF"}, "0AFF", "0AFF", Loss{}},
		{Type{Kind: String}, Value{Char, "ab "}, "ab  \x00", "ab  ", Loss{}},
		{Type{Kind: String}, Value{Text, "ab"}, "ab\x00??", "ab", Loss{}},
		{Type{Kind: String}, Value{Char, "ab    "}, "ab\x00", "ab", Loss{}},
		{Type{Varying, BigEndian, 2, 0}, Value{Text, "a "}, "\x00\x02a  ", "a ", Loss{}},
		{Type{Kind: Bytes}, Value{Binary, "\x07"}, "\x00\x07", "\x00\x07", Loss{}},
	} {
		v := Variable{c.typ, bytes.Repeat([]byte("?"), len(c.stored))}
		loss, err := v.Write(c.value)
		back, _ := v.Read()
		if err != nil || loss != c.loss || string(v.Data) != c.stored || back.Text != c.back {
			t.Errorf("%+v with %q: stored %q, read %q, lost %+v: %v", c.typ, c.value.Text, v.Data, back.Text, loss, err)
		}
	}
}

func TestWhatDoesNotFitChangesNothing(t *testing.T) {
	for _, c := range []struct {
		typ   Type
		size  int
		value Value
		want  sqlerr.State
	}{
		{Type{Kind: Integer}, 2, Value{Whole, "32768"}, sqlerr.NumericOutOfRange},
		{Type{Kind: Integer}, 2, Value{Whole, "-32769"}, sqlerr.NumericOutOfRange},
		{Type{Kind: Integer}, 8, Value{Text, "1e2000"}, sqlerr.NumericOutOfRange},
		{Type{Integer, BigEndian, 4, 0}, 2, Value{Whole, "10000"}, sqlerr.NumericOutOfRange},
		{Type{Packed, 0, 4, 0}, 3, Value{Whole, "10000"}, sqlerr.NumericOutOfRange},
		{Type{Zoned, Unsigned, 2, 0}, 2, Value{Whole, "-1"}, sqlerr.NumericOutOfRange},
		{Type{Kind: Float}, 4, Value{Double, "1e300"}, sqlerr.NumericOutOfRange},
		{Type{Kind: Fixed}, 2, Value{Whole, "123"}, sqlerr.NumericOutOfRange},
		{Type{Kind: Integer}, 4, Value{Text, "KIEL"}, ErrorInAssignment},
		{Type{Kind: Float}, 8, Value{Text, "INF"}, ErrorInAssignment},
		{Type{Kind: Float}, 8, Value{Char, "NAN  "}, ErrorInAssignment},
		{Type{Kind: Float}, 8, Value{Text, "1_0"}, ErrorInAssignment},
		{Type{Kind: Integer}, 4, Value{Double, "NaN"}, ErrorInAssignment},
		{Type{Kind: Bytes}, 1, Value{Binary, "ab"}, sqlerr.StringTruncation},
	} {
		v := Variable{c.typ, make([]byte, c.size)}
		if _, err := v.Write(c.value); !sqlerr.Is(err, c.want) || !bytes.Equal(v.Data, make([]byte, c.size)) {
			t.Errorf("%+v with %q: stored %q: %v", c.typ, c.value.Text, v.Data, err)
		}
	}
}

func TestReading(t *testing.T) {
	for _, c := range []struct {
		typ          Type
		stored, want string // "" for an error
	}{
		{Type{Kind: Zoned}, "1K", "-12"},
		{Type{Kind: Zoned}, "1{", "10"},
		{Type{Kind: Packed}, "\x01\x2B", "-12"},
		{Type{Kind: Zoned}, "  ", ""},
		{Type{Kind: Zoned}, "-1", ""},
		{Type{Kind: Zoned, Flags: Unsigned}, "1r", ""},
		{Type{Kind: Zoned, Flags: SignSeparate}, "12", ""},
		{Type{Kind: Packed}, "\x1A\x2C", ""},
		{Type{Kind: Packed}, "\x00\x00", ""},
		{Type{Varying, BigEndian, 2, 0}, "\x00\x03ab", ""},
		{Type{Varying, BigEndian, 2, 0}, "\xFF\xFFab", ""},
		{Type{Kind: Fixed}, "M\xFCller", ""},
	} {
		got, err := Variable{c.typ, []byte(c.stored)}.Read()
		if (err != nil) != (c.want == "") || err == nil && got.Text != c.want {
			t.Errorf("%+v holding %q: got %q, %v", c.typ, c.stored, got.Text, err)
		}
	}
}

func TestExactNumbersComeBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		digits := 1 + random.IntN(31)
		n := new(big.Int)
		for range digits {
			n.Mul(n, big.NewInt(10)).Add(n, big.NewInt(random.Int64N(10)))
		}
		if random.IntN(2) == 0 {
			n.Neg(n)
		}
		scale := random.IntN(digits + 1)
		want := decimal.NewFromBigInt(n, int32(-scale)).StringFixed(int32(scale))
		forms := []Variable{
			{Type{Packed, 0, digits, scale}, make([]byte, digits/2+1)},
			{Type{Zoned, SignLeading, digits, scale}, make([]byte, digits)},
			{Type{Zoned, SignSeparate, digits, scale}, make([]byte, digits+1)},
		}
		if digits <= 18 {
			forms = append(forms, Variable{Type{Integer, 0, digits, scale}, make([]byte, 8)})
		}
		for _, v := range forms {
			loss, err := v.Write(Value{Decimal, want})
			if got, _ := v.Read(); got.Text != want || err != nil || loss != (Loss{}) {
				t.Fatalf("%s came back from %+v as %s: %v", want, v.Type, got.Text, err)
			}
		}
	}
}

func TestIndicatorOfALongText(t *testing.T) {
	v := Variable{Type{Kind: Integer}, make([]byte, 2)}
	err := v.SetIndicator(100_000)
	if n, _ := v.Int(); n != 32767 || err != nil {
		t.Errorf("got %d, %v", n, err)
	}
}

// The compiler may have read a declaration otherwise than the precompiler.
func TestDigitsMustFitTheStorage(t *testing.T) {
	for _, v := range []Variable{{Type{Zoned, 0, 7, 2}, make([]byte, 4)}, {Type{Packed, 0, 7, 2}, make([]byte, 7)}} {
		if v.Check() == nil {
			t.Errorf("%v passes", v)
		}
	}
}
