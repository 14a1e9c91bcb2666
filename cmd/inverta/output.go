package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/internal/wholefile"
)

// standardStream is the path that stands for standard input or output.
const standardStream = "-"

// withOutput runs write on the file at path, which appears only if write
// succeeds, or on standard output if there is no path.
func withOutput(cmd *cobra.Command, path string, write func(io.Writer) error) error {
	if path == "" || path == standardStream {
		return write(cmd.OutOrStdout())
	}
	if err := checkOutput(cmd, path); err != nil {
		return err
	}
	file, err := wholefile.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if file.Warning != "" {
		warn(cmd, []string{file.Warning})
	}
	if err := write(file); err != nil {
		return err
	}
	return file.Commit()
}

// checkOutput refuses what the command's store needs outside its directory: its
// key, and other names of its files.
func checkOutput(cmd *cobra.Command, path string) error {
	output, _ := os.Stat(path)
	key, _ := os.Stat(cmd.Flag("key-file").Value.String())
	if os.SameFile(output, key) {
		return fmt.Errorf("cannot write %s: it is the key of the store", path)
	}
	return wholefile.CheckApart(path, cmd.Flag("db").Value.String())
}

// status prints a line to standard error.
func status(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintf(cmd.ErrOrStderr(), format+"\n", args...)
}

func warn(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		status(cmd, "warning: %s", warning)
	}
}

// counted gives a number with its noun, as in "1 record" and "2 records".
func counted[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
