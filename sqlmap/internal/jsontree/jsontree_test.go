package jsontree

import (
	"bytes"
	"encoding/json"
	"errors"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

func decoded(t *testing.T, text string) (v any) {
	d := json.NewDecoder(strings.NewReader(text))
	d.UseNumber()
	if err := d.Decode(&v); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return v
}

func TestParsingAgreesWithTheLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	parts := []string{"[", "]", "{", "}", ",", ":", `"a":`, `"`, `\`, `\u00e4`, `\n`, "ä", " ", "\t", "0", "12", "-", ".", "e", "null", "true", `"b"`}
	valid := 0
	for range 100_000 {
		var text string
		for range 1 + random.IntN(6) {
			text += parts[random.IntN(len(parts))]
		}
		n, err := Parse(text)
		if (err == nil) != json.Valid([]byte(text)) {
			t.Fatalf("%q gives %v", text, err)
		}
		if err != nil {
			continue
		}
		valid++
		if written := Pretty.Format(n); !reflect.DeepEqual(decoded(t, written), decoded(t, text)) {
			t.Fatalf("%q is written as %q", text, written)
		}
	}
	if valid < 1000 {
		t.Errorf("only %d texts were valid", valid)
	}
}

func TestNumbersKeepTheirValueAndOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	number := func() (Node, *big.Rat) {
		text := pick("", "-") + pick("0", "1", "10", "99999999999999999999") + pick("", ".0", ".01", ".10") + pick("", "e1", "E-2", "e+20")
		n, err := Normalize(Node{Kind: Number, Text: text})
		written, _ := new(big.Rat).SetString(text)
		if kept, _ := new(big.Rat).SetString(n.Text); err != nil || kept.Cmp(written) != 0 {
			t.Fatalf("%s becomes %s: %v", text, n.Text, err)
		}
		return n, written
	}
	for range 5000 {
		a, x := number()
		b, y := number()
		if got := bytes.Compare(AppendKey(nil, a), AppendKey(nil, b)); got != x.Cmp(y) {
			t.Fatalf("%s and %s compare as %d", a.Text, b.Text, got)
		}
	}
}

func TestHostileDocumentsAreRefused(t *testing.T) {
	if _, err := Parse(strings.Repeat("[", 1_000_000)); !errors.Is(err, errDeep) {
		t.Errorf("a deep document gives %v", err)
	}
	n, err := Parse("[" + strings.Repeat("1e100000,", 1000) + "0]")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Normalize(n); err == nil {
		t.Error("exponents may stand for 100 MB of zeros")
	}
}
