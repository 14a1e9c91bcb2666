package rawfile

import (
	"bytes"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/utilities/format"
)

// transferDamages lists what a transfer in text mode does to a file.
var transferDamages = []struct {
	what   string
	ebcdic bool // of the original
	undo   func([]byte) []byte
}{
	{"a carriage return was put before each line feed", false, dropReturns},
	{"a carriage return was put before each line feed", true, dropReturns},
	{"every byte was translated from EBCDIC", true, func(b []byte) []byte { return recode(b, "latin1", "cp037") }},
	{"every byte was translated from EBCDIC", true, func(b []byte) []byte { return recode(b, "latin1", "cp1047") }},
	{"every byte was translated from EBCDIC", true, func(b []byte) []byte { return recode(dropReturns(b), "latin1", "cp037") }},
	{"every byte was translated from EBCDIC to UTF-8", true, func(b []byte) []byte { return recode(b, "utf-8", "cp037") }},
	{"every byte was translated to UTF-8", false, func(b []byte) []byte { return recode(b, "utf-8", "latin1") }},
}

func dropReturns(data []byte) []byte { return bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")) }

// recode converts data as far as it can.
func recode(data []byte, from, to string) []byte {
	source, _ := codepage.Lookup(from)
	target, _ := codepage.Lookup(to)
	recoded, _ := target.Encode(nil, source.Decode(nil, data))
	return recoded
}

// transferDamage says which damage, once undone, makes the sample read better
// than it does at best, if any does.
func (s *search) transferDamage(best *trial) string {
	usable := best.mostlyGood() && s.believable(best)
	if usable && best.fault == nil {
		return ""
	}
	var tried [][]byte
	for _, damage := range transferDamages {
		sample := s.sample
		sample.Data = damage.undo(sample.Data)
		isSame := func(data []byte) bool { return bytes.Equal(data, sample.Data) }
		if len(sample.Data) == 0 || isSame(s.sample.Data) || damage.ebcdic && slices.ContainsFunc(tried, isSame) {
			continue
		}
		if damage.ebcdic {
			tried = append(tried, sample.Data)
		}
		repaired := newSearch(sample, s.table, s.given)
		t := &repaired.rank()[0]
		better := !usable || t.fault == nil && (t.good > best.good || best.good < firstRecords)
		if better && t.mostlyGood() && repaired.believable(t) && t.trimmed == 0 && isEBCDIC(t.options) == damage.ebcdic {
			return "the file was sent in text mode: " + damage.what + ", which ruins lengths and packed and binary fields; transfer it again in binary mode"
		}
	}
	return ""
}

// lostWords says so if a file that reads well without descriptor words should have had them.
func (s *search) lostWords(best *trial) string {
	given, _ := resolve(s.given)
	raw := best.options.Raw
	wordsExpected := hasWords(given.Structure) || isEBCDIC(best.options) && variesInLength(s.table)
	if raw.Structure != format.Fixed || raw.RecordLength > 0 || !wordsExpected {
		return ""
	}
	return "the file has lost its record descriptor words (RDWs), as FTP drops them unless told SITE RDW; its fields still show where each record ends"
}

func variesInLength(table *fdt.Table) bool {
	return slices.ContainsFunc(table.Fields(), func(f *fdt.Field) bool {
		return f.Has(fdt.MU|fdt.PE) && f.Occurs == 0 || f.IsElementary() && f.Length == 0
	})
}
