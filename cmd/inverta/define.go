package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/utilities"
)

func init() { register((*app).defineCommand) }

func (a *app) defineCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "define [--file N] ([--fdt F] [--ddm F]... | --copybook F) [--fdu F] [--name NAME]",
		Short: "Create a file and its SQL tables",
		Long: "Define creates an empty file. Its field definition table (FDT) gives the order and storage of the\n" +
			"fields. Its data definition module (DDM) gives their long names, decimal places and dates. Either\n" +
			"will do alone, but raw records need the FDT. A COBOL copybook may stand in place of both.\n" +
			"Without --file, the file gets the number that the definition states.",
		Example: "  inverta define --file 11 --fdt staff.fdt --ddm STAFF.NSD",
		GroupID: dataGroup,
		Args:    cobra.NoArgs,
	}
	ref, sources := fileFlags(cmd), definitionFlags(cmd)
	definitionEncodingFlag(cmd)
	sources.addFileSettings(cmd)
	cmd.MarkFlagsOneRequired("fdt", "ddm", "copybook")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		definition, err := sources.readFor(ref)
		if err != nil {
			return err
		}
		return a.withStoreCreated(func(store *adabas.Store) error {
			file, err := utilities.Define(cmd.Context(), store, *ref, definition)
			if err != nil {
				return err
			}
			warn(cmd, definition.Warnings())
			status(cmd, "defined %s with %s", file, counted(len(definition.Table().Elementary()), "field"))
			return nil
		})
	}
	return cmd
}

// definitionPaths are the flags that say where a file's definition is.
type definitionPaths struct {
	fdt, copybook, fdu, ddmName, name string
	layouts                           []string
	ddms                              pathList
	cmd                               *cobra.Command
}

func definitionFlags(cmd *cobra.Command) *definitionPaths {
	p, flags := &definitionPaths{cmd: cmd}, cmd.Flags()
	flags.StringVar(&p.fdt, "fdt", "", "`file` with the field definition table (FDT): ADAFDU text, FNDEF cards, a listing or YAML")
	flags.Var(&p.ddms, "ddm", "`file` with a data definition module (DDM): .NSD, a listing or SYSTRANS; may be repeated")
	flags.StringVar(&p.ddmName, "ddm-name", "", "`name` of the DDM to use, where a SYSTRANS file has several")
	flags.StringVar(&p.copybook, "copybook", "", "`file` with a COBOL record description, in place of an FDT and a DDM")
	flags.StringSliceVar(&p.layouts, "layout", nil, "`name` of the copybook's record to use, or of an item that REDEFINES another")
	cmd.MarkFlagsMutuallyExclusive("copybook", "fdt")
	cmd.MarkFlagsMutuallyExclusive("copybook", "ddm")
	return p
}

// definitionEncodingFlag adds --encoding to a command that reads no records.
func definitionEncodingFlag(cmd *cobra.Command) {
	cmd.Flags().String("encoding", "", "`name` of the code page of the definitions, if they are not in UTF-8 or cp037")
}

func (p *definitionPaths) addFileSettings(cmd *cobra.Command) {
	cmd.Flags().StringVar(&p.fdu, "fdu", "", "`file` of ADAFDU parameters")
	cmd.Flags().StringVar(&p.name, "name", "", "`name` of the file and its master table")
}

// readFor is read for a command that needs a file. If --file is not given, it
// sets ref to the number that the definition states.
func (p *definitionPaths) readFor(ref *utilities.FileRef) (*utilities.Definition, error) {
	d, err := p.read(*ref)
	if d == nil || ref.IsSet() {
		return d, err
	}
	ref.Number = d.File().Number
	if ref.Number == 0 {
		return nil, wrongCall("--file is needed, since the definition does not state a file number")
	}
	return d, nil
}

// read returns the definition, or nil if no flag asks for one.
func (p *definitionPaths) read(ref utilities.FileRef) (*utilities.Definition, error) {
	switch given := p.fdt != "" || len(p.ddms) > 0 || p.copybook != ""; {
	case p.layouts != nil && p.copybook == "":
		return nil, wrongCall("--layout needs --copybook")
	case !given && p.fdu+p.ddmName+p.name == "":
		return nil, nil
	case !given:
		return nil, wrongCall("a definition needs --fdt, --ddm or --copybook")
	case p.ddmName != "" && len(p.ddms) != 1:
		return nil, wrongCall("--ddm-name needs --ddm, once")
	}
	ddms := make([]utilities.Input, max(len(p.ddms), 1))
	sources := utilities.DefinitionSources{
		Name: cmp.Or(p.name, ref.Name), DDMName: p.ddmName, Number: ref.Number, Database: ref.Database, Views: ddms[1:], Layouts: p.layouts,
	}
	if encoding := p.cmd.Flags().Lookup("encoding"); encoding != nil {
		sources.Encoding = encoding.Value.String()
	}
	paths, inputs := []string{p.fdt, p.copybook, p.fdu}, []*utilities.Input{&sources.FDT, &sources.Copybook, &sources.FDU}
	for i, path := range p.ddms {
		paths, inputs = append(paths, path), append(inputs, &ddms[i])
	}
	for i, path := range paths {
		if path == "" {
			continue
		}
		file, name, err := openInput(path)
		if err != nil {
			return nil, err
		}
		defer closeInput(file)
		*inputs[i] = utilities.Input{Name: name, Reader: file}
	}
	sources.DDM = ddms[0]
	return utilities.ReadDefinition(sources)
}

// pathList is a flag that may be given several times.
type pathList []string

func (*pathList) Type() string     { return "string" }
func (l *pathList) String() string { return strings.Join(*l, ",") }

func (l *pathList) Set(path string) error {
	if path != "" && !slices.Contains(*l, path) {
		*l = append(*l, path)
	}
	return nil
}

// Append, Replace and GetSlice make it a [pflag.SliceValue].
func (l *pathList) Append(path string) error { return l.Set(path) }
func (l *pathList) GetSlice() []string       { return *l }

func (l *pathList) Replace(paths []string) error {
	*l = paths
	return nil
}
