package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/cmd/inverta/internal/site"
)

// planLoader gives the entries of a plan the flags of load, so that a plan can
// say all that a call of load can.
type planLoader struct{}

// unplannedFlags are those of load that an import cannot take up again after a stop.
var unplannedFlags = []string{"table", "create", "dry-run"}

func (planLoader) Check(s site.Setting) error {
	cmd := new(cobra.Command)
	loadFlags(cmd)
	return setFlag(cmd, s)
}

func setFlag(cmd *cobra.Command, s site.Setting) error {
	switch f := cmd.Flags().Lookup(s.Flag); {
	case f == nil:
		return fmt.Errorf("unknown key %q; an entry has input, problem, and the flags that 'inverta load --help' lists", s.Flag)
	case slices.Contains(unplannedFlags, f.Name):
		return fmt.Errorf("a plan loads files, and has no %s", s.Flag)
	case f.Value.Type() == "bool" && (s.Value == "yes" || s.Value == "no"):
		s.Value = strconv.FormatBool(s.Value == "yes")
	}
	return cmd.Flags().Set(s.Flag, s.Value)
}

func (planLoader) Prepare(input string, settings []site.Setting) (site.Load, error) {
	cmd := new(cobra.Command)
	call := loadFlags(cmd)
	for _, s := range settings {
		if err := setFlag(cmd, s); err != nil {
			return site.Load{}, err
		}
	}
	if err := cmd.ValidateFlagGroups(); err != nil {
		return site.Load{}, err
	}
	if err := call.check(cmd, input); err != nil {
		return site.Load{}, err
	}
	var err error
	call.Definition, err = call.sources.read(*call.ref)
	return site.Load{File: *call.ref, Options: call.LoadOptions}, err
}
