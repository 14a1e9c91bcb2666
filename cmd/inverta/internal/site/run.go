package site

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/receipt"
	"github.com/invertadb/inverta/utilities"
)

// Runner carries out a plan.
//
// Each entry is one transaction, which also stores a receipt: a digest of the
// input, the definition and the settings. So whenever a run is stopped, the next
// finds the receipts of exactly those entries that were loaded. It never adds to
// a file whose records did not come from earlier entries of the same plan.
type Runner struct {
	Store  *adabas.Store
	Loader Loader
	// Rejects is the folder for the bad records of entries that name no file for them.
	Rejects string
	// Replace lets entries replace the records that came from elsewhere.
	Replace bool
	// Watch, if not nil, returns where to copy an entry's input as it is loaded.
	Watch func(index int, size int64) io.Writer
	// Done, if not nil, is told of each outcome as it comes.
	Done func(Outcome)

	plan     *Plan
	receipts map[utilities.FileRef][]string // of the entries so far, by database and number
	failed   map[target]string              // the input of the first entry that has failed
	highest  int                            // file number in the plan
}

// Outcome is what became of an entry.
type Outcome struct {
	Entry Entry
	File  utilities.FileRef // with its number and name, as far as they are known
	receipt.Receipt
	Earlier  bool   // an earlier run has loaded it
	Rejects  string // the path of the file with its bad records
	Warnings []string
	Err      error
}

// Run loads the entries in order, and goes on past those that fail. If ctx ends,
// it returns the outcomes so far with its error.
func (r *Runner) Run(ctx context.Context, plan *Plan) (outcomes []Outcome, err error) {
	r.plan, r.receipts, r.highest = plan, make(map[utilities.FileRef][]string), 0
	r.failed = make(map[target]string)
	for _, e := range plan.Entries {
		if number, err := strconv.Atoi(e.value("file")); err == nil {
			r.highest = max(r.highest, number)
		}
	}
	for i, e := range plan.Entries {
		o := Outcome{Entry: e}
		if o.Err = r.run(ctx, i, &o); ctx.Err() != nil && o.Err != nil {
			return outcomes, ctx.Err()
		}
		if t, named := targetOf(e); named && o.Err != nil {
			r.failed[t] = cmp.Or(r.failed[t], e.Input)
		}
		outcomes = append(outcomes, o)
		if r.Done != nil {
			r.Done(o)
		}
	}
	return outcomes, nil
}

func (r *Runner) run(ctx context.Context, index int, o *Outcome) error {
	if o.Entry.Problem != "" {
		return errors.New(o.Entry.Problem)
	}
	load, err := r.plan.prepare(r.Loader, o.Entry)
	if err != nil {
		return err
	}
	present, err := r.locate(load.File, o)
	if err != nil {
		return err
	}
	input, err := os.Open(r.plan.path(o.Entry.Input))
	if err != nil {
		return err
	}
	defer closeInput(input)
	name, err := r.digest(ctx, input, o.Entry, load)
	if err != nil {
		return err
	}
	key := utilities.FileRef{Database: o.File.Database, Number: o.File.Number}
	earlier := r.receipts[key]
	if slices.Contains(earlier, name) {
		return errors.New("an earlier entry loads the same records into the same file")
	}
	r.receipts[key] = append(earlier, name)
	o.Rejects = r.rejectsPath(o, len(earlier))
	found := present.receipt(name)
	switch t, _ := targetOf(o.Entry); {
	case found != nil && r.Replace && earlier == nil && r.laterPartChanged(ctx, index, name, present):
	case found != nil:
		o.Receipt, o.Earlier = *found, true
		return nil
	case r.failed[t] != "" && !load.Options.Replace:
		return fmt.Errorf("it must wait for %s, which comes before it in the same file and has failed", r.failed[t])
	}
	if err := r.permit(present, earlier, &load.Options); err != nil {
		return err
	}
	return r.load(ctx, index, input, load, name, o)
}

// presentFile is what the store has in the place of an entry's file.
type presentFile struct {
	name     string // for messages; empty if there is no such file
	records  int
	receipts []receipt.Receipt
}

// receipt returns that of a name, or nil.
func (p presentFile) receipt(name string) *receipt.Receipt {
	if at := slices.IndexFunc(p.receipts, func(r receipt.Receipt) bool { return r.Name == name }); at >= 0 {
		return &p.receipts[at]
	}
	return nil
}

// locate finds an entry's file, or for a new one without a number the first
// that is free above all those of the plan.
func (r *Runner) locate(ref utilities.FileRef, o *Outcome) (present presentFile, err error) {
	o.File = utilities.FileRef{Database: ref.Database, Number: ref.Number, Name: cmp.Or(ref.Name, o.Entry.value("name"))}
	view, err := (*nucleus.Nucleus)(r.Store).View()
	if err != nil {
		return present, err
	}
	defer view.Close()
	file, err := view.File(ref.Database, ref.Number)
	if ref.Number == 0 {
		file, err = view.FileNamed(ref.Database, ref.Name)
	}
	if err != nil {
		for n := 0; o.File.Number == 0 && n < nucleus.MaxFile; n++ {
			number := (r.highest+n)%nucleus.MaxFile + 1
			if _, err := view.File(ref.Database, number); err != nil && r.receipts[utilities.FileRef{Database: ref.Database, Number: number}] == nil {
				o.File.Number = number
			}
		}
		return present, nil
	}
	o.File.Number, o.File.Name = file.Number, cmp.Or(o.File.Name, file.Name)
	reader, err := view.Reader(file)
	if err != nil {
		return present, err
	}
	present = presentFile{name: file.String(), records: reader.Count()}
	present.receipts, err = receipt.All(view, file)
	return present, err
}

