package descriptors

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/fdt"
)

// show lists entries as value@occurrence, with text quoted and numbers in hex.
func show(d *Descriptor, entries []Entry) string {
	var shown []string
	for _, e := range entries {
		verb := "%x@%d"
		if d.field.Format.IsText() {
			verb = "%q@%d"
		}
		shown = append(shown, fmt.Sprintf(verb, []byte(d.AppendValue(nil, e.Key)), e.Occurrence))
	}
	return strings.Join(shown, " ")
}

func TestSlices(t *testing.T) {
	for _, c := range []struct {
		format   fdt.Format
		from, to int
		value    fdt.Value
		sub      fdt.Value
		bytes    string // in a superdescriptor
	}{
		{fdt.Alpha, 2, 3, fdt.Value("Köln"), fdt.Value("öl"), "öl"},
		{fdt.Alpha, 4, 6, fdt.Value("Köln"), fdt.Value("n"), "n  "},
		{fdt.Binary, 2, 3, fdt.Value{1, 0, 3, 4}, fdt.Value{3}, "\x00\x03"},
		{fdt.Fixed, 1, 1, number(0x1FE), number(-2), "\xfe"},
		{fdt.Fixed, 4, 5, number(-2), number(-1), "\xff\xff"},
		{fdt.Packed, 1, 2, number(-12345), number(-345), "\x34\x5d"},
		{fdt.Packed, 2, 3, number(-1234567), number(-3456), "\x34\x56"},
		{fdt.Packed, 1, 6, number(42), number(42), "\x00\x00\x00\x00\x04\x2c"},
		{fdt.Unpacked, 1, 2, number(-1234), number(-34), "3t"},
		{fdt.Unpacked, 3, 5, number(-1234), number(12), "012"},
	} {
		parent, mark, part := stored(1, "AA", 4, c.format, 0), stored(1, "AB", 1, fdt.Alpha, 0), slice("AA", c.from, c.to)
		table, d := define(t, parent, derived("S1", fdt.Sub, part))
		if got := d.AppendValue(nil, entriesOf(t, table, d, c.value)[0].Key); !bytes.Equal(got, c.sub) {
			t.Errorf("%s(%d,%d) of %x: subdescriptor %x, want %x", c.format, c.from, c.to, c.value, got, c.sub)
		}
		table, d = define(t, parent, mark, derived("S1", fdt.Super, part, slice("AB", 1, 1)))
		if got := d.AppendValue(nil, entriesOf(t, table, d, c.value, fdt.Value("."))[0].Key); string(got) != c.bytes+"." {
			t.Errorf("%s(%d,%d) of %x: superdescriptor %q, want %q", c.format, c.from, c.to, c.value, got, c.bytes+".")
		}
	}
}

// nested returns a table with every kind of parent, and a record of it.
func nested(t *testing.T, last ...fdt.Field) (*fdt.Table, *fdt.Record) {
	table, _ := define(t, append([]fdt.Field{
		stored(1, "PL", 2, fdt.Alpha, 0), stored(1, "NU", 2, fdt.Alpha, fdt.NU),
		stored(1, "NC", 2, fdt.Alpha, fdt.NC), stored(1, "NE", 2, fdt.Alpha, fdt.NC),
		stored(1, "MU", 2, fdt.Alpha, fdt.MU), stored(1, "MN", 2, fdt.Alpha, fdt.MU|fdt.NU),
		stored(1, "M0", 2, fdt.Alpha, fdt.MU),
		stored(1, "PE", 0, "", fdt.PE), stored(2, "P1", 1, fdt.Alpha, 0),
		stored(2, "P2", 1, fdt.Alpha, fdt.NU), stored(2, "PM", 1, fdt.Alpha, fdt.MU|fdt.NU),
	}, last...)...)
	record := table.NewRecord()
	set := func(name string, pe int, values ...string) {
		for i, v := range values {
			record.Set(table.Short(name), fdt.At{PE: pe, MU: i + 1}, fdt.Value(v))
		}
	}
	set("NE", 0, "")
	set("MU", 0, "b", "", "a", "b")
	set("MN", 0, "xy", "", "z")
	set("P1", 1, "p")
	set("P1", 3, "p")
	set("P2", 2, "q")
	set("PM", 1, "m", "n")
	set("PM", 2, "m")
	return table, record
}

