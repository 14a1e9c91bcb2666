package fdt

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/invertadb/inverta/internal/lazy"
)

// items splits a text at the commas outside quotes and parentheses, and drops
// the blanks outside quotes.
func items(text string) (list []string) {
	var item strings.Builder
	depth, quoted := 0, false
	for _, r := range text {
		switch {
		case r == '\'':
			quoted = !quoted
		case quoted:
		case unicode.IsSpace(r):
			continue
		case r == '(':
			depth++
		case r == ')':
			depth--
		case r == ',' && depth == 0:
			list = append(list, item.String())
			item.Reset()
			continue
		}
		item.WriteRune(r)
	}
	return append(list, item.String())
}

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// number converts digits; too many give a number that no rule accepts.
func number(digits string) int {
	n, _ := strconv.ParseInt(digits, 10, 32)
	return int(n)
}

// parseDefinition reads a field, group or derived definition of ADAFDU.
func parseDefinition(text string) (f Field, err error) {
	list := items(text)
	head, body, derived := strings.Cut(strings.Join(list, ","), "=")
	switch {
	case isNumber(list[0]) && len(list) > 1:
		f = Field{Level: number(list[0]), Name: list[1]}
		err = f.readShape(list[2:])
	case derived && !isNumber(list[0]):
		list = items(head)
		f = Field{Name: list[0]}
		if err = f.readParents(body); err == nil {
			err = f.readShape(list[1:])
		}
	default:
		const format = "%.60q is not a definition such as 1,AA,8,A,DE or S1=AA(1,4); a comment starts with a semicolon"
		return f, fmt.Errorf(format, strings.TrimSpace(text))
	}
	if err != nil {
		err = fmt.Errorf("field %s: %w", f.Name, err)
	}
	return f, err
}

var (
	repeatOption = lazy.Regexp(`^(MU|PE)\((\d+)\)$`)
	maskOption   = lazy.Regexp(`^DT=E\((\w+)\)$`)
)

// readShape takes a length, a format and options, of which each may be missing.
func (f *Field) readShape(list []string) error {
	if len(list) > 0 && isNumber(list[0]) {
		f.Length, list = number(list[0]), list[1:]
		if f.Kind == Stored && (len(list) == 0 || len(list[0]) != 1) {
			return errors.New("its length must be followed by a format: A, W, B, F, G, P or U")
		}
	} else if f.Kind == Stored && len(list) > 0 && len(list[0]) == 1 {
		return fmt.Errorf("format %s needs a length before it", list[0])
	}
	if len(list) > 0 && len(list[0]) == 1 {
		f.Format, list = Format(strings.ToUpper(list[0])), list[1:]
	}
	for _, item := range list {
		if err := f.readOption(strings.ToUpper(item)); err != nil {
			return err
		}
	}
	return nil
}

func (f *Field) readOption(item string) error {
	if match := repeatOption().FindStringSubmatch(item); match != nil {
		item, f.Occurs = match[1], number(match[2])
		if f.Occurs == 0 {
			return fmt.Errorf("%s(0) leaves no room for a value", item)
		}
	}
	option, known := ParseOption(item)
	system, isSystem := strings.CutPrefix(item, "SY=")
	switch mask := maskOption().FindStringSubmatch(item); {
	case known:
		f.Options |= option
	case isSystem:
		f.System = System(system)
	case mask != nil:
		f.Mask = Mask(mask[1])
	case item == "ND" && (f.Kind == Sub || f.Kind == Super):
		f.Options &^= DE
	case item != "":
		return fmt.Errorf("unknown option %q; the options are %s, DT=E(mask) and SY=kind", item, strings.Join(optionNames[:], ", "))
	}
	return nil
}

var (
	function = lazy.Regexp(`(?i)^(PHON|COLLATING|HYPER|REFINT)\((.*)\)$`)
	slice    = lazy.Regexp(`^([\w#-]+)\((\d+)[,-](\d+)\)$`)
)

// readParents takes what follows the equals sign of a derived definition.
func (f *Field) readParents(text string) error {
	match := function().FindStringSubmatch(text)
	if match == nil {
		return f.readSlices(text)
	}
	arguments := items(match[2])
	switch strings.ToUpper(match[1]) {
	case "PHON":
		f.Kind, f.Parts = Phonetic, partsNamed(arguments)
	case "COLLATING":
		f.Kind, f.Parts = Collation, partsNamed(arguments[:1])
		f.readCollation(arguments[1:])
	case "HYPER":
		if !isNumber(arguments[0]) {
			return errors.New("HYPER takes the number of an exit, and then the parents")
		}
		f.Kind, f.Exit, f.Parts = Hyper, number(arguments[0]), partsNamed(arguments[1:])
	default:
		return f.readConstraint(match[2])
	}
	return nil
}

func partsNamed(names []string) (parts []Part) {
	for _, name := range names {
		parts = append(parts, Part{Name: name})
	}
	return parts
}

func (f *Field) readSlices(text string) error {
	for _, item := range items(text) {
		match := slice().FindStringSubmatch(item)
		if match == nil {
			return fmt.Errorf("%q is not a parent with its first and last position, such as AA(1,4)", item)
		}
		f.Parts = append(f.Parts, Part{Name: match[1], From: number(match[2]), To: number(match[3])})
	}
	f.Kind, f.Options = Super, f.Options|DE
	if len(f.Parts) == 1 {
		f.Kind = Sub
	}
	return nil
}

func (f *Field) readCollation(arguments []string) {
	strengths := []string{"PRIMARY", "SECONDARY", "TERTIARY", "QUATERNARY", "IDENTICAL"}
	for _, argument := range arguments {
		switch word := strings.ToUpper(argument); {
		case strings.HasPrefix(argument, "'"):
			f.Locale = strings.Trim(argument, "'")
		case isNumber(argument):
			f.Exit = number(argument)
		case slices.Contains(strengths, word):
			f.Strength = word
		default:
			f.Attributes = append(f.Attributes, word)
		}
	}
}

var actionLetters = map[string]Action{"X": NoAction, "C": Cascade, "N": SetNull}

func (f *Field) readConstraint(text string) error {
	list := items(strings.Replace(text, "/", ",", 1))
	if len(list) < 3 || !isNumber(list[1]) {
		return errors.New("REFINT takes a foreign key, a file number and a primary key, as in REFINT(AC,11,AA/DC,UX)")
	}
	f.Kind, f.Parts, f.Constraint = Reference, partsNamed(list[:1]), &Constraint{File: number(list[1]), Key: list[2]}
	for _, item := range list[3:] {
		item = strings.ToUpper(item)
		switch action, known := actionLetters[item[min(1, len(item)):]]; {
		case known && item[0] == 'D':
			f.Constraint.OnDelete = action
		case known && item[0] == 'U':
			f.Constraint.OnUpdate = action
		default:
			return fmt.Errorf("unknown action %q; it is D or U, followed by X, C or N", item)
		}
	}
	return nil
}
