package utilities

import (
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/utilities/format"
)

func TestLoadByCopybook(t *testing.T) {
	const layouts = "01 LONG. 05 KIND PIC X. 05 NAME PIC X(5). 01 R REDEFINES LONG. 05 KIND PIC X. 05 ITEM PIC XX."
	const sales = "KIND = 'S'"
	for name, c := range map[string]struct {
		copybook, input, where string
		length                 int
		says, rows             string
	}{
		"layouts without lengths":  {layouts, "CANSONSAB   ", sales, 0, "error|from 3 to 6 bytes|--record-length", ""},
		"layouts with a length":    {layouts, "CANSONSAB   ", sales, 6, "1 loaded, 0 rejected, 1 skipped.", "1,S,AB"},
		"layouts of one length":    {"01 Q PIC XXX. 01 R. 05 KIND PIC X. 05 ITEM PIC XX.", "CSSSAB", sales, 0, "1 loaded, 0 rejected, 1 skipped.", "1,S,AB"},
		"the shorter layout alone": {layouts, "SABSCD", "", 0, "2 loaded|--record-length 6", "1,S,AB 2,S,CD"},
		"a binary number of blanks": {
			"01 R. 05 K PIC X. 05 N PIC S9(4) COMP.", "a  b \x01", "", 0, "2 loaded|field N (AB), in record 1: a binary number has nothing but the bytes of blanks", "1,a,8224 2,b,8193",
		},
	} {
		t.Run(name, func(t *testing.T) {
			b := bench{t, (*adabas.Store)(nucleustest.Open(t))}
			definition, err := ReadDefinition(DefinitionSources{Copybook: Input{Reader: strings.NewReader(c.copybook)}, Layouts: []string{"R"}})
			if err == nil {
				_, err = Define(t.Context(), b.store, benchFile, definition)
			}
			if err != nil {
				t.Fatal(err)
			}
			options := rawLoad(format.RawOptions{Structure: format.Fixed, RecordLength: c.length}, untreated)
			options.Where = c.where
			checkSays(t, b.load(c.input, options), c.says)
			if got := b.rows(); got != c.rows {
				t.Errorf("the file has %q, want %q", got, c.rows)
			}
		})
	}
}
