package ddl

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// valueKind is the form of a tablespace attribute's value.
type valueKind int

const (
	numberValue valueKind = iota
	sizeValue             // a number, and perhaps BLOCK or MEGABYTE
	switchValue           // YES or NO; a bare name is YES
	reuseValue            // ISN, DS or both
	nameValue
)

// tablespaceAttributes lists the Adabas SQL Server manual's attributes. Those that place a single
// file cannot be a schema's default.
var tablespaceAttributes = map[string]struct {
	kind    valueKind
	oneFile bool
}{
	"DATABASE": {kind: nameValue}, "FILE": {numberValue, true}, "FILENAME": {nameValue, true},
	"MAXISN": {}, "MAXRECL": {}, "ISNREUSE": {kind: switchValue}, "REUSE": {kind: reuseValue},

	"ACRABN": {oneFile: true}, "DSRABN": {oneFile: true}, "NIRABN": {oneFile: true}, "UIRABN": {oneFile: true},
	"ASSOPFAC": {}, "DATAPFAC": {}, "DSDEV": {}, "ISNSIZE": {}, "MAXDS": {}, "MAXNI": {}, "MAXUI": {},
	"DSSIZE": {kind: sizeValue}, "NISIZE": {kind: sizeValue}, "UISIZE": {kind: sizeValue},
	"DSREUSE": {kind: switchValue}, "MIXDSDEV": {kind: switchValue}, "PGMREFRESH": {kind: switchValue},
	"CONTIGUOUS_AC": {kind: switchValue}, "CONTIGUOUS_DS": {kind: switchValue},
	"CONTIGUOUS_NI": {kind: switchValue}, "CONTIGUOUS_UI": {kind: switchValue},
}

const (
	// firstFreeFile starts the search for a file number, and leaves the low ones
	// to files that arrive with a number of their own.
	firstFreeFile = 1001
	maxFileName   = 16
	yes, no       = "YES", "NO"
)

// tablespaces runs the statements about tablespaces.
type tablespaces struct {
	work   *workspace
	names  *resolver
	access *authority
	report *report
}

func tablespaceTitle(name catalog.QualifiedName) string {
	if name.Name == "" {
		return "the default tablespace of schema " + name.Schema
	}
	return "tablespace " + name.String()
}

func (n *resolver) tablespaceName(name syntax.Name, isDefault bool) catalog.QualifiedName {
	if isDefault {
		return catalog.QualifiedName{Schema: name.Name}
	}
	return n.newName(name)
}

func (sp *tablespaces) createTablespace(s *syntax.CreateTablespace) error {
	space := &catalog.Tablespace{QualifiedName: sp.names.tablespaceName(s.Name, s.Default)}
	if err := sp.access.requireWholeSchema(s.Name, space.Schema); err != nil {
		return err
	}
	if sp.work.cat.Tablespace(space.QualifiedName) != nil {
		return sp.report.skipIf(s.IfNotExists, failAt(s.Name, sqlerr.DuplicateObject, "%s exists already", tablespaceTitle(space.QualifiedName)))
	}
	if sp.work.cat.Relation(space.QualifiedName) != nil || !s.Default && sp.names.clusterNamed(syntax.Name{Schema: space.Schema, Name: space.Name}) != nil {
		return nameTaken(s.Name, space.QualifiedName).WithHint("a tablespace must be created before its table")
	}
	for _, option := range s.Attributes {
		attribute, err := sp.attribute(option, s.Default)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(space.Attributes, func(a catalog.Attribute) bool { return a.Name == attribute.Name }) {
			return failAt(option, sqlerr.SyntaxError, "attribute %s is given twice", attribute.Name)
		}
		space.Attributes = append(space.Attributes, attribute)
	}
	sp.warnOfIdle(space.Attributes)
	return sp.work.put(space)
}

