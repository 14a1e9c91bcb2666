package site

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/utilities"
	"github.com/invertadb/inverta/utilities/format"
)

// triedRecords is how many records of a text file are read to see whether it fits.
const triedRecords = 200

// The site-wide settings that apply to only one kind of format.
var (
	rawFlags  = []string{"encoding", "bad-numbers"}
	textFlags = []string{"date-order", "decimal"}
)

// findForm adds to an entry the settings with which its input fits its definition.
func (d *drafter) findForm(ctx context.Context, e *Entry) error {
	named := format.Options{}.FormatOf(e.Input)
	untried := *e
	textErr := d.tryText(ctx, e, named)
	if named != "" && named != format.Raw {
		return textErr
	}
	if textErr == nil {
		d.doubtText(e, untried)
		return nil
	}
	rawErr := d.tryRaw(e)
	if rawErr != nil && !errors.Is(textErr, errNotText) {
		return fmt.Errorf("as text: %w\nas raw records: %w", textErr, rawErr)
	}
	return rawErr
}

// doubtText notes where an entry that reads as text has lines of just the length
// of its fields, so that its commas may be data.
func (d *drafter) doubtText(e *Entry, untried Entry) {
	raw := untried
	raw.Notes = nil
	if d.tryRaw(&raw) == nil && raw.value("record-structure") == string(format.Newline) && len(raw.Notes) == 0 {
		e.Notes = append(e.Notes, "it also reads as raw records, with --record-structure newline; if its fields have fixed widths, say so in a plan")
	}
}

var errNotText = errors.New("the input is not text")

func (d *drafter) withSettings(e Entry, leftOut []string) Entry {
	e.Settings = slices.Clone(e.Settings)
	for _, s := range d.Settings {
		if !slices.Contains(leftOut, s.Flag) {
			e.Settings = append(e.Settings, s)
		}
	}
	return e
}

// tryText tries the input as text whose encoding shows by itself, and as text in
// the site's code page or else in EBCDIC.
func (d *drafter) tryText(ctx context.Context, e *Entry, named format.Name) error {
	given := valueOf(d.Settings, "encoding")
	site, err := codepage.Open(cmp.Or(given, codepage.UTF8.String()))
	if err != nil {
		return err
	}
	if site != codepage.UTF8 && !site.EBCDIC() {
		if _, err := d.asText(ctx, *e, named, codepage.UTF8.String(), true); err != nil {
			*e, err = d.asText(ctx, *e, named, given, false)
			return err
		}
	}
	if *e, err = d.asText(ctx, *e, named, "", false); err == nil {
		return nil
	}
	page := "cp037"
	if site.EBCDIC() {
		page = given
	}
	tried, ebcdicErr := d.asText(ctx, *e, named, page, false)
	if ebcdicErr != nil {
		return err
	}
	*e = tried
	if !site.EBCDIC() {
		e.Notes = append(e.Notes, assumedPage(page))
	}
	return nil
}

// asText loads the first records into a store in memory. If most of them fit, or
// when strict all, it returns the entry with the settings, and else as it was. It
// goes by the content unless the name says a text format: a .dat file may be anything.
func (d *drafter) asText(ctx context.Context, e Entry, named format.Name, encoding string, strict bool) (Entry, error) {
	if named == "" || named == format.Raw {
		var err error
		if named, err = formatOfContent(d.plan.path(e.Input), encoding); err != nil {
			return e, err
		}
	}
	if named == format.Raw {
		return e, errNotText
	}
	tried := d.withSettings(e, rawFlags)
	tried.add("format", string(named))
	if encoding != "" {
		tried.add("encoding", encoding)
	}
	load, err := d.plan.prepare(d.Loader, tried)
	if err != nil {
		return e, err
	}
	load.Options.Limit, load.Options.Rejects = triedRecords, io.Discard
	result, err := d.try(ctx, e.Input, load)
	if err == nil && result.Rejected > 0 && (strict || result.Rejected > result.Loaded) {
		load.Options.Rejects = nil // so that the first bad record says why
		_, err = d.try(ctx, e.Input, load)
	}
	if err != nil {
		return e, err
	}
	return tried, nil
}

func formatOfContent(path, encoding string) (format.Name, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer closeInput(file)
	return utilities.DetectFormat(file, encoding)
}

func (d *drafter) try(ctx context.Context, input string, load Load) (result utilities.LoadResult, err error) {
	n, err := nucleus.OpenMemory()
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, n.Close()) }()
	file, err := os.Open(d.plan.path(input))
	if err != nil {
		return result, err
	}
	defer closeInput(file)
	return utilities.Load(ctx, (*adabas.Store)(n), load.File, utilities.Input{Reader: file}, load.Options)
}

func (d *drafter) tryRaw(e *Entry) error {
	tried := d.withSettings(*e, slices.Concat(textFlags, []string{"encoding"}))
	tried.add("format", string(format.Raw))
	load, err := d.plan.prepare(d.Loader, tried)
	if err != nil {
		return err
	}
	file, err := os.Open(d.plan.path(e.Input))
	if err != nil {
		return err
	}
	defer closeInput(file)
	if info, err := file.Stat(); err == nil && info.Size() == 0 {
		*e = tried
		return nil
	}
	given := load.Options.Options
	if site, err := codepage.Open(valueOf(d.Settings, "encoding")); err == nil && site.EBCDIC() {
		given.Encoding = valueOf(d.Settings, "encoding") // the trials still try the other family
	}
	found, err := load.Options.Definition.Inspect(utilities.Input{Reader: file}, given, 0)
	if err != nil {
		return err
	}
	if !found.Fits {
		return errors.New(found.Problem)
	}
	if found.Problem != "" {
		tried.Notes = append(tried.Notes, found.Problem)
	}
	// A code page is an assumption whatever the sample has, so settleEncoding speaks of it.
	assumptions := slices.DeleteFunc(found.Assumptions, func(text string) bool { return strings.Contains(text, "--encoding") })
	tried.Notes = slices.Concat(tried.Notes, found.Doubts, assumptions)
	for flag := range strings.SplitSeq(" "+found.Flags, " --") {
		if name, value, _ := strings.Cut(strings.TrimSpace(flag), " "); name != "" && name != "encoding" {
			tried.add(name, cmp.Or(value, "true"))
		}
	}
	*e = tried
	return d.settleEncoding(e, found.Options.Encoding)
}

// settleEncoding takes the site's code page if it is of the family that was
// found. No trial tells the national pages of one family apart.
func (d *drafter) settleEncoding(e *Entry, found string) error {
	page, err := codepage.Lookup(found)
	if err != nil || page == codepage.UTF8 {
		return err
	}
	given := valueOf(d.Settings, "encoding")
	if site, err := codepage.Open(given); given != "" && err == nil && site != codepage.UTF8 && site.EBCDIC() == page.EBCDIC() {
		e.add("encoding", given)
		return nil
	}
	e.add("encoding", found)
	e.Notes = append(e.Notes, assumedPage(found))
	return nil
}

func assumedPage(name string) string {
	return fmt.Sprintf("the code page %s is assumed, as no trial tells the national ones apart; name the site's with --encoding", name)
}

// closeInput closes a file that was only read, so that an error loses nothing.
func closeInput(file *os.File) { _ = file.Close() }
