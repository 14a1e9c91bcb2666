package fdt

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/internal/lazy"
)

var (
	ddmStart  = lazy.Regexp(`(?im)^[\s\d+-]*(DB:\s*\d+\s+FILE:|\*[HC]\*\*|DDM .*DBID\s.*FNR\s)`)
	ddmHeader = lazy.Regexp(`(?i)^[\s\d+-]*DB:\s*(\d+)\s+FILE:\s*(\d+)\s*-\s*(\S+)`)
	// The screens of Natural have the numbers on one line, and the name on that or an earlier one.
	screenHeader = lazy.Regexp(`(?i)^[\s\d+-]*DDM .*DBID[\s.:]+(\d+).*FNR[\s.:]+(\d+)`)
	screenName   = lazy.Regexp(`(?i)\b(?:(?:DDM|VSAM) NAME[\s.:]+|LIST DDM\s+)(\S+)`)
	ddmType      = lazy.Regexp(`(?i)^\s*TYPE:\s*(\S+)`)
	ddmHeading   = lazy.Regexp(`(?i)^\s*(I\s+)?T\s*Y?\s*L\s+DB\s`)
	// What pages and screens have around the fields.
	pageTitle = lazy.Regexp(`(?i)^\s*(-[ -]*$|MORE\s*$|(PAGE|SEITE)\s+\d|USER\s|COMMAND\b|CATALOGED\s|(ENTER)?-*PF1\b|HELP\s.*EXIT|\d\d:\d\d:\d\d|\d{2,4}[-./]\d\d[-./]\d\d)`)
	// A comment, or an attribute of the field before.
	ddmOther   = lazy.Regexp(`(?i)^\s*($|\*|[A-Z]+=|DY\b)`)
	ddmField   = lazy.Regexp(`(?i)^\s*([GMP]?)\s*(\d)\s+([^\s*-]\S)\s+(\S+)\s*(.*)$`)
	ddmDamaged = lazy.Regexp(`(?i)(^|\s)[A-Z]\w\s+\S+\s+[ABFINPU]\s+\d+([.,]\d+)?(\s|$)`) // what is left of a field line
	ddmShape   = lazy.Regexp(`(?i)^([A-Z])(?:\s*(\d+)(?:[.,](\d+))?)?(\s.*|)$`)
	ddmFlags   = lazy.Regexp(`(?i)^(?:\s+([NFRM]))?(?:\s+([DUSPHN]))?(\s|$)`)
	ddmSource  = lazy.Regexp(`^\*\s*([^\s(]+)\s*(?:\(\s*(\d+)\s*-\s*(\d+)\s*\))?\s*$`)
	lineNumber = lazy.Regexp(`^\s{0,3}\d{4}`)
	transField = lazy.Regexp(`(?i)^\*S\*\*([ GMP])(\d)(..)(.{32})(.)([ \d]{3})([ \d])(.)(.)`)
)

// ParseDDMs reads the DDMs of a source (.NSD), a listing or a SYSTRANS file. A
// listing may have line numbers, carriage control and a title on each page.
// Most errors are a *[SyntaxError].
func ParseDDMs(text string) ([]*DDM, error) {
	r := &ddmReader{}
	lines := linesOf(text)
	read := r.readSource
	if start := ddmStart().FindStringSubmatch(strings.TrimPrefix(text, "\ufeff")); start != nil && start[1][0] == '*' {
		read = r.readTransfer
	}
	for _, l := range lines {
		if err := read(l); err != nil {
			return nil, l.fault(err)
		}
	}
	if len(r.ddms) == 0 {
		return nil, errors.New(`there is no DDM: a source starts like "DB: 001 FILE: 011  - EMPLOYEES", and a SYSTRANS file with *H**`)
	}
	return r.ddms, nil
}

type ddmReader struct {
	ddms      []*DDM
	current   *DDM // nil outside a DDM
	last      *entry
	inSources bool

	// For sources and listings.
	heading    ddmColumns
	screenName string
	newPage    bool // a page has begun, and no field line since
	ended      bool // the current DDM has had its last line
}

// ddmColumns are the places of a field's format and flags, counted from 0.
type ddmColumns struct{ format, suppression, descriptor int }