// warnOfIdle names the attributes that are only kept.
func (sp *tablespaces) warnOfIdle(attributes []catalog.Attribute) {
	var idle []string
	for _, a := range attributes {
		if !a.HasEffect() {
			idle = append(idle, a.Name)
		}
	}
	if idle != nil {
		sp.report.warn(sqlerr.Warning, "these attributes are kept, and have no effect: %s", strings.Join(idle, ", "))
	}
}

// attribute checks an attribute and returns it in the form that is stored.
func (sp *tablespaces) attribute(option syntax.Option, isDefault bool) (catalog.Attribute, error) {
	a := catalog.Attribute{Name: strings.ToUpper(option.Name)}
	spec, known := tablespaceAttributes[a.Name]
	if !known {
		return a, failAt(option, sqlerr.SyntaxError, "there is no tablespace attribute %s", a.Name).
			WithSuggestion(a.Name, slices.Sorted(maps.Keys(tablespaceAttributes)))
	}
	if spec.oneFile && isDefault {
		return a, failAt(option, sqlerr.InvalidParameterValue, "%s concerns a single file, and cannot be a default", a.Name)
	}
	var expected string
	a.Value, expected = attributeValue(spec.kind, option.Values)
	if expected != "" {
		return a, failAt(option, sqlerr.InvalidParameterValue, "%s takes %s", a.Name, expected)
	}
	number, _ := strconv.ParseUint(a.Value, 10, 32)
	switch {
	case a.Name == "DATABASE":
		_, err := sp.names.database(option, a.Value)
		return a, err
	case a.Name == "FILE" && (number < 1 || number > nucleus.MaxFile):
		return a, failAt(option, sqlerr.InvalidParameterValue, "file number %s is outside 1 to %d", a.Value, nucleus.MaxFile)
	case (a.Name == "MAXISN" || a.Name == "MAXRECL") && number == 0:
		return a, failAt(option, sqlerr.InvalidParameterValue, "%s must be at least 1", a.Name)
	case a.Name == "FILENAME" && utf8.RuneCountInString(a.Value) > maxFileName:
		return a, failAt(option, sqlerr.NameTooLong, "FILENAME has at most %d characters", maxFileName)
	}
	return a, nil
}

// attributeValue returns the stored form of a value, or else what was expected.
func attributeValue(kind valueKind, words []string) (value, expected string) {
	value = strings.ToUpper(strings.Join(words, " "))
	switch kind {
	case nameValue:
		if len(words) == 1 && words[0] != "" {
			return words[0], ""
		}
		return "", "a name"
	case switchValue:
		if value == "" || value == yes || value == no {
			return cmp.Or(value, yes), ""
		}
		return "", "YES or NO"
	case reuseValue:
		if slices.Contains([]string{"ISN", "DS", "ISN DS", "DS ISN"}, value) {
			return strings.ReplaceAll(value, " ", ","), ""
		}
		return "", "(ISN), (DS) or (ISN, DS)"
	}
	digits, unit, _ := strings.Cut(value, " ")
	_, err := strconv.ParseUint(digits, 10, 32)
	switch {
	case kind == sizeValue && (err != nil || unit != "" && unit != "BLOCK" && unit != "MEGABYTE"):
		return "", "a number of BLOCK or MEGABYTE"
	case kind == numberValue && (err != nil || unit != ""):
		return "", "a whole number below 4294967296"
	}
	return value, ""
}

func (sp *tablespaces) dropTablespace(s *syntax.Drop, given syntax.Name) error {
	name := sp.names.tablespaceName(given, s.Kind == syntax.DefaultTablespaceObject)
	space := sp.work.cat.Tablespace(name)
	if space == nil {
		return sp.report.skipIf(s.IfExists, failAt(given, sqlerr.UndefinedObject, "%s does not exist", tablespaceTitle(name)))
	}
	if err := sp.access.requireWholeSchema(given, name.Schema); err != nil {
		return err
	}
	return sp.work.remove(space)
}
