package main

import (
	"bytes"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

// No flag of any command may drop a value without a word.
func TestNoRepeatedFlagPassesUnremarked(t *testing.T) {
	for _, cmd := range new(app).rootCommand().Commands() {
		cmd.InheritedFlags() // which adds them to the command's own
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			var said bytes.Buffer
			cmd.SetErr(&said)
			if err := checkRepeats(cmd, []string{"--" + f.Name + "=1", "--" + f.Name + "=1"}); err != nil || said.Len() > 0 {
				t.Errorf("%s --%s with the same value twice: %v %s", cmd.Name(), f.Name, err, &said)
			}
			err := checkRepeats(cmd, []string{"--" + f.Name + "=1", "--" + f.Name + "=0"})
			if remarked := err != nil || strings.Contains(said.String(), "--"+f.Name); remarked == takesMany(f) {
				t.Errorf("%s --%s with two values: %v %s", cmd.Name(), f.Name, err, &said)
			}
		})
	}
}
