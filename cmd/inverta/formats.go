package main

import (
	"cmp"
	"errors"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/invertadb/inverta/utilities/format"
)

// rawFlags adds the flags that describe a raw file.
func rawFlags(cmd *cobra.Command, o *format.Options) {
	flags, raw := cmd.Flags(), &o.Raw
	flags.StringVar(&o.Encoding, "encoding", "",
		"`name` of the code page of text: utf-8, latin1, cp1252, cp037, cp273, cp500, cp1047, cp1140, ...")
	flags.BoolVar(&raw.Mainframe, "mainframe", false, "raw: rdw, cp037, big-endian, IBM floats, an empty MU or PE with count 1")
	choiceFlag(cmd, &raw.Structure, "record-structure", "raw: how records end (default elength)", format.Structures()...)
	choiceFlag(cmd, &raw.ByteOrder, "byte-order", "raw: order of the bytes of numbers", format.LittleEndian, format.BigEndian)
	flags.BoolVar(&raw.UserISN, "user-isn", false, "raw: a 4-byte ISN starts each record")
	flags.IntVar(&raw.CountBytes, "count-bytes", 0, "raw: `width` of MU and PE counts: 1 (default), 2 or 4")
	flags.BoolVar(&raw.NullIndicators, "null-indicators", false, "raw: a 2-byte indicator precedes each NC field")
	flags.BoolVar(&raw.WithCounts, "with-counts", false, "raw: fields defined as MU(n) or PE(n) have counts too, as from DECOMPRESS")
	flags.BoolVar(&raw.Filler, "filler", false, "raw: pass over the bytes after a record's last field")
	choiceFlag(cmd, &raw.Floats, "floats", "raw: form of G fields", format.IEEE, format.IBM)
	choiceFlag(cmd, &raw.WideEncoding, "wide-encoding", "raw: encoding of W fields", format.UTF8, format.UTF16)
	flags.StringVar(&raw.Fields, "fields", "", "raw: format `buffer` that chooses and converts fields, as in 'AA,AS1-4,10,U.'")
	flags.IntVar(&raw.RecordLength, "record-length", 0, "raw: `bytes` of each record of structure fixed")
	flags.SetNormalizeFunc(normalizeFlag)
}

// valueFlags adds the flags that say what a load does with suspect values.
func valueFlags(cmd *cobra.Command, o *format.ValueOptions) {
	storedValueFlags(cmd, o)
	treatmentFlag(cmd, &o.BadNumbers, "bad-numbers", "raw: what becomes of numbers that are all blanks or X'00', which cannot be kept")
}

// storedValueFlags adds the flags for the suspect values that a file can hold.
func storedValueFlags(cmd *cobra.Command, o *format.ValueOptions) {
	treatmentFlag(cmd, &o.LowValues, "low-values", "what becomes of X'00' padding in text")
	treatmentFlag(cmd, &o.BadDates, "bad-dates", "what becomes of impossible dates and times")
}

func treatmentFlag(cmd *cobra.Command, t *format.Treatment, name, usage string) {
	choiceFlag(cmd, t, name, usage, format.Keep, format.Empty, format.Reject)
}

func normalizeFlag(_ *pflag.FlagSet, name string) pflag.NormalizedName {
	return pflag.NormalizedName(cmp.Or(flagSynonyms[name], name))
}

const formulaSafeUsage = "csv: put an apostrophe before text that a spreadsheet would run as a formula"

var flagSynonyms = map[string]string{"format-buffer": "fields", "search": "where", "by": "order"}

// formatFlags adds the flags that load and unload share.
func formatFlags(cmd *cobra.Command, o *format.Options) {
	choiceFlag(cmd, &o.Format, "format", "format of the file", format.Names()...)
	rawFlags(cmd, o)
	cmd.Flags().Var(delimiterValue{&o.Text.Delimiter}, "delimiter", "csv: the character between cells, or 'tab'")
	choiceFlag(cmd, &o.Text.Header, "header", "csv: whether a row names the columns", format.WithHeader, format.NoHeader)
	cmd.Flags().StringVar(&o.Text.Columns, "columns", "", "csv: `names` of the columns, in place of a header; '-' skips one")
	choiceFlag(cmd, &o.Text.Decimal, "decimal", "decimal mark of numbers in text", format.DecimalPoint, format.DecimalComma)
}

// checkFormat settles the format as far as the path does, and reports options
// that do not go with it as a wrong call.
func checkFormat(o *format.Options, path string) error {
	o.Format = o.FormatOf(path)
	if o.Text.Delimiter == 0 && o.Format == format.CSV && strings.HasSuffix(strings.ToLower(path), ".tsv") {
		o.Text.Delimiter = '\t'
	}
	if err := o.Check(); err != nil {
		return usageError{err}
	}
	return nil
}

type delimiterValue struct{ delimiter *byte }

func (delimiterValue) Type() string   { return "char" }
func (delimiterValue) String() string { return "" }

func (v delimiterValue) Set(text string) error {
	if text == "tab" || text == `\t` {
		text = "\t"
	}
	if len(text) != 1 {
		return errors.New("give one ASCII character, or 'tab'")
	}
	*v.delimiter = text[0]
	return nil
}

// megabytesValue sets the limit of a record's bytes.
type megabytesValue struct{ bytes *int }

func (megabytesValue) Type() string   { return "MB" }
func (megabytesValue) String() string { return "" }

func (v megabytesValue) Set(text string) error {
	megabytes, err := numberUpTo(strings.TrimSuffix(strings.ToUpper(text), "MB"), format.MaxRecordSize>>20)
	*v.bytes = megabytes << 20
	return err
}
