package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// overridable are the flags that say where or how a command runs, and not what
// it reads, writes or selects. Scripts and aliases repeat them to override an
// earlier value, and nothing is left out when the last one holds.
var overridable = []string{"db", "key-file", "format", "mode", "user"}

// checkRepeats refuses a flag that was given two values and can take only one,
// since the command would pass over the first. It only warns of a setting.
func checkRepeats(cmd *cobra.Command, args []string) error {
	flags := pflag.NewFlagSet(cmd.Name(), pflag.ContinueOnError)
	flags.SetNormalizeFunc(cmd.Flags().GetNormalizeFunc())
	flags.AddFlagSet(cmd.Flags())
	given := make(map[*pflag.Flag]string)
	var refusal error
	err := flags.ParseAll(args, func(f *pflag.Flag, value string) error {
		earlier, repeated := given[f]
		given[f] = value
		switch {
		case !repeated || takesMany(f) || sameValue(f, earlier, value):
		case isSetting(cmd, f):
			status(cmd, "warning: --%s is given twice, and the last value holds", f.Name)
		case refusal == nil:
			refusal = wrongCall("--%s is given twice, with different values, and takes only one", f.Name)
		}
		return nil
	})
	if err != nil {
		return usageError{err}
	}
	return refusal
}

func takesMany(f *pflag.Flag) bool {
	_, isList := f.Value.(pflag.SliceValue)
	return isList || strings.HasPrefix(f.Value.Type(), "stringTo")
}

func sameValue(f *pflag.Flag, a, b string) bool {
	return a == b || f.Value.Type() == "word" && strings.EqualFold(a, b)
}

// isSetting counts all flags of a server as settings: it has no input to pass over.
func isSetting(cmd *cobra.Command, f *pflag.Flag) bool {
	return slices.Contains(overridable, f.Name) || f.Value.Type() == "bool" || cmd.Name() == "serve"
}
