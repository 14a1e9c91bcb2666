// Generate writes the tables of package codepage. It asks GNU iconv for the
// character of every code, and is run in the directory of that package.
package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// A table gives codes their text, which is a character or one with a mark.
type table map[int]string

func main() {
	var index strings.Builder
	files := map[string]string{} // by contents, since pages share their double bytes
	for _, p := range pages() {
		single, double := p.tables()
		secondary := p.secondaries(single, double)
		file := "-"
		if text := words(double, secondary); text != "" {
			if files[text] == "" {
				files[text] = p.name + ".gz"
				write(files[text], packed(text))
			}
			file = files[text]
		}
		fmt.Fprintln(&index, p.name, file, words(single, secondary))
	}
	write("index.txt", []byte(index.String()))
}

func write(name string, data []byte) {
	if err := os.WriteFile("tables/"+name, data, 0o644); err != nil {
		log.Fatal(err)
	}
}

func packed(text string) []byte {
	var out bytes.Buffer
	w, err := gzip.NewWriterLevel(&out, gzip.BestCompression)
	if err == nil {
		_, err = w.Write([]byte(text))
	}
	if err != nil || w.Close() != nil {
		log.Fatal("cannot compress a table: ", err)
	}
	return out.Bytes()
}

// iconv converts, leaving out what has no conversion.
func iconv(from, to string, input []byte) []byte {
	cmd := exec.Command("iconv", "-c", "-f", from, "-t", to)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.Output()
	if _, exited := errors.AsType[*exec.ExitError](err); len(output) == 0 || err != nil && !exited {
		log.Fatalf("iconv from %s to %s: %v", from, to, err)
	}
	return output
}

// decode asks iconv for the text of codes. Digits stand between them, of which
// a code without a character may swallow the first.
func decode(name string, codes []int, shifts bool) table {
	digits := iconv("UTF-8", name, []byte("01234"))
	var input []byte
	for _, c := range codes {
		switch {
		case c <= 0xFF:
			input = append(input, byte(c))
		case shifts:
			input = append(input, 0x0E, byte(c>>8), byte(c), 0x0F)
		default:
			input = append(input, byte(c>>8), byte(c))
		}
		input = append(input, digits...)
	}
	pieces := strings.Split(string(iconv(name, "UTF-8", input)), "234")
	if len(pieces) != len(codes)+1 {
		log.Fatalf("%s: %d answers for %d codes", name, len(pieces)-1, len(codes))
	}
	t := table{}
	for i, c := range codes {
		if text, whole := strings.CutSuffix(pieces[i], "01"); whole && text != "" {
			t[c] = text
		}
	}
	return t
}

func (p page) tables() (single, double table) {
	var singles, doubles []int
	for b := range 256 {
		if !p.shifts || b != 0x0E && b != 0x0F {
			singles = append(singles, b)
		}
	}
	single = decode(p.iconv, singles, false)
	for lead := 0x40; lead < 0xFF && p.double; lead++ {
		for trail := 0x40; trail < 0xFF && (p.shifts || single[lead] == ""); trail++ {
			doubles = append(doubles, lead<<8|trail)
		}
	}
	if p.double {
		double = decode(p.iconv, doubles, p.shifts)
		// Where iconv left out the first byte alone, it gave the character of the second.
		maps.DeleteFunc(double, func(c int, text string) bool { return !p.shifts && text == single[c&0xFF] })
	}
	return p.adjusted(single), double
}

// secondaries returns the codes whose text has another code that iconv encodes it to.
func (p page) secondaries(single, double table) map[int]bool {
	codes := map[string][]int{}
	for _, t := range []table{single, double} {
		for c, text := range t {
			codes[text] = append(codes[text], c)
		}
	}
	secondary := map[int]bool{}
	for text, same := range codes {
		if len(same) == 1 {
			continue
		}
		primary := 0
		for _, b := range bytes.Trim(iconv("UTF-8", p.iconv, []byte(text)), "\x0e\x0f") {
			primary = primary<<8 | int(b)
		}
		if !slices.Contains(same, primary) {
			log.Fatalf("%s: %q encodes to %X, which is none of %X", p.name, text, primary, same)
		}
		for _, c := range same {
			secondary[c] = c != primary
		}
	}
	return secondary
}

// words writes a table in the form that package codepage reads.
func words(t table, secondary map[int]bool) string {
	var list []string
	next := 0
	for _, c := range slices.Sorted(maps.Keys(t)) {
		if c < next {
			continue // it is part of the last run
		}
		if c > next {
			list = append(list, fmt.Sprintf("@%x", c))
		}
		runes := []rune(t[c])
		word := fmt.Sprintf("%x", runes[0])
		next = c + 1
		switch {
		case len(runes) > 2:
			log.Fatalf("X'%X' has the text %q", c, t[c])
		case len(runes) == 2:
			word += fmt.Sprintf("+%x", runes[1])
		case secondary[c]:
			word = "~" + word
		default:
			for t[next] == string(runes[0]+rune(next-c)) && !secondary[next] {
				next++
			}
			if next > c+1 {
				word += fmt.Sprintf("-%x", runes[0]+rune(next-1-c))
			}
		}
		list = append(list, word)
	}
	return strings.Join(list, " ")
}
