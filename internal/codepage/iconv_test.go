package codepage

import (
	"bytes"
	"os/exec"
	"strconv"
	"strings"
	"testing"
)

// unlikeIconv has the bytes in which we follow IBM's tables, and not GNU iconv.
var unlikeIconv = map[string]string{
	"cp278": "\x71\xe0", "cp285": "\xa1", "cp420": "\x45", "cp424": "\x78\x8f\xb3\xbc", "cp870": "\xb0", "cp871": "\x4a\xc0",
	"cp875": "\x6a\x74\xdd", "cp1026": "\x9d\xbc", "cp1132": "\x70",
	// These iconv decodes as we do, but then encodes to another byte.
	"cp930": "\xa0\xb2", "cp939": "\xa1\xe0", "cp1371": "\xe0",
}

func iconv(from, to string, input []byte) ([]byte, error) {
	cmd := exec.Command("iconv", "-c", "-f", from, "-t", to)
	cmd.Stdin = bytes.NewReader(input)
	return cmd.Output()
}

// TestAgainstIconv has iconv decode every code that has a character here, and encode the result.
func TestAgainstIconv(t *testing.T) {
	if version, _ := exec.Command("iconv", "--version").Output(); !bytes.Contains(version, []byte("Free Software Foundation")) || bytes.Contains(version, []byte("libiconv")) {
		t.Skip("the iconv of the GNU C library is not installed")
	}
	for _, name := range Names()[1:] {
		t.Run(name, func(t *testing.T) {
			p := lookup(t, name)
			theirs := strings.Replace(name, "latin9", "latin-9", 1)
			if p.EBCDIC() {
				theirs = strings.Replace(name, "cp", "ibm", 1)
			}
			if _, err := iconv("utf-8", theirs, []byte("0")); err != nil {
				t.Skipf("iconv lacks %s", theirs)
			}
			raw := everyCode(p)
			text := p.Decode(nil, raw)
			if want, _ := iconv(theirs, "utf-8", raw); !bytes.Equal(text, want) {
				t.Fatalf("decoding differs: %s", difference(text, want))
			}
			got, err := p.Encode(nil, text)
			if want, _ := iconv("utf-8", theirs, text); !bytes.Equal(got, want) {
				t.Errorf("encoding differs: %s, %v", difference(got, want), err)
			}
		})
	}
}

// everyCode returns the codes to compare, each before a blank so that none combine.
func everyCode(p *Page) (raw []byte) {
	last := maxByte
	if !p.SingleByte() {
		last = maxCode
	}
	for c := range last + 1 {
		r := p.character(c)
		windowsControl := c >= 0x80 && c < 0xA0 && r == rune(c) && strings.HasPrefix(p.name, "cp") && p.SingleByte() && !p.ebcdic
		addedLater := p.name == "cp290" && (r >= 'a' && r <= 'z' || strings.ContainsRune(`[]{}~^\¢`, r))
		switch {
		case r == standIn(c) || windowsControl || addedLater:
			continue
		case c <= maxByte && strings.IndexByte(unlikeIconv[p.name], byte(c)) >= 0:
			continue
		case c <= maxByte:
			raw = append(raw, byte(c))
		case p.ebcdic:
			raw = append(raw, shiftOut, byte(c>>8), byte(c), shiftIn)
		default:
			raw = append(raw, byte(c>>8), byte(c))
		}
		raw = append(raw, p.Blank())
	}
	return raw
}

func difference(got, want []byte) string {
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	around := func(text []byte) string { return strconv.Quote(string(text[max(at-4, 0):min(at+8, len(text))])) }
	return around(got) + ", and iconv has " + around(want)
}
