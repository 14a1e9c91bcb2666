package utilities

import (
	"errors"
	"io"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/deflist"
	"github.com/invertadb/inverta/utilities/internal/copybook"
)

func init() { deflist.Read = listDefinitions }

func listDefinitions(text io.Reader, encoding string) (list []deflist.Entry, err error) {
	source, err := readDefinitionText(text, encoding)
	if err != nil {
		return nil, err
	}
	ddms, err := fdt.ParseDDMs(source.text)
	if _, faulty := errors.AsType[*fdt.SyntaxError](err); faulty {
		return nil, err
	}
	for _, d := range ddms {
		list = append(list, deflist.Entry{Kind: deflist.DDM, Database: d.Database, File: d.File, Name: d.Name})
	}
	records, _ := copybook.Names(source.text)
	for _, name := range records {
		list = append(list, deflist.Entry{Kind: deflist.Copybook, Name: name})
	}
	if list != nil {
		return list, nil
	}
	if d := new(Definition); d.readParameters(source.text) == nil && d.hasParameters {
		return []deflist.Entry{{Kind: deflist.FDU, Database: d.file.Database, File: d.file.Number, Name: d.file.Name}}, nil
	}
	fdts, err := fdt.ParseFDTs(source.text)
	if len(fdts) == 1 {
		_, _, err = fdts[0].Table()
	}
	if err != nil {
		return nil, err
	}
	for _, f := range fdts {
		list = append(list, deflist.Entry{Kind: deflist.FDT, Database: f.Database, File: f.File, Name: f.Name})
	}
	return list, nil
}
