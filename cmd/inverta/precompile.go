package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/sqlmap/embedded"
)

func init() { register((*app).precompileCommand) }

var languagesByExtension = map[string]string{
	".pc": "c", ".pgc": "c", ".ec": "c", ".sqc": "c", ".c": "c",
	".cbl": "cobol", ".cob": "cobol", ".pco": "cobol", ".sqb": "cobol", ".cobol": "cobol",
}

func (a *app) precompileCommand() *cobra.Command {
	options := embedded.Options{Mode: "ADABAS"}
	var out string
	cmd := &cobra.Command{
		Use:   "precompile SOURCE -o OUT",
		Short: "Turn the EXEC SQL of a C or COBOL program into calls of libinverta",
		Long: "Precompile writes a program for gcc or GnuCOBOL, to be linked with -linverta. It checks the syntax of\n" +
			"the statements, and with --db also their names and types.",
		Example: "  inverta precompile crew.pc -o crew.c\n  inverta precompile crew.cbl -o crew.cob --mode idms --db crew.db",
		GroupID: queryGroup,
		Args:    cobra.ExactArgs(1),
	}
	cmd.Flags().StringVarP(&out, "output", "o", "", "`file` to write (default standard output)")
	cmd.Flags().StringArrayVarP(&options.Include, "include", "I", nil, "`directory` to search for the files of INCLUDE and COPY")
	cmd.Flags().StringVar(&options.User, "user", "", "`name` of the user as whom to check statements (default dba)")
	choiceFlag(cmd, &options.Language, "language", "language (default from the extension)", "c", "cobol")
	choiceFlag(cmd, &options.Format, "format", "format of COBOL (default from the text)", "fixed", "free")
	choiceFlag(cmd, &options.Mode, "mode", "SQL mode", sqlmap.Modes()...)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		extension := strings.ToLower(filepath.Ext(args[0]))
		options.Language = cmp.Or(options.Language, languagesByExtension[extension])
		switch {
		case options.Language == "" && (extension == ".pli" || extension == ".pl1"):
			return wrongCall("PL/I cannot be precompiled; the languages are C and COBOL")
		case options.Language == "":
			return wrongCall("the name %s does not tell the language; use --language", args[0])
		case options.Language == "c" && options.Format != "":
			return wrongCall("--format is for COBOL")
		}
		options.Check = cmd.Flag("db").Changed
		program, err := a.precompile(args[0], options)
		for _, warning := range program.Warnings {
			status(cmd, "%s", warning)
		}
		if err != nil && len(program.Sources) > 0 {
			status(cmd, "%v", err) // as a compiler prints them, for editors
			return errReported
		}
		if err == nil {
			err = checkNotSource(out, program.Sources)
		}
		if err != nil {
			return err
		}
		return withOutput(cmd, out, func(w io.Writer) error {
			_, err := io.WriteString(w, program.Text)
			return err
		})
	}
	return cmd
}

// precompile opens the store only if the program needs its catalog.
func (a *app) precompile(path string, options embedded.Options) (embedded.Program, error) {
	var store *nucleus.Nucleus
	options.Store = func() (_ *adabas.Store, err error) {
		store, err = a.open(nucleus.Options{ReadOnly: true})
		return (*adabas.Store)(store), err
	}
	program, err := embedded.Precompile(path, options)
	if store != nil {
		err = errors.Join(err, store.Close())
	}
	return program, err
}

func checkNotSource(out string, sources []string) error {
	output, _ := os.Stat(out)
	for _, source := range sources {
		if input, _ := os.Stat(source); os.SameFile(output, input) {
			return fmt.Errorf("cannot write %s: it is a source of the program", out)
		}
	}
	return nil
}