func TestSuppressionAndOccurrences(t *testing.T) {
	super := func(a, b string) fdt.Field { return derived("S1", fdt.Super, slice(a, 1, 1), slice(b, 1, 1)) }
	plain := func(name string) fdt.Field { return fdt.Field{Name: name} }
	for _, c := range []struct {
		definition fdt.Field
		entries    string
		omissions  string
	}{
		{plain("PL"), `""@0`, "[]"},
		{plain("NU"), ``, "[{NU 1}]"},
		{plain("NC"), ``, "[{NC 0}]"},
		{plain("NE"), `""@0`, "[{NE 0}]"},
		{plain("MU"), `""@0 "a"@0 "b"@0`, "[{MU 3}]"},
		{plain("MN"), `"xy"@0 "z"@0`, "[{MN 3} {MN 1}]"},
		{plain("M0"), ``, "[{M0 3}]"},
		{plain("P1"), `""@2 "p"@1 "p"@3`, "[{PE 3}]"},
		{plain("PM"), `"m"@1 "m"@2 "n"@1`, "[{PE 3} {PM 3} {PM 1}]"},
		{derived("S1", fdt.Sub, slice("MN", 2, 2)), `"y"@0`, "[{MN 3} {MN 2}]"},
		{derived("S1", fdt.Sub, slice("MU", 2, 2)), `""@0`, "[{MU 3}]"},
		{derived("S1", fdt.Super, slice("MN", 2, 2), slice("MN", 1, 1)), `" z"@0 "yx"@0`, "[{MN 3} {MN 1} {MN 1}]"},
		{super("MU", "NU"), ``, "[{MU 3} {NU 1}]"},
		{super("PL", "NC"), ``, "[{NC 0}]"},
		{super("NE", "P2"), `" q"@2`, "[{PE 3} {NE 0} {P2 1}]"},
		{super("P1", "PM"), `" m"@2 "pm"@1 "pn"@1`, "[{PE 3} {PM 3} {PM 1}]"},
		{super("MN", "P2"), `"xq"@2 "zq"@2`, "[{PE 3} {MN 3} {MN 1} {P2 1}]"},
		{derived("S1", fdt.Phonetic, fdt.Part{Name: "PM"}), `"M"@1 "M"@2 "N"@1`, "[{PE 3} {PM 3} {PM 1}]"},
	} {
		table, record := nested(t)
		if c.definition.Kind != fdt.Stored {
			table, record = nested(t, c.definition)
		}
		d, err := New(table.Short(c.definition.Name))
		must(t, err)
		var memory Entries
		compressed := record.Compress(nil)
		entries, err := d.Extract(&memory, compressed)
		must(t, err)
		if got, omissions := show(d, entries), fmt.Sprint(d.Omissions()); got != c.entries || omissions != c.omissions {
			t.Errorf("%s %v: entries %s, omissions %s", d.field, d.Parents(), got, omissions)
		}
		if n := testing.AllocsPerRun(5, func() { _, _ = d.Extract(&memory, compressed) }); n > 0 {
			t.Errorf("%s %v: %v allocations", d.field, d.Parents(), n)
		}
	}
}

func TestDiff(t *testing.T) {
	table, record := nested(t)
	old := record.Compress(nil)
	record.Set(table.Short("PM"), fdt.At{PE: 1, MU: 1}, fdt.Value("z"))
	record.Set(table.Short("NC"), fdt.At{}, nil)
	for name, want := range map[string]string{"PM": `-"m"@1 +"z"@1`, "NC": `- +""@0`, "P1": "- +", "MU": "- +"} {
		d, err := New(table.Short(name))
		must(t, err)
		removed, added, err := d.Diff(new(Entries), old, record.Compress(nil))
		if got := "-" + show(d, removed) + " +" + show(d, added); err != nil || got != want {
			t.Errorf("%s: %s, %v; want %s", name, got, err, want)
		}
	}
}