// permit decides whether an entry that has no receipt may change its file.
func (r *Runner) permit(present presentFile, earlier []string, options *utilities.LoadOptions) error {
	isEarlier := func(r receipt.Receipt) bool { return slices.Contains(earlier, r.Name) }
	isForeign := func(r receipt.Receipt) bool { return !isEarlier(r) }
	switch {
	case options.Replace || options.Merge:
	case present.name == "", present.records == 0 && len(present.receipts) > 0:
		// Under Replace a load fails if every record is rejected, and so makes no empty file.
		options.Replace = true
	case present.records == 0, len(present.receipts) > 0 && !slices.ContainsFunc(present.receipts, isForeign):
	case r.Replace && !slices.ContainsFunc(present.receipts, isEarlier):
		options.Replace = true
	case len(present.receipts) > 0:
		return fmt.Errorf("%s was imported from another input or with other settings; drop it, or give --replace", present.name)
	default:
		return fmt.Errorf("%s has records that no import gave it; drop it, give --replace, or give the entry another file", present.name)
	}
	return nil
}

func (r *Runner) load(ctx context.Context, index int, input *os.File, load Load, receiptName string, o *Outcome) (err error) {
	size, err := input.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	var data io.Reader = io.NewSectionReader(input, 0, size)
	if r.Watch != nil {
		data = io.TeeReader(data, r.Watch(index, size))
	}
	rejects := &rejectsFile{path: o.Rejects}
	if err := rejects.clear(input); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rejects.close()) }()
	load.Options.Rejects = rejects
	result, err := utilities.Load(receipt.Request(ctx, receiptName), r.Store, o.File, utilities.Input{Name: o.Entry.Input, Reader: data}, load.Options)
	if err != nil {
		return err
	}
	o.Receipt = receipt.Receipt{Name: receiptName, Loaded: result.Loaded, Rejected: result.Rejected, Skipped: result.Skipped}
	o.Warnings = result.Warnings
	_, err = r.locate(o.File, o) // which may have got its name from the definition
	return err
}

// digest reads the input to its end, and names the load by all that decides its records.
func (r *Runner) digest(ctx context.Context, input io.Reader, e Entry, load Load) (string, error) {
	const step = 16 << 20
	sum := sha256.New()
	for copied := int64(step); copied == step; {
		var err error
		if copied, err = io.Copy(sum, io.LimitReader(input, step)); err != nil || ctx.Err() != nil {
			return "", cmp.Or(ctx.Err(), err)
		}
	}
	e.Settings = slices.SortedStableFunc(slices.Values(e.Settings), func(a, b Setting) int { return cmp.Compare(a.Flag, b.Flag) })
	fmt.Fprintln(sum, e.Flags(append([]string{"file", "dbid", "name", "ddm-name", "replace"}, pathFlags...)...))
	if d := load.Options.Definition; d != nil {
		fmt.Fprintln(sum, d.Table())
	}
	if e.Has("copybook") { // which says more than its table: filler, signs and sizes
		text, err := os.ReadFile(r.plan.path(e.value("copybook")))
		if err != nil {
			return "", err
		}
		fmt.Fprintf(sum, "%s", text)
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:16]), nil
}

func (r *Runner) rejectsPath(o *Outcome, earlierEntries int) string {
	if path := o.Entry.value("rejects"); path != "" {
		return r.plan.path(path)
	}
	name := strings.Join(strings.Fields(spaced(fmt.Sprint(o.File.Number, " ", o.File.Name))), "-")
	if o.File.Database > 1 {
		name = fmt.Sprintf("db%d-%s", o.File.Database, name)
	}
	if earlierEntries > 0 {
		name += fmt.Sprintf(".%d", earlierEntries+1)
	}
	return filepath.Join(r.Rejects, name+rejectsSuffix)
}

const rejectsSuffix = ".rejects.jsonl"

// rejectsFile appears with its first record. It has no buffer, so that it is
// complete by the time the load commits, whatever happens to the process then.
type rejectsFile struct {
	path string
	file *os.File
}

// clear removes what an earlier attempt has left.
func (f *rejectsFile) clear(input *os.File) error {
	old, err := os.Stat(f.path)
	if err != nil || !old.Mode().IsRegular() {
		return nil // if the path is unfit, Write says so
	}
	if info, err := input.Stat(); err != nil || os.SameFile(info, old) {
		return cmp.Or(err, errors.New("the rejects would overwrite the input"))
	}
	return os.Remove(f.path)
}

func (f *rejectsFile) Write(p []byte) (n int, err error) {
	if f.file == nil {
		if err := os.MkdirAll(filepath.Dir(f.path), 0o700); err != nil {
			return 0, err
		}
		if f.file, err = os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600); err != nil {
			return 0, err
		}
	}
	return f.file.Write(p)
}

func (f *rejectsFile) close() error {
	if f.file == nil {
		return nil
	}
	return f.file.Close()
}
