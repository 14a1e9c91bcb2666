package textfile

import (
	"io"
	"strings"
	"testing"
)

func TestDoubtfulEncodings(t *testing.T) {
	far := strings.Repeat("x\x00", chunkSize/2-2)
	for name, c := range map[string]struct{ input, encoding, text, says string }{
		"UTF-8":              {"Müller", "", "Müller", ""},
		"guessed":            {"1,M\xfcller,2", "", "1,Müller,2", `Windows-1252, in which it has "Müller" at byte offset 3`},
		"named":              {"M\xfcller", "cp1252", "Müller", ""},
		"DOS":                {"M\x81ller", "", "M\u0081ller", "cp850"},
		"then UTF-8":         {"M\xfcller Müller", "", "Müller M", `byte offset 8: "ü" is UTF-8`},
		"sharp s and quote":  {"gro\xdf\x93", "cp1252", "groß“", ""},
		"UTF-8 as Latin-1":   {"Müller", "latin1", "MÃ¼ller", "check --encoding"},
		"z/OS line ends":     {"\xc1\x15\xc2\x15", "cp037", "A\nB\n", ""},
		"X'15' within lines": {"\xc1\x25\xc2\x15", "cp037", "A\nB\u0085", ""},
		"half a character":   {"\xff\xfeA\x00B", "", "", "half a character"},
		"half a pair":        {"\xff\xfe\x3d\xd8A\x00", "", "", "byte offset 2"},
		"pair across chunks": {"\xff\xfe" + far + "y\x00\x3d\xd8\x00\xde", "", strings.Repeat("x", chunkSize/2-2) + "y😀", ""},
	} {
		r, err := NewReader(strings.NewReader(c.input), c.encoding)
		if err != nil {
			t.Fatal(name, err)
		}
		r.RefuseMixtures()
		text, err := io.ReadAll(r)
		says := strings.Join(r.Warnings(), "\n")
		if err != nil {
			says = err.Error()
		}
		if string(text) != c.text || !strings.Contains(says, c.says) || (says == "") != (c.says == "") {
			t.Errorf("%s: got %.40q, %q", name, text, says)
		}
	}
}
