package rawfile

import (
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities/format"
)

// SampleSize is how much of a file's start Guess should be given.
const SampleSize = 256 << 10

// Sample is the start of a file.
type Sample struct {
	Data   []byte
	Whole  bool   // nothing follows
	Layout Layout // of its records; nil is that of the FDT
}

// Fit is the form that a file most likely has, and how sure that is.
type Fit struct {
	// Options read the file if it is [Fit.Usable]. Otherwise they are those that
	// show best where its records and the definition part.
	Options format.Options
	Good    int   // the records of the sample that read without fault
	Fault   error // the first, or nil
	// BlankNumbers and BadDates count the Good records that load only if such
	// values are left empty.
	BlankNumbers, BadDates int

	// Damage, if not empty, says what has happened to the file on its way.
	Damage string
	// Mismatch, if not empty, says how the records differ from the definition.
	Mismatch string
	// Doubts say why usable Options may yet be wrong.
	Doubts []string
	// Assumptions are what no sample can show, such as the national code page.
	Assumptions []string

	usable, throughout bool
}

// Usable reports whether most records read well, and the Options give no sign of
// being wrong.
func (f *Fit) Usable() bool { return f.usable }

// Certain reports whether the whole sample reads plausibly under the Options, and
// under no others that would give other records. The Assumptions remain.
func (f *Fit) Certain() bool { return f.usable && f.throughout && len(f.Doubts) == 0 }

// search looks for the form of one sample.
type search struct {
	sample Sample
	table  *fdt.Table
	given  format.Options
	chains []chain
}

func newSearch(sample Sample, table *fdt.Table, given format.Options) *search {
	return &search{sample, table, given, chains(sample)}
}

// Guess returns the options under which the sample reads best. Those of given
// that no trial can find out, such as the national code page, are kept.
func Guess(sample Sample, table *fdt.Table, given format.Options) (Fit, error) {
	if _, err := newReader(nil, table, sample.Layout, given); err != nil {
		return Fit{}, err
	}
	s := newSearch(sample, table, given)
	trials := s.rank()
	chosen, place := s.choose(trials)
	best := &chosen
	fit := s.fitOf(best)
	if fit.usable {
		fit.Doubts, fit.Assumptions = s.doubts(best, trials[place:]), s.assumptions(best)
	}
	fit.Damage = s.transferDamage(best)
	if fit.Damage != "" {
		fit.usable = false
		return fit, nil
	}
	if fit.usable && fit.throughout && !best.options.Raw.Filler {
		fit.Damage = s.lostWords(best)
		return fit, nil
	}
	switch m := s.diagnose(); {
	case m == nil:
	case !fit.usable, m.repair != nil && m.repair.compareText(best) < 0:
		shown := try(sample, table, m.options, allRecords)
		fit = s.fitOf(&shown)
		fit.usable, fit.Mismatch = false, m.text
	case !fit.throughout:
		fit.Mismatch = m.text
	}
	return fit, nil
}

func (s *search) fitOf(t *trial) Fit {
	fit := Fit{
		Options: t.options, Good: t.good, Fault: t.fault, BlankNumbers: t.blankNumbers, BadDates: t.badDates,
		usable: t.mostlyGood() && s.believable(t), throughout: t.fitsThroughout(),
	}
	// Only the mainframe writes an empty list with count 1, and never count 0.
	raw := &fit.Options.Raw
	raw.Mainframe = isEBCDIC(t.options) && t.none == 0 && (t.single > 0 || hasWords(raw.Structure) || s.given.Raw.Mainframe)
	return fit
}