var sourceColumns = ddmColumns{41, 49, 51}

func (r *ddmReader) start(d *DDM) {
	d.Name = strings.ToUpper(d.Name)
	r.ddms, r.current, r.last, r.ended = append(r.ddms, d), d, nil, false
}

// title starts a DDM, unless a new page repeats the title of the current one.
func (r *ddmReader) title(name, database, file string) {
	d := &DDM{Name: name, Database: number(database), File: number(file)}
	if c := r.current; c == nil || r.ended || !strings.EqualFold(c.Name, name) || c.Database != d.Database || c.File != d.File {
		r.start(d)
	}
}

func (r *ddmReader) add(e *entry) {
	if r.last == nil && e.short == strings.ToLower(e.short) || r.last != nil && r.last.line.text == strings.ToLower(r.last.line.text) {
		e.short = strings.ToUpper(e.short) // the whole file is in lower case
	}
	r.current.entries, r.last, r.inSources = append(r.current.entries, e), e, false
}

// attribute takes a comment or an attribute of the last field.
func (r *ddmReader) attribute(text string) {
	upper := strings.ToUpper(strings.TrimSpace(text))
	switch source := ddmSource().FindStringSubmatch(upper); {
	case r.last == nil:
	case strings.HasPrefix(upper, "OPTIONS=") && strings.Contains(upper, "LB"):
		r.last.large = true
	case strings.HasPrefix(upper, "HD="): // a slash starts a new line of the heading
		header := strings.ReplaceAll(strings.TrimSpace(text)[len("HD="):], "/", " ")
		r.last.header, r.inSources = strings.Join(strings.Fields(header), " "), false
	case strings.Contains(upper, "SOURCE FIELD"):
		r.inSources, r.last.sources = true, append(r.last.sources, nil)
	case r.inSources && source != nil && strings.Trim(upper, "* ") != "":
		block := &r.last.sources[len(r.last.sources)-1]
		*block = append(*block, Part{Name: source[1], From: number(source[2]), To: number(source[3])})
	case upper != "":
		r.inSources = false
	}
}

func letter(text string) byte { return strings.ToUpper(text + " ")[0] }

func (r *ddmReader) readSource(l line) error {
	if !pageTitle().MatchString(l.text) {
		l.text = l.text[len(lineNumber().FindString(l.text)):]
	}
	if strings.Contains(l.text, "\f") {
		l.text, r.newPage = strings.ReplaceAll(l.text, "\f", ""), true
	}
	known, err := r.readLine(l)
	if !known && strings.ContainsAny(l.text[:1], "10+-") { // carriage control
		r.newPage = r.newPage || l.text[0] == '1'
		l.text = " " + l.text[1:]
		known, err = r.readLine(l)
	}
	// A page may start with any title of the site's.
	if !known && !r.ended && (!r.newPage || ddmDamaged().MatchString(l.text)) {
		return fmt.Errorf("%.60q is not a field line such as \"  1 AA NAME  A 20  N D\"", strings.TrimSpace(l.text))
	}
	return err
}

// readLine reports whether it knows what the line is.
func (r *ddmReader) readLine(l line) (known bool, err error) {
	field, kind := ddmField().FindStringSubmatch(l.text), ddmType().FindStringSubmatch(l.text)
	switch {
	case field == nil && r.readTitle(l.text), r.current == nil:
	case kind != nil:
		r.current.kind = strings.ToUpper(kind[1])
	case field != nil:
		e := &entry{line: l, kind: letter(field[1]), level: number(field[2]), short: field[3], long: field[4], format: ' ', suppression: ' ', descriptor: ' '}
		r.add(e)
		r.newPage = false
		return true, e.readShape(field[5], r.heading)
	case ddmHeading().MatchString(l.text):
		upper := strings.ToUpper(l.text)
		flags := strings.Index(upper, " S D") + 1
		r.heading, r.newPage = ddmColumns{strings.Index(upper, " F ") + 1, flags, flags + 2}, false
	case pageTitle().MatchString(l.text):
	case ddmOther().MatchString(l.text):
		r.ended = r.ended || strings.Contains(strings.ToUpper(l.text), "DDM OUTPUT TERMINATED")
		r.attribute(l.text)
	default:
		return false, nil
	}
	return true, nil
}

