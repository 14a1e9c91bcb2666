package utilities

import (
	"fmt"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/condition"
	"github.com/invertadb/inverta/utilities/internal/stream"
	"github.com/invertadb/inverta/utilities/internal/suspect"
)

// sieve decides what becomes of each record that a load has read. It treats
// suspect values first, so that the condition sees what would be stored, and
// counts warnings last, so that they concern only the records that are loaded.
type sieve struct {
	screen *suspect.Screen
	where  condition.Test // nil takes every record
	tally  stream.Tally

	taken         int64
	skipped       int64 // for the condition
	skippedFaulty int64 // those of them that did not fit the definition
}

func newSieve(file *nucleus.File, options format.Options, where string) (s *sieve, err error) {
	s = &sieve{screen: suspect.NewScreen(file.Table, options)}
	if where == "" {
		return s, nil
	}
	if s.where, err = condition.Parse(where, file); err != nil {
		return nil, fmt.Errorf("--where: %w", err)
	}
	return s, nil
}

// pass takes a record with its fault, if it has one. It appends to dst the
// compressed record, or the source of a bad one, or nothing if it is not wanted.
func (s *sieve) pass(dst []byte, record *fdt.Record, origin stream.Origin, fault *stream.Fault) (out []byte, _ *stream.Fault, wanted bool) {
	notes, refusal := s.screen.Treat(record)
	out = record.Compress(dst)
	truth := condition.True
	switch {
	case s.where == nil:
	case fault == nil:
		truth = s.where(out[len(dst):], func(*fdt.Field) bool { return true })
	default:
		truth = s.where(out[len(dst):], origin.Coverage.Has)
	}
	switch {
	case truth == condition.False:
		s.skipped++
		if fault != nil {
			s.skippedFaulty++
		}
		return dst, nil, false
	case fault != nil:
		return append(dst, origin.Source...), fault, true
	case refusal != nil:
		refusal.Position = origin.Position
		return append(dst, origin.Source...), refusal, true
	}
	s.taken++
	s.tally.AddAll(origin.Notes, origin.Position.Record)
	s.tally.AddAll(notes, origin.Position.Record)
	return out, nil, true
}

func (s *sieve) warnings(options format.Options) []string {
	warnings := s.tally.Warnings()
	if s.skippedFaulty > 0 && options.Raw.Structure == format.Fixed && options.Raw.RecordLength == 0 {
		warnings = append(warnings, "skipped records that do not fit the definition were taken to be as long as its fields; if they are not, the records after them were misread, so give --record-length")
	}
	return warnings
}
