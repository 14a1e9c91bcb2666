package fdt

import (
	"errors"
	"fmt"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
)

const cardKinds = `FNDEF|SUBDE|SUPDE|SUBFN|SUPFN|PHONDE|COLDE|HYPDE`

var (
	cardStart = lazy.Regexp(`(?im)^\s*(ADA[A-Z]{3}\s+(COMPRESS[ ,]+)?)?(` + cardKinds + `)\s*=`)
	card      = lazy.Regexp(`(?i)^\s*(?:ADA[A-Z]{3}\s+(?:COMPRESS[ ,]+)?)?(?:(` + cardKinds + `)\s*=\s*)?'([^']*)'(.*)$`)
	// What else a job has: JCL, comments, and the other parameters of the utilities.
	otherCard      = lazy.Regexp(`(?i)^\s*(//|/\*|\*|;|ADA[A-Z]{3}(\s|$)|$)`)
	sequenceNumber = lazy.Regexp(`^[A-Z0-9 ]{0,7}\d\s*$`)
)

// readCards reads the statements of ADACMP.
func readCards(text string) (definitions []parsed, err error) {
	var kind, value string
	var first line
	for _, l := range linesOf(text) {
		const columns = 72
		if runes := []rune(l.text); len(runes) >= columns+8 && sequenceNumber().MatchString(string(runes[columns:])) {
			l.text = string(runes[:columns])
		}
		match := card().FindStringSubmatch(l.text)
		switch {
		case match == nil && cardStart().MatchString(l.text):
			return nil, l.fault(errors.New("the value of the statement must stand between quotes"))
		case match == nil && otherCard().MatchString(l.text):
			continue
		case match == nil || kind == "" && match[1] == "":
			return nil, l.fault(fmt.Errorf("%.60q is not one of the statements %s", strings.TrimSpace(l.text), strings.ReplaceAll(cardKinds, "|", ", ")))
		case kind == "":
			kind, value, first = strings.ToUpper(match[1]), "", l
		case match[1] != "":
			return nil, first.fault(errNotContinued)
		}
		var continued bool
		if value, continued = strings.CutSuffix(strings.TrimSpace(value+match[2]), "-"); continued {
			continue
		}
		d := parsed{line: first}
		if d.Field, err = parseCard(kind, value); err != nil {
			return nil, first.fault(err)
		}
		if err := d.comment(strings.TrimLeft(match[3], " ,;*")); err != nil {
			return nil, err
		}
		definitions, kind = append(definitions, d), ""
	}
	if kind != "" {
		return nil, first.fault(errNotContinued)
	}
	return definitions, nil
}

var errNotContinued = errors.New("the statement ends in a hyphen, but no card continues it")

// parseCard restates a card as ADAFDU has it.
func parseCard(kind, value string) (Field, error) {
	head, parents, _ := strings.Cut(value, "=")
	exit, rest, _ := strings.Cut(head, ",")
	switch kind {
	case "SUBFN", "SUPFN":
		value = head + ",ND=" + parents
	case "PHONDE":
		value = strings.Replace(value, "(", "=PHON(", 1)
	case "COLDE":
		value = fmt.Sprintf("%s=COLLATING(%s,%s)", rest, parents, exit)
	case "HYPDE":
		value = fmt.Sprintf("%s=HYPER(%s,%s)", rest, exit, parents)
	}
	f, err := parseDefinition(value)
	if err == nil && (kind == "FNDEF") != (f.Kind == Stored) {
		err = fmt.Errorf("field %s: the value does not suit a %s statement", f.Name, kind)
	}
	return f, err
}