// The sample's derived values were computed by Adabas.
func TestDerivedValuesOfTheEmployeesSample(t *testing.T) {
	corpus := os.Getenv("INVERTA_CORPUS")
	if corpus == "" {
		t.Skip("INVERTA_CORPUS is not set")
	}
	text, err := os.ReadFile(filepath.Join(corpus, "adabas", "employees", "employees.json"))
	must(t, err)
	var employees []struct {
		Dept, Department string
		DeptPerson       string                `json:"DEPT-PERSON"`
		LeaveLeft        string                `json:"LEAVE-LEFT"`
		FullName         struct{ Name string } `json:"FULL-NAME"`
		Leave            map[string]int64      `json:"LEAVE-DATA"`
	}
	must(t, json.Unmarshal(text, &employees))
	table, _ := define(t,
		stored(1, "AE", 20, fdt.Alpha, 0), stored(1, "AO", 6, fdt.Alpha, 0),
		stored(1, "AU", 2, fdt.Unpacked, 0), stored(1, "AV", 2, fdt.Unpacked, fdt.NU),
		derived("H1", fdt.Super, slice("AU", 1, 2), slice("AV", 1, 2)),
		derived("S1", fdt.Sub, slice("AO", 1, 4)),
		derived("S2", fdt.Super, slice("AO", 1, 6), slice("AE", 1, 20)))
	suppressed := 0
	for _, e := range employees {
		record := table.NewRecord()
		for i, v := range []fdt.Value{fdt.Value(e.FullName.Name), fdt.Value(e.Dept), number(e.Leave["LEAVE-DUE"]), number(e.Leave["LEAVE-TAKEN"])} {
			record.Set(table.Elementary()[i], fdt.At{}, v)
		}
		for name, want := range map[string]string{"H1": e.LeaveLeft, "S1": e.Department, "S2": e.DeptPerson} {
			d, err := New(table.Short(name))
			must(t, err)
			if got, err := d.Read(nil, record, fdt.At{}); err != nil || string(got) != want {
				t.Errorf("%s of %s is %q, %v; want %q", name, e.FullName.Name, got, err, want)
			}
			if entries, _ := d.Extract(new(Entries), record.Compress(nil)); len(entries) == 0 && want == "2600" {
				suppressed++
			}
		}
	}
	if len(employees) != 20 || suppressed == 0 {
		t.Errorf("%d employees, %d with a suppressed LEAVE-LEFT of 2600", len(employees), suppressed)
	}
}

func TestPhoneticCodes(t *testing.T) {
	_, d := define(t, stored(1, "AA", 30, fdt.Alpha, 0), derived("PH", fdt.Phonetic, fdt.Part{Name: "AA"}))
	for code, names := range map[string]string{
		"MR": "Meier,MAYER,meyer,Mayr", "SMT": "Schmidt,Smith,Smyth,Schmitt", "MLR": "Müller,Mueller,Miller",
		"FLPS": "Phillips,Filips", "APRN": "O'Brien,Obrian", "KRL": "Carl,Karl", "STRS": "Strauß,Strauss",
		"SLS": "Schultz,Schulz", "ИВАН": "Иван", "": ",123", "FLFSLK": "Wolfeschlegelstein",
	} {
		for name := range strings.SplitSeq(names, ",") {
			if got := d.AppendValue(nil, keyOf(t, d, fdt.Value(name))); string(got) != code {
				t.Errorf("%s has the code %s, want %s", name, got, code)
			}
		}
	}
}

