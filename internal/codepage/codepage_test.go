package codepage

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func lookup(t *testing.T, name string) *Page {
	t.Helper()
	p, err := Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestEveryByteRoundTrips(t *testing.T) {
	all := make([]byte, 256)
	for i := range all {
		all[i] = byte(i)
	}
	for _, name := range Names() {
		p := lookup(t, name)
		if p != nil && !p.SingleByte() {
			continue
		}
		all := all
		if name == "cp838" || name == "cp1160" { // five tone marks have a second code
			all = bytes.Clone(all)
			all[0x51], all[0xCA], all[0xE1], all[0xFD], all[0xFE] = 0, 0, 0, 0, 0
		}
		got, err := p.Encode(nil, p.Decode(nil, all))
		if err != nil || !bytes.Equal(got, all) {
			t.Errorf("%s: got % x, %v", name, got, err)
		}
	}
}

func TestKnownText(t *testing.T) {
	for _, c := range []struct{ page, raw, text string }{
		{"UTF8", "Ü\xff", "Ü\xff"},
		{"ISO-8859-1", "\xdc\x80", "Ü\u0080"},
		{"windows-1252", "\xdc\x80\x81", "Ü€\u0081"},
		{"cp037", "\xc1\x40\x81\xf0\xba\x9f", "A a0[¤"},
		{"IBM-273", "\x4a\x5a\xe0\xa1\x7c", "ÄÜÖß§"},
		{"cp500", "\x4a\x5a\x4f", "[]!"},
		{"cp1047", "\xad\xbd\x5f", "[]^"},
		{"cp1140", "\x9f", "€"},
		{"cp1142", "\x5a\x5b", "€Å"},
		{"cp871", "\x4a\xc0", "Þþ"},
		{"cp924", "\x9f\xad\xb7", "€[Œ"},
		{"cp290", "\x81\x62", "アa"},
		{"edf041", "\xbb\xbc\xbd\xfb\x4f\xfd\xff\x15\x63\x9f", "[\\]{|}~\nÄ¤"},
		{"edf04f", "\x9f", "€"},
		{"edf03drv", "\xbb\xbc\xbd\xfb\x4f\xfd\xff\x7c", "ÄÖÜäöüß§"},
		{"cp930", "\xc1\x0e\x45\x62\x40\x40\x45\x66\x0f\x81", "A日\u3000本ｱ"},
		{"cp939", "\x0e\x45\x62", "日"},
		{"cp1399", "\x0e\xec\xb5\x0f", "か\u309a"},
	} {
		if got := lookup(t, c.page).Decode(nil, []byte(c.raw)); string(got) != c.text {
			t.Errorf("%s: got %q, want %q", c.page, got, c.text)
		}
	}
}

func TestNothingIsSubstituted(t *testing.T) {
	for text, want := range map[string]string{"5 €": "no character '€'", "a\xff": "byte 0xFF"} {
		_, err := lookup(t, "cp037").Encode(nil, []byte(text))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	for _, name := range []string{"", "cp9999"} {
		if _, err := Lookup(name); err == nil {
			t.Errorf("Lookup(%q) succeeded", name)
		}
	}
}

func TestSpellingsOfNames(t *testing.T) {
	for spelling, want := range map[string]string{
		"37": "cp037", "IBM01141": "cp1141", "x-IBM930": "cp930", "CCSID 1025": "cp1025", "Shift_JIS": "cp932", "ISO_8859-7": "iso-8859-7",
		"OSD_EBCDIC_DF04_15": "edf04f", "EBCDIC.DF.04-1": "edf041", "KOI8-R": "koi8-r", "Windows-31J": "cp932",
	} {
		if got := lookup(t, spelling).String(); got != want {
			t.Errorf("%s is %s, want %s", spelling, got, want)
		}
	}
}

func TestCodesWithoutCharacterAreKept(t *testing.T) {
	for _, c := range []struct{ page, raw string }{
		{"cp424", "\xc1\x70"},
		{"cp939", "\xc1\x0e\x45\x62\xfe\xfe\x0f"},
		{"cp939", "\x0e\x45\x62\x45\x0f\xc1"}, // half a code
		{"cp932", "a\x93"},
	} {
		p := lookup(t, c.page)
		text := p.Decode(nil, []byte(c.raw))
		back, err := p.Encode(nil, text)
		if !p.HasStandIn(text) || string(back) != c.raw || err != nil {
			t.Errorf("%s: % x gives %q, and that % x, %v", c.page, c.raw, text, back, err)
		}
	}
	if p := lookup(t, "cp939"); p.HasStandIn([]byte("A日\U000E0100")) {
		t.Error("a stand-in was found in ordinary text")
	}
	if _, err := lookup(t, "cp037").Encode(nil, []byte("\U000F0070")); err == nil {
		t.Error("the stand-in of another page was encoded as a byte that has a character")
	}
}

func TestDecodingInPieces(t *testing.T) {
	const text = "A日本b語"
	for _, name := range []string{"cp930", "cp932"} {
		raw, err := lookup(t, name).Encode(nil, []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		for cut := range raw {
			d := Decoder{Page: lookup(t, name)}
			if got := d.Flush(d.Decode(d.Decode(nil, raw[:cut]), raw[cut:])); string(got) != text {
				t.Errorf("%s cut at %d: %q", name, cut, got)
			}
		}
	}
}

func TestCutKeepsCharactersAndShifts(t *testing.T) {
	for name, wants := range map[string][]string{
		"cp939": {"", "A", "A", "A", "A", "A日", "A日", "A日本", "A日本b"},
		"cp932": {"", "A", "A", "A日", "A日", "A日本", "A日本b"},
	} {
		p := lookup(t, name)
		for limit, want := range wants {
			whole, _ := p.Encode(nil, []byte("A日本b"))
			wanted, _ := p.Encode(nil, []byte(want))
			if got := p.Cut(whole, limit); !bytes.Equal(got, wanted) {
				t.Errorf("%s in %d bytes: % x, want % x", name, limit, got, wanted)
			}
		}
	}
}

func TestOwnTable(t *testing.T) {
	open := func(table string) (*Page, error) {
		path := filepath.Join(t.TempDir(), "site.map")
		if err := os.WriteFile(path, []byte(table), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Lookup(path); err == nil {
			t.Error("Lookup read a file")
		}
		return Open(path)
	}
	var translation []byte
	for _, r := range lookup(t, "cp273").runes {
		translation = append(translation, byte(r))
	}
	for _, c := range []struct{ table, raw, text string }{
		{"\ufeff# ours\r\nbase cp037\r\n5B U+20AC # the euro\r\nX'7B' 0x00C4\r\n", "\xc1\x5b\x7b", "A€Ä"},
		{"0x20\t0x0020\n0x41\t0x0391\n0x42\t#UNDEFINED\n", "A B", "Α \U000F0042"},
		{"base cp939\n6941 U+20B9F\n", "\x0e\x69\x41\x45\x62\x0f", "𠮟日"},
		{string(translation), "\x4a\x40\xc1", "Ä A"},
	} {
		p, err := open(c.table)
		if err != nil {
			t.Fatal(err)
		}
		back, err := p.Encode(nil, []byte(c.text))
		if got := p.Decode(nil, []byte(c.raw)); string(got) != c.text || string(back) != c.raw || err != nil {
			t.Errorf("%q: got %q and % x, %v", c.table, got, back, err)
		}
	}
	for table, want := range map[string]string{
		"base cp037\nC1 A B":        "line 2: ",
		"base cp037\nC1 41\nC1 42":  "line 3: line 2 has given X'C1'",
		"C1 41":                     "is the blank",
		"base cp9":                  "line 1: unknown encoding",
		"base cp037\nC1 U+D800":     "line 2: ",
		"base cp939\n0E41 U+4E00\n": "no double-byte code",
	} {
		if _, err := open(table); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", table, err, want)
		}
	}
}