// readTitle reports whether a line names a DDM or its file.
func (r *ddmReader) readTitle(text string) bool {
	if header := ddmHeader().FindStringSubmatch(text); header != nil {
		r.title(header[3], header[1], header[2])
		return true
	}
	if ddmOther().MatchString(text) {
		return false
	}
	name, header := screenName().FindStringSubmatch(text), screenHeader().FindStringSubmatch(text)
	if name != nil && !strings.EqualFold(name[1], "Default") {
		r.screenName = name[1]
	}
	if header != nil {
		r.title(r.screenName, header[1], header[2])
	}
	return name != nil || header != nil
}

// readShape takes what follows the long name. The columns tell flags from a
// remark; in a line that has lost its alignment, the letters must.
func (e *entry) readShape(text string, heading ddmColumns) error {
	shape := ddmShape().FindStringSubmatch(text)
	if shape == nil {
		if e.kind == 'G' || e.kind == 'P' {
			return nil
		}
		return fmt.Errorf("field %s: %q is not a format and length such as A 20 or P 7.2", e.long, text)
	}
	e.format, e.digits, e.decimals = letter(shape[1]), number(shape[2]), number(shape[3])
	runes := []rune(e.line.text + strings.Repeat(" ", max(heading.descriptor, sourceColumns.descriptor)+2))
	formatColumn := utf8.RuneCountInString(e.line.text) - utf8.RuneCountInString(text)
	for _, c := range []ddmColumns{heading, sourceColumns} {
		aligned := c.format == formatColumn && c.suppression > c.format && !strings.Contains(e.line.text, "\t")
		if aligned && runes[c.suppression-1] == ' ' && runes[c.descriptor-1] == ' ' {
			e.suppression, e.descriptor = letter(string(runes[c.suppression])), letter(string(runes[c.descriptor]))
			e.remark = strings.TrimSpace(string(runes[c.descriptor+1:]))
			return e.checkFlags()
		}
	}
	if flags := ddmFlags().FindStringSubmatch(shape[4]); flags != nil {
		e.suppression, e.descriptor = letter(flags[1]), letter(flags[2])
		e.remark = strings.TrimSpace(shape[4][len(flags[0]):])
	}
	return nil
}

func (e *entry) checkFlags() error {
	if strings.IndexByte(" NFRM", e.suppression) < 0 || strings.IndexByte(" DUSPHN", e.descriptor) < 0 {
		return fmt.Errorf("field %s: unknown flags %q; suppression is N, F, R or M, and a descriptor D, U, S, P, H or N", e.long, []byte{e.suppression, e.descriptor})
	}
	return nil
}

func (r *ddmReader) readTransfer(l line) error {
	text := strings.TrimLeft(l.text, " \t") + strings.Repeat(" ", 80)
	switch tag, field := strings.ToUpper(text[:4]), transField().FindStringSubmatch(text); {
	case tag == "*C**" && letter(text[76:77]) == 'V':
		r.start(&DDM{Name: strings.TrimSpace(text[44:76])})
	case tag == "*C**" || strings.HasPrefix(tag, "*E"):
		r.current = nil
	case r.current == nil:
	case tag == "*D04":
		r.current.Database, r.current.File = number(strings.TrimSpace(text[4:9])), number(strings.TrimSpace(text[9:14]))
	case field != nil:
		e := &entry{
			line: l, kind: letter(field[1]), level: number(field[2]), short: field[3], long: strings.TrimSpace(field[4]),
			format: letter(field[5]), digits: number(strings.TrimSpace(field[6])), decimals: number(field[7]),
			suppression: letter(field[8]), descriptor: letter(field[9]),
		}
		r.add(e)
		return e.checkFlags()
	case tag == "*S**" && (ddmHeading().MatchString(text[4:]) || pageTitle().MatchString(text[4:])):
	case tag == "*S**" && ddmOther().MatchString(text[4:]):
		r.attribute(text[4:])
	case tag == "*S**":
		return fmt.Errorf("%.60q is not a field line of a DDM", strings.TrimSpace(l.text))
	}
	return nil
}
