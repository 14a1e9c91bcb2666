package fdt

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
)

var (
	longName   = lazy.Regexp(`^[\pL#$&+@_][\pL\pN#$&/@._-]*$`)
	annotation = lazy.Regexp(`(?i)^(SCALE|NATURAL|ALIAS)=(\S+)$`)
	// setting finds what may be meant as an annotation: a word and its value.
	setting = lazy.Regexp(`(?i)(?:^|\s)(\pL+)(\s*=\s*\S*|\s*:\s*(?:\d+|[DTL])\b|\s+\d+\s*$|\(\d+\))`)
)

// annotate takes from a comment what an FDT cannot say: a long name as its first
// word, unless it reads like the start of a sentence, and SCALE=n, NATURAL=f and
// ALIAS=name anywhere. It reports whether it took a long name, and what looked
// like an annotation and had no effect.
func annotate(f *Field, comment string) (named bool, doubts []string, err error) {
	var words []string
	for word := range strings.FieldsSeq(comment) {
		if match := annotation().FindStringSubmatch(word); match == nil {
			words = append(words, word)
		} else if err := f.setAnnotation(match[1], match[2]); err != nil {
			return false, nil, err
		}
	}
	rest := strings.Join(words, " ")
	for _, match := range setting().FindAllStringSubmatch(rest, -1) {
		meant := annotationLike(match[1])
		if meant == "" {
			continue
		}
		value, assigned := strings.CutPrefix(strings.TrimSpace(match[2]), "=")
		if !assigned || !f.tryAnnotation(match[1], strings.TrimSpace(value)) {
			doubts = append(doubts, fmt.Sprintf("%q in its comment has no effect; if it is to have one, write it like %s", strings.TrimSpace(match[0]), meant))
		}
		if assigned {
			rest = strings.Replace(rest, match[0], " ", 1)
		}
	}
	f.takeName(strings.Fields(rest))
	return f.LongName != "", doubts, nil
}

func (f *Field) setAnnotation(key, value string) (err error) {
	switch strings.ToUpper(key) {
	case "ALIAS":
		f.Aliases = append(f.Aliases, value)
	case "NATURAL":
		f.Natural = Natural(strings.ToUpper(value))
	default:
		if f.Scale, err = strconv.Atoi(value); err != nil {
			return fmt.Errorf("field %s: %s=%s is not a number of decimals", f.Name, key, value)
		}
	}
	return nil
}

// tryAnnotation takes an annotation with blanks around its equals sign. Since
// that may be part of a sentence, one that does not suit the field is no error.
func (f *Field) tryAnnotation(key, value string) bool {
	changed := f.unlinked()
	if !annotation().MatchString(key+"="+value) || changed.setAnnotation(key, value) != nil || checkMeaning(&changed) != nil {
		return false
	}
	f.Scale, f.Natural, f.Aliases = changed.Scale, changed.Natural, changed.Aliases
	return true
}

// annotationLike returns an example of the annotation that a word resembles, or "".
func annotationLike(word string) string {
	switch word = strings.ToUpper(word); {
	case isSlip(word, "SCALE") && word != "SALE", slices.Contains([]string{"SCALING", "DEC", "DECIMAL", "DECIMALS", "PRECISION"}, word):
		return "SCALE=2"
	case isSlip(word, "NATURAL"), word == "NAT":
		return "NATURAL=D"
	case isSlip(word, "ALIAS"), word == "ALIASES":
		return "ALIAS=NAME"
	}
	return ""
}

// isSlip reports whether two words differ by at most a letter, or a swap of two.
func isSlip(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a) <= 1 && len(b) <= 1 || len(a) == 2 && b == a[1:]+a[:1]
}

// takeName takes the first word of a comment as the long name, if it can be one.
func (f *Field) takeName(words []string) {
	if len(words) == 0 {
		return
	}
	name := strings.TrimRight(words[0], ",:;")
	alone := len(words) == 1 || name != words[0] || !longName().MatchString(words[1]) || strings.ContainsAny(name, "-_")
	if alone && longName().MatchString(name) && !strings.EqualFold(name, f.Name) {
		f.LongName = name
	}
}

// distinguishNames gives a field whose long name an earlier one has a suffix,
// and drops such an alias.
func distinguishNames(fields []*Field) (warnings []string) {
	owners := make(map[string]*Field)
	for _, f := range fields {
		if key := FoldName(f.LongName); key != "" && owners[key] == nil {
			owners[key] = f
		}
	}
	for _, f := range fields {
		if owner := owners[FoldName(f.LongName)]; owner != nil && owner != f {
			taken := f.LongName
			for owners[FoldName(f.LongName)] != nil {
				f.LongName += "-" + f.Name
			}
			owners[FoldName(f.LongName)] = f
			warnings = append(warnings, fmt.Sprintf("field %s is named %s, since the name %s is taken by %s", f.Name, f.LongName, taken, owner))
		}
		f.Aliases = slices.DeleteFunc(f.Aliases, func(alias string) bool {
			owner := owners[FoldName(alias)]
			if owner == nil {
				owners[FoldName(alias)] = f
			} else if owner != f {
				warnings = append(warnings, fmt.Sprintf("%s does not get the further name %s, which is taken by %s", f, alias, owner))
			}
			return owner != nil
		})
	}
	return warnings
}

// fieldsOf returns the fields within definitions.
func fieldsOf(definitions []parsed) []*Field {
	fields := make([]*Field, len(definitions))
	for i := range definitions {
		fields[i] = &definitions[i].Field
	}
	return fields
}
