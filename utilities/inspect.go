package utilities

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/filekind"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/rawfile"
)

// Inspection is what [Inspect] found out about a raw file.
type Inspection struct {
	// Fits tells whether the file can be loaded. If not, the rest is the best try.
	Fits bool
	// Options read the file, and have every default filled in. The national code
	// page cannot be told from the data: only EBCDIC from ASCII.
	Options format.Options
	Flags   string // of the load command, for the Options
	Good    int    // records of the file's start that were read without fault
	// Problem, if not empty, says what is wrong with the file or happened to it.
	Problem string
	// Doubts say why Options that fit may yet be wrong. Without any, no others
	// read the file's start as well.
	Doubts []string
	// Assumptions are what no data can show, such as the national code page.
	Assumptions []string
	Records     []InspectedRecord
}

// InspectedRecord is a record taken apart.
type InspectedRecord struct {
	Number int64
	Offset int64
	Parts  []RecordPart
	Fault  error // nil if the record is good
}

// RecordPart is a value, a count, a null indicator or the ISN of a raw record.
type RecordPart struct {
	Name   string
	Offset int64 // in the file
	Hex    string
	Value  string
}

// Inspect works out from the start of a raw file which options read it as
// records of table, and takes apart its first records, as many as asked for.
// Options that no trial can find out are taken from given.
func Inspect(in Input, table *fdt.Table, given format.Options, records int) (Inspection, error) {
	return (&Definition{file: nucleus.Definition{Table: table}}).Inspect(in, given, records)
}

// Inspect is [Inspect] for the records of a definition, which may be a copybook.
func (d *Definition) Inspect(in Input, given format.Options, records int) (Inspection, error) {
	table := d.Table()
	given.Format = format.Raw
	src, err := openSource(in, given)
	if err != nil {
		return Inspection{}, in.explain(err)
	}
	if err := src.layOutAs(&d.file); err != nil {
		return Inspection{}, err
	}
	if len(src.sample.Data) == 0 {
		return Inspection{}, in.explain(errors.New("the input is empty"))
	}
	fit, err := rawfile.Guess(src.sample, table, given)
	if err != nil {
		return Inspection{}, err
	}
	if err := filekind.Check(src.sample.Data); err != nil && !fit.Certain() {
		return Inspection{}, in.explain(err)
	}
	result := Inspection{
		Fits: fit.Usable(), Options: rawfile.Complete(fit.Options), Flags: rawfile.Flags(fit.Options),
		Good: fit.Good, Problem: cmp.Or(fit.Damage, fit.Mismatch), Doubts: fit.Doubts, Assumptions: fit.Assumptions,
	}
	if name := formatOfContent(src.sample.Data); !result.Fits && name != format.Raw && name != format.CSV {
		result.Problem = fmt.Sprintf("this looks like %s text; load it with --format %s", strings.ToUpper(string(name)), name)
	}
	switch {
	case !result.Fits:
		result.Problem = cmp.Or(result.Problem, rawfile.NoFit)
	case result.Problem == "" && fit.Fault != nil:
		result.Problem = "not every record is good: " + fit.Fault.Error()
	case result.Problem == "" && fit.Treatments() != "" && given.Values == (format.ValueOptions{}):
		result.Problem = "some records have blank numbers or impossible dates, and load only with " + fit.Treatments()
	}
	dissected, err := rawfile.Dissect(src.sample, table, fit.Options, records)
	for _, r := range dissected {
		record := InspectedRecord{Number: r.Position.Record, Offset: r.Position.Offset, Fault: r.Fault}
		for _, p := range r.Parts {
			record.Parts = append(record.Parts, RecordPart{p.Name, p.Offset, strings.ToUpper(hex.EncodeToString(p.Bytes)), partValue(p)})
		}
		result.Records = append(result.Records, record)
	}
	return result, err
}

func partValue(p rawfile.Part) string {
	switch {
	case p.Field == nil:
		return strconv.FormatInt(p.Number, 10)
	case p.Field.Format.IsText():
		return strconv.Quote(string(p.Value))
	}
	text, _ := document.AppendValue(nil, p.Field, p.Value)
	return string(text)
}
