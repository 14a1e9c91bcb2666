package fdt

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
)

var (
	listedMask   = lazy.Regexp(`(?i)\bDT\s*=?\s*E?\s*\(\s*(\w+)\s*\)`)
	listedSystem = lazy.Regexp(`(?i)\bSY\s*[=(]\s*(\w+)\s*\)?`)
	listedSlice  = lazy.Regexp(`(\w\w)\s*\(\s*(\d+)\s*[-,]\s*(\d+)\s*\)`)
	listedWord   = lazy.Regexp(`[\w@=-]+`)
)

// options returns the row's options as ADAFDU spells them.
func (r *row) options() []string {
	text := listedMask().ReplaceAllString(r.cells[optionsCell], " DT=E($1) ")
	text = listedSystem().ReplaceAllString(text, " SY=$1 ")
	return strings.Fields(strings.ReplaceAll(strings.ToUpper(text), ",", " "))
}

// length returns the length cell without the marks between thousands.
func (r *row) length() (int, error) {
	digits := strings.NewReplacer(",", "", ".", "").Replace(r.cells[lengthCell])
	if digits != "" && !isNumber(digits) {
		return 0, fmt.Errorf("%q is not a length", r.cells[lengthCell])
	}
	return number(digits), nil
}

// field reads a row of the table of fields.
func (r *row) field() (f Field, err error) {
	f = Field{Level: number(r.cells[levelCell]), Name: r.cells[nameCell], Format: Format(strings.ToUpper(r.cells[formatCell]))}
	if !isNumber(r.cells[levelCell]) {
		return f, fmt.Errorf("%q is not a level", r.cells[levelCell])
	}
	if f.Length, err = r.length(); err != nil {
		return f, err
	}
	for _, option := range r.options() {
		// CK checks for untranslatable characters, as every conversion does here.
		// The members of a periodic group may repeat its option.
		if option == "CK" || option == "PE" && f.Level > 1 {
			continue
		}
		if err := f.readOption(option); err != nil {
			return f, err
		}
	}
	last := strings.ToUpper(r.cells[lastCell])
	if match := listedMask().FindStringSubmatch(last); match != nil {
		f.Mask = Mask(match[1])
	}
	if match := listedSystem().FindStringSubmatch(last); match != nil {
		f.System = System(match[1])
	}
	if r.named && longName().MatchString(last) {
		f.LongName = r.cells[lastCell]
	}
	return f, nil
}

// specialKind returns the kind that a word of the column TYPE stands for, or Stored.
func specialKind(word string) Kind {
	switch word {
	case "SUB", "SUBDE", "SUBFN":
		return Sub
	case "SUPER", "SUPDE", "SUPFN":
		return Super
	case "PHON", "PHONETIC":
		return Phonetic
	case "COL", "COLL", "COLLATION":
		return Collation
	case "HYPER":
		return Hyper
	case "PRIMARY", "FOREIGN":
		return Reference
	}
	return Stored
}

// addSpecial returns t with the definition of a row of special descriptors or constraints.
func (r *row) addSpecial(t *Table, showsDE bool) (*Table, error) {
	f := Field{Kind: specialKind(r.cells[levelCell]), Name: shortIn(t, r.cells[nameCell])}
	// The other options only repeat those of the parents.
	own := DE | UQ | XI | HE
	if f.Kind == Hyper {
		own |= MU | NU | PE
	}
	for _, word := range r.options() {
		option, _ := ParseOption(word)
		f.Options |= option & own
	}
	var err error
	switch f.Kind {
	case Reference:
		if r.cells[levelCell] == "PRIMARY" {
			return t, nil // the file with the foreign key defines it
		}
		f.Options = 0
		err = r.readConstraint(t, &f)
	case Sub, Super:
		r.readSlices(t, &f, showsDE)
	default:
		err = r.readParents(t, &f)
	}
	if err != nil {
		return nil, err
	}
	return New(append(t.Definitions(), f))
}

// shortIn returns a short name in upper case, unless the table shows that its case is meant.
func shortIn(t *Table, name string) string {
	if t.Short(name) != nil {
		return name
	}
	if slices.ContainsFunc(t.Fields(), func(f *Field) bool { return f.Name != strings.ToUpper(f.Name) }) {
		return name
	}
	return strings.ToUpper(name)
}

func (r *row) readSlices(t *Table, f *Field, showsDE bool) {
	for _, match := range listedSlice().FindAllStringSubmatch(r.cells[lastCell], -1) {
		f.Parts = append(f.Parts, Part{Name: shortIn(t, match[1]), From: number(match[2]), To: number(match[3])})
	}
	if f.Kind == Super {
		f.Format = Format(strings.ToUpper(r.cells[formatCell]))
	}
	if !showsDE && !strings.HasSuffix(r.cells[levelCell], "FN") {
		f.Options |= DE
	}
}

// readParents reads what a phonetic, collation or hyperdescriptor is made of, as
// in "PH =PHON(AE)", "CDX 1,AE", "AE de PRIMARY" or "HEX 2,AA,AB".
func (r *row) readParents(t *Table, f *Field) (err error) {
	var others []string
	for _, word := range listedWord().FindAllString(r.cells[lastCell], -1) {
		switch parent := t.Short(shortIn(t, word)); {
		case parent != nil && (f.Kind == Hyper || f.Parts == nil):
			f.Parts = append(f.Parts, Part{Name: parent.Name})
		case isNumber(word):
			f.Exit = number(word)
		default:
			others = append(others, word)
		}
	}
	switch {
	case f.Kind == Hyper && f.Exit == 0:
		return errors.New("the listing does not give its exit")
	case f.Kind == Hyper:
		f.Format = Format(strings.ToUpper(r.cells[formatCell]))
		f.Length, err = r.length()
	case f.Kind == Collation && f.Exit == 0 && len(others) > 0:
		f.readCollation(others[1:])
		f.Locale = strings.Replace(others[0], "__PHONEBOOK", "@collation=phonebook", 1)
	}
	return err
}

func (r *row) readConstraint(t *Table, f *Field) error {
	actions := ""
	for _, rule := range listedWord().FindAllString(strings.ToUpper(r.cells[lastCell]), -1) {
		event, action, _ := strings.Cut(rule, "_")
		letter := map[string]string{"NOACTION": "X", "CASCADE": "C", "NULL": "N", "SETNULL": "N"}[strings.ReplaceAll(action, "_", "")]
		if letter == "" || event != "DELETE" && event != "UPDATE" {
			return fmt.Errorf("unknown rule %s", rule)
		}
		actions += "," + event[:1] + letter
	}
	return f.readConstraint(shortIn(t, r.cells[optionsCell]) + "," + r.cells[lengthCell] + "," + r.cells[formatCell] + actions)
}
