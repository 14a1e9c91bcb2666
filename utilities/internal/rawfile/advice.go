package rawfile

import (
	"cmp"
	"fmt"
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

// Advice says what to do about a file whose load failed under the given options,
// or is empty if they are as good as any.
func Advice(sample Sample, table *fdt.Table, given format.Options) string {
	used := try(sample, table, given)
	fit, err := Guess(sample, table, given)
	flags := cmp.Or(Flags(fit.Options), "no raw flags at all")
	switch {
	case err != nil || used.Fault == nil:
		return ""
	case fit.plausible() && fit.compare(&used) < 0 && (fit.Fault == nil || !used.plausible()) && Flags(fit.Options) != Flags(given):
		return strings.TrimPrefix(fit.Damage+"\nthe first records fit the definition with: "+flags, "\n")
	case fit.Damage != "" || used.Good > 0:
		return fit.Damage
	}
	return NoFit
}

// NoFit is the advice for a file that no options make readable.
const NoFit = "no other flags make the records fit; check that the definition is this file's, that the file came in binary mode, and that it is not ADAULD output, which must be decompressed first"