func TestCollation(t *testing.T) {
	collation := func(change func(*fdt.Field)) (*fdt.Table, *fdt.Field) {
		f := derived("CN", fdt.Collation, fdt.Part{Name: "AA"})
		change(&f)
		table, err := fdt.New([]fdt.Field{stored(1, "AA", 30, fdt.Wide, 0), f})
		must(t, err)
		return table, table.Short("CN")
	}
	RegisterCollation(1, func(dst, text []byte) []byte { return append(dst, bytes.ToUpper(text)...) })
	for _, c := range []struct {
		change func(*fdt.Field)
		order  string
	}{
		{func(f *fdt.Field) { f.Locale = "de" }, "< mu < Mu < Muffler < Muller < Müller < Zoe"},
		{func(f *fdt.Field) { f.Locale, f.Strength = "de", "PRIMARY" }, "mu = Mu < Muller = Müller"},
		{func(f *fdt.Field) { f.Locale = "ebcdic" }, "a1 < A < AB < A1 < 1A"},
		{func(f *fdt.Field) { f.Locale = "cp273" }, "Ä < ä < A < Ö"},
		{func(f *fdt.Field) { f.Locale, f.Strength = "de@collation=phonebook", "PRIMARY" }, "Mueller = Müller < Muffler"},
		{func(f *fdt.Field) { f.Locale = "sv" }, "Zoe < Åsa < Örjan"},
		{func(f *fdt.Field) { f.Length = 4 }, "abc = abd < ac"},
		{func(f *fdt.Field) { f.Exit = 1 }, "a = A < b"},
	} {
		table, f := collation(c.change)
		d, err := New(f)
		must(t, err)
		words := strings.Split(c.order, " ")
		if words[0] == "<" {
			words = slices.Insert(words, 0, "")
		}
		for i := 1; i < len(words); i += 2 {
			entry, searched := entriesOf(t, table, d, fdt.Value(words[i-1]))[0], keyOf(t, d, fdt.Value(words[i+1]))
			if got := "<=>"[bytes.Compare(entry.Key, searched)+1]; got != words[i][0] {
				t.Errorf("%s: %s %c %s", c.order, words[i-1], got, words[i+1])
			}
		}
	}

	table, f := collation(func(f *fdt.Field) { f.Options |= fdt.HE })
	d, err := New(f)
	must(t, err)
	if key := entriesOf(t, table, d, fdt.Value("Zoe"))[0].Key; !bytes.Equal(keyOf(t, d, d.AppendValue(nil, key)), key) {
		t.Error("under HE, a sort key does not find its entry")
	}
	for _, change := range []func(*fdt.Field){
		func(f *fdt.Field) { f.Locale = "not a locale" },
		func(f *fdt.Field) { f.Locale = "de@currency=EUR" },
		func(f *fdt.Field) { f.Attributes = []string{"HIRAGANAQ"} },
	} {
		if _, f := collation(change); func() bool { _, err := New(f); return err == nil }() {
			t.Errorf("%+v was accepted", f)
		}
	}
}

func TestHyper(t *testing.T) {
	hyper := derived("HY", fdt.Hyper, fdt.Part{Name: "AA"})
	hyper.Format, hyper.Length, hyper.Exit, hyper.Options = fdt.Alpha, 5, 900, fdt.MU|fdt.NU
	table, d := define(t, stored(1, "AA", 30, fdt.Alpha, 0), hyper)
	extract := func(text string) (string, error) {
		record := table.NewRecord()
		record.Set(table.Short("AA"), fdt.At{}, fdt.Value(text))
		entries, err := d.Extract(new(Entries), record.Compress(nil))
		return show(d, entries), err
	}
	if _, err := extract("a"); !errors.Is(err, ErrNoExit) {
		t.Errorf("before registering: %v", err)
	}
	defer hyperExits.Delete(900)
	RegisterHyper(900, func(f *fdt.Field, record fdt.Compressed, emit func(fdt.Value, int)) error {
		text, _ := record.Value(f.Parts[0].Field(), fdt.At{})
		for word := range bytes.SplitSeq(text, []byte(" ")) {
			emit(word, 0)
		}
		return nil
	})
	if got, err := extract("to be  or to"); err != nil || got != `"be"@0 "or"@0 "to"@0` {
		t.Errorf("entries %s, %v", got, err)
	}
	if _, err := extract("lengthy"); !errors.Is(err, fdt.ErrTooLong) {
		t.Errorf("a value that does not fit: %v", err)
	}
}
