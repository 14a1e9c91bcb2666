package collation

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/invertadb/inverta/internal/codepage"
)

func lookup(t *testing.T, name string) *Order {
	order, err := Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return order
}

func TestTextsAscend(t *testing.T) {
	for page, list := range map[string]string{
		"ebcdic": "|a1|A\t|A|A \u009f|AB|A1|1A|\u009f|\u009fA|€|€A|あ",
		"cp273":  "Ä|ä|A|Ö",
		"cp930":  "日|日本|a|A|1",
		"utf-8":  "1A|A1|AB|a1",
	} {
		order, texts := lookup(t, page), strings.Split(list, "|")
		for i, a := range texts {
			for j, b := range texts {
				if got := order.Compare(a, b+"  "); got != cmp.Compare(i, j) {
					t.Errorf("in %s, %q compares with %q as %d", page, a, b, got)
				}
			}
		}
	}
}

func TestOrderIsThatOfPaddedBytes(t *testing.T) {
	page, _ := codepage.Lookup("cp037")
	order, random := lookup(t, "IBM-037"), rand.New(rand.NewPCG(1, 2))
	if order != lookup(t, "ebcdic") {
		t.Error("two names of a page give two orders")
	}
	field := func() []byte {
		b := make([]byte, 4)
		for i := range b {
			b[i] = []byte{0, 1, 0x3F, 0x40, 0x40, 0x41, 0xC1, 0xFF}[random.IntN(8)]
		}
		return b
	}
	text := func(b []byte) string { return strings.TrimRight(string(page.Decode(nil, b)), " ") }
	for range 5000 {
		a, b := field(), field()
		if got := order.Compare(text(a), text(b)); got != bytes.Compare(a, b) {
			t.Fatalf("%X compares with %X as %d", a, b, got)
		}
	}
}