// rank tries all candidates on the first records, and returns the likeliest first.
func (s *search) rank() []trial {
	var trials []trial
	for _, options := range s.candidates() {
		t := try(s.sample, s.table, options, firstRecords)
		trials = append(trials, t)
		if options.Raw.Structure == format.Fixed || t.misfits > 0 && t.surplus == t.misfits {
			for _, padded := range s.padded(options) {
				trials = append(trials, try(s.sample, s.table, padded, firstRecords))
			}
		}
	}
	rating := func(t *trial) int {
		if t.mostlyGood() && s.believable(t) {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(trials, func(a, b trial) int {
		if difference := rating(&a) - rating(&b); difference != 0 {
			return difference
		}
		return a.compare(&b)
	})
	return trials
}

// choose tries the first of the ranked trials on the whole sample, and the next
// ones if that shows faults. It returns the best, and its place in the ranking.
func (s *search) choose(ranked []trial) (best trial, place int) {
	const finalists = 4
	best = ranked[0]
	for i := 0; i < finalists && ranked[i].good == firstRecords && (i == 0 || best.fault != nil); i++ {
		whole := try(s.sample, s.table, ranked[i].options, allRecords)
		if i == 0 || whole.compareEvidence(&best) < 0 && s.believable(&whole) {
			best, place = whole, i
		}
	}
	return best, place
}

// believable reports whether the good records of a trial are more than bytes
// that happen to have the right length.
func (s *search) believable(t *trial) bool {
	most := func(n int) bool { return 2*n > t.good }
	own := framingOf(t.options)
	other, framed := s.provenFraming()
	switch {
	case most(t.oddISNs), t.fillerData > 0 && !s.given.Raw.Filler:
		return false
	case !own.hasLengths():
		return !framed && !most(t.empty) && !most(t.garbledStart) && (t.decimals || 10*t.garbled <= t.good)
	case framed && hasWords(other.structure) && !hasWords(own.structure) && !t.options.Raw.UserISN:
		// Half of each descriptor word may have been taken for a length, and half for data.
		return t.garbled == 0 && !isEBCDIC(t.options)
	}
	return !most(t.garbledStart) || t.decimals && hasWords(own.structure)
}

// provenFraming returns the framing that the sample has whatever is in its records.
func (s *search) provenFraming() (framing, bool) {
	for _, c := range s.chains {
		if c.proven {
			return c.framing, true
		}
	}
	return framing{}, false
}

// doubts is given the best trial, and the ranking from its place on.
func (s *search) doubts(best *trial, ranked []trial) (doubts []string) {
	raw, given := best.options.Raw, s.given.Raw
	add := func(applies bool, doubt string) {
		if applies {
			doubts = append(doubts, doubt)
		}
	}
	add(!best.fitsThroughout(), fmt.Sprintf("%d of the first %d records do not fit the definition", best.faults, best.good+best.faults))
	add(raw.Filler && !given.Filler, "the records have blanks or X'00' after their last field, which is filler unless the definition lacks a field or has one too short")
	add(raw.Structure == format.Fixed && given.Structure != format.Fixed && !best.decimals,
		"the records have no lengths and no decimal numbers, so nothing confirms where each ends")
	add(best.trimmed == best.good && given.Structure != format.Newline, "every line is shorter than the definition")
	for i := range ranked {
		if rival := &ranked[i]; s.rivals(rival, &ranked[0]) {
			add(true, "the records read as well, with other values, under "+flagsOrNone(rival.options))
			break
		}
	}
	return doubts
}

// rivals reports whether a trial gives other records than the best, and the
// sample speaks no less for them.
func (s *search) rivals(t, best *trial) bool {
	if t.digest == best.digest || !t.mostlyGood() || t.compareEvidence(best) > 0 || !s.believable(t) {
		return false
	}
	reordered := t.options
	reordered.Raw.ByteOrder = best.options.Raw.ByteOrder
	if reordered != best.options {
		return t.stored*best.good*9 < best.stored*t.good*10 && t.ragged*best.good <= best.ragged*t.good
	}
	// Where the platform does not settle the byte order, small numbers must.
	settled := best.options.Raw.ByteOrder == format.BigEndian && usualOrder(best.options) == format.BigEndian
	return !settled && s.given.Raw.ByteOrder != best.options.Raw.ByteOrder && t.binary*9 < best.binary*10
}

func (s *search) assumptions(best *trial) (assumed []string) {
	full, _ := resolve(best.options)
	if page := full.arch.Encoding; page != nil && best.national && best.options.Encoding != s.given.Encoding {
		assumed = append(assumed, fmt.Sprintf("the text has characters in which national code pages differ, and %s is only assumed; name the right one with --encoding", page))
	}
	if best.options.Raw.Floats == format.IBM && s.given.Raw.Floats == "" && !s.given.Raw.Mainframe {
		assumed = append(assumed, "G fields are assumed to be IBM hexadecimal, as the text is EBCDIC; if they are not, give --floats ieee")
	}
	return assumed
}

// ReadsCleanly reports whether all records of a sample read under some options,
// with text that looks like text.
func ReadsCleanly(sample Sample, table *fdt.Table, options format.Options) bool {
	t := try(sample, table, options, allRecords)
	return t.fault == nil && t.garbled == 0
}
