package utilities

import (
	"errors"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities/internal/copybook"
)

// DefinitionKind says in which of the [DefinitionSources] a text belongs.
type DefinitionKind string

// The kinds of definition.
const (
	FDTDefinition      DefinitionKind = "fdt"
	DDMDefinition      DefinitionKind = "ddm"
	FDUDefinition      DefinitionKind = "fdu"
	CopybookDefinition DefinitionKind = "copybook"
)

// ListedDefinition is one definition in a text. What the text does not say is 0 or empty.
type ListedDefinition struct {
	Kind           DefinitionKind
	Database, File int
	Name           string
}

// ListDefinitions tells from its contents what a text defines: the files of a
// report, the DDMs of a SYSTRANS file or a listing, the records of a copybook,
// or a single file. The encoding is as in [DefinitionSources], and may be empty. It fails for a text
// that is no definition. [ReadDefinition] may still find a fault in one.
func ListDefinitions(in Input, encoding string) (list []ListedDefinition, err error) {
	source, err := readDefinitionText(in.Reader, encoding)
	if err != nil {
		return nil, in.explain(err)
	}
	ddms, err := fdt.ParseDDMs(source.text)
	if _, faulty := errors.AsType[*fdt.SyntaxError](err); faulty {
		return nil, in.explain(err)
	}
	for _, d := range ddms {
		list = append(list, ListedDefinition{DDMDefinition, d.Database, d.File, d.Name})
	}
	records, _ := copybook.Names(source.text)
	for _, name := range records {
		list = append(list, ListedDefinition{Kind: CopybookDefinition, Name: name})
	}
	if list != nil {
		return list, nil
	}
	if d := new(Definition); d.readParameters(source.text) == nil && d.hasParameters {
		return []ListedDefinition{{FDUDefinition, d.file.Database, d.file.Number, d.file.Name}}, nil
	}
	fdts, err := fdt.ParseFDTs(source.text)
	if len(fdts) == 1 {
		_, _, err = fdts[0].Table()
	}
	if err != nil {
		return nil, in.explain(err)
	}
	for _, f := range fdts {
		list = append(list, ListedDefinition{FDTDefinition, f.Database, f.File, f.Name})
	}
	return list, nil
}
