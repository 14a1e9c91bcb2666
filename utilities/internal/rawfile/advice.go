package rawfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities/format"
)

// Complete returns valid options with the defaults that describe a file filled in.
func Complete(o format.Options) format.Options {
	s, _ := resolve(o)
	s.BlockSize, s.CountBytes = o.Raw.BlockSize, max(o.Raw.CountBytes, 1)
	if s.Fields != "" {
		s.CountBytes = 0
	}
	return format.Options{Format: format.Raw, Encoding: s.arch.Encoding.String(), Raw: s.RawOptions, Values: o.Values}
}

// Flags returns the flags of load that select the options, leaving out defaults.
func Flags(o format.Options) string {
	full, _ := resolve(o)
	base, _ := resolve(format.Options{Raw: format.RawOptions{Mainframe: o.Raw.Mainframe}})
	var flags []string
	add := func(differs bool, flag string, value ...string) {
		if differs {
			flags = append(append(flags, flag), value...)
		}
	}
	add(full.Mainframe, "--mainframe")
	add(full.Structure != base.Structure, "--record-structure", string(full.Structure))
	add(full.RecordLength > 0, "--record-length", fmt.Sprint(full.RecordLength))
	add(full.arch.Encoding.String() != base.arch.Encoding.String(), "--encoding", full.arch.Encoding.String())
	add(full.ByteOrder != defaultOrder(full.RawOptions), "--byte-order", string(full.ByteOrder))
	add(full.CountBytes != 1, "--count-bytes", fmt.Sprint(full.CountBytes))
	add(full.UserISN, "--user-isn")
	add(full.WithCounts, "--with-counts")
	add(full.Filler, "--filler")
	add(full.NullIndicators, "--null-indicators")
	add(full.arch.IBMFloat != base.arch.IBMFloat, "--floats", string(full.Floats))
	add(full.arch.UTF16, "--wide-encoding", string(full.WideEncoding))
	add(full.Fields != "", "--fields", "'"+strings.ReplaceAll(full.Fields, "'", `'\''`)+"'")
	return strings.Join(flags, " ")
}

func flagsOrNone(o format.Options) string { return cmp.Or(Flags(o), "no raw flags at all") }

// Treatments returns the flags without which some of the Good records are rejected.
func (f *Fit) Treatments() string {
	var flags string
	if f.BlankNumbers > 0 {
		flags += " --bad-numbers empty"
	}
	if f.BadDates > 0 {
		flags += " --bad-dates empty"
	}
	return strings.TrimSpace(flags)
}

// Advice says what to do about a file whose load failed under the given options,
// or is empty if they are as good as any. It names other flags only if they read
// the whole sample plausibly.
func Advice(sample Sample, table *fdt.Table, given format.Options) string {
	fit, err := Guess(sample, table, given)
	if err != nil {
		return ""
	}
	given = Complete(given)
	used := try(sample, table, given, allRecords)
	usable := used.mostlyGood() && newSearch(sample, table, given).believable(&used)
	switch {
	case usable && used.fault == nil:
		return ""
	case fit.usable && fit.throughout && Flags(fit.Options) != Flags(given) && (!usable || fit.Good > used.good):
		lines := slices.Concat([]string{fit.Damage}, fit.Doubts, fit.Assumptions)
		if fit.Options.Raw.WithCounts && !given.Raw.WithCounts {
			lines = append(lines, "the records have counts, as DECOMPRESS writes them, so the (n) of MU(n) and PE(n) must be ignored")
		}
		flags := strings.TrimSpace(Flags(fit.Options) + " " + fit.Treatments())
		lines = append(lines, "the first records fit the definition with: "+cmp.Or(flags, "no raw flags at all"))
		return strings.TrimSpace(strings.Join(lines, "\n"))
	case fit.Damage != "" || fit.Mismatch != "" || used.good > 0 && fit.usable:
		return cmp.Or(fit.Damage, fit.Mismatch)
	}
	return NoFit
}

// NoFit is the advice for a file that no options make readable.
const NoFit = "no other flags make the records fit; check that the definition is this file's, that the file came in binary mode, and that it is not ADAULD output, which must be decompressed first"
